"""The View menu: zoom, layout, parts, panels and themes."""

from __future__ import annotations

import sys
from functools import partial

from cesura import MenuItem
from cesura.editor.document_page import DocumentPage
from cesura.editor.forms.fields import part_names
from cesura.editor.menus.editor import Editor, on_page
from cesura.editor.menus.items import SEPARATOR
from cesura.editor.menus.layout import layout_items
from cesura.editor.settings import Settings
from cesura.editor.theme import THEMES

_ZOOM_STEP = 1.15


def items(editor: Editor) -> list[MenuItem]:
    item, page = partial(on_page, editor), editor.page
    panels = [
        MenuItem(
            dock.windowTitle(), partial(editor.docks.toggle, dock), key, True, dock.isVisible()
        )
        for key, dock in editor.docks.by_key().items()
    ]
    themes = [
        MenuItem(name, partial(editor.set_theme, name), checked=name == Settings().theme)
        for name in THEMES
    ]
    spacings = [
        MenuItem(label, partial(page.view.set_spacing, factor), checked=factor == page.view.spacing)
        for label, factor in (("Tight", 0.8), ("Normal", 1), ("Wide", 1.4), ("Very wide", 2))
        if page
    ]
    several = len(editor.tabs.pages) > 1
    # On a Mac, Qt's Ctrl is Cmd, and the system keeps Cmd+Tab. Its Meta is the Control key.
    control = "Meta" if sys.platform == "darwin" else "Ctrl"
    return [
        item("Zoom in", partial(_zoom, _ZOOM_STEP), "Ctrl++"),
        item("Zoom out", partial(_zoom, 1 / _ZOOM_STEP), "Ctrl+-"),
        item("Actual size", lambda page: page.view.set_zoom(1), "Ctrl+0"),
        item("Fit a system to the window", lambda page: page.view.fit_system(), "Ctrl+Shift+F"),
        item("Page down", lambda page: page.view.scroll_page(1), "PgDown"),
        item("Page up", lambda page: page.view.scroll_page(-1), "PgUp"),
        SEPARATOR,
        *layout_items(page),
        MenuItem("Note spacing", children=spacings, enabled=bool(page)),
        MenuItem("Parts", children=_shown_parts(page) if page else ()),
        SEPARATOR,
        *panels,
        item("Go to next panel", editor.docks.focus_next, "F6"),
        SEPARATOR,
        MenuItem("Next document", partial(editor.tabs.step_page, 1), f"{control}+Tab", several),
        MenuItem(
            "Previous document", partial(editor.tabs.step_page, -1), f"{control}+Shift+Tab", several
        ),
        MenuItem("Theme", children=themes),
    ]


def _zoom(factor: float, page: DocumentPage) -> None:
    page.view.set_zoom(page.view.music_zoom * factor)


def _shown_parts(page: DocumentPage) -> list[MenuItem]:
    hidden, parts = page.view.hidden_parts, part_names(page.document.music)
    return [
        MenuItem(
            name,
            partial(page.view.set_hidden_parts, hidden ^ {index}),
            enabled=len(hidden | {index}) < len(parts),
            checked=index not in hidden,
        )
        for name, index in parts.items()
    ]
