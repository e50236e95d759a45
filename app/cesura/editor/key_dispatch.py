"""Where a key press goes: to the front analysis first, then to the menu item that has the key."""

from __future__ import annotations

from collections.abc import Iterable

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QAbstractItemView, QWidget

from cesura import AbstractAnalysis, MenuItem, Segment, SupervisedAnalysis
from cesura.editor.document_page import Page
from cesura.editor.key_names import key_name, normalised
from cesura.editor.menus import analysis, correct, notes
from cesura.editor.menus.editor import Editor
from cesura.editor.menus.items import flattened
from cesura.editor.menus.registry import SECTIONS


class Keys(QObject):
    """Filters the keys of the score. Other widgets get theirs first, and pass on the rest."""

    def __init__(self, editor: Editor) -> None:
        super().__init__(editor.window())
        self._editor = editor

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.KeyPress and isinstance(event, QKeyEvent):
            return self._press_on_score(key_name(event))
        return False

    def press_elsewhere(self, event: QKeyEvent) -> bool:
        """Enter in a text field must not validate a chord, so only some keys are taken."""
        key = key_name(event)
        page, held = self._editor.page, self._editor.window().focusWidget()
        if page and key == "Return" and (held is page.view or _uses_enter(held)):
            page.setFocus()
            return True
        # With the first key that is the score's, all the others are the score's again.
        if page and (len(key) == 1 or key == "Return"):
            page.setFocus()
            return self._press_on_score(key)
        is_command = key.startswith(("Ctrl+", "Meta+", "F")) or key in ("Esc", "?", "Shift+F2")
        return is_command and self._run(key)

    def _press_on_score(self, key: str) -> bool:
        page = self._editor.page
        front = page.document.front if page else None
        if not key or not page or not front:
            return bool(key) and self._run(key)
        typed = (
            isinstance(front, SupervisedAnalysis) and len(key) == 1 and key in front.entry_starts
        )
        if typed and front.segments and not self._is_about_notes(page, key):
            page.supervision.begin_entry(key)
            return True
        if _listens(front) and key != "Esc" and not key.startswith("Alt+"):
            page.session.perform(
                f"Key {key}", lambda: front.on_key(key), front, lambda used: used or self._run(key)
            )
            return True
        return self._run(key)

    def _is_about_notes(self, page: Page, key: str) -> bool:
        """With a run of notes selected and no segment, `f` finds them and begins no label."""
        selection = page.document.selection
        is_run = len({note.onset for note in selection.notes}) > 1 and not selection.segment_ids
        return is_run and any(item.key == key for item in notes.items(self._editor))

    def _run(self, key: str) -> bool:
        page = self._editor.page
        own = analysis.own_items(page, page.document.front) if page and page.document.front else []
        return self._run_among([own, correct.items(self._editor)], key) or self.run_own(key)

    def run_own(self, key: str) -> bool:
        """Do what the editor itself does on that key."""
        menus = (items(self._editor) for _, items in reversed(SECTIONS))
        return self._run_among(menus, key)

    def _run_among(self, menus: Iterable[list[MenuItem]], key: str) -> bool:
        items = (item for menu in menus for item in flattened(menu))
        item = next((item for item in items if item.key and normalised(item.key) == key), None)
        if item and item.enabled and item.action:
            item.action()
        elif item:
            self._editor.status.say(f"“{item.label}” is not possible now.")
        return item is not None


def _uses_enter(widget: QWidget | None) -> bool:
    """Fields and lists act on Enter, which may move the focus, and still pass it on."""
    is_field = widget and widget.testAttribute(Qt.WidgetAttribute.WA_InputMethodEnabled)
    return bool(is_field) or isinstance(widget, QAbstractItemView)


def _listens(front: AbstractAnalysis) -> bool:
    own = vars(Segment)["on_key"].__func__
    return (
        front.overrides("on_key")
        or getattr(front.segment_class.on_key, "__func__", None) is not own
    )
