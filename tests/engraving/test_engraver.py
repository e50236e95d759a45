import os
from dataclasses import replace
from itertools import pairwise

import pytest

from cesura.engraving.engraver import Engraver
from cesura.engraving.from_verovio import systems as jobs
from cesura.engraving.graphics.drawing import Text
from cesura.engraving.layout import Layout
from cesura.engraving.snippets import Snippets, snippet
from cesura.engraving.system import System
from cesura.engraving.typesetting.plan import Plan
from cesura.engraving.typesetting.whole_piece import typesetter_for
from cesura.music import Note, Performance, Pitch, Score, TempoMap, build_score
from cesura.source import Source
from cesura.worker import process as worker
from cesura.worker.process import EngravingError
from tests.engraving.scores import example, musicxml, whole_note

PATIENCE = 60_000


def covers(entries, end):
    joined = all(a.end == b.start and a.bars.stop == b.bars.start for a, b in pairwise(entries))
    return joined and (entries[0].start, entries[-1].end) == (0, end)


def drawn(entries):
    return [entry for entry in entries if isinstance(entry, System)]


def settle(qtbot, engraver, layout):
    engraver.lay_out(layout)
    qtbot.waitUntil(lambda: engraver.layout == layout and not engraver.busy, timeout=PATIENCE)
    qtbot.wait(1)


def test_what_is_wanted_is_drawn_first_and_the_gaps_close_up():
    source = musicxml([whole_note()] * 150)
    plan = Plan(typesetter_for(source), Layout(700))
    assert plan.advance(400, 400)
    assert drawn(plan.entries)[0].start <= 400 < drawn(plan.entries)[-1].end
    assert len(drawn(plan.entries)) < 6
    for time in (400, 200, 0):
        while plan.advance(time, time):
            assert covers(plan.entries, source.music.end)
    assert drawn(plan.entries) == plan.entries
    assert sum(len(system.noteheads) for system in plan.entries) == 150


def test_far_systems_are_forgotten_but_keep_their_place():
    notes = tuple(Note(f"n{i}", float(i), 0.5, Pitch("C")) for i in range(2000))
    plan = Plan(typesetter_for(Source(Performance(notes))), Layout(600))
    plan.advance(0, 0)
    first = plan.entries[0]
    for time in range(0, 2000, 50):
        while plan.advance(time, time + 10):
            assert len(drawn(plan.entries)) < 130 < len(plan.entries)
    assert not isinstance(plan.entries[0], System)
    assert (plan.entries[0].bars, plan.entries[0].height) == (first.bars, first.height)


def test_a_new_width_overtakes_the_old(qtbot):
    engraver, seen = Engraver(example("chorale.krn")), []
    engraver.changed.connect(lambda: seen.append(engraver.layout.width))
    engraver.lay_out(Layout(500))
    settle(qtbot, engraver, Layout(900))
    assert set(seen) == {900}
    assert drawn(engraver.systems) == list(engraver.systems)
    assert covers(engraver.systems, example("chorale.krn").music.end)
    engraver.lay_out(Layout(600))
    assert engraver.systems[0].width == 900
    engraver.close()
    qtbot.waitUntil(lambda: not engraver.busy, timeout=PATIENCE)


def test_after_a_crash_the_user_is_told_and_the_score_is_drawn(qtbot, monkeypatch):
    call, crashes = worker.shared.call, [os._exit]

    def crash_once(job, *arguments, **options):
        return call(crashes.pop(), 1) if crashes else call(job, *arguments, **options)

    engraver, notices = Engraver(example("song.musicxml")), []
    monkeypatch.setattr(worker.shared, "call", crash_once)
    engraver.notice.connect(notices.append)
    settle(qtbot, engraver, Layout(1500))
    assert notices == ["The engraver (Verovio) crashed and was started again."]
    assert drawn(engraver.systems)


def test_a_lasting_failure_is_reported_and_a_new_layout_tries_again(qtbot, monkeypatch):
    engraver = Engraver(Source(build_score("C4 D4")))
    with (
        monkeypatch.context() as patch,
        qtbot.waitSignal(engraver.failed, timeout=PATIENCE) as told,
    ):
        patch.setattr(jobs, "engrave", int)
        engraver.lay_out(Layout(600))
    assert told.args[0].startswith("The score cannot be drawn")
    settle(qtbot, engraver, Layout(600))
    assert len(engraver.systems[0].noteheads) == 2


def test_a_snippet_is_cropped_cached_and_fitted():
    score = build_score("C4 D4 E4 F4 G4:4")
    natural = snippet(score)
    assert set(natural.noteheads) == {note.id for note in score.notes}
    assert natural.staves[0].box.left < 1
    assert snippet(replace(score, title="The same notes")) is natural
    assert snippet(score, 500).width == pytest.approx(500, abs=2)
    assert 100 < snippet(score, 20).width < natural.width
    with pytest.raises(EngravingError, match="no bars"):
        snippet(Score())


def test_snippets_arrive_in_the_background(qtbot):
    snippets, score = Snippets(), build_score("B4 A4 G4:2")
    with qtbot.waitSignal(snippets.ready, timeout=PATIENCE):
        assert snippets.get(score) is None
    assert len(snippets.get(score).noteheads) == 3
    with qtbot.waitSignal(snippets.failed, timeout=PATIENCE):
        snippets.get(Score(), 77)


def test_the_same_notes_at_another_tempo_have_their_own_snippet():
    score = build_score("C4 D4 E4 F4")
    slow, quick = (snippet(replace(score, tempo=TempoMap(((0, q),)))) for q in (60.0, 144.0))
    assert "60" in words(slow)
    assert "144" in words(quick)


def words(system):
    texts = (item for item in system._drawing.items if isinstance(item, Text))
    return "".join(run.text for text in texts for run in text.runs)
