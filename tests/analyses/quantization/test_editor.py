"""Figures 10 to 14 of the OpenMusic paper, replayed with the mouse and the keys."""

from fractions import Fraction

import pytest
from PySide6.QtCore import QPoint, QPointF
from PySide6.QtTest import QTest

import cesura
from cesura import Score
from cesura.editor.view.pointing import spot_at
from tests.editor.driver import CTRL

DOWNBEATS = (7, 13, 19)  # the chords that begin bars 3, 5 and 7


@pytest.fixture
def quantization(user, prelude_project):
    return user.open(prelude_project).front


def texts(user):
    return user.view.lane_texts(user.front)


def chord_note(user, index):
    return user.document.music.chords[index].notes[-1]


def in_lane(user, wanted, segment, note, depth=24):
    """A point in a segment's lane of which `wanted(pointer)` holds, as near to `note` as can be."""

    def pointer_at(*point):
        return spot_at(
            user.view.page, user.document.music, *user.view.to_page(QPointF(*point)), frozenset()
        ).pointer

    user.reveal(segment.start)
    area, x = user.view.segment_rect(user.front, segment), user.view.note_point(note).x()
    for column in sorted(range(area.left(), area.right(), 4), key=lambda each: abs(each - x)):
        for row in range(area.top(), area.top() + depth, 4):
            if wanted(pointer_at(column, row)):
                return QPoint(column, row)
    raise AssertionError("nothing in the lane is like that")


def twin_of(user, segment, note):
    return in_lane(user, lambda pointer: pointer.note == note, segment, note, 150)


def test_figure_10_markers_slice_the_performance_and_start_with_estimates(user):
    user.open("performance.mid")
    quantization = user.add("Quantization")
    quantization.configure(segment_bars=0)
    user.press("R")
    assert not quantization.segments
    for index in DOWNBEATS[:2]:
        user.click_note(chord_note(user, index))
        user.press("m")
    third = user.document.music.chords[DOWNBEATS[2]].onset
    user.reveal(third)
    user.click(user.view.lane_point(quantization, third), CTRL)

    chords = user.document.music.chords
    assert [s.start for s in quantization.segments] == [chords[i].onset for i in (0, *DOWNBEATS)]
    assert [row["meter"] for row in quantization.rows()] == ["3/4"] * 4
    user.reveal(0)
    assert texts(user)[0].startswith("3/4, ♩ = 100, pickup + 2 bars")


def test_figure_11_each_segment_is_engraved_under_its_notes(user, quantization):
    segment, note = quantization.segments[0], chord_note(user, 2)
    twin = twin_of(user, segment, note)
    assert twin.y() > user.view.note_point(note).y()
    beside = user.view.note_point(note) + QPoint(-7, 2)
    unlit = user.view.viewport().grab().toImage().pixelColor(beside)
    QTest.mouseMove(user.view.viewport(), twin)
    assert user.view.viewport().grab().toImage().pixelColor(beside) != unlit


def test_figures_12_and_13_a_double_click_opens_the_parameters(user, quantization):
    user.press("Return")
    first, before = quantization.segments[0], quantization.rows()
    user.double_click(user.point_in(quantization.current))
    assert user.dialog.windowTitle() == "Segment parameters"
    user.fill(meter="6/8", bars=2, forbidden="3, 5")
    user.answer()

    assert quantization.segments[0] == first
    assert {row["meter"] for row in quantization.rows()[1:]} == {"6/8"}
    assert any(text.startswith("6/8, ♩ = 100") for text in texts(user))
    user.press("Ctrl+Z")
    assert quantization.rows() == before


def test_figure_14_the_segments_open_as_one_score(user, quantization, tmp_path):
    played = user.document.music
    user.press("w")
    score = user.document.music
    assert isinstance(score, Score)
    assert len(score.notes) == len(played.notes)
    assert user.add("Keys").segments
    for name in "a.musicxml", "a.mei", "a.mid":
        user.document.export(tmp_path / name, [])
        attacks = [
            (note.onset, note.pitch.midi) for note in cesura.open(tmp_path / name).music.notes
        ]
        lead = attacks[0][0]
        assert [(at - lead, midi) for at, midi in attacks] == [
            (n.onset, n.pitch.midi) for n in score.notes
        ]


def test_alternatives_are_stepped_through(user, quantization):
    readings = [
        each.data for each in quantization.proposals(quantization.current, quantization.music)
    ]
    user.press("N", "N")
    assert quantization.current.data == readings[2]
    user.press("P")
    assert quantization.current.data == readings[1]
    user.press("1")
    assert quantization.current.data == readings[0]


def test_a_marker_is_dragged(user, quantization):
    second, target = quantization.segments[1], user.document.music.chords[5].onset
    origin = user.view.edge_point(quantization, second, "start")
    user.drag(origin, QPoint(user.view.note_point(chord_note(user, 5)).x(), origin.y()))
    assert quantization.segments[1].start == target
    assert [row["bars"] for row in quantization.rows()[:2]] == [1, 2]


def test_a_click_on_the_ruler_sets_a_marker(user, quantization):
    note = chord_note(user, 5)
    user.click(in_lane(user, lambda pointer: pointer.tag, quantization.current, note))
    assert quantization.segments[1].start == user.document.music.chords[5].onset


def test_a_note_is_pinned_by_a_form_by_a_click_and_by_a_drag(user, quantization):
    def beat(position):
        def wanted(pointer):
            return getattr(pointer.tag, "position", None) == position

        return in_lane(user, wanted, quantization.current, chord_note(user, 4))

    sixteenth = chord_note(user, 2)
    user.click_note(sixteenth)
    user.press("b")
    user.fill(beat="1.5")
    user.answer()
    assert quantization.to_score().note(sixteenth.id).onset == Fraction(3, 2)
    user.click(beat(2))
    assert quantization.to_score().note(sixteenth.id).onset == 2
    user.press("Esc")
    user.drag(twin_of(user, quantization.current, chord_note(user, 4)), beat(4))
    assert quantization.to_score().note(chord_note(user, 4).id).onset == 4


def test_markers_are_imported_from_the_menu(user, quantization, tmp_path):
    times = [user.document.music.chords[index].onset for index in (1, *DOWNBEATS)]
    path = tmp_path / "labels.txt"
    path.write_text("".join(f"{time}\t{time}\tphrase\n" for time in times))
    user.choose("Analysis", "Import markers…")
    user.pick_file(path)
    assert [segment.start for segment in quantization.segments[1:5]] == times
    assert user.status == "4 markers imported. Of labels.txt, only the first column was read."
