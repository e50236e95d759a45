"""A system with its lanes stacked under it."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from functools import cached_property, partial

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from cesura.engraving.drawing import SPACE, Box
from cesura.engraving.sheet.connectors.by_lanes import Gutter, Tracks
from cesura.engraving.sheet.connectors.connector import Connector
from cesura.engraving.sheet.connectors.obstacles import Obstacles
from cesura.engraving.sheet.connectors.over_notes import route_over_notes
from cesura.engraving.sheet.connectors.stretch import stretches
from cesura.engraving.sheet.lane import Lane, draw_lane
from cesura.engraving.sheet.lane_canvas import LANE_TOP
from cesura.engraving.sheet.marks import Circle, Group, Mark, Path, around
from cesura.engraving.sheet.style import Style
from cesura.engraving.snippets import snippet
from cesura.engraving.system import System
from cesura.errors import CesuraError
from cesura.framework import AbstractAnalysis
from cesura.framework.colors import INK
from cesura.framework.faults import explain

_LANE_GAP = 6.0


class Sheet:
    """In the system's own coordinates. It is painted in layers, which the screen keeps apart.

    One analysis tints the staves, so that a colour there has one meaning: `front` or, as in
    print, the first that has tints on this system.

    `connectors` are those of the whole piece, and `opens` says that no system is shown before this.
    The sheet reaches from `top`, which is negative if they need room there, down to `height`.
    """

    def __init__(
        self,
        system: System,
        lanes: Sequence[Lane],
        front: AbstractAnalysis | None = None,
        connectors: Sequence[Connector] = (),
        *,
        opens: bool = False,
    ) -> None:
        self.system, self.lanes, self.front = system, tuple(lanes), front
        self.width = system.width
        here = list(stretches(_drawable(connectors, lanes), system, opens))
        self.routes = route_over_notes([each for each in here if each.joins_notes], system)
        music = around([Box(0, system.top, 0, system.bottom), *(r.box for r in self.routes)])
        self.top = math.floor(music.top - system.top)

        tracks = Tracks([each for each in here if not each.joins_notes], system, lanes)
        self.tops: list[float] = []
        gutters, y = {}, math.ceil(music.bottom) + _LANE_GAP
        for lane in lanes:
            self.tops.append(y)
            gutters[lane] = Gutter(y + lane.height, 1)
            y += lane.height + math.ceil(tracks.room.get(lane, 0))
        self.height = y if lanes and y > self.tops[0] else music.bottom
        self.routes += tracks.routes(dict(zip(lanes, self.tops, strict=True)), gutters)

    @cached_property
    def staves(self) -> Box:
        """The staves and the notes on their ledger lines, with a little room above and below."""
        system = self.system
        boxes = [*(staff.box for staff in system.staves), *system.noteheads.values()]
        box = around(boxes) if boxes else Box(0, system.top, system.width, system.bottom)
        return box._replace(top=box.top - SPACE, bottom=min(box.bottom + SPACE, system.bottom + 4))

    @cached_property
    def note_colors(self) -> dict[str, str]:
        """Where analyses differ on a note, the front one wins, then the one that colours fewer."""
        colors: dict[str, str] = {}
        for lane in sorted(
            self.lanes, key=lambda lane: (lane.analysis is self.front, -len(lane.note_colors))
        ):
            colors |= lane.note_colors
        return colors

    @cached_property
    def connector_marks(self) -> tuple[Mark, ...]:
        if not self.routes:
            return ()
        spared = Obstacles(head.grown(1) for head in self.system.noteheads.values())
        for box in filter(None, (route.label for route in self.routes)):
            spared.add(box._replace(left=box.left - 3, right=box.right + 3))
        for lane, top in zip(self.lanes, self.tops, strict=True):
            for box in (*(title.box for title in lane.title), *(b for _, b in lane.labels())):
                spared.add(box.moved(0, top).grown(0.5))
        lines = [mark for route in self.routes for mark in route.marks(spared)]
        return (*lines, *(mark for route in self.routes for mark in route.caption()))

    def connector_at(self, x: float, y: float) -> Connector | None:
        near = [(d, route) for route in self.routes if (d := route.distance(x, y)) is not None]
        return min(near, key=lambda each: each[0])[1].stretch.connector if near else None

    def lane_of(self, analysis: AbstractAnalysis | None) -> tuple[Lane, float] | None:
        """The lane of an analysis, and its top."""
        placed = zip(self.lanes, self.tops, strict=True)
        return next(((lane, top) for lane, top in placed if lane.analysis is analysis), None)

    def paint(self, painter: QPainter, style: Style) -> None:
        self.paint_behind(painter, style)
        self.system.paint(painter, style.color(INK), plain=style.greyscale, lift=-self.top)
        self.paint_over(painter, style)
        for lane, top in zip(self.lanes, self.tops, strict=True):
            painter.save()
            painter.translate(0, top)
            lane.paint(painter, style)
            painter.restore()
        self.paint_connectors(painter, style)

    def paint_connectors(self, painter: QPainter, style: Style) -> None:
        if self.connector_marks:
            Group.of(None, self.connector_marks).paint(painter, style)

    def paint_behind(self, painter: QPainter, style: Style) -> None:
        """What lies under the notes: tints, and lines through the staves."""
        top, height = self.staves.top, self.staves.height
        tinting = (
            lane for lane in self.lanes if lane.tints and self.front in (None, lane.analysis)
        )
        reach = 0.0
        for left, right, color, strength in next((lane.tints for lane in tinting), ()):
            # A tint inside another is deeper, or it would not show in one of its own colour.
            wash = style.wash(color, strength * (1.7 if left < reach - 1 else 1))
            painter.fillRect(QRectF(left + 0.5, top, right - left - 1, height), wash)
            reach = max(reach, right)
        for lane in self._front_last():
            is_behind = self.front not in (None, lane.analysis)
            for x, color in lane.cuts:
                shade = style.wash(color, 3.5) if is_behind else style.color(color)
                painter.fillRect(QRectF(x - 1, top, 2, height), shade)

    def paint_over(self, painter: QPainter, style: Style) -> None:
        """What lies on the notes: their colours, and what analyses have drawn at them."""
        by_color: dict[str, list[str]] = {}
        for id, color in self.note_colors.items():
            by_color.setdefault(color, []).append(id)
        for color, ids in by_color.items():
            if style.greyscale:
                self._ring(painter, ids, color, style)
            else:
                self.system.paint_notes(painter, ids, style.color(color))
        for lane, top in zip(self.lanes, self.tops, strict=True):
            if lane.above:
                drop = top - self.system.bottom - _LANE_GAP
                marks = (_stretched(mark, drop) for mark in lane.above)
                Group.of(None, marks).moved(0, self.system.bottom + LANE_TOP).paint(painter, style)

    def _ring(self, painter: QPainter, ids: list[str], color: str, style: Style) -> None:
        """In print a grey notehead passes for a black one."""
        heads = (self.system.noteheads[id] for id in ids)
        boxes = (Box(h.left - 2, h.top - 2.5, h.right + 2, h.bottom + 2.5) for h in heads)
        Group.of(None, (Circle(box, None, color, None, 1.1) for box in boxes)).paint(painter, style)

    def _front_last(self) -> list[Lane]:
        return sorted(self.lanes, key=lambda lane: lane.analysis is self.front)


def annotate(
    system: System,
    analyses: Iterable[AbstractAnalysis],
    connectors: Sequence[Connector] = (),
    *,
    opens: bool = False,
) -> Sheet:
    """The sheet for print, on any thread. A plugin that raises is named in a `CesuraError`."""
    lanes = [
        draw_lane(system, analysis, snippet, partial(_refuse, analysis), printing=True)
        for analysis in analyses
    ]
    return Sheet(system, lanes, None, connectors, opens=opens)


def _drawable(connectors: Sequence[Connector], lanes: Sequence[Lane]) -> list[Connector]:
    """With those that a hook asks for on this system only, and without any that lacks a lane."""
    found = list(connectors)
    if local := [each for lane in lanes for each in lane.connectors]:
        known = {each.key for each in connectors if not each.relation}
        found += {each.key: each for each in local if each.key not in known}.values()
    shown = {lane.analysis for lane in lanes}
    return [each for each in found if {each.source.analysis, each.target.analysis} <= shown]


def _refuse(analysis: AbstractAnalysis, error: BaseException) -> None:
    cause = explain(error)
    raise CesuraError(f"the analysis {analysis.name} failed while drawing: {cause}") from error


def _stretched(mark: Mark, drop: float) -> Mark:
    """A line from a notehead to its lane must reach past the lanes in between."""
    if not isinstance(mark, Path) or mark.box.bottom < 0:
        return mark
    return mark._replace(points=tuple((x, y + drop if y >= 0 else y) for x, y in mark.points))
