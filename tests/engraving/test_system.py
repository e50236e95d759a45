from dataclasses import replace
from functools import cache
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtGui import QColor, QImage, QPainter

import cesura
from cesura.engraving.graphics.drawing import SPACE, Text
from cesura.engraving.layout import Layout
from cesura.engraving.typesetting.whole_piece import engrave
from cesura.music import Note, Performance, Pitch, Score, build_score
from cesura.source import Encoding, Source
from tests.engraving.scores import example

EXAMPLES = ["song.musicxml", "chorale.krn", "performance.mid"]


@cache
def systems_of(name):
    return list(engrave(example(name), Layout(800)))


def picture(system, paint, margin=0):
    size = round(system.width) + 2 * margin, round(system.height) + 2 * margin
    image = QImage(*size, QImage.Format.Format_RGB32)
    image.fill(QColor("white"))
    with QPainter(image) as painter:
        painter.translate(margin, margin)
        paint(painter)
    return image


def words(system):
    lines = (item for item in (*system._heading, *system._drawing.items) if isinstance(item, Text))
    return ["".join(run.text for run in line.runs) for line in lines]


@pytest.mark.parametrize("name", EXAMPLES)
def test_systems_cover_the_music_and_each_note_is_where_its_time_is(name):
    music, systems = example(name).music, systems_of(name)
    assert (systems[0].start, systems[-1].end) == (0, music.end)
    assert all(a.end == b.start for a, b in pairwise(systems))
    for note in getattr(music, "written_notes", music.notes):
        (system,) = [system for system in systems if note.id in system.noteheads]
        assert system.start <= note.onset < system.end
        assert -1e-9 < system.noteheads[note.id].left - system.x(note.onset) < 2 * SPACE
        assert system.left <= system.edge(note.onset) < system.x(note.onset)


@given(st.sampled_from(EXAMPLES), st.integers(0, 1), st.fractions(0, 1, max_denominator=48))
def test_time_at_is_the_inverse_of_x(name, index, share):
    system = systems_of(name)[index]
    time = system.start + (system.end - system.start) * share
    assert float(system.time_at(system.x(time))) == pytest.approx(float(time), abs=1e-3)


def test_times_and_places_outside_a_system_are_kept_to_its_ends():
    system = systems_of("song.musicxml")[1]
    assert (system.time_at(-5), system.time_at(9000)) == (system.start, system.end)
    assert system.x(system.start - 1) == system.x(system.start)
    assert system.x(system.end + 1) == system.x(system.end) == system.staves[0].box.right


@pytest.mark.parametrize("name", EXAMPLES)
def test_all_the_ink_is_within_the_system(qapp, name):
    system = systems_of(name)[0]
    image = picture(system, system.paint, margin=12)
    inside = image.copy(11, 11, image.width() - 22, image.height() - 22)
    assert inside != picture(system, lambda painter: None, margin=1)
    assert image == picture(system, lambda painter: painter.drawImage(-1, -1, inside), margin=12)


def test_the_shares_of_a_system_add_up_to_it(qapp):
    system = systems_of("song.musicxml")[0]
    in_shares = picture(system, lambda p: [system.paint(p, share=(k, 3)) for k in range(3)])
    assert in_shares == picture(system, system.paint)


def test_a_note_can_be_painted_in_another_colour(qapp):
    system = systems_of("song.musicxml")[0]
    (id, box), *_, (_, other) = list(system.noteheads.items())[:3]

    def paint(painter):
        system.paint(painter, QColor("blue"))
        system.paint_notes(painter, [id, "on another system"], QColor("red"))

    image = picture(system, paint)
    assert image.pixelColor(*map(int, box.center)).name() == "#ff0000"
    assert image.pixelColor(*map(int, other.center)).name() == "#0000ff"


def test_a_song_has_its_title_names_tempo_lyrics_and_bar_numbers():
    first, second = systems_of("song.musicxml")[:2]
    assert {"Sehnsucht nach dem Frühling", "Voice", "Piano", "Komm,"} <= set(words(first))
    assert any("Fröhlich" in line and "\ueca5" in line for line in words(first))
    assert first.top > second.top == 0
    assert example("song.musicxml").music.measures[second.bars.start].label in words(second)


@pytest.mark.parametrize("name", EXAMPLES[:2])
def test_a_hidden_part_takes_its_staves_and_its_notes_with_it(name):
    source, notices = example(name), []
    systems = list(engrave(source, Layout(800, frozenset({0})), notices.append))
    drawn = {id for system in systems for id in system.noteheads}
    assert drawn == {note.id for note in source.music.written_notes if note.part}
    everything = systems_of(name)[0].staves
    assert [s[:2] for s in systems[0].staves] == [s[:2] for s in everything if s.part]
    assert not notices


def test_the_tempo_mark_stays_when_its_part_is_hidden():
    first = next(engrave(example("song.musicxml"), Layout(800, frozenset({0}))))
    assert any("Fröhlich" in line for line in words(first))


def test_notation_that_verovio_refuses_is_drawn_from_the_notes():
    score, notices = build_score("C4 D4 E4 F4"), []
    broken = Encoding("mei", b"<mei><measure/></mei>")
    (system,) = engrave(Source(score, encoding=broken), Layout(600), notices.append)
    assert set(system.noteheads) == {note.id for note in score.notes}
    assert len(notices) == 1
    assert "drawn from its notes" in notices[0]


def test_music_without_notes():
    assert not list(engrave(Source(Score()), Layout(600)))
    (system,) = engrave(Source(Performance()), Layout(600))
    assert len(system.staves) == 2


def test_a_performance_is_spaced_by_the_clock_on_a_grand_staff():
    played = [("E4", 0.0), ("F4", 0.0), ("A3", 1.0), ("C#6", 3.0)]
    notes = tuple(Note(name, onset, 0.5, Pitch.parse(name)) for name, onset in played)
    (system,) = engrave(Source(Performance(notes)), Layout(800))
    heads, (treble, bass) = system.noteheads, system.staves
    assert system.x(3) - system.x(1) == pytest.approx(2 * (system.x(1) - system.x(0)))
    assert heads["E4"].center[1] == pytest.approx(treble.box.bottom, abs=0.2)
    assert heads["A3"].center[1] == pytest.approx(bass.box.top, abs=0.2)
    assert heads["C#6"].center[1] == pytest.approx(treble.box.top - 2 * SPACE, abs=0.2)
    assert heads["F4"].left > heads["E4"].center[0]
    assert words(system) == ["0 s", "1 s", "2 s", "3 s"]


def test_a_long_title_is_wrapped():
    score = replace(build_score("C4"), title="Variations on a theme " * 4)
    (system,) = engrave(Source(score), Layout(500))
    assert len([line for line in words(system) if "theme" in line]) > 1


def test_a_sample_of_the_corpus_has_a_notehead_for_each_note(corpus):
    paths = sorted(corpus.glob("formats/musicxml/*.xml"))[::12]
    for path in [*paths, corpus / "formats/mei/Ives_TheCage.mei"]:
        source, notices = cesura.open(path).source, []
        drawn = {id for s in engrave(source, Layout(900), notices.append) for id in s.noteheads}
        assert drawn >= {note.id for note in source.music.written_notes}, path
        assert not notices, path
