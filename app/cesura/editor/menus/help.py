"""The Help menu."""

from __future__ import annotations

import sys
from functools import partial

from cesura import CesuraError, MenuItem, SupervisedAnalysis
from cesura.editor import dialogs
from cesura.editor.about import About
from cesura.editor.examples import EXAMPLES
from cesura.editor.key_sheet import KeySheet
from cesura.editor.manual import open_manual
from cesura.editor.menus.editor import Editor
from cesura.editor.menus.items import SEPARATOR
from cesura.launcher import add_launcher

_DESKTOP_MENU = {"win32": "the Start menu", "darwin": "Applications"}.get(
    sys.platform, "the desktop's menu"
)


def items(editor: Editor) -> list[MenuItem]:
    is_mac_application = sys.platform == "darwin" and getattr(sys, "frozen", False)
    launcher = MenuItem(f"Add Cesura to {_DESKTOP_MENU}", partial(_add_launcher, editor))
    return [
        MenuItem("Manual", partial(open_manual, editor.window()), "F1"),
        MenuItem("The first five chords", partial(_start_tour, editor)),
        MenuItem("Keys", partial(_show_keys, editor), "?"),
        MenuItem("Change keys…", editor.change_keys),
        SEPARATOR,
        MenuItem("Open the plugin folder", editor.plugins.show_folder),
        *[launcher] * (not is_mac_application),
        MenuItem("Copy details for a bug report", editor.copy_details),
        MenuItem("About Cesura", lambda: dialogs.present(About(editor.window()))),
    ]


def _start_tour(editor: Editor) -> None:
    """On the example, since the tour has the user try out wrong readings."""
    editor.files.settings.has_had_tour = False
    editor.files.open_example(EXAMPLES[0])


def _show_keys(editor: Editor) -> None:
    front = editor.page.document.front if editor.page else None
    typing = front.entry_starts if isinstance(front, SupervisedAnalysis) and front.segments else ""
    sheet = KeySheet(editor.all_items(), typing, editor.window())
    sheet.change_asked.connect(editor.change_keys)
    dialogs.present(sheet)


def _add_launcher(editor: Editor) -> None:
    try:
        add_launcher()
    except CesuraError as error:
        dialogs.complain(editor.window(), f"Cesura was not added to {_DESKTOP_MENU}.", error)
    else:
        editor.status.say(f"Cesura is in {_DESKTOP_MENU}, and a double-click opens its projects.")
