"""The front analysis as a table that sorts and filters, linked both ways to the score.

Once the document has relations, a second tab lists those.
"""

from __future__ import annotations

from collections.abc import Sequence
from numbers import Real
from typing import Any

from PySide6.QtCore import (
    QAbstractTableModel,
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    QPersistentModelIndex,
    Qt,
)
from PySide6.QtWidgets import QLineEdit, QTableView, QTabWidget, QVBoxLayout

from cesura import AbstractAnalysis, Segment
from cesura.editor import focus
from cesura.editor.panels.base import PagePanel
from cesura.editor.panels.relation_table import RelationTable, has_words
from cesura.editor.panels.segment import shown_value
from cesura.editor.session import Session
from cesura.editor.widgets import named
from cesura.framework.state import AnalysisState

_Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()


class SegmentTable(PagePanel):
    def __init__(self) -> None:
        super().__init__("Segments")
        self.setMinimumWidth(64 * self.fontMetrics().averageCharWidth())
        self._is_syncing = False
        self.model = _Model(self)
        self.filter = QLineEdit(placeholderText="Filter", clearButtonEnabled=True)
        self.filter.setAccessibleName("Filter the segments")
        self.filter.textChanged.connect(self.model.set_filter)
        self.table = named(QTableView(wordWrap=False), "Segments")
        self.table.setAlternatingRowColors(True)
        self.table.setModel(self.model)
        self.table.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.table.setTabKeyNavigation(False)
        self.table.verticalHeader().hide()
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        header = self.table.horizontalHeader()
        header.setStretchLastSection(True)
        header.setDefaultSectionSize(self.fontMetrics().horizontalAdvance("bar 100, beat 2.5") + 14)
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        header.setHighlightSections(False)
        self.table.sortByColumn(0, Qt.SortOrder.AscendingOrder)
        self.table.setSortingEnabled(True)
        self.table.selectionModel().selectionChanged.connect(self._select_in_score)
        self.model.modelReset.connect(self._select_in_table)
        self.relations = RelationTable()
        self.relations.clicked.connect(lambda: focus.to_score(self))  # It is in no panel yet.
        self.filter.textChanged.connect(self.refresh)
        self.tabs = QTabWidget(documentMode=True, tabBarAutoHide=True)
        self.tabs.addTab(self.table, "Segments")
        self.tabs.currentChanged.connect(lambda _: self.setFocusProxy(self.tabs.currentWidget()))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(6, 4, 6, 4)
        layout.addWidget(self.filter)
        layout.addWidget(self.tabs)
        self.setFocusProxy(self.table)

    def refresh(self) -> None:
        session = self.page.session if self.page else None
        self.model.show_analysis(session, self.front)
        self._select_in_table()
        self.relations.show_relations(session, self.filter.text().split())
        if not self.relations.relations:
            self.tabs.removeTab(1)
        elif self.tabs.count() == 1:
            self.tabs.addTab(self.relations, "Relations")

    def _select_in_score(self) -> None:
        if self.front and not self._is_syncing:
            self.front.select(self.model.segments[row] for row in self._selected_rows())

    def _select_in_table(self) -> None:
        ids = self.front.selection.segment_ids if self.front else frozenset()
        rows = [row for row, segment in enumerate(self.model.segments) if segment.id in ids]
        if rows == self._selected_rows():
            return
        selection, flag = QItemSelection(), QItemSelectionModel.SelectionFlag
        for row in rows:
            selection.select(self.model.index(row, 0), self.model.index(row, 0))
        self._is_syncing = True
        if rows:
            self.table.selectionModel().setCurrentIndex(self.model.index(rows[0], 0), flag.NoUpdate)
        self.table.selectionModel().select(selection, flag.ClearAndSelect | flag.Rows)
        self._is_syncing = False

    def _selected_rows(self) -> list[int]:
        spans = self.table.selectionModel().selection().toList()
        return sorted({row for span in spans for row in range(span.top(), span.bottom() + 1)})


class _Model(QAbstractTableModel):
    """Asks the analysis for a row only when it is shown, sorted or searched."""

    def __init__(self, parent: SegmentTable) -> None:
        super().__init__(parent)
        self.segments: Sequence[Segment] = ()
        self.columns: list[str] = []
        self._session: Session | None = None
        self._analysis: AbstractAnalysis | None = None
        self._state: AnalysisState | None = None
        self._all: Sequence[Segment] = ()
        self._rows: dict[int, tuple[Segment, dict[str, Any]]] = {}
        self._order, self._words = ("start", False), list[str]()

    def show_analysis(self, session: Session | None, analysis: AbstractAnalysis | None) -> None:
        old, state = self._state, analysis.state if analysis else None
        if analysis is self._analysis and state is old:
            return
        # A row may be made from the parameters or from other segments, too.
        if not (
            analysis is self._analysis and state and old and state.same_but_for_validation(old)
        ):
            self._rows.clear()
        self._session, self._analysis, self._state = session, analysis, state
        self._all = state.segments if state else ()
        self._arrange()

    def set_filter(self, text: str) -> None:
        self._words = text.split()
        self._arrange()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        if 0 <= column < len(self.columns):
            self._order = self.columns[column], order == Qt.SortOrder.DescendingOrder
            self._arrange()

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return len(self.segments)

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return len(self.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> str | None:
        if role == Qt.ItemDataRole.DisplayRole and orientation == Qt.Orientation.Horizontal:
            return self.columns[section].replace("_", " ").capitalize()
        return None

    def data(self, index: _Index, role: int = 0) -> str | None:
        if role != Qt.ItemDataRole.DisplayRole:
            return None
        return self._text(self.segments[index.row()], self.columns[index.column()])

    def _arrange(self) -> None:
        self.beginResetModel()
        names = (name for segment in self._all[:20] for name in self._row(segment))
        found = [name for name in dict.fromkeys(names) if name not in ("notes", "color", "comment")]
        self.columns = list(dict.fromkeys(["start", "end", "label", *found, "comment"]))
        self.segments = [s for s in self._all if self._matches(s)] if self._words else self._all
        if self._order != ("start", False):
            self.segments = sorted(self.segments, key=self._sort_key, reverse=self._order[1])
        self.endResetModel()

    def _row(self, segment: Segment) -> dict[str, Any]:
        known, analysis = self._rows.get(segment.id), self._analysis
        if (known is None or known[0] is not segment) and self._session and analysis:
            row: dict[str, Any] = self._session.ask(analysis, lambda: analysis.row(segment), {})
            known = self._rows[segment.id] = segment, row
        return known[1] if known else {}

    def _text(self, segment: Segment, column: str) -> str:
        if column in ("start", "end") and self._session:
            return self._session.document.music.describe(getattr(segment, column))
        return shown_value(self._row(segment).get(column, segment.kind if column == "kind" else ""))

    def _matches(self, segment: Segment) -> bool:
        return has_words(" ".join(self._text(segment, c) for c in self.columns[2:]), self._words)

    def _sort_key(self, segment: Segment) -> tuple[float, str]:
        value = self._row(segment).get(self._order[0])
        return (float(value), "") if isinstance(value, Real) else (float("inf"), shown_value(value))
