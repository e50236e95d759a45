"""Validated work never goes without the user being asked."""

import pytest
from PySide6.QtWidgets import QMessageBox

from cesura import Selection

PLUGIN = """
from cesura import AbstractAnalysis, Form, MenuItem

class Vandal(AbstractAnalysis):
    def menu_items(self):
        wipe = lambda *_: self.document.analysis("harmony").reset()
        form = Form("Wipe", self.parameters, wipe)
        return [MenuItem("Wipe", wipe), MenuItem("Ask and wipe", lambda: self.show(form))]
"""


@pytest.fixture
def harmony(user):
    user.open("chorale.krn")
    user.add("Segmentation")
    user.click_note(user.document.music.notes[0])
    user.press("m")
    harmony = user.add("Harmony")
    user.document.select(Selection())
    user.press(*["Return"] * 4)
    return harmony


def cover(user, harmony):
    user.document.select(Selection(harmony.music.attacks_between(0, harmony.segments[2].end)))
    user.press("s")


def on_second(*keys):
    def act(user, harmony):
        harmony.select([harmony.segments[1]])
        user.press(*keys)

    return act


def drag(user, harmony):
    box, goal = (user.view.segment_rect(harmony, harmony.segments[i]) for i in (1, 3))
    edge = box.topRight()
    edge.setY(box.top() + 3)
    user.drag(edge, goal.center())


ACTIONS = {
    "segment": cover,
    "merge": on_second("j"),
    "delete": on_second("Delete"),
    "reset": on_second("r"),
    "choose": on_second("2"),
    "type": on_second("v", "i", "Return"),
    "move the end": on_second("Shift+Right"),
    "drag": drag,
    "reset all": lambda user, _: user.press("R"),
    "remove": lambda user, _: user.press("Ctrl+Delete"),
    "use": lambda user, _: user.choose("Analysis", "Use the segments of", "Segmentation"),
}


def test_every_way_to_lose_it_asks_and_both_answers_hold(user, harmony):
    before = harmony.state
    for name, act in ACTIONS.items():
        act(user, harmony)
        assert isinstance(user.dialog, QMessageBox), name
        assert "validated segment" in user.dialog.text() and "Harmony" in user.dialog.text()
        user.press("Return")
        assert harmony.state is before and user.front is harmony, name
        assert user.view.hasFocus() or user.window.focusWidget() is user.view, name
        act(user, harmony)
        user.answer("Yes")
        assert user.document.snapshot.get(harmony) is not before, name
        user.press("Ctrl+Z")
        assert harmony.state is before, name
        user.document.select(Selection())


def test_a_plugins_action_and_its_form_ask(install, user):
    install(PLUGIN)
    harmony = user.add("Harmony")
    user.press("Return")
    user.add("Vandal")
    user.choose("Analysis", "Wipe")
    user.answer("Cancel")
    user.choose("Analysis", "Ask and wipe")
    user.answer()
    assert "1 validated segment of Harmony" in user.dialog.text()
    user.answer("Cancel")
    assert harmony.segments[0].validated


def test_what_costs_nothing_does_not_ask(user, harmony):
    user.press("2", "j", "Ctrl+R", "Backspace", "Return", "Ctrl+Z", "Ctrl+Z", "Ctrl+L", "Ctrl+L")
    harmony.select([harmony.segments[0]])
    user.choose("Segment", "Colour", "Purple")
    assert not user.dialog and harmony.state.validated_count == 4 and harmony.segments[0].color


def test_the_user_can_relabel_without_more_questions(user, harmony):
    on_second("2")(user, harmony)
    user.dialog.checkBox().click()
    user.answer("Yes")
    harmony.select([harmony.segments[0]])
    user.press("2")
    assert not user.dialog and not harmony.segments[0].validated
    user.press("R")
    assert user.dialog


def test_closing_the_document_ends_the_question(user, harmony):
    user.press("R")
    document, job = user.document, user.page.session.job
    user.window.tabs.remove_page(user.page)
    job.wait(5)
    assert document.analysis("harmony").state.validated_count == 4


def test_a_merge_takes_in_the_proposal_that_repeats_it(user):
    user.open("song.musicxml")
    harmony = user.add("Harmony")
    first, _, third = harmony.segments[:3]
    assert harmony.label_of(first) == harmony.label_of(third)
    user.press("j")
    assert harmony.segments[0].end >= third.end
    assert harmony.label_of(harmony.segments[0]) != harmony.label_of(harmony.segments[1])
