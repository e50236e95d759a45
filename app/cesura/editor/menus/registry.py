"""Which items are in which menu of the menu bar."""

from collections.abc import Callable

from cesura import MenuItem
from cesura.editor.key_map import commands
from cesura.editor.menus import (
    analysis,
    correct,
    edit,
    file,
    help,
    notes,
    play,
    relation,
    segment,
    view,
)
from cesura.editor.menus.editor import Editor

# Of two items with one key, the later menu's gets it. Settings know a key by its menu's name.
MENUS: dict[str, Callable[[Editor], list[MenuItem]]] = {
    "File": file.items,
    "Edit": edit.items,
    "Notes": notes.items,
    "Segment": segment.items,
    "Relation": relation.items,
    "Analysis": analysis.items,
    "Correct": correct.items,
    "Play": play.items,
    "View": view.items,
    "Help": help.items,
}


def items(editor: Editor, menu: str) -> list[MenuItem]:
    return commands(menu, MENUS[menu](editor))
