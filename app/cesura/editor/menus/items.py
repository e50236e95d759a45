"""From lists of `MenuItem` to Qt's menus."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QWidget

from cesura import AbstractAnalysis, MenuItem
from cesura.editor import focus
from cesura.editor.key_names import key_sequence
from cesura.editor.session import Session
from cesura.editor.widgets import without_mnemonics

SEPARATOR = MenuItem("-")
# These go to the application's menu. Left to guess, Qt would move a plugin's "Settings" there too.
_MAC_ROLES = {"Quit": QAction.MenuRole.QuitRole, "About Cesura": QAction.MenuRole.AboutRole}


def flattened(items: Iterable[MenuItem]) -> Iterator[MenuItem]:
    for item in items:
        yield item
        yield from flattened(item.children)


def fill(menu: QMenu, items: Callable[[], Sequence[MenuItem]]) -> None:
    """`items` is asked again when one is chosen, so that it acts on what is in front by then."""
    for submenu in menu.findChildren(QMenu, options=Qt.FindChildOption.FindDirectChildrenOnly):
        submenu.deleteLater()
    menu.clear()
    for index, item in enumerate(items()):
        afresh = partial(_afresh, items, index, item)
        if item.label == SEPARATOR.label:
            menu.addSeparator()
        elif item.children:
            submenu = QMenu(without_mnemonics(item.label), menu)
            submenu.aboutToShow.connect(partial(fill, submenu, partial(_children, afresh)))
            menu.addMenu(submenu).setEnabled(item.enabled)
        else:
            action = menu.addAction(without_mnemonics(item.label))
            # Shown only: the window dispatches keys itself, after plugins have seen them.
            action.setShortcut(key_sequence(item.key))
            action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            action.setShortcutVisibleInContextMenu(True)
            action.setMenuRole(_MAC_ROLES.get(item.label, QAction.MenuRole.NoRole))
            action.setCheckable(item.checked is not None)
            action.setChecked(bool(item.checked))
            action.setEnabled(item.enabled and item.action is not None)
            action.triggered.connect(lambda: focus.before_action(menu))
            action.triggered.connect(lambda _=False, afresh=afresh: _run(afresh()))


def pop_up(items: Sequence[MenuItem], point: QPoint, parent: QWidget) -> None:
    menu = QMenu(parent)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    focus.to_score(parent)
    fill(menu, lambda: items)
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


def _afresh(items: Callable[[], Sequence[MenuItem]], index: int, old: MenuItem) -> MenuItem | None:
    """The item that has taken the place of `old`.

    A Mac's menu bar fires its shortcuts without opening, long after it was filled.
    """
    fresh = items()
    by_label = (each for each in (*fresh[index : index + 1], *fresh) if each.label == old.label)
    by_key = (each for each in fresh if old.key and each.key == old.key)
    return next(by_label, None) or next(by_key, None)


def _children(submenu: Callable[[], MenuItem | None]) -> Sequence[MenuItem]:
    return item.children if (item := submenu()) else ()


def _run(item: MenuItem | None) -> None:
    if item and item.enabled and item.action:
        item.action()
