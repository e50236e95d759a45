"""The keys come back to the score after every menu, dialog and panel action."""

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.editor.driver import LEFT, NONE


@pytest.fixture
def harmony(user):
    user.open("chorale.krn")
    return user.add("Harmony")


def leave_the_score(user):
    user.window.segment_panel.comment.setFocus()
    assert not on_the_score(user)


def on_the_score(user):
    user.settle()
    user.settle()
    return user.window.focusWidget() is user.view


def click(widget, point=None):
    QTest.mouseClick(widget, LEFT, NONE, point or widget.rect().center())


def test_enter_validates_after_a_menu_is_closed_with_escape(user, harmony):
    panel, bar = user.window.analyses, user.window.menuBar()
    actions = bar.actions()  # In PySide6 6.8, a menu goes with the Python object of its action.
    menus = [panel.more.menu(), panel.add.menu(), *(action.menu() for action in actions)]
    for count, menu in enumerate(menus, 1):
        panel.more.setFocus()
        menu.popup(QPoint(50, 50))
        user.press("Esc")
        assert on_the_score(user), menu.title()
        user.press("Return")
        assert harmony.state.validated_count == count


def test_after_every_dialog_and_its_menu_item(user, harmony):
    harmony.select([harmony.segments[0]])
    paths = [
        (title.replace("&", ""), item.label)
        for title, items in user.window.all_items().items()
        for item in items
        if item.enabled and item.label.endswith(("…", "Keys", "About Cesura"))
    ]
    assert len(paths) > 10
    for path in paths:
        leave_the_score(user)
        user.choose(*path)
        if user.dialog:
            leave_the_score(user)
            user.dialog.reject()
        assert on_the_score(user), path


def test_after_panel_actions(user, harmony):
    window = user.window
    user.choose("View", "Segments")
    table, listed = window.table.table, window.analyses.list
    actions = {
        "an analysis": lambda: click(listed.viewport(), QPoint(90, 8)),
        "a row": lambda: click(table.viewport(), QPoint(20, 8)),
        "a column": lambda: click(table.horizontalHeader().viewport(), QPoint(20, 8)),
        "a colour": lambda: window.segment_panel.color.activated.emit(1),
        "a filter": lambda: (window.table.filter.setFocus(), user.press("Return")),
        "a label": lambda: (window.segment_panel.label.setFocus(), user.press("Return")),
        "the list": lambda: (listed.setFocus(), user.press("Return")),
        "a tool": lambda: window.tools.buttons["larger"].trigger(),
        "a pop-up": lambda: (listed.customContextMenuRequested.emit(QPoint()), user.press("Esc")),
    }
    for name, act in actions.items():
        leave_the_score(user)
        act()
        assert on_the_score(user) and not QApplication.activePopupWidget(), name
    assert harmony.state.validated_count == 0


def test_an_item_may_put_the_focus_where_it_needs_it(user, harmony):
    menu = user.menu("Correct")
    menu.popup(QPoint(50, 50))
    menu.setActiveAction(menu.actions()[-1])
    user.press("Return")
    assert not on_the_score(user) and user.window.focusWidget() is user.page.supervision.entry


def test_the_segment_panel_enters_its_label(user, harmony):
    field = user.window.segment_panel.label
    for typed in ("vi6", "$%"):
        field.setFocus()
        field.selectAll()
        user.type(typed)
        user.press("Return")
        assert harmony.segments[0].label == ""
        assert field.text() == harmony.label_of(harmony.segments[0])
        assert typed != "vi6" or harmony.row(harmony.segments[0])["roman"] == "vi6"
