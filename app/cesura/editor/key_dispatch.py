"""Where a key press goes: to the front analysis first, then to the menu item that has the key."""

from __future__ import annotations

from collections.abc import Iterator

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QAbstractItemView, QWidget

from cesura import AbstractAnalysis, MenuItem, Segment, SupervisedAnalysis
from cesura.editor.document_page import DocumentPage
from cesura.editor.key_map import KEY_MAP, Command
from cesura.editor.key_names import key_names
from cesura.editor.menus import analysis, registry
from cesura.editor.menus.editor import Editor
from cesura.editor.menus.items import flattened


class Keys(QObject):
    """Filters the keys of the score. Other widgets get theirs first, and pass on the rest."""

    changed = Signal()
    """The user has given commands other keys."""

    def __init__(self, editor: Editor) -> None:
        super().__init__(editor.window())
        self._editor = editor

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QKeyEvent):
            return False
        if event.type() == QEvent.Type.ShortcutOverride and _is_ours(event):
            # Or a Mac's menu bar would take the key before the front analysis had seen it.
            event.accept()
            return True
        return event.type() == QEvent.Type.KeyPress and self._press_on_score(self._meaning(event))

    def press_elsewhere(self, event: QKeyEvent) -> bool:
        """Enter in a text field must not validate a chord, so only some keys are taken."""
        key = self._meaning(event)
        page, held = self._editor.page, self._editor.window().focusWidget()
        if page and key == "Return" and (held is page.view or _uses_enter(held)):
            page.setFocus()
            return True
        # With the first key that is the score's, all the others are the score's again.
        if page and (len(key) == 1 or key == "Return"):
            page.setFocus()
            return self._press_on_score(key)
        is_command = key.startswith(("Ctrl+", "Meta+", "F", "Shift+F2")) or key in ("Esc", "?")
        return (is_command or key in KEY_MAP.chosen.values()) and self._run(key)

    def run_command(self, menu: str, default_key: str) -> None:
        """Whatever key the user has given it."""
        for item in flattened(registry.items(self._editor, menu)):
            if isinstance(item, Command) and item.default_key == default_key:
                self._perform(item)

    def _meaning(self, event: QKeyEvent) -> str:
        """The first name of the press that is some command's key."""
        names = key_names(event) or [""]
        return next(filter(self._item_for, names), names[0]) if len(names) > 1 else names[0]

    def _press_on_score(self, key: str) -> bool:
        page = self._editor.page
        front = page.document.front if page else None
        if not key or not page or not front:
            return self._run(key)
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

    def _is_about_notes(self, page: DocumentPage, key: str) -> bool:
        """With a run of notes selected and no segment, `f` finds them and begins no label."""
        selection = page.document.selection
        is_run = len({note.onset for note in selection.notes}) > 1 and not selection.segment_ids
        return is_run and any(item.key == key for item in registry.items(self._editor, "Notes"))

    def _run(self, key: str) -> bool:
        if item := key and self._item_for(key):
            self._perform(item)
        return bool(item)

    def _item_for(self, key: str) -> MenuItem | None:
        items = (item for menu in self._menus() for item in flattened(menu))
        return next((item for item in items if item.key == key), None)

    def _menus(self) -> Iterator[list[MenuItem]]:
        """In the order in which they may claim a key. Each is made only if it is reached."""
        if (page := self._editor.page) and page.document.front:
            yield analysis.own_items(page, page.document.front)
        for menu in dict.fromkeys(("Correct", *reversed(registry.MENUS))):
            yield registry.items(self._editor, menu)

    def _perform(self, item: MenuItem) -> None:
        if item.enabled and item.action:
            item.action()
        else:
            self._editor.status.say(f"“{item.label}” is not possible now.")


def _is_ours(event: QKeyEvent) -> bool:
    """Alt with a letter opens a menu, unless the user has given that key to a command."""
    key = next(iter(key_names(event)), "Alt+")
    return not (key.startswith("Alt+") and len(key) <= len("Alt+F")) or (
        key in KEY_MAP.chosen.values()
    )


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
