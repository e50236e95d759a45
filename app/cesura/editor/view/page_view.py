"""The page kept in step with the engraver and the document, and painted."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace
from time import perf_counter

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import (
    QNativeGestureEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QWidget

from cesura.editor.session import Session
from cesura.editor.view.break_signs import paint_break_signs
from cesura.editor.view.failure_notice import FailureNotice
from cesura.editor.view.highlights import Highlights
from cesura.editor.view.lanes import LaneDrawer
from cesura.editor.view.page import GAP, MARGIN, Page, Row
from cesura.editor.view.scroller import Scroller
from cesura.editor.view.theme import style_of
from cesura.editor.view.wishes import WishMaker
from cesura.engraving.engraver import Engraver
from cesura.engraving.graphics.drawing import SPACE
from cesura.engraving.layout import Layout
from cesura.engraving.sheet import Style
from cesura.engraving.snippets import Snippets
from cesura.engraving.system import System
from cesura.framework.appearance import ScoreLayout
from cesura.framework.colors import MUTED, PAPER
from cesura.music import Score, Time

_SMALLEST, _LARGEST = 0.25, 4.0
# Below this zoom, the notes of a score go on shrinking but its labels do not.
_READABLE = 0.85
_FITTING_TRIES = 4
_NARROWEST = 320
# While the window is being resized or zoomed, the systems are not engraved at every step.
_REFLOW_MS = 120
_IDLE_TURN = 0.002
# Measuring the room for new labels would compete with the frame that shows them.
_FRAME_MS = 10
# After this long with no edit, lanes that were drawn in part are drawn in full.
_PAUSE_MS = 1000


class PageView(Scroller):
    zoom_changed = Signal(float)

    def __init__(self, session: Session, parent: QWidget | None = None) -> None:
        snippets = Snippets()
        self.drawer = LaneDrawer(session, snippets)
        super().__init__(Page(self.drawer), parent)
        snippets.setParent(self)
        self.session, self.document = session, session.document
        self.highlights = Highlights()
        self._layout = Layout(0)
        self._music_scale = 1.0
        self._fitting_tries = 0
        self._arriving: list[Row] = []
        self._shown_layout: Layout | None = None
        self._is_closed = False
        self.notice = FailureNotice(self.viewport())
        self._reflow = QTimer(self, singleShot=True, interval=_REFLOW_MS)
        self._idle = QTimer(self, singleShot=True)
        self._wishing = QTimer(self, singleShot=True, interval=_FRAME_MS)
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._snippets_arrived = QTimer(self, singleShot=True, interval=30)
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)

        self._reflow.timeout.connect(self._engrave)
        self._idle.timeout.connect(self._prepare_ahead)
        self._wishing.timeout.connect(self._renew_wishes)
        self._pause.timeout.connect(self._prepare_ahead)
        self._snippets_arrived.timeout.connect(self._take_snippets)
        self.notice.retry.connect(self._engrave)
        snippets.ready.connect(self._await_more_snippets)
        snippets.failed.connect(self._await_more_snippets)
        snippets.failed.connect(session.message)
        self.viewport_changed.connect(self._tell_engraver)
        session.changed.connect(self.take_analyses)
        self.page.set_analyses(self.document.snapshot, self.document.front)
        self._start_engraver()

    @property
    def music_zoom(self) -> float:
        """The zoom that the user chose. `zoom`, that of the page and its labels, may be more."""
        return self.zoom * self._music_scale

    @property
    def page_width(self) -> float:
        return max(int(self.viewport().width() / self.zoom - 2 * MARGIN), _NARROWEST)

    @property
    def hidden_parts(self) -> frozenset[int]:
        return self._layout.hidden_parts

    @property
    def spacing(self) -> float:
        return self._layout.spacing

    @property
    def failure(self) -> str:
        """Why the score cannot be drawn, or an empty string."""
        return self.notice.text

    @property
    def is_ready(self) -> bool:
        """Whether everything in sight is engraved, laid out and at rest."""
        rows = self.rows_in_sight()
        sheets = [row.sheet for row in rows if row.sheet and not row.drafts]
        waiting = self.drawer.awaits_snippets
        return (
            self._engraver.layout == self._wanted_layout()
            and self._engraver.is_settled
            and not (self._reflow.isActive() or self._wishing.isActive())
            and not (self.lag or self._arriving)
            and len(sheets) == len(rows)
            and not any(map(self.page.is_stale, rows))
            and not (waiting and any(not lane.is_complete for s in sheets for lane in s.lanes))
        )

    def visible_span(self) -> tuple[Time, Time]:
        """From the start of the first system in sight to the end of the last."""
        if rows := self.rows_in_sight():
            return rows[0].entry.start, rows[-1].entry.end
        return self.document.music.start, self.document.music.start

    def set_zoom(self, factor: float, around: QPointF | None = None) -> None:
        """The music at the point `around` stays in its place."""
        factor, self._fitting_tries = min(max(factor, _SMALLEST), _LARGEST), 0
        if not math.isclose(factor, self.music_zoom):
            zoom = max(factor, _READABLE) if isinstance(self.document.music, Score) else factor
            self._music_scale = factor / zoom
            self._reflow.start()
            self.rescale(zoom, around)
            self.zoom_changed.emit(factor)

    def fit_system(self) -> None:
        """Zoom so that a system and its lanes fill the window's height."""
        self._fit(_FITTING_TRIES)

    def _fit(self, tries: int) -> None:
        """Other bars come onto the system as it shrinks, so it is measured again then."""
        rows = [row for row in self.rows_in_sight() if row.sheet]
        if not (rows and (sheet := rows[0].sheet)):
            return
        music = (sheet.system.bottom - sheet.system.top) / self._music_scale
        labels = rows[0].height + rows[0].headroom - sheet.system.bottom + GAP
        room, time = self.viewport().height(), rows[0].entry.start
        factor = room / (music + labels)
        if factor < _READABLE and isinstance(self.document.music, Score):
            factor = (room - _READABLE * labels) / music
        if tries == _FITTING_TRIES or factor < 0.99 * self.music_zoom:
            self.set_zoom(min(factor, _LARGEST / 2))
            self._fitting_tries = tries - 1
        self.put(time, GAP / 2 + (0 if sheet.system.top else rows[0].headroom) - sheet.system.top)

    def show_stretch(self, time: Time, top: float, bottom: float, *, ahead: bool = False) -> None:
        """The lanes above a system come into sight with it, if there is room."""
        row = self.page.row_at(time)
        if row and not top and row.headroom and row.headroom + bottom + GAP <= self.page_depth:
            y = row.top - self.top
            if y < row.headroom or (y + bottom > self.page_depth and ahead):
                return self.put(time, row.headroom + GAP / 2)
        return super().show_stretch(time, top, bottom, ahead=ahead)

    def keep_place(self) -> None:
        """At the top of the page, a lane that grows above the first system pushes that down."""
        rows, was_at_top = self.page.rows, not self.top
        headroom = rows[0].headroom if rows else 0
        super().keep_place()
        if was_at_top and rows and 0 < self.top <= rows[0].headroom - headroom + 1:
            self.put(rows[0].entry.start, rows[0].top)
            self.stop_gliding()

    def set_hidden_parts(self, parts: frozenset[int]) -> None:
        self._layout = replace(self._layout, hidden_parts=frozenset(parts))
        self._engrave()

    def set_spacing(self, factor: float) -> None:
        self._layout = replace(self._layout, spacing=factor)
        self._engrave()

    def close_engraver(self) -> None:
        self._is_closed = True
        self._engraver.close()
        self._reflow.stop()
        self._idle.stop()
        self._pause.stop()

    def take_music(self, ids: Mapping[str, str]) -> None:
        """The whole score is read. Its first bars stay, with these ids, until it is engraved."""
        self._engraver.close()
        self._engraver.deleteLater()
        self._start_engraver()
        self._arriving, shown = [], [row.entry for row in self.page.rows]
        self.page.set_systems([e.renamed(ids) if isinstance(e, System) else e for e in shown])
        self.take_analyses()
        self._engrave()

    def _start_engraver(self) -> None:
        self._engraver = Engraver(self.document.source, self)
        self._engraver.changed.connect(self.take_systems)
        self._engraver.notice.connect(self.session.message)
        self._engraver.failed.connect(self.notice.say)
        self._wish_maker = WishMaker(self.document)
        self._snapshot: object = None
        self._renew_wishes()

    def take_systems(self) -> None:
        """Systems that replace those in sight are first painted aside, a little at a time."""
        self._arriving = self._replacements()
        if self._arriving:
            self._idle.start(0)
        else:
            self._show_systems()

    def _replacements(self) -> list[Row]:
        """Only where labels have changed the spacing. After a zoom or a jump, nothing waits."""
        rows = self.rows_in_sight()
        is_full = rows and all(row.sheet for row in rows)
        if not (is_full and self.isVisible() and self._engraver.layout == self._shown_layout):
            return []
        (start, end), shown = self.visible_span(), {row.entry for row in self.page.rows}
        begun = {row.entry: row for row in self._arriving}
        return [
            begun.get(entry) or Row(entry)
            for entry in self._engraver.systems
            if entry not in shown and isinstance(entry, System)
            if entry.start < end and start < entry.end
        ]

    def _show_systems(self) -> None:
        self.page.set_systems(self._engraver.systems, self._arriving)
        self._arriving, self._shown_layout = [], self._engraver.layout
        self.settle()
        if self._fitting_tries and self._engraver.layout == self._wanted_layout():
            tries, self._fitting_tries = self._fitting_tries, 0
            self._fit(tries)

    def take_analyses(self) -> None:
        self.page.set_analyses(self.document.snapshot, self.document.front)
        if self.document.snapshot is not self._snapshot:
            self._wishing.start()
            self._pause.start()
        self.settle()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.notice.fit()
        if self.page_width != self._layout.width:
            self._reflow.start(_REFLOW_MS if self.page.rows else 0)
        self.settle()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.set_zoom(self.music_zoom * 1.1 ** (event.angleDelta().y() / 120), event.position())
        else:
            super().wheelEvent(event)

    def viewportEvent(self, event: QEvent) -> bool:
        pinch = Qt.NativeGestureType.ZoomNativeGesture
        if isinstance(event, QNativeGestureEvent) and event.gestureType() == pinch:
            self.set_zoom(self.music_zoom * (1 + event.value()), event.position())
            return True
        return super().viewportEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        style, lag, area = style_of(self.palette()), self.lag, event.rect()
        top = self.top + lag + area.top() / self.zoom
        with QPainter(self.viewport()) as painter:
            painter.fillRect(area, style.color(PAPER))
            for row in self.page.rows_between(top - SPACE, top + area.height() / self.zoom + SPACE):
                painter.save()
                painter.translate(self.origin(row, lag))
                painter.scale(self.zoom, self.zoom)
                self._paint_row(painter, row, style)
                painter.restore()
            if self.page.rows:
                first = self.page.rows[0]
                painter.translate(self.origin(first, lag))
                painter.scale(self.zoom, self.zoom)
                painter.translate(0, -first.top)
                self.highlights.paint_on_page(painter, style)
        if not self._is_closed:
            self._idle.start(1)

    @property
    def _scale(self) -> float:
        return self.zoom * self.devicePixelRatioF()

    def _paint_row(self, painter: QPainter, row: Row, style: Style) -> None:
        if not (row.sheet and row.layers):
            _paint_blank_staves(painter, row, style)
            return
        row.sheet.paint_behind(painter, style)
        self.highlights.paint_behind(painter, row.sheet, style)
        row.layers.paint(painter, row.sheet, style, self._scale, hurried=self._reflow.isActive())
        self.highlights.paint_over(painter, row.sheet, style)
        if isinstance(score := self.document.music, Score):
            chosen = self.document.setting(ScoreLayout)
            paint_break_signs(painter, row.sheet.system, score, chosen, style)

    def _wanted_layout(self) -> Layout:
        return replace(self._layout, width=self.page_width, scale=self._music_scale)

    def _renew_wishes(self) -> None:
        if self.document.snapshot is not self._snapshot and not self._is_closed:
            self._snapshot = self.document.snapshot
            self._engraver.wish(self._wish_maker.current())

    def _engrave(self) -> None:
        self._reflow.stop()
        self._reflow.setInterval(_REFLOW_MS)
        if self._is_closed:
            return
        self.notice.say("")
        self._layout = self._wanted_layout()
        self._engraver.lay_out(self._layout)
        self._tell_engraver()
        self.repaint_soon()

    def _tell_engraver(self) -> None:
        if self.page.rows and not self._is_closed:
            self._engraver.want(*self.visible_span())

    def _prepare_ahead(self) -> None:
        """Get the rows just out of sight ready, in short turns between events."""
        if not self._pause.isActive():
            self.page.doubt_near_drafts()
        if self._reflow.isActive():
            if self._arriving:
                self._show_systems()
            return
        style, deadline = style_of(self.palette()), perf_counter() + _IDLE_TURN
        middle = self.top + 0.7 * self.page_depth
        rows = sorted(self.rows_in_sight(self.page_depth), key=lambda row: abs(row.top - middle))
        for row in self._arriving or rows:
            while self._prepare_a_little(row, style):
                if perf_counter() > deadline:
                    self._idle.start(1)
                    return
        if self._arriving:
            self._show_systems()
        else:
            self.page.keep_only(self.rows_in_sight(1.5 * self.page_depth))

    def _prepare_a_little(self, row: Row, style: Style) -> bool:
        if self.page.is_stale(row) or row.drafts:
            if not self.page.draw_one_lane(row):
                shown = row.sheet
                self.page.bring_up_to_date([row])
                self.keep_place()
                if row.sheet is not shown and row in self.rows_in_sight():
                    self.repaint_soon()
            return True
        if row.sheet and row.layers:
            return row.layers.prepare_a_little(row.sheet, style, self._scale)
        return False

    def _await_more_snippets(self) -> None:
        if not self._snippets_arrived.isActive():
            self._snippets_arrived.start()

    def _take_snippets(self) -> None:
        self.drawer.awaits_snippets = False
        self.page.forget_incomplete_lanes()
        self.settle()


def _paint_blank_staves(painter: QPainter, row: Row, style: Style) -> None:
    color = style.wash(MUTED, 2)
    for staff in range(max(int(row.entry.height / (10 * SPACE)), 1)):
        for line in range(5):
            painter.fillRect(QRectF(0, (10 * staff + line + 2) * SPACE, row.entry.width, 1), color)
