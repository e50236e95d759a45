"""What a menu item may use of the editor."""

from collections.abc import Callable
from typing import Protocol

from PySide6.QtWidgets import QWidget

from cesura import MenuItem
from cesura.editor.document_page import DocumentPage
from cesura.editor.file_commands import Files
from cesura.editor.panels.docks import Docks
from cesura.editor.player import Player
from cesura.editor.plugin_loader import Plugins
from cesura.editor.status_bar import StatusBar
from cesura.editor.tabs import Tabs


class Editor(Protocol):
    tabs: Tabs
    docks: Docks
    files: Files
    player: Player
    plugins: Plugins
    status: StatusBar

    @property
    def page(self) -> DocumentPage | None: ...
    def window(self) -> QWidget: ...
    def set_theme(self, name: str) -> None: ...
    def all_items(self) -> dict[str, list[MenuItem]]: ...
    def change_keys(self) -> None: ...
    def copy_details(self) -> None: ...


def on_page(
    editor: Editor, label: str, action: Callable[[DocumentPage], object], key: str = ""
) -> MenuItem:
    """An item that acts on the front document, and is disabled while there is none."""
    return MenuItem(label, lambda: editor.page and action(editor.page), key, bool(editor.page))
