"""The list of analyses: show, hide, rename, reset and remove them, and pick the front one."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QPoint, QSignalBlocker, Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import (
    QHBoxLayout,
    QMenu,
    QPushButton,
    QTreeWidgetItem,
    QVBoxLayout,
)

from cesura import AbstractAnalysis, MenuItem
from cesura.editor import focus
from cesura.editor.key_map import press
from cesura.editor.menus import analysis as analysis_menu
from cesura.editor.menus.items import SEPARATOR, fill, pop_up
from cesura.editor.panels.base import PagePanel
from cesura.editor.plugin_loader import Plugins
from cesura.editor.theme import swatch
from cesura.editor.widgets import PlainList, after_the_frame, named, plain_label, plain_tip
from cesura.framework import inputs

_Flag, _Role, _Check = Qt.ItemFlag, QPalette.ColorRole, Qt.CheckState


class _Entry(NamedTuple):
    title: str
    visible: bool
    color: str
    tip: str
    is_front: bool


class AnalysesPanel(PagePanel):
    def __init__(self, plugins: Plugins) -> None:
        super().__init__("Analyses")
        self._shown: tuple[AbstractAnalysis, ...] = ()
        self._shown_from: object = None
        self._entries: list[_Entry] = []
        self.list = PlainList(columnCount=1)
        self.list.setMinimumHeight(6 * self.fontMetrics().height() + 24)
        self.list.setHeaderHidden(True)
        self.list.setRootIsDecorated(False)
        self.list.setAccessibleName("Analyses of this score")
        self.list.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.list.itemChanged.connect(self._edited)
        self.list.currentItemChanged.connect(self._picked)
        self.list.customContextMenuRequested.connect(self._pop_up)
        self.add = _menu_button(
            "Add analysis", lambda: analysis_menu.addable_items(self.page, plugins)
        )
        self.more = _menu_button("Options", self._options)
        self.summary = plain_label(muted=True, wrap=True)
        self.footing = plain_label(wrap=True)
        buttons = QHBoxLayout()
        buttons.addWidget(self.add, 1)
        buttons.addWidget(self.more)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(6, 4, 6, 4)
        layout.addLayout(buttons)
        layout.addWidget(self.list)
        layout.addWidget(self.summary)
        layout.addWidget(self.footing)
        self.setFocusProxy(self.list)
        self._describing = after_the_frame(self, self._describe)

    def refresh(self) -> None:
        page, front = self.page, self.front
        snapshot = page.document.snapshot if page else {}
        if (snapshot, front) == self._shown_from:
            return
        self._shown_from, self._shown = (snapshot, front), tuple(snapshot)
        self.more.setEnabled(front is not None)
        entries = [
            _Entry(state.title, state.visible, state.color, _tip(analysis), analysis is front)
            for analysis, state in snapshot.items()
        ]
        if entries != self._entries:
            self._list(entries)
        self._describing.start()

    def _describe(self) -> None:
        page, front = self.page, self.front
        self.footing.setText(_footing(front) if front else "")
        self.footing.setVisible(bool(self.footing.text()))
        in_trouble = front and inputs.complaint(front)
        self.footing.setForegroundRole(_Role.BrightText if in_trouble else _Role.PlaceholderText)
        if page and front:
            self.summary.setText(page.session.ask(front, lambda: str(front.summary()), ""))
        else:
            making = press("Segment", "s", "Segment from selection")
            self.summary.setText(f"Add an analysis, or select notes and {making}.")

    def _list(self, entries: list[_Entry]) -> None:
        self._entries = entries
        with QSignalBlocker(self.list):
            while self.list.topLevelItemCount() > len(entries):
                self.list.takeTopLevelItem(len(entries))
            for row, entry in enumerate(entries):
                item = self.list.topLevelItem(row) or QTreeWidgetItem(self.list)
                item.setFlags(item.flags() | _Flag.ItemIsEditable | _Flag.ItemIsUserCheckable)
                item.setText(0, entry.title)
                item.setCheckState(0, _Check.Checked if entry.visible else _Check.Unchecked)
                item.setIcon(0, swatch(entry.color))
                item.setToolTip(0, plain_tip(entry.tip))
                if entry.is_front:
                    self.list.setCurrentItem(item)

    def _options(self) -> list[MenuItem]:
        page, front = self.page, self.front
        if not (page and front):
            return []
        own = analysis_menu.own_items(page, front)
        return [*own, SEPARATOR, *analysis_menu.managing_items(page, front)]

    def _pop_up(self, point: QPoint) -> None:
        pop_up(self._options(), self.list.viewport().mapToGlobal(point), self)

    def _picked(self, item: QTreeWidgetItem | None) -> None:
        if self.page and item:
            self.page.document.front = self._shown[self.list.indexOfTopLevelItem(item)]

    def _edited(self, item: QTreeWidgetItem) -> None:
        if not self.page:
            return
        analysis, session = self._shown[self.list.indexOfTopLevelItem(item)], self.page.session
        title, visible = item.text(0), item.checkState(0) == _Check.Checked
        self._shown_from, self._entries = None, []
        if visible != analysis.visible:
            session.enqueue("Show", partial(setattr, analysis, "visible", visible), analysis)
        elif title != analysis.title:
            session.enqueue(
                "Rename", partial(analysis.rename, title), analysis, lambda _: self.refresh()
            )


def _tip(analysis: AbstractAnalysis) -> str:
    return f"{analysis.description()}\n{_footing(analysis)}".strip()


def _footing(analysis: AbstractAnalysis) -> str:
    """The role that the user gave the analysis, what it stands on, and why it does not follow."""
    lines = []
    role = inputs.role_of(analysis)
    if role not in (inputs.role_of(type(analysis)), analysis.name):
        lines.append(f"Has the role of {role}.")
    if titles := [each.title for each in inputs.inputs_of(analysis).values()]:
        lines.append(f"Stands on {' and '.join(titles)}.")
    if inputs.is_stale(analysis):
        lines.append("Has yet to follow the last change.")
    return "\n".join(filter(None, [*lines, inputs.complaint(analysis)]))


def _menu_button(title: str, items: Callable[[], list[MenuItem]]) -> QPushButton:
    button = named(QPushButton(title), title)
    menu = QMenu(button)
    menu.aboutToShow.connect(lambda: fill(menu, items))
    focus.return_after_menu(menu)
    button.setMenu(menu)
    return button
