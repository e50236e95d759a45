"""Small widgets that show users' text as text, never as markup."""

import html
from collections.abc import Callable, Iterable
from typing import TypeVar

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QFont, QFontDatabase, QKeyEvent, QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import QLabel, QListWidget, QListWidgetItem, QTreeWidget, QWidget

DOT = "  ·  "

W = TypeVar("W", bound=QWidget)


def named(widget: W, name: str) -> W:
    """The widget, with the name that a screen reader says."""
    widget.setAccessibleName(name)
    return widget


def plain_label(text: str = "", *, muted: bool = False, wrap: bool = False) -> QLabel:
    label = QLabel()
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setText(text)
    label.setWordWrap(wrap)
    if muted:
        label.setForegroundRole(QPalette.ColorRole.PlaceholderText)
    return label


def plain_tip(text: str) -> str:
    """Tooltips guess whether their text is HTML, so make sure that it is."""
    return f"<p style='white-space:pre-wrap'>{html.escape(text)}</p>" if text else ""


def fixed_font() -> QFont:
    return QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont)


def without_mnemonics(text: str) -> str:
    return text.replace("&", "&&").replace("\t", " ")


def check_list(entries: Iterable[tuple[str, bool]]) -> QListWidget:
    view = QListWidget()
    for text, ticked in entries:
        item = QListWidgetItem(text, view)
        item.setCheckState(Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked)
    view.setFixedHeight(min(view.count(), 6) * view.sizeHintForRow(0) + 2 * view.frameWidth() + 6)
    return view


def ticks(view: QListWidget) -> list[bool]:
    return [view.item(row).checkState() == Qt.CheckState.Checked for row in range(view.count())]


class PlainList(QTreeWidget):
    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Letters are the score's keys here too."""
        if event.text().strip() and event.text().isprintable():
            event.ignore()
        else:
            super().keyPressEvent(event)


def after_the_frame(parent: QWidget, action: Callable[[], object]) -> QTimer:
    """Once started, it calls `action` as soon as the score has been repainted."""
    timer = QTimer(parent, singleShot=True)
    timer.timeout.connect(action)
    return timer


class Line(QWidget):
    """One line of text, shortened to fit. Changing it never lays the window out again."""

    def __init__(self, name: str, *, muted: bool = False) -> None:
        super().__init__()
        self._text = ""
        self.setAccessibleName(name)
        if muted:
            self.setForegroundRole(QPalette.ColorRole.PlaceholderText)

    def text(self) -> str:
        return self._text

    def setText(self, text: str) -> None:
        if text != self._text:
            self._text = text
            self.setAccessibleDescription(text)
            self.setToolTip(plain_tip(text))
            self.update()

    def sizeHint(self) -> QSize:
        return self.minimumSizeHint()

    def minimumSizeHint(self) -> QSize:
        return QSize(60, self.fontMetrics().height() + 6)

    def paintEvent(self, event: QPaintEvent) -> None:
        area = self.rect().adjusted(8, 0, -4, 0)
        text = self.fontMetrics().elidedText(self._text, Qt.TextElideMode.ElideRight, area.width())
        if text != self._text and DOT in text:
            text = text.rpartition(DOT)[0]
        with QPainter(self) as painter:
            painter.drawText(area, Qt.AlignmentFlag.AlignVCenter, text)
