"""The Help menu."""

from __future__ import annotations

from functools import partial

from cesura import (
    MenuItem,
    SupervisedAnalysis,
    __version__,
)
from cesura.editor import dialogs
from cesura.editor.examples import EXAMPLES
from cesura.editor.key_sheet import KeySheet
from cesura.editor.manual import open_manual
from cesura.editor.menus.editor import Editor

_ABOUT = """Segment and analyse music.

After the segmentation framework of OpenMusic, by Jean Bresson and Carlos Pérez-Sancho.
Engraving by Verovio. The fonts Leipzig and Liberation Serif are under the SIL Open Font License.
Fitted weights come from the When in Rome corpus (Mark Gotham and contributors), CC BY-SA 4.0."""


def items(editor: Editor) -> list[MenuItem]:
    return [
        MenuItem("Manual", partial(open_manual, editor.window()), "F1"),
        MenuItem("The first five chords", partial(_start_tour, editor)),
        MenuItem("Keys", partial(_show_keys, editor), "?"),
        MenuItem("Change keys…", editor.change_keys),
        MenuItem("Open the plugin folder", editor.plugins.show_folder),
        MenuItem(
            "About Cesura",
            partial(dialogs.inform, editor.window(), f"Cesura {__version__}", _ABOUT),
        ),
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
