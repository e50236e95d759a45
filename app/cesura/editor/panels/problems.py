"""Plugins that failed, each with its traceback, and likely mistakes in those that loaded."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtWidgets import (
    QApplication,
    QGridLayout,
    QListWidget,
    QPlainTextEdit,
    QPushButton,
    QWidget,
)

from cesura.editor.widgets import fixed_font, named
from cesura.framework.registry import Failure


class Problems(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Problems")
        self.failures: list[Failure] = []
        self.list = named(QListWidget(), "Problems of plugins")
        self.list.setWordWrap(True)
        self.list.currentRowChanged.connect(self._show)
        self.traceback = named(QPlainTextEdit(readOnly=True), "Traceback")
        self.traceback.setFont(fixed_font())
        copy, clear = QPushButton("Copy"), QPushButton("Clear")
        copy.clicked.connect(lambda: QApplication.clipboard().setText(self.traceback.toPlainText()))
        clear.clicked.connect(self._clear)
        grid = QGridLayout(self)
        grid.setContentsMargins(6, 4, 6, 4)
        grid.addWidget(self.list, 0, 0, 1, 2)
        grid.addWidget(copy, 1, 0)
        grid.addWidget(clear, 1, 1)
        grid.addWidget(self.traceback, 0, 2, 2, 1)
        for column, stretch in enumerate((1, 1, 3)):
            grid.setColumnStretch(column, stretch)
        self.setFocusProxy(self.list)

    def add(self, failure: Failure) -> bool:
        """False if it is listed already, as a fault in drawing is on every repaint."""
        if any(
            (each.plugin, each.cause) == (failure.plugin, failure.cause) for each in self.failures
        ):
            return False
        self.failures.append(failure)
        self.list.addItem(f"{Path(failure.plugin).name}: {failure.cause}")
        self.list.setCurrentRow(len(self.failures) - 1)
        return True

    def forget(self, plugin: str) -> None:
        for row in reversed(range(len(self.failures))):
            if self.failures[row].plugin == plugin:
                del self.failures[row]
                self.list.takeItem(row)
        self._show(self.list.currentRow())

    def _show(self, row: int) -> None:
        failure = self.failures[row] if 0 <= row < len(self.failures) else None
        text = failure and (failure.traceback or f"{failure.plugin}\n{failure.cause}")
        self.traceback.setPlainText(text or "")
        self.traceback.verticalScrollBar().setValue(self.traceback.verticalScrollBar().maximum())

    def _clear(self) -> None:
        self.failures.clear()
        self.list.clear()
