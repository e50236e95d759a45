import pytest
from PySide6.QtCore import QPoint, Qt

from cesura import AbstractAnalysis, TimeSegment


@pytest.fixture
def related(user, show):
    """An arrow from a segment of one analysis to a segment of another."""
    show()
    form, ideas = user.document.attach("segmentation"), user.document.attach("segmentation")
    a, b = form.add(TimeSegment(0, 4)), ideas.add(TimeSegment(8, 12))
    relation = form.relate(a, b, label="restated")
    user.settle()
    return form, ideas, relation


def test_a_click_selects_an_arrow_and_escape_lets_it_go(user, related):
    form, _, relation = related
    user.click(user.view.relation_point(relation))
    assert user.document.selection.relation_ids == {relation.id}
    assert user.front is form
    selected = user.view.grab().toImage()
    user.press("Esc")
    assert not user.document.selection.relation_ids
    assert user.view.grab().toImage() != selected


def test_a_click_on_a_segment_lets_the_arrow_go(user, related):
    form, _, relation = related
    user.click(user.view.relation_point(relation))
    user.click(user.point_in(relation.source, form))
    selection = user.document.selection
    assert (selection.segment_ids, selection.relation_ids) == ({relation.source.id}, set())


def test_a_double_click_and_a_right_click_name_the_relation(user, related, qtbot):
    relation = related[2]
    user.view.context_requested.disconnect()  # The menu is the window's affair.
    with qtbot.waitSignal(user.view.context_requested) as signal:
        user.right_click(user.view.relation_point(relation))
    assert signal.args[1].tag == relation
    assert user.document.selection.relation_ids == {relation.id}
    with qtbot.waitSignal(user.view.relation_activated) as signal:
        user.double_click(user.view.relation_point(relation))
    assert signal.args == [relation]


def test_shift_selects_across_lanes_and_remembers_the_order(user, related):
    form, ideas, relation = related
    user.click(user.point_in(relation.target, ideas))
    user.click(user.point_in(relation.source, form), Qt.KeyboardModifier.ShiftModifier)
    assert user.view.selection_order == [relation.target.id, relation.source.id]
    user.click(user.point_in(relation.source, form))
    assert user.document.selection.segment_ids == {relation.source.id}


def test_an_arrow_follows_the_other_analysis_and_hides_with_it(user, related):
    _, ideas, relation = related
    before = user.view.relation_point(relation)
    ideas.update(relation.target, start=4, end=8)
    user.settle()
    assert user.view.relation_point(relation).x() < before.x()
    ideas.visible = False
    user.settle()
    assert user.view.relation_point(relation) is None


def test_a_click_on_a_plugins_connector_brings_its_tag(user, show):
    score, tags = show(), []

    class Slurs(AbstractAnalysis):
        def draw_segment(self, segment, canvas):
            canvas.connect(score.notes[3], score.notes[9], "over", "slur", tag="mine")

        def on_click(self, segment, pointer):
            tags.append(pointer.tag)

    user.document.attach(Slurs).add(TimeSegment(0, 4))
    user.settle()
    row = user.view.page.rows[0]
    user.click(user.view.to_viewport(row, *row.sheet.routes[0].middle) + QPoint(1, 1))
    assert tags == ["mine"]
