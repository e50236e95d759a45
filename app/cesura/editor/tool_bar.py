"""The commonest commands as buttons."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QToolBar

from cesura.editor.document_page import DocumentPage
from cesura.editor.key_map import key_for
from cesura.editor.key_names import key_text
from cesura.editor.player import Player
from cesura.editor.theme import icon

# Each button is named after its icon, and runs the command that has this menu and default key.
_GROUPS = (
    {"open": ("File", "Ctrl+O"), "save": ("File", "Ctrl+S"), "export": ("File", "Ctrl+E")},
    {"undo": ("Edit", "Ctrl+Z"), "redo": ("Edit", "Ctrl+Shift+Z")},
    {"play": ("Play", "Space"), "loop": ("Play", "l")},
    {"smaller": ("View", "Ctrl+-"), "larger": ("View", "Ctrl++")},
    {"keys": ("Help", "?")},
)


class ToolBar(QToolBar):
    def __init__(self, run: Callable[[str, str], object]) -> None:
        super().__init__("Tools", movable=False)
        self.setObjectName("tools")
        self.setIconSize(QSize(18, 18))
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self._was_playing = False
        self.buttons: dict[str, QAction] = {}
        for group in _GROUPS:
            for name, command in group.items():
                button = self.buttons[name] = self.addAction(name.capitalize())
                button.triggered.connect(lambda _=False, command=command: run(*command))
            if group is not _GROUPS[-1]:
                self.addSeparator()
        self.buttons["loop"].setCheckable(True)
        self.show_keys()

    def show_keys(self) -> None:
        for group in _GROUPS:
            for name, command in group.items():
                key = key_text(key_for(*command))
                self.buttons[name].setToolTip(name.capitalize() + f" ({key})" * bool(key))

    def paint_icons(self) -> None:
        for name, button in self.buttons.items():
            button.setIcon(icon("stop" if name == "play" and self._was_playing else name))

    def refresh(self, page: DocumentPage | None, player: Player) -> None:
        enabled = {"open": True, "keys": True}
        if page:
            documents = [page.document, *([page.maker.page.document] if page.maker else [])]
            enabled |= {
                "undo": any(document.undo_label for document in documents),
                "redo": any(document.redo_label for document in documents),
            }
        for name, button in self.buttons.items():
            button.setEnabled(enabled.get(name, page is not None))
        self.buttons["loop"].setChecked(player.loop)
        if player.is_playing != self._was_playing:
            self._was_playing = player.is_playing
            self.buttons["play"].setText("Stop" if player.is_playing else "Play")
            self.buttons["play"].setIcon(icon("stop" if player.is_playing else "play"))
