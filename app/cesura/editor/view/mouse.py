"""What the mouse does in the score."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QEvent, QObject, QPointF, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication

from cesura.editor.view import drags
from cesura.editor.view.highlights import head_ids
from cesura.editor.view.page_view import PageView
from cesura.editor.view.pointing import Spot, snapped, spot_at
from cesura.editor.view.selecting import Selector
from cesura.engraving.sheet.grips import grip_at
from cesura.framework import (
    AbstractAnalysis,
    MarkerSegment,
    Pointer,
    Segment,
    SupervisedAnalysis,
    TimeSegment,
)
from cesura.music import Note

Keys = Qt.KeyboardModifier
_EXTENDING = Keys.ControlModifier | Keys.ShiftModifier


class Mouse(QObject):
    """Positions are in the viewport. A press becomes a click or a drag when the button comes up."""

    hovered = Signal(object)
    relation_activated = Signal(object)

    def __init__(self, view: PageView, selector: Selector) -> None:
        super().__init__(view)
        self._view, self._selector = view, selector
        self._session, self._document = view.session, view.document
        self._pressed: tuple[QPointF, Spot, Keys] | None = None
        self._drag: drags.Dragging | None = None
        self._position = QPointF()
        self._last: Spot | None = None
        self._hovered: Note | None = None
        self.is_acting = False
        """Whether what a click set off is still running. The score must not scroll away from it."""
        self._session.busy_changed.connect(self._notice_rest)
        self._scrolling = QTimer(self, interval=16)
        self._scrolling.timeout.connect(self._scroll_along)

    @property
    def is_pressed(self) -> bool:
        return self._pressed is not None

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """During a drag Escape gives it up, and no key changes what is being dragged."""
        if not isinstance(event, QKeyEvent):
            return False
        if event.type() == QEvent.Type.KeyPress and event.key() == Qt.Key.Key_Escape:
            self.cancel()
        event.accept()
        return True

    def spot(self, position: QPointF) -> Spot | None:
        view, selected = self._view, self._document.selection.segment_ids
        return spot_at(view.page, self._document.music, *view.to_page(position), selected)

    def segment_at(self, spot: Spot, pointer: Pointer) -> Segment | None:
        """The segment that the analysis says a click there goes to."""
        analysis = spot.analysis
        if spot.relation or analysis is None or analysis not in self._document.snapshot:
            return None
        return self._session.ask(analysis, partial(analysis.segment_at, pointer), None)

    def press(self, position: QPointF, keys: Keys) -> None:
        if spot := self.take_hold(position):
            self._pressed, self._last = (position, spot, keys), spot

    def take_hold(self, position: QPointF) -> Spot | None:
        """Keep the row under the mouse still, and bring the analysis of a lane to the front."""
        self._view.stop_gliding()
        if spot := self.spot(position):
            self._view.hold(spot.row, spot.pointer.time if spot.x < spot.system.right else None)
            if spot.pointer.in_lane and spot.analysis is not self._document.front:
                self._document.front = spot.analysis
        return spot

    def move(self, position: QPointF) -> None:
        self._position = position
        if not self._pressed:
            self._hover(self.spot(position))
            return
        start, origin, keys = self._pressed
        is_fine = origin.pointer.edge or origin.is_floating or keys & Keys.AltModifier
        slack = QApplication.startDragDistance() / (3 if is_fine else 1)
        if not self._drag and (position - start).manhattanLength() >= slack:
            self._drag = self._begin_drag(origin, keys)
            self._view.installEventFilter(self)
        if self._drag:
            self._drag_to(position)
            if self._overshoot():
                self._scrolling.start()

    def release(self, position: QPointF) -> None:
        if not self._pressed:
            return
        self.move(position)
        (_, origin, keys), drag, last = self._pressed, self._drag, self._last
        self.cancel()
        self.is_acting = True
        if drag and last:
            drag.finish(last)
        elif origin.relation:
            extend = bool(keys & _EXTENDING)
            self._selector.choose_relation(origin.relation, extend)
        elif origin.pointer.in_lane:
            self._click_in_lane(origin, keys)
        else:
            self._click_on_staves(origin, keys)
        self._notice_rest()

    def double_click(self, position: QPointF, keys: Keys) -> None:
        if keys & _EXTENDING:
            self.press(position, keys)
            return
        self.cancel()
        spot = self.take_hold(position)
        if spot and spot.relation:
            self._selector.choose_relation(spot.relation)
            self.relation_activated.emit(spot.relation)
        elif spot and spot.analysis:
            pointer = spot.naming_segment()
            if segment := self.segment_at(spot, pointer):
                action = partial(spot.analysis.on_double_click, segment, pointer)
                label = (
                    "Validate" if isinstance(spot.analysis, SupervisedAnalysis) else "Edit segment"
                )
                self._session.perform(label, action, spot.analysis)

    def cancel(self) -> None:
        highlights = self._view.highlights
        if highlights.band is not None:
            highlights.heads = head_ids(self._document.selection.notes)
        highlights.band = highlights.ghost = highlights.tether = None
        self._pressed = self._drag = None
        self._view.removeEventFilter(self)
        self._scrolling.stop()
        self._view.repaint_soon()

    def leave(self) -> None:
        self._hover(None)

    def _notice_rest(self) -> None:
        self.is_acting &= self._session.job is not None

    def _hover(self, spot: Spot | None) -> None:
        note = spot.pointer.note if spot else None
        shape = Qt.CursorShape.ArrowCursor
        if spot and spot.pointer.edge:
            shape = Qt.CursorShape.SizeHorCursor
        elif spot and spot.pointer.tag is not None:
            shape = Qt.CursorShape.PointingHandCursor
        if self._view.viewport().cursor().shape() != shape:
            self._view.viewport().setCursor(shape)
        if note is not self._hovered:
            self._hovered = note
            self._view.highlights.lit = head_ids([note] if note else [])
            self._view.repaint_soon()
            self.hovered.emit(note)

    def _begin_drag(self, origin: Spot, keys: Keys) -> drags.Dragging | None:
        view, analysis, pointer = self._view, origin.analysis, origin.pointer
        is_free = origin.relation or (origin.is_floating and pointer.tag is None)
        sheet = origin.row.sheet if is_free or keys & Keys.AltModifier else None
        if sheet and (grip := grip_at(sheet, origin.x, origin.y)):
            return drags.Nudge(view, origin, grip)
        if origin.relation:
            return None
        self._hover(origin._replace(pointer=replace(pointer, note=None)))
        if analysis not in self._document.snapshot:
            analysis = None
        if analysis and pointer.edge:
            return drags.EdgeDrag(view, origin, analysis)
        if not pointer.in_lane:
            extend = keys & _EXTENDING
            kept = self._document.selection.notes if extend else ()
            return drags.RubberBand(view, origin, self._selector, kept)
        if analysis and drags.offered(analysis, TimeSegment) and not self._grabs(origin):
            return drags.NewSpan(view, origin, analysis)
        return drags.BodyDrag(view, origin, analysis) if analysis and origin.segment else None

    def _grabs(self, spot: Spot) -> bool:
        """A drag inside a segment makes a nested one, unless it is selected or has its own use."""
        segment, analysis = spot.segment, spot.analysis
        if not (segment and analysis):
            return False
        is_own = not type(segment).on_drag.__module__.startswith("cesura.framework.")
        is_selected = bool(segment.edges) and segment.id in self._document.selection.segment_ids
        return is_selected or is_own or analysis.overrides("on_drag")

    def _drag_to(self, position: QPointF) -> None:
        self._last = self.spot(position) or self._last
        if self._drag and self._last:
            self._drag.move(QPointF(*self._view.to_page(position)), self._last)
            self._view.repaint_soon()

    def _overshoot(self) -> float:
        y = self._position.y()
        return min(y, 0) + max(y - self._view.viewport().height(), 0)

    def _scroll_along(self) -> None:
        if not (overshoot := self._overshoot()):
            self._scrolling.stop()
        bar = self._view.verticalScrollBar()
        bar.setValue(bar.value() + round(min(max(overshoot / 2, -40), 40)))
        self._drag_to(self._position)

    def _click_in_lane(self, spot: Spot, keys: Keys) -> None:
        if keys & Keys.ControlModifier and self._add_marker(spot):
            return
        extend = bool(keys & _EXTENDING)
        if spot.pointer.note and not extend:
            self._selector.choose(spot.pointer.note)
        if not self._pass_click(spot, replace(spot.pointer, extend=extend)) and not extend:
            self._set_cursor(spot)

    def _click_on_staves(self, spot: Spot, keys: Keys) -> None:
        note, selector = spot.pointer.note, self._selector
        extend = bool(keys & _EXTENDING)
        if note and keys & Keys.ControlModifier:
            selector.toggle(note)
        elif note:
            (selector.extend_to if extend else selector.choose)(note)
        elif spot.on_staves and keys & Keys.ControlModifier and self._add_marker(spot):
            return
        elif spot.on_staves and not extend:
            self._set_cursor(spot)
        elif not extend:
            selector.set_cursor(None)
        if spot.on_staves:
            self._pass_click(spot, Pointer(spot.pointer.time, note, extend=extend))

    def _pass_click(self, spot: Spot, pointer: Pointer) -> bool:
        segment = self.segment_at(spot, pointer)
        if segment and spot.analysis:
            action = partial(_click, spot.analysis, segment, pointer)
            self._session.perform("Edit segment", action, spot.analysis)
        return segment is not None

    def _set_cursor(self, spot: Spot) -> None:
        """At the last barline it stays on this system, before the last notes."""
        music = self._document.music
        time = snapped(spot.system, music, spot.x)
        if time >= spot.system.end:
            earlier = music.attacks_between(spot.system.start, time)
            time = earlier[-1].onset if earlier else spot.system.start
        self._selector.set_cursor(max(time, spot.system.start))

    def _add_marker(self, spot: Spot) -> bool:
        analysis, kind = spot.analysis, drags.offered(spot.analysis, MarkerSegment)
        if kind and analysis and analysis in self._document.snapshot:
            time = snapped(spot.system, analysis.music, spot.x)
            drags.add_segment(self._view, analysis, kind, time)
        return kind is not None


def _click(analysis: AbstractAnalysis, segment: Segment, pointer: Pointer) -> None:
    """An analysis selects among its own segments. With Shift, those of other lanes are kept."""
    document, own = analysis.document, analysis.state.index_of
    others = {id for id in document.selection.segment_ids if pointer.extend and id not in own}
    analysis.on_click(segment, pointer)
    now = document.selection
    if others or now.relation_ids:
        ids = now.segment_ids | others
        document.select(replace(now, segment_ids=ids, relation_ids=frozenset()))
