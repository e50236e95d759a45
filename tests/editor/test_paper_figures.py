"""Figures 2 to 9 of the OpenMusic segmentation paper, replayed with the mouse and the keys."""

import pytest
from PySide6.QtCore import QPoint

from cesura import ChordsSegment, colors
from tests.editor.driver import CTRL


@pytest.fixture
def sets(user):
    user.open("chorale.krn")
    analysis = user.add("Pitch-class sets")
    user.press("R")
    return analysis


@pytest.fixture
def harmony(user):
    user.open("song.musicxml")
    return user.add("Harmony")


def segment_chords(user, *indices):
    chords = user.document.music.chords
    user.click_note(chords[indices[0]].notes[-1])
    for index in indices[1:]:
        user.click_note(chords[index].notes[-1], CTRL)
    user.press("s")


def test_figure_2_the_menu_lists_the_compatible_analyses(user):
    user.open("chorale.krn")
    for_a_score = user.labels("Analysis", "Add analysis")
    user.open("performance.mid")
    for_a_performance = user.labels("Analysis", "Add analysis")
    assert {"Harmony", "Melismas"} <= set(for_a_score)
    assert "Quantization" not in for_a_score
    assert {"Harmony", "Quantization"} <= set(for_a_performance)
    assert "Melismas" not in for_a_performance


def test_figure_3_the_menu_offers_what_the_class_can_do(user, sets):
    computing = {
        "Segment automatically",
        "Analyse selected",
        "Analyse all",
        "Segment and analyse",
        "Clean analysis",
    }
    assert computing | {"Reset analysis", "Remove analysis"} <= set(user.labels("Analysis"))
    user.add("Segmentation")
    assert not computing & set(user.labels("Analysis"))
    user.press("Tab")
    assert user.front is sets


def test_figure_4_s_makes_a_segment_of_the_selected_chords(user, sets):
    segment_chords(user, 0, 1)
    segment_chords(user, 4)
    assert [(type(s), s.indices) for s in sets.segments] == [
        (ChordsSegment, (0, 1)),
        (ChordsSegment, (4,)),
    ]
    user.choose("Analysis", "Clean analysis")
    assert [segment.indices for segment in sets.segments] == [(0, 1)]


def test_figure_5_each_segment_shows_its_data(user, sets):
    user.choose("Analysis", "Segment automatically")
    assert len(sets.segments) == len(sets.music.chords)
    assert user.view.lane_texts(sets) == []
    user.click(user.point_in(sets.segments[0]))
    user.press("a")
    assert [segment.data is not None for segment in sets.segments[:2]] == [True, False]
    assert any("3-11" in text for text in user.view.lane_texts(sets))
    user.press("r")
    assert sets.segments[0].data is None
    user.press("A")
    assert all(segment.data for segment in sets.segments)


def test_figure_6_harmony_cuts_and_labels_in_one_step(user, harmony):
    assert (harmony.segments[0].start, harmony.segments[-1].end) == (0, harmony.music.end)
    assert harmony.color_of(harmony.segments[0]) == colors.CURRENT
    assert harmony.row(harmony.current)["chord"].startswith("F")
    assert user.view.lane_texts(harmony)


def test_figure_7_validated_segments_turn_green(user, harmony):
    user.double_click(user.point_in(harmony.current))
    user.press("Return")
    shown = [harmony.color_of(segment) for segment in harmony.segments[:3]]
    assert shown == [colors.VALIDATED, colors.VALIDATED, colors.CURRENT]
    assert user.page.supervision.progress.value() == 2


def test_figure_8_dragging_the_end_proposes_what_follows(user, harmony):
    user.press("Return")
    validated, current = harmony.segments[:2]
    note = next(note for note in harmony.music.notes if note.onset > current.end)
    origin = user.view.edge_point(harmony, current, "end")
    target = QPoint(user.point_of(note).x() - 4, origin.y())
    user.drag(origin, target)
    assert harmony.current.end == harmony.segments[2].start == note.onset
    assert harmony.segments[0] is validated


def test_figure_9_the_context_menu_has_the_proposals_then_every_chord(user, harmony):
    ranked = harmony.proposals(harmony.current, harmony.music)
    menu = user.right_click(user.point_in(harmony.current))
    labels = user.labels(menu)
    assert labels[0].startswith(ranked[0].label)
    assert any(action.menu() for action in menu.actions())
    user.choose(menu, labels[1])
    assert harmony.current.corrected
    assert harmony.current.data == ranked[1].data
    user.press("Ctrl+Z")
    assert not harmony.current.corrected
