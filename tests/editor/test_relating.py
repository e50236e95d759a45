import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

import cesura
from cesura import TimeSegment, colors
from tests.editor.driver import LEFT, NONE, SHIFT


@pytest.fixture
def form(user):
    user.open("song.musicxml")
    form = user.add("Segmentation")
    for start, label in [(0, "a"), (3, "b"), (6, "c")]:
        form.add(TimeSegment(start, start + 3, label=label))
    user.settle()
    return form


@pytest.fixture
def arrow(user, form):
    """From c back to a, and selected."""
    user.click(user.point_in(form.segments[2]))
    user.click(user.point_in(form.segments[0]), SHIFT)
    user.press("k")
    return lambda: form.relations[0]


def ends(analysis):
    return [(each.source.label, each.target.label) for each in analysis.relations]


def test_the_arrow_goes_from_the_segment_selected_first(user, form, arrow):
    assert ends(form) == [("c", "a")]
    user.press("K")
    assert ends(form) == [("a", "c")]
    user.press("Delete")
    assert (ends(form), len(form.segments)) == ([], 3)
    user.press("Ctrl+Z", "Ctrl+Z")
    assert ends(form) == [("c", "a")]
    user.press("Ctrl+Z")
    assert ends(form) == []
    user.press("Ctrl+Shift+Z")
    assert ends(form) == [("c", "a")]


def test_relating_needs_no_mouse(user, form):
    user.press("k")
    assert "Select two segments first" in user.status
    user.press("]", "k", "]", "]", "k")
    assert ends(form) == [("a", "c")]
    user.press("Esc", "]", "k", "Esc", "]", "]", "k")
    assert len(form.relations) == 1
    user.press("Esc", "}", "Delete")
    assert ends(form) == []


def test_several_segments_make_a_chain(user, form):
    user.press("Ctrl+Shift+A", "k")
    assert ends(form) == [("a", "b"), ("b", "c")]
    user.choose("Relation", "Relation style", "Slur")
    assert [each.style for each in form.relations] == ["slur", "slur"]


def test_an_arrow_between_two_analyses_is_saved(user, form, tmp_path):
    harmony = user.add("Harmony")
    user.click(user.point_in(form.segments[1], form))
    user.click(user.point_in(harmony.segments[1], harmony), SHIFT)
    user.press("k", "F2")
    user.fill(label="answers")
    user.answer()
    user.press("Ctrl+S")
    user.pick_file(tmp_path / "a.cesura")
    reopened = cesura.open(tmp_path / "a.cesura")
    (relation,) = reopened.analyses[0].relations
    assert (relation.label, relation.source.label) == ("answers", "b")
    assert relation.target == reopened.analysis("harmony").segments[1]


def test_the_mouse_edits_an_arrow(user, form, arrow):
    user.press("Esc")
    user.choose(
        user.right_click(user.view.relation_point(arrow())), "Relation style", "Dashed arrow"
    )
    user.double_click(user.view.relation_point(arrow()))
    user.fill(label="return")
    user.answer()
    assert (arrow().style, arrow().label) == ("dashed-arrow", "return")


def test_the_segment_panel_edits_an_arrow(user, form, arrow):
    panel = user.window.segment_panel
    assert "From “c” in Segmentation, bar" in panel.facts.text()
    panel.label.setFocus()
    user.type("echo")
    QTest.mouseClick(panel.reverse, LEFT)
    for box in (panel.color, panel.line_style):
        QTest.keyClick(box, Qt.Key.Key_Down)
    user.settle()
    first_color = next(iter(colors.PALETTE.values()))
    assert (arrow().label, arrow().color, arrow().style) == ("echo", first_color, "dashed-arrow")
    assert ends(form) == [("a", "c")]
    QTest.mouseClick(panel.delete, LEFT)
    user.settle()
    assert ends(form) == []
    assert not panel.reverse.isVisible()


def test_the_table_lists_and_selects_relations(user, form, arrow):
    user.press("Esc", "Ctrl+3")
    panel = user.window.table
    panel.tabs.setCurrentIndex(1)
    row = panel.relations.topLevelItem(0)
    assert (row.text(0)[:6], row.text(1)[:6]) == ("“c” in", "“a” in")
    place = panel.relations.visualItemRect(row).center()
    QTest.mouseClick(panel.relations.viewport(), LEFT, NONE, place)
    assert user.document.selection.relation_ids == {arrow().id}
    panel.filter.setText("slur")
    assert panel.relations.topLevelItem(0).isHidden()
    user.choose("Relation", "Delete relation")
    assert panel.tabs.count() == 1
