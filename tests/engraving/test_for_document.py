"""How the music is set: room for labels, breaks, long bars, few staves and the score's labels."""

import random
from dataclasses import replace
from itertools import pairwise

import pytest

import cesura
import cesura.testing
from cesura.engraving.for_document import set_music
from cesura.engraving.graphics.drawing import SPACE, Glyph, Rule, Shape, Text
from cesura.engraving.layout import Layout, Room
from cesura.engraving.typesetting.reduction import reduce_to_two_staves
from cesura.engraving.typesetting.whole_piece import engrave
from cesura.formats.opening import read_music
from cesura.framework.appearance import ScoreLayout
from cesura.music import build_score
from cesura.source import Source
from tests.engraving.scores import example, kern, musicxml, whole_note

SHARP, G_CLEF, F_CLEF = 0xE262, 0xE050, 0xE062


def items(system, kind):
    return [item for item in system._drawing.items if isinstance(item, kind)]


def codes(system):
    return [glyph.code for glyph in items(system, Glyph)]


def texts(document):
    systems = set_music(document, [], Layout(900, heading=False))
    return ["".join(run.text for run in t.runs) for s in systems for t in items(s, Text)]


def with_rooms(source, rooms, width=700):
    return list(engrave(source, Layout(width), rooms=lambda start, end: rooms))


@pytest.mark.parametrize("seed", range(3))
def test_every_label_gets_its_room_and_the_notes_go_with_their_moments(seed):
    source, rng = example("chorale.krn"), random.Random(seed)
    onsets = sorted({note.onset for note in source.music.notes})
    rooms = [Room(a, b, rng.choice([10, 30, 50, 90])) for a, b in pairwise(onsets)]
    for system in with_rooms(source, rooms):
        assert system.right == pytest.approx(700, abs=2)
        for start, end, width in rooms:
            if system.start <= start < system.end:
                assert system.x(min(end, system.end)) - system.x(start) >= width - 0.5
        for note in source.music.attacks_between(system.start, system.end):
            assert -0.1 <= system.noteheads[note.id].left - system.x(note.onset) < 2 * SPACE


def test_stems_still_end_on_a_sloping_beam_that_a_label_has_stretched():
    (system,) = with_rooms(kern(["8cL 8e 8g 8aJ 2r"]), [Room(0, 0.5, 150)])
    (beam,) = items(system, Shape)
    corners = sorted(step for step in beam.steps if step)
    (left, y1), (right, y2) = corners[0], corners[-2]
    stems = [r for r in items(system, Rule) if r.bottom - r.top > 9 and left - 2 < r.left < right]
    assert len(stems) == 4 and y1 != y2
    for stem in stems:
        assert 0 <= stem.top - (y1 + (y2 - y1) * (stem.left - left) / (right - left)) <= SPACE / 2


@pytest.mark.parametrize("width", range(620, 1120, 100))
def test_systems_are_filled_evenly(width):
    beats = [s.end - s.start for s in engrave(example("chorale.krn"), Layout(width))]
    assert min(beats) >= 0.55 * max(beats)


def test_breaks_are_forced_and_forbidden_and_a_sparse_system_is_not_stretched():
    source, layout = kern(["4c 4d 4e 4f"] * 20), Layout(700)
    usual = frozenset(system.bars.start for system in engrave(source, layout)) - {0}
    forbidden = engrave(source, replace(layout, forbidden_breaks=usual))
    assert not usual & {system.bars.start for system in forbidden}
    first, *others = engrave(source, replace(layout, forced_breaks=frozenset({1, 7})))
    assert first.bars == range(1) and first.right < 350
    assert 7 in [system.bars.start for system in others]


def test_the_meter_stays_before_an_upbeat_that_is_stretched():
    source = read_music(b"X:1\nM:3/4\nL:1/4\nK:C\nG|c3|c3|]\n", "upbeat.abc")
    (system,) = with_rooms(source, [Room(0, 1, 200)])
    digits = [glyph for glyph in items(system, Glyph) if glyph.code in range(0xE080, 0xE08A)]
    assert max(digit.x for digit in digits) + system._origin[0] < system.x(0) - 2 * SPACE


def test_bars_that_cannot_be_kept_together_are_parted_with_a_notice():
    notices, layout = [], Layout(500, forbidden_breaks=frozenset(range(20)))
    systems = list(engrave(kern(["4c 4d 4e 4f"] * 20), layout, notices.append))
    assert len(systems) > 1 and "would not fit" in notices[0]


def test_a_long_bar_is_broken_between_beams_and_each_system_has_its_signs():
    source = read_music(b"X:1\nM:none\nL:1/8\nK:D\n(" + b"DEFG AGFE " * 12 + b"D4)|]\n", "a.abc")
    systems = list(engrave(source, Layout(600)))
    assert len(systems) >= 3
    assert [s.start for s in systems[1:]] == [s.end for s in systems[:-1]]
    for system in systems:
        notes = source.music.attacks_between(system.start, system.end)
        assert set(system.noteheads) == {note.id for note in notes}
        assert (codes(system).count(G_CLEF), codes(system).count(SHARP)) == (1, 2)
        assert system.start % 2 == 0
        assert max(box.right for box in system.symbols()) <= 601


def test_a_silent_part_is_hidden_on_that_system_alone():
    score = build_score("C5 D5 E5 F5 " * 12, "r:4 " * 8 + "C3:4 " * 4)
    layout = Layout(900, hide_empty_staves=True, forced_breaks=frozenset({4, 8}))
    assert [s.parts for s in engrave(Source(score), layout)] == [{0}, {0}, {0, 1}]


def test_a_chorale_is_closed_with_its_own_notes_and_fermatas():
    source = example("chorale.krn")
    reduced = reduce_to_two_staves(source.music).score
    for note in reduced.written_notes:
        part = source.music.note(note.id).part
        assert (note.staff, note.voice) == (part // 2 + 1, part + 1)
    pauses = {note.end for note in source.music.written_notes if note.fermata}
    assert sum(note.fermata for note in reduced.written_notes) == 2 * len(pauses)
    systems = list(engrave(source, Layout(900, reduced=True)))
    assert {len(system.staves) for system in systems} == {2}
    assert {id for s in systems for id in s.noteheads} >= {n.id for n in source.music.notes}


def test_doubled_notes_share_a_head_in_a_reduction():
    parts = "C5 D5 E5:2", "C5:2 E5:2", "G4:4", "[E3 G3]:4", "C3:2 C3:2", "C2:4"
    score = build_score(*parts)
    (system,) = engrave(Source(score), Layout(700, reduced=True))
    first, second = (note for note in score.notes if str(note.pitch) == "C5")
    assert system.noteheads[first.id] == system.noteheads[second.id]
    assert set(system.noteheads) >= {note.id for note in score.notes}
    assert [system.staff_of(n) for n in score.notes] == [n.pitch.midi < 60 for n in score.notes]


@pytest.mark.parametrize("first", [0, 28, 31])
def test_each_part_changes_to_its_own_key_wherever_the_passage_starts(first):
    def part(id, before, after):
        bars = [whole_note()] * 34
        for bar, fifths in (0, before), (30, after):
            bars[bar] = f"<attributes><key><fifths>{fifths}</fifths></key></attributes>{bars[bar]}"
        measures = "".join(f"<measure>{bar}</measure>" for bar in bars)
        start = "<measure><attributes><divisions>1</divisions>"
        return f'<part id="{id}">{measures.replace("<measure><attributes>", start, 1)}</part>'

    listed = '<part-list><score-part id="A"/><score-part id="B"/></part-list>'
    text = f"<score-partwise>{listed}{part('A', 0, 1)}{part('B', 0, 3)}</score-partwise>"
    layout = Layout(900, bars=range(first, 34), forced_breaks=frozenset({32}))
    *_, last = engrave(read_music(text.encode(), "two.musicxml"), layout)
    assert codes(last).count(SHARP) == 1 + 3


def chord_symbols():
    harmony = "<harmony><root><root-step>{}</root-step></root><kind>major</kind></harmony>"
    words = "<direction><direction-type><words>dolce</words></direction-type></direction>"
    return musicxml([harmony.format(step) + words + whole_note(step) for step in "CFG"])


def numerals():
    text = "**kern\t**harm\n*M4/4\t*\n*C:\t*C:\n=1\t=1\n1c\tI\n=2\t=2\n1f\tIV\n==\t==\n*-\t*-\n"
    return read_music(text.encode(), "numerals.krn")


@pytest.mark.parametrize(("make", "label"), [(chord_symbols, "F"), (numerals, "IV")])
def test_the_score_drops_its_copy_of_labels_while_they_are_imported(make, label, tmp_path):
    document = cesura.Document(make())
    before = texts(document)
    assert label in before
    document.run(["harmony"])
    assert texts(document) == before
    document.import_annotations()
    assert texts(document) == [text for text in before if text == "dolce"]
    document.save(tmp_path / "saved.cesura")
    assert label not in texts(cesura.open(tmp_path / "saved.cesura"))
    document.undo()
    assert texts(document) == before
    document.change_setting(ScoreLayout(hide_own_labels=True))
    assert label not in texts(document)


def test_labels_that_are_imported_from_a_table_also_replace_the_scores_copy(tmp_path):
    source = cesura.Document(numerals())
    source.import_annotations()
    source.export(tmp_path / "labels.rntxt")
    document = cesura.Document(numerals())
    document.import_annotations(tmp_path / "labels.rntxt")
    assert not any(each.validated for each in document.analyses[0].segments)
    assert "IV" not in texts(document)


@pytest.mark.parametrize("suffix", ["musicxml", "mei"])
def test_the_marks_of_our_own_export_go_when_they_are_imported(suffix, tmp_path):
    document = cesura.Document(build_score("C4 D4 E4 F4 G4:4"))
    document.attach("segmentation").add(cesura.TimeSegment(0, 4, label="idea"))
    document.export(tmp_path / f"marked.{suffix}")
    again = cesura.open(tmp_path / f"marked.{suffix}")
    assert "idea" in texts(again)
    again.import_annotations()
    assert "idea" not in texts(again)


def test_a_system_with_lyrics_is_not_squeezed(qapp):
    source = cesura.testing.example("song.musicxml").source
    for width in (700, 760, 820):
        for system in engrave(source, Layout(width, bars=range(8))):
            marks = system.line.marks
            assert marks[-1].x - marks[0].x > 0.96 * sum(system.line.natural)


def test_the_syllables_of_a_long_bar_keep_their_room_when_it_is_broken():
    abc = b"X:1\nM:none\nL:1/4\nK:C\n" + b"G" * 40 + b"|]\nw:" + b"strength " * 40
    systems = list(engrave(read_music(abc, "chant.abc"), Layout(600)))
    assert len(systems) > 1
    for system in systems:
        assert sum(system.line.least([])) > 0.95 * sum(system.line.natural)
