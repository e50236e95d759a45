"""The commonest commands as buttons."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QToolBar

from cesura.editor.document_page import Page
from cesura.editor.key_names import key_text
from cesura.editor.player import Player
from cesura.editor.theme import icon

# Each button presses its key, and is named after its icon.
_GROUPS = (
    {"open": "Ctrl+O", "save": "Ctrl+S", "export": "Ctrl+E"},
    {"undo": "Ctrl+Z", "redo": "Ctrl+Shift+Z"},
    {"play": "Space", "loop": "l"},
    {"smaller": "Ctrl+-", "larger": "Ctrl++"},
    {"keys": "?"},
)


class ToolBar(QToolBar):
    def __init__(self, press: Callable[[str], object]) -> None:
        super().__init__("Tools", movable=False)
        self.setObjectName("tools")
        self.setIconSize(QSize(18, 18))
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self._was_playing = False
        self.buttons: dict[str, QAction] = {}
        for group in _GROUPS:
            for name, key in group.items():
                button = self.buttons[name] = self.addAction(name.capitalize())
                button.setToolTip(f"{name.capitalize()} ({key_text(key)})")
                button.triggered.connect(lambda _=False, key=key: press(key))
            if group is not _GROUPS[-1]:
                self.addSeparator()
        self.buttons["loop"].setCheckable(True)

    def paint_icons(self) -> None:
        for name, button in self.buttons.items():
            button.setIcon(icon(name))

    def refresh(self, page: Page | None, player: Player) -> None:
        enabled = {"open": True, "keys": True}
        if page:
            enabled |= {
                "undo": bool(page.document.undo_label),
                "redo": bool(page.document.redo_label),
            }
        for name, button in self.buttons.items():
            button.setEnabled(enabled.get(name, page is not None))
        self.buttons["loop"].setChecked(player.loop)
        if player.is_playing != self._was_playing:
            self._was_playing = player.is_playing
            self.buttons["play"].setText("Stop" if player.is_playing else "Play")
            self.buttons["play"].setIcon(icon("stop" if player.is_playing else "play"))
