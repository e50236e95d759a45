"""From lists of `MenuItem` to Qt's menus."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QMenu, QWidget

from cesura import AbstractAnalysis, MenuItem
from cesura.editor import focus
from cesura.editor.key_names import key_sequence
from cesura.editor.session import Session
from cesura.editor.widgets import without_mnemonics

SEPARATOR = MenuItem("-")


def flattened(items: Iterable[MenuItem]) -> Iterator[MenuItem]:
    for item in items:
        yield item
        yield from flattened(item.children)


def fill(menu: QMenu, items: Iterable[MenuItem]) -> None:
    for submenu in menu.findChildren(QMenu, options=Qt.FindChildOption.FindDirectChildrenOnly):
        submenu.deleteLater()
    menu.clear()
    for item in items:
        if item.label == SEPARATOR.label:
            menu.addSeparator()
        elif item.children:
            submenu = QMenu(without_mnemonics(item.label), menu)
            submenu.aboutToShow.connect(partial(fill, submenu, item.children))
            menu.addMenu(submenu).setEnabled(item.enabled)
        else:
            action = menu.addAction(without_mnemonics(item.label))
            # Shown only: the window dispatches keys itself, after plugins have seen them.
            action.setShortcut(key_sequence(item.key))
            action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            action.setShortcutVisibleInContextMenu(True)
            action.setCheckable(item.checked is not None)
            action.setChecked(bool(item.checked))
            action.setEnabled(item.enabled and item.action is not None)
            action.triggered.connect(lambda: focus.before_action(menu))
            action.triggered.connect(lambda _=False, run=item.action: run())


def pop_up(items: Iterable[MenuItem], point: QPoint, parent: QWidget) -> None:
    menu = QMenu(parent)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    focus.to_score(parent)
    fill(menu, items)
    menu.popup(point)


def performed(
    session: Session, analysis: AbstractAnalysis | None, items: Iterable[MenuItem]
) -> list[MenuItem]:
    """The same items, each run as one step of undo, off the interface thread."""

    def guarded(item: MenuItem) -> Callable[[], None] | None:
        label = item.label.rstrip("…")
        return item.action and partial(session.perform, label, item.action, analysis)

    return [
        replace(item, action=guarded(item), children=performed(session, analysis, item.children))
        for item in items
    ]


def disabled(items: Iterable[MenuItem]) -> list[MenuItem]:
    return [replace(item, enabled=False) for item in items]
