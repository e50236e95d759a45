"""A widget for a drawing apart from the score: a preview, a figure, a panel."""

from __future__ import annotations

import math
from collections.abc import Callable

from PySide6.QtCore import QSize, Signal
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from cesura.editor.view.theme import style_of
from cesura.editor.watchdog import PLUGIN_FAILURES, time_limit
from cesura.engraving.sheet import Illustration, illustrate
from cesura.engraving.snippets import Snippets
from cesura.errors import CesuraError
from cesura.framework import Canvas
from cesura.framework.colors import PAPER

_MARGIN, _USUAL_WIDTH = 10, 420


class DrawingView(QWidget):
    """As high as its drawing, which is made smaller if it is too wide."""

    failed = Signal(object)
    """With what the drawing function raised. It is not called again."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.illustration: Illustration | None = None
        self._draw: Callable[[Canvas], object] | None = None
        self._width: float | None = None
        self._snippets = Snippets(self)
        self._snippets.ready.connect(self._redraw)
        self._snippets.failed.connect(self._give_up)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.setAccessibleName("Drawing")

    @property
    def is_ready(self) -> bool:
        """False while it waits for an engraved snippet."""
        return self.illustration is None or self.illustration.is_complete

    def set_drawing(
        self, draw: Callable[[Canvas], object] | None, width: float | None = None
    ) -> None:
        """Without a `width`, the canvas is as wide as the widget, and follows it."""
        self._draw, self._width = draw, width
        self._redraw()

    def sizeHint(self) -> QSize:
        return QSize(math.ceil(self._width or _USUAL_WIDTH) + 2 * _MARGIN, self.minimumHeight())

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self._width is None and event.size().width() != event.oldSize().width():
            self._redraw()
        self._fit()

    def paintEvent(self, event: QPaintEvent) -> None:
        style = style_of(self.palette())
        with QPainter(self) as painter:
            painter.fillRect(event.rect(), style.color(PAPER))
            if self.illustration:
                scale = self._scale
                painter.translate(
                    round((self.width() - scale * self.illustration.width) / 2), _MARGIN
                )
                painter.scale(scale, scale)
                self.illustration.paint(painter, style)

    @property
    def _room(self) -> float:
        return max(self.width() - 2 * _MARGIN, 100)

    @property
    def _scale(self) -> float:
        return min(self._room / self.illustration.width, 1) if self.illustration else 1

    def _redraw(self) -> None:
        self.illustration = None
        try:
            if self._draw:
                with time_limit():
                    width, snippets = self._width or self._room, self._snippets.get
                    self.illustration = illustrate(self._draw, width, snippets, printing=False)
        except PLUGIN_FAILURES as error:
            self._draw = None
            self.failed.emit(error)
        self.setAccessibleDescription(
            " ".join(self.illustration.texts) if self.illustration else ""
        )
        self._fit()
        self.update()

    def _give_up(self, cause: str) -> None:
        self.set_drawing(None)
        self.failed.emit(CesuraError(cause))

    def _fit(self) -> None:
        drawn = self.illustration.height * self._scale if self.illustration else 0
        height = math.ceil(drawn) + 2 * _MARGIN if drawn else 0
        # While a snippet is engraved, a live preview keeps its size and does not jump.
        self.setMinimumHeight(height if self.is_ready else max(height, self.minimumHeight()))
