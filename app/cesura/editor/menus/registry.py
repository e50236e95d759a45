"""Which items are in which menu of the menu bar."""

from collections.abc import Callable

from cesura import MenuItem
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
from cesura.editor.menus.items import SEPARATOR

# Sections with one title share a menu. Of two items with one key, the later section's gets it.
SECTIONS: list[tuple[str, Callable[[Editor], list[MenuItem]]]] = [
    ("&File", file.items),
    ("&Edit", edit.items),
    ("&Notes", notes.items),
    ("&Segment", segment.items),
    ("&Relation", relation.items),
    ("&Analysis", analysis.items),
    ("&Correct", correct.items),
    ("&Play", play.items),
    ("&View", view.items),
    ("&Help", help.items),
]
TITLES = list(dict.fromkeys(title for title, _ in SECTIONS))


def items(editor: Editor, title: str) -> list[MenuItem]:
    sections = (section(editor) for menu, section in SECTIONS if menu == title)
    return [item for section in sections for item in (SEPARATOR, *section)][1:]
