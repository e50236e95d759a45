"""The page in a scrolling, zooming window that keeps its place while the page changes."""

from __future__ import annotations

import math
from typing import NamedTuple

from PySide6.QtCore import QEasingCurve, QPoint, QPointF, QRect, Qt, QVariantAnimation, Signal
from PySide6.QtWidgets import QAbstractScrollArea, QFrame, QWidget

from cesura.editor.view.page import GAP, MARGIN, Page, Row
from cesura.engraving.graphics.drawing import Box
from cesura.engraving.system import System
from cesura.music import Time

_GLIDE_MS = 180


class _Anchor(NamedTuple):
    """The row that has `time` starts `y` logical pixels below the top of the window."""

    time: Time
    y: float


class Scroller(QAbstractScrollArea):
    """Rows change height as they are engraved and as lanes grow, so the place is kept by time."""

    viewport_changed = Signal()

    def __init__(self, page: Page, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.page = page
        self._zoom = 1.0
        self._anchor: _Anchor | None = _Anchor(0, MARGIN)
        """`None` holds the end of the page."""
        self._settling = False
        # A glide is only painted: for all else, the page is already where it is going.
        self._glide = QVariantAnimation(self, endValue=0.0, duration=_GLIDE_MS)
        self._glide.setEasingCurve(QEasingCurve.Type.OutCubic)
        self._glide.valueChanged.connect(self.repaint_soon)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.verticalScrollBar().setSingleStep(32)
        self.horizontalScrollBar().setSingleStep(32)

    @property
    def zoom(self) -> float:
        return self._zoom

    @property
    def page_width(self) -> float:
        """The width that systems should have."""
        raise NotImplementedError

    @property
    def top(self) -> float:
        """Where on the page the window begins."""
        return self.verticalScrollBar().value() / self._zoom

    @property
    def page_depth(self) -> float:
        """How much of the page the window holds."""
        return self.viewport().height() / self._zoom

    @property
    def lag(self) -> float:
        """How far the picture is from `top`, during a glide."""
        running = self._glide.state() == QVariantAnimation.State.Running
        return float(self._glide.currentValue()) if running else 0.0

    def rows_in_sight(self, margin: float = 0.0) -> list[Row]:
        top = self.top
        return self.page.rows_between(top - margin, top + self.page_depth + margin)

    def origin(self, row: Row, lag: float = 0.0) -> QPointF:
        """A row's top left corner in the viewport, on a whole device pixel."""
        ratio, zoom = self.devicePixelRatioF(), self._zoom
        x = round((MARGIN * zoom - self.horizontalScrollBar().value()) * ratio)
        y = round(row.top * zoom * ratio) - round((self.top + lag) * zoom * ratio)
        return QPointF(x / ratio, y / ratio)

    def to_page(self, point: QPointF) -> tuple[float, float]:
        x = (point.x() + self.horizontalScrollBar().value()) / self._zoom - MARGIN
        return x, point.y() / self._zoom + self.top

    def to_viewport(self, row: Row, x: float, y: float) -> QPoint:
        return (self.origin(row) + QPointF(x, y) * self._zoom).toPoint()

    def to_rect(self, row: Row, box: Box) -> QRect:
        corner = self.to_viewport(row, box.right, box.bottom) - QPoint(1, 1)
        return QRect(self.to_viewport(row, box.left, box.top), corner)

    def hold(self, row: Row, time: Time | None = None) -> None:
        """Keep this row where it is, whatever happens to those above."""
        self._anchor = _Anchor(row.entry.start if time is None else time, row.top - self.top)

    def put(self, time: Time, y: float) -> None:
        """Scroll so that the row that has `time` starts `y` below the top."""
        row = self.page.row_at(time)
        before = row.top - self.top - self.lag if row else 0.0
        self._anchor = _Anchor(time, y)
        self.settle()
        self.stop_gliding()
        distance = row.top - self.top - before if row else 0.0
        if 1 < abs(distance) < self.page_depth and self.isVisible():
            self._glide.setStartValue(distance)
            self._glide.start()

    def show_stretch(self, time: Time, top: float, bottom: float, *, ahead: bool = False) -> None:
        """Bring into sight the stretch from `top` to `bottom` of the row that has `time`.

        With `ahead`, or from afar, it goes to the top of the window, with what follows under it.
        """
        if not (row := self.page.row_at(time)):
            return
        y, air = row.top - self.top, GAP / 2
        if y + top >= 0 and y + bottom <= self.page_depth:
            self.hold(row, time)
        elif ahead or y + top < 0 or y > self.page_depth + GAP:
            self.put(time, min(air, self.page_depth - bottom - 4) if top < 1 else air - top)
        else:
            self.put(
                time, self.page_depth - bottom - min(air, max(self.page_depth - bottom + top, 0))
            )

    def stop_gliding(self) -> None:
        self._glide.stop()
        self.repaint_soon()

    def repaint_soon(self) -> None:
        self.viewport().update()

    def settle(self) -> None:
        self.keep_place()
        self.repaint_soon()
        self.viewport_changed.emit()

    def keep_place(self) -> None:
        """Bring the rows in sight up to date, and scroll so that the anchor has not moved."""
        if self._settling:
            return
        self._settling = True
        try:
            self._return_to_anchor()
            while self.page.bring_up_to_date(self.rows_in_sight(), hurried=self.isVisible()):
                self._return_to_anchor()
        finally:
            self._settling = False

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        if self._settling:
            return
        self._glide.stop()
        bar, rows = self.verticalScrollBar(), self.rows_in_sight()
        if dy and bar.value() == bar.maximum() > 0:
            self._anchor = None
        elif dy and rows:
            self.hold(next((row for row in rows if row.sheet and bar.value()), rows[0]))
        self.scrolled_by_user()
        self.settle()

    def scrolled_by_user(self) -> None:
        pass

    def rescale(self, zoom: float, around: QPointF | None) -> None:
        """The music at a point of the viewport stays at that height, even after a reflow."""
        if around is not None and self.top:
            x, y = self.to_page(around)
            if (row := self.page.row_near(y)) and isinstance(row.entry, System):
                time = row.entry.time_at(min(x, row.entry.right - 1))
                self._anchor = _Anchor(time, around.y() / zoom - (y - row.top))
        self._zoom = zoom
        self.settle()

    def _return_to_anchor(self) -> None:
        size, zoom = self.viewport().size(), self._zoom
        across, down = self.horizontalScrollBar(), self.verticalScrollBar()
        across.setRange(0, max(math.floor((self.page_width + 2 * MARGIN) * zoom) - size.width(), 0))
        across.setPageStep(size.width())
        down.setRange(0, max(math.ceil(self.page.height * zoom) - size.height(), 0))
        down.setPageStep(size.height())
        if self._anchor is None:
            down.setValue(down.maximum())
        elif row := self.page.row_at(self._anchor.time):
            down.setValue(round((row.top - self._anchor.y) * zoom))
