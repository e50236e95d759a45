"""The things that a drag can be. Each shows what it would do, and does it on release."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QLineF, QPointF, QRectF

from cesura.editor.view.highlights import Ghost, head_ids
from cesura.editor.view.page_view import PageView
from cesura.editor.view.pointing import Spot, notes_in, snapped
from cesura.editor.view.selecting import Selector
from cesura.engraving.sheet.grips import Grip
from cesura.engraving.sheet.marks import rectangle
from cesura.framework import AbstractAnalysis, Drag, Segment, TimeSegment
from cesura.framework.styling import nudge
from cesura.music import Note, Time

_FARTHEST_NUDGE = 240.0


class Dragging:
    """`point` is on the page; `spot` is the last place on an engraved row that the mouse passed."""

    def __init__(self, view: PageView, origin: Spot) -> None:
        self.view, self.origin = view, origin

    def move(self, point: QPointF, spot: Spot) -> None:
        raise NotImplementedError

    def finish(self, spot: Spot) -> None:
        raise NotImplementedError

    @property
    def start_point(self) -> QPointF:
        return QPointF(self.origin.x, self.origin.row.top + self.origin.y)


class RubberBand(Dragging):
    def __init__(
        self, view: PageView, origin: Spot, selector: Selector, kept: tuple[Note, ...]
    ) -> None:
        super().__init__(view, origin)
        self._selector, self._kept = selector, kept
        self._notes = {note.id: note for note in kept}

    def move(self, point: QPointF, spot: Spot) -> None:
        view = self.view
        band = view.highlights.band = QRectF(self.start_point, point).normalized()
        inside = notes_in(view.page, view.document.music, band)
        self._notes = {note.id: note for note in (*self._kept, *inside)}
        view.highlights.heads = head_ids(self._notes.values())

    def finish(self, spot: Spot) -> None:
        self._selector.set_notes(self._notes.values())


class Nudge(Dragging):
    """A drawing moves on the page. What it says of the music stays as it is."""

    def __init__(self, view: PageView, origin: Spot, grip: Grip) -> None:
        super().__init__(view, origin)
        self._grip, self._by = grip, (0.0, 0.0)

    def move(self, point: QPointF, spot: Spot) -> None:
        by, box = point - self.start_point, self._grip.box
        # It stays on the paper, and near its own system.
        dx = min(max(by.x(), -box.left), self.origin.system.width - box.right)
        self._by = dx, min(max(by.y(), -_FARTHEST_NUDGE), _FARTHEST_NUDGE)
        self.view.highlights.band = rectangle(box.moved(*self._by).moved(0, self.origin.row.top))
        self.view.highlights.tether = QLineF(
            self.start_point, self.start_point + QPointF(*self._by)
        )

    def finish(self, spot: Spot) -> None:
        analysis, handle = self._grip.analysis, self._grip.handle
        self.view.session.perform("Nudge", partial(nudge, analysis, handle, *self._by), analysis)


class _InAnalysis(Dragging):
    def __init__(self, view: PageView, origin: Spot, analysis: AbstractAnalysis) -> None:
        super().__init__(view, origin)
        self.analysis, self.music = analysis, analysis.music

    def snap(self, spot: Spot) -> Time:
        return snapped(spot.system, self.music, spot.x)

    def hand_over(self, segment: Segment, drag: Drag) -> None:
        on_drag = partial(self.analysis.on_drag, segment, drag)
        self.view.session.perform("Drag segment", on_drag, self.analysis)


class NewSpan(_InAnalysis):
    def move(self, point: QPointF, spot: Spot) -> None:
        fixed, time = self.snap(self.origin), self.snap(spot)
        self.view.highlights.ghost = Ghost(min(fixed, time), max(fixed, time), time)

    def finish(self, spot: Spot) -> None:
        start, end = sorted((self.snap(self.origin), self.snap(spot)))
        if start < end and (kind := offered(self.analysis, TimeSegment)):
            add_segment(self.view, self.analysis, kind, start, end)


class EdgeDrag(_InAnalysis):
    def move(self, point: QPointF, spot: Spot) -> None:
        segment, time = self.origin.segment, self.snap(spot)
        assert segment
        if segment.start == segment.end:
            start = end = time
        elif self.origin.pointer.edge == "start":
            start, end = time, max(segment.end, time)
        else:
            start, end = min(segment.start, time), time
        self.view.highlights.ghost = Ghost(start, end, time)

    def finish(self, spot: Spot) -> None:
        """The target has the time that the ghost showed."""
        segment, origin, time = self.origin.segment, self.origin.pointer, self.snap(spot)
        assert segment and origin.edge
        if time != getattr(segment, origin.edge):
            self.hand_over(segment, Drag(origin, replace(spot.pointer, time=time)))


class BodyDrag(_InAnalysis):
    """A span slides. What a tagged shape or a note does is the plugin's to say."""

    def move(self, point: QPointF, spot: Spot) -> None:
        segment, origin = self.origin.segment, self.origin.pointer
        if segment and segment.edges and origin.tag is None and origin.note is None:
            start = self.music.snap(segment.start + spot.pointer.time - origin.time)
            end = self.music.snap(segment.end + start - segment.start)
            self.view.highlights.ghost = Ghost(start, end, start)
        else:
            self.view.highlights.tether = QLineF(self.start_point, point)

    def finish(self, spot: Spot) -> None:
        if self.origin.segment:
            self.hand_over(self.origin.segment, Drag(self.origin.pointer, spot.pointer))


def offered(analysis: AbstractAnalysis | None, kind: type[Segment]) -> type[Segment] | None:
    """The analysis's own variety of a kind of segment, if the user may make one."""
    kinds = analysis.offered_kinds() if analysis else []
    return next((each for each in kinds if issubclass(each, kind)), None)


def add_segment(
    view: PageView,
    analysis: AbstractAnalysis,
    kind: type[Segment],
    start: Time,
    end: Time | None = None,
) -> None:
    def add() -> None:
        analysis.select([analysis.add(kind(start=start, end=end))])

    view.session.perform("Add segment", add, analysis)
