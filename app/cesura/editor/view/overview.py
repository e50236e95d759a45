"""The whole piece in a strip: every visible analysis, and the part that is in sight."""

from __future__ import annotations

import html
import math
from collections.abc import Iterator
from time import perf_counter

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, QTimer
from PySide6.QtGui import QHelpEvent, QImage, QMouseEvent, QPainter, QPaintEvent, QPen, QWheelEvent
from PySide6.QtWidgets import QApplication, QSizePolicy, QToolTip, QWidget

from cesura.editor.session import Session
from cesura.editor.view.score_view import ScoreView
from cesura.editor.view.strips import Block, blocks
from cesura.editor.view.theme import PLAYHEAD, SELECTION, faded, style_of
from cesura.engraving.graphics.text import draw_text
from cesura.engraving.ruler import ruler
from cesura.engraving.sheet import Style
from cesura.framework import AbstractAnalysis, SupervisedAnalysis
from cesura.framework.colors import CURRENT, MUTED, PAPER
from cesura.framework.state import AnalysisState
from cesura.music import Time

_INSET, _RULER, _STRIP, _FOOT = 8, 15, 11, 3
_MOST_STRIPS = 5
_ARROW = ((0, -6), (8, 0), (0, 6))
# A long piece is gone through in slices of this many seconds, when the user pauses.
_SLICE, _PAUSE_MS = 0.002, 150


class Overview(QWidget):
    def __init__(self, session: Session, view: ScoreView, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._session, self._view = session, view
        self._blocks: dict[AbstractAnalysis, tuple[AnalysisState, list[Block]]] = {}
        self._work: Iterator[None] | None = None
        self._picture: tuple[object, QImage] | None = None
        self._marked: tuple[object, ...] = ()
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._work_a_little)
        session.changed.connect(self._take_analyses)
        view.viewport_changed.connect(self._follow_view)
        view.playhead_moved.connect(self._follow_view)
        self.setAccessibleName("Overview of the piece")
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.take_music()

    @property
    def is_ready(self) -> bool:
        return self._work is None

    def take_music(self) -> None:
        self._music = self._session.document.music
        self._length = float(self._music.end) or 1.0
        self._blocks, self._picture = {}, None
        self._take_analyses()
        self.update()

    def x_of(self, time: Time) -> float:
        return _INSET + float(time) / self._length * (self.width() - 2 * _INSET)

    def time_at(self, x: float) -> Time:
        share = (x - _INSET) / max(self.width() - 2 * _INSET, 1)
        return self._music.time(min(max(share, 0.0), 1.0) * self._length)

    def strip_of(self, analysis: AbstractAnalysis) -> QRectF:
        shown = list(self._shown)
        pitch = _STRIP * min(_MOST_STRIPS / len(shown), 1)
        top = _RULER + round(shown.index(analysis) * pitch)
        return QRectF(_INSET, top, self.width() - 2 * _INSET, math.floor(pitch) - 2)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons() & Qt.MouseButton.LeftButton:
            self._view.center_on(self.time_at(event.position().x()))

    def wheelEvent(self, event: QWheelEvent) -> None:
        QApplication.sendEvent(self._view.verticalScrollBar(), event)

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ToolTip and isinstance(event, QHelpEvent):
            place = self._music.describe(self._music.snap(self.time_at(event.x())))
            titles = [
                state.title
                for analysis, state in self._shown.items()
                if self.strip_of(analysis).adjusted(0, -1, 0, 1).contains(event.pos())
            ]
            text = html.escape(": ".join([*titles[:1], place]))
            QToolTip.showText(event.globalPos(), f"<nobr>{text}</nobr>", self)
            return True
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        style = style_of(self.palette())
        with QPainter(self) as painter:
            painter.drawImage(0, 0, self._strips(style))
            left, right = (round(self.x_of(time)) for time in self._view.visible_span())
            painter.setPen(QPen(style.color(SELECTION), 1))
            painter.setBrush(faded(style.color(SELECTION), 0.12))
            painter.drawRect(QRectF(left, 1, max(right - left, 3), self.height() - 3))
            if (playhead := self._view.highlights.playhead) is not None:
                line = QRectF(round(self.x_of(playhead)) - 1, 0, 2, self.height())
                painter.fillRect(line, style.color(PLAYHEAD))

    @property
    def _shown(self) -> dict[AbstractAnalysis, AnalysisState]:
        return self._view.page.shown

    def _take_analyses(self) -> None:
        strips = min(max(len(self._shown), 1), _MOST_STRIPS)
        self.setFixedHeight(_RULER + strips * _STRIP + _FOOT)
        self._work = self._gather()
        self._timer.start(_PAUSE_MS)

    def _gather(self) -> Iterator[None]:
        shown = self._shown
        self._blocks = {each: known for each, known in self._blocks.items() if each in shown}
        for analysis, state in shown.items():
            if self._blocks.get(analysis, (None,))[0] is not state:
                found: list[Block] = []
                for batch in blocks(analysis, state, self._length, self._view.drawer):
                    found += batch
                    yield
                self._blocks[analysis] = state, found

    def _work_a_little(self) -> None:
        deadline = perf_counter() + _SLICE
        for _ in self._work or ():
            if perf_counter() > deadline:
                self._timer.start(1)
                return
        self._work = self._picture = None
        self.update()

    def _follow_view(self) -> None:
        playhead = self._view.highlights.playhead
        marked = self._view.visible_span(), playhead is not None and round(self.x_of(playhead))
        if marked != self._marked:
            self._marked = marked
            self.update()

    def _strips(self, style: Style) -> QImage:
        ratio = self.devicePixelRatioF()
        key = style, self.size(), ratio
        if not self._picture or self._picture[0] != key:
            image = QImage(self.size() * ratio, QImage.Format.Format_RGB32)
            image.setDevicePixelRatio(ratio)
            image.fill(style.color(PAPER))
            with QPainter(image) as painter:
                self._paint_ruler(painter, style)
                for analysis in self._shown:
                    self._paint_strip(painter, analysis, style)
            self._picture = key, image
        return self._picture[1]

    def _paint_ruler(self, painter: QPainter, style: Style) -> None:
        faint = style.wash(MUTED, 2.2)
        painter.fillRect(0, self.height() - 1, self.width(), 1, faint)
        for time, label in ruler(self._music, self.width() // 64):
            x = round(self.x_of(time))
            painter.fillRect(x, 3, 1, self.height() - 3, faint)
            if x < self.width() - 30:
                draw_text(painter, x + 3, 11, label, 10.5, color=style.color(MUTED))

    def _paint_strip(self, painter: QPainter, analysis: AbstractAnalysis, style: Style) -> None:
        """In a supervised analysis, what is validated is high and what is proposed is low."""
        strip = self.strip_of(analysis)
        painter.fillRect(strip, style.wash(MUTED, 0.7))
        state, found = self._blocks.get(analysis, (None, []))
        for start, end, color, top, bottom in found:
            left, right = (round(strip.left() + share * strip.width()) for share in (start, end))
            width = right - left - 1 if right - left > 3 else max(right - left, 1)
            y, height = round(top * strip.height()), round((bottom - top) * strip.height())
            painter.fillRect(left, int(strip.top()) + y, width, height, style.wash(color, 7))
        if isinstance(analysis, SupervisedAnalysis) and state:
            for current in state.segments[state.first_open : state.first_open + 1]:
                x, middle = self.x_of(current.start), strip.center().y()
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.setPen(QPen(style.color(PAPER), 1))
                painter.setBrush(style.color(CURRENT))
                painter.drawPolygon([QPointF(x + dx, middle + dy) for dx, dy in _ARROW])
                painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
