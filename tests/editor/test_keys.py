"""Changing keys, and keys as other systems report them."""

import sys

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QTreeWidgetItemIterator

from cesura.editor.key_names import key_names
from cesura.editor.settings import Settings
from tests.editor.driver import CTRL, NONE, SHIFT, User

ALT = Qt.KeyboardModifier.AltModifier
PLUGIN = """
from cesura import AbstractAnalysis, MenuItem

class Greeter(AbstractAnalysis):
    def menu_items(self):
        return [MenuItem("Greet", lambda: self.tell("Hello."), "z")]
"""


def change(user, search, key):
    """In the open dialog, by keys alone."""
    user.dialog.search.setFocus()
    user.dialog.search.setText(search)
    user.press("Return", "Return", key)


def change_keys(user, changes):
    user.choose("Help", "Change keys…")
    for search, key in changes.items():
        change(user, search, key)
    user.answer("Close")


def rows(dialog):
    items = (each.value() for each in QTreeWidgetItemIterator(dialog.tree))
    return {(i.parent().text(0), i.text(0)): (i.text(1), i.text(2)) for i in items if i.parent()}


def test_every_command_is_listed_with_no_document_open(user):
    user.choose("Help", "Change keys…")
    listed = rows(user.dialog)
    expected = {
        ("Correct", "Validate"): "Return",
        ("Edit", "Next note"): "Right",
        ("View", "Page down"): "PgDown",
        ("Relation", "Edit relation"): "F2",
        ("Play", "Switch to the next recording"): "W",
        ("Marks on notes", "Circle"): "O",
        ("Cadences", "Why?"): "W",
        ("File", "Import the score's own labels"): "",
    }
    assert {name: listed[name][0] for name in expected} == expected
    assert {"Quantization", "Harmony", "Motifs"} <= {group for group, _ in listed}
    assert not any(clash for _, clash in listed.values())


def test_a_changed_key_replaces_the_old_one_everywhere_and_is_remembered(user):
    user.open("chorale.krn")
    harmony = user.add("Harmony")
    changes = {"correct validate": "Ctrl+J", "edit undo": "F9", "proposal 2": "q"}
    change_keys(user, changes | {"edit go to bar": "Tab"})
    assert "Ctrl+J validate" in user.page.hint.text()
    assert "1 q 3" in user.page.hint.text()
    assert user.window.tools.buttons["undo"].toolTip() == "Undo (F9)"
    user.press("Return", "Ctrl+J", "Ctrl+J", "Ctrl+J", "Ctrl+Z", "F9")
    assert harmony.state.validated_count == 2
    user.window.tools.buttons["undo"].trigger()
    user.settle()
    assert harmony.state.validated_count == 1
    menu = user.right_click(user.point_in(harmony.current))
    assert {each.text(): each.shortcut() for each in menu.actions()}["Validate"] == "Ctrl+J"
    menu.close()
    later = User()
    later.open("chorale.krn")
    later.add("Harmony")
    later.press("?")
    lines = {*later.dialog.sections["Correct"], *later.dialog.sections["Edit"]}
    later.leave()
    assert {("Ctrl+J", "Validate"), ("Q", "Proposal 2"), ("F9", "Undo")} <= lines
    assert ("Tab", "Go to bar") in lines


def test_the_keys_of_the_view_and_of_plugins_can_be_changed(user, install):
    install(PLUGIN)
    user.add("Greeter")
    change_keys(user, {"edit next note right": ".", "greeter greet": "Alt+F"})
    user.click_note(first := user.document.music.notes[0])
    user.press("Right", "z")
    assert user.document.selection.notes == (first,) and user.status != "Hello."
    user.press(".")
    assert user.document.selection.start > first.onset
    user.press("Alt+F")
    assert user.status == "Hello." and not QApplication.activePopupWidget()
    assert "Alt+F greet" in user.page.hint.text()


def test_clashes_are_shown_and_can_be_settled_or_reset(user):
    user.choose("Help", "Change keys…")
    dialog, untouched = user.dialog, rows(user.dialog)
    change(user, "play loop", "t")
    assert "Segment > Time segment" in dialog.message.text()
    assert rows(dialog)["Segment", "Time segment"] == ("T", "Play > Loop")
    dialog.take.click()
    assert rows(dialog)["Segment", "Time segment"] == ("none", "")
    assert rows(dialog)["Play", "Loop"] == ("T", "")
    change(user, "play loop", "V")
    assert "typing a label in Harmony" in dialog.message.text()
    change(user, "play loop", "Esc")
    assert rows(dialog)["Play", "Loop"][0] == "Shift+V"
    dialog.reset.click()
    assert rows(dialog)["Play", "Loop"] == ("L", "")
    # Two analyses are never in front together.
    change(user, "cadences why", "F8")
    change(user, "form group", "F8")
    assert rows(dialog)["Form", "Group"] == ("F8", "")
    dialog.reset_all.click()
    assert rows(dialog) == untouched


@pytest.mark.parametrize("saved", ["{", "[1]", '{"Play: l": 3}'])
def test_damaged_settings_leave_the_default_keys(qapp, saved):
    Settings().setValue("keys", saved)
    user = User()
    user.open("chorale.krn")
    user.press("l")
    assert user.window.player.loop
    user.leave()


def test_an_action_that_fires_from_a_closed_menu_acts_on_the_front_document(user):
    """As in a Mac's menu bar."""
    front = user.open("chorale.krn")
    user.add("Segmentation")
    hidden = user.open("theme.abc")
    user.add("Segmentation")
    actions = {each.text(): each for each in user.menu("Analysis").actions()}
    user.window.tabs.step_page(1)
    for _ in range(2):
        actions["Remove analysis"].trigger()
        user.settle()
        assert (len(hidden.analyses), len(front.analyses)) == (1, 0)


def test_a_mac_changes_document_by_control_and_tab(user, monkeypatch):
    first, _ = user.open("chorale.krn"), user.open("theme.abc")
    monkeypatch.setattr(sys, "platform", "darwin")
    user.press("Meta+Tab")
    assert user.document is first


@pytest.mark.parametrize(
    ("platform", "key", "held", "text", "code", "names"),
    [
        ("win32", "[", CTRL | ALT, "[", 9, ["["]),
        ("win32", "S", CTRL | ALT, "", 31, ["Ctrl+Alt+S"]),
        ("win32", "&", CTRL, "", 2, ["Ctrl+&", "Ctrl+1"]),
        ("win32", "Ы", CTRL, "\x13", 31, ["Ctrl+Ы", "Ctrl+S"]),
        ("darwin", "5", ALT, "[", 23, ["["]),
        ("darwin", "(", ALT | SHIFT, "[", 23, ["["]),
        ("darwin", "&", CTRL, "&", 18, ["Ctrl+&", "Ctrl+1"]),
        ("darwin", "Ы", NONE, "ы", 1, ["ы", "s"]),
        ("darwin", Qt.Key.Key_Left, ALT, "\uf702", 123, ["Alt+Left"]),
        ("linux", "[", ALT, "[", 34, ["Alt+["]),
        ("linux", "ß", SHIFT, "ß", 20, ["ß"]),
        ("linux", Qt.Key.Key_AltGr, NONE, "", 108, []),
    ],
)
def test_what_a_press_may_mean(qapp, monkeypatch, platform, key, held, text, code, names):
    key = ord(key) if isinstance(key, str) else key
    event = QKeyEvent(QEvent.Type.KeyPress, key, held, code, code, 0, text)
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", platform)
        assert key_names(event) == names
