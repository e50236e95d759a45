"""A system with its lanes, the marks on its notes, and connectors."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property, partial
from typing import NamedTuple

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from cesura.engraving.graphics.drawing import SPACE, Box
from cesura.engraving.graphics.geometry import around, overlap
from cesura.engraving.sheet.connectors.by_lanes import Gutter, Tracks
from cesura.engraving.sheet.connectors.connector import Connector
from cesura.engraving.sheet.connectors.obstacles import Obstacles
from cesura.engraving.sheet.connectors.over_notes import route_over_notes
from cesura.engraving.sheet.connectors.route import Route
from cesura.engraving.sheet.connectors.stretch import stretches
from cesura.engraving.sheet.lane import Lane
from cesura.engraving.sheet.lane_canvas import LANE_TOP
from cesura.engraving.sheet.lane_drawing import draw_lane
from cesura.engraving.sheet.marks import Circle, Group, Label, Mark, Path
from cesura.engraving.sheet.placing import place_on_notes
from cesura.engraving.sheet.spreading import ink_of
from cesura.engraving.sheet.stacking import gaps_of, spread, tuck_boxes
from cesura.engraving.sheet.style import Style
from cesura.engraving.snippets import snippet
from cesura.engraving.system import System
from cesura.errors import CesuraError
from cesura.framework import AbstractAnalysis
from cesura.framework.appearance import PrintStyle
from cesura.framework.colors import INK
from cesura.framework.faults import explain

_LANE_GAP = 6.0


class Floating(NamedTuple):
    """A drawing of a lane's analysis that lies outside the lane."""

    lane: Lane
    group: Group


class Sheet:
    """In the system's own coordinates. It is painted in layers, which the screen keeps apart.

    One analysis tints the staves, so that a colour there has one meaning: `front` or, as in
    print, the first that has tints on this system.

    `connectors` are those of the whole piece, and `opens` says that no system is shown before this.
    The sheet reaches from `top`, which is negative if they need room there, down to `height`.
    Its `system` has the staves further apart than the one given, if something needs room there.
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
        self.lanes, self.front, self.width = tuple(lanes), front, system.width
        self._engraved = system
        here = list(stretches(_drawable(connectors, lanes), system, opens))
        gaps = gaps_of(lanes, system)
        outward = [lane for gap in sorted(gaps, reverse=True) for lane in gaps[gap]]
        by_lanes = [each for each in here if not each.joins_notes]
        tracks = Tracks(by_lanes, system, outward)
        askers = [lane for lane in lanes for _ in lane.note_marks]
        marks = place_on_notes([mark for lane in lanes for mark in lane.note_marks], system)
        self.system, self._shifts, tops = spread(system, gaps, tracks.room, marks)
        if self.system is not system:
            system, tracks = self.system, Tracks(by_lanes, self.system, outward)
        self.floating = [
            Floating(askers[asked], group.moved(0, self._shifts[staff]))
            for asked, staff, group in marks
        ]
        """The marks on notes, and what the user has nudged out of its place in a lane."""
        avoided = [mark for _, group in self.floating for mark in group.placed_marks()]
        words = [mark.box for mark in avoided if isinstance(mark, Label)]
        frames: dict[object, Box] = {
            (lane.analysis, group.owner): group.box
            for lane, group in self.floating
            if group.part.startswith("box") and not group.part.endswith("label")
        }
        over_notes = [each for each in here if each.joins_notes]
        self.routes = route_over_notes(over_notes, system, words, frames)
        music = around([Box(0, system.top, 0, system.bottom), *self._boxes()])
        gutters = self._stack(gaps, tops, tracks.room, music)
        self.tops = [tops[lane] for lane in lanes]
        self.routes += tracks.routes(tops, gutters)
        if any(lane.nudges for lane in lanes):
            self._follow_nudges()

    def _boxes(self) -> list[Box]:
        return [*(route.box for route in self.routes), *(each.group.box for each in self.floating)]

    def _stack(
        self,
        gaps: dict[int, list[Lane]],
        tops: dict[Lane, float],
        room: Mapping[Lane, float],
        music: Box,
    ) -> dict[Lane, Gutter]:
        """Add the lanes over and under the system to `tops`, and settle the sheet's extent."""
        gutters = {lane: Gutter(top + lane.height, 1) for lane, top in tops.items()}
        y: float = math.floor(music.top)
        for lane in gaps[0]:
            y = tops[lane] = y - lane.height
            gutters[lane] = Gutter(y, -1)
            y -= math.ceil(room.get(lane, 0))
        self.top = math.floor(y - self.system.top)
        first = y = math.ceil(music.bottom) + _LANE_GAP
        for lane in gaps[max(gaps)]:
            tops[lane], gutters[lane] = y, Gutter(y + lane.height, 1)
            y += lane.height + math.ceil(room.get(lane, 0))
        self.height = y if y > first else music.bottom
        return gutters

    def _follow_nudges(self) -> None:
        """They come last, so that a nudge moves one thing and nothing else."""
        nudges = {lane.analysis: lane.nudges for lane in self.lanes}
        self.routes = [r.nudged(nudges.get(r.stretch.connector.analysis, {})) for r in self.routes]
        self.floating = [
            Floating(lane, group.moved(*lane.nudges.get((group.owner or 0, group.part), (0, 0))))
            for lane, group in self.floating
        ]
        for lane, top in zip(self.lanes, self.tops, strict=True):
            self.floating += [Floating(lane, group.moved(0, top)) for group in lane.nudged]
        reach = around([Box(0, self.top + self.system.top, 0, self.height), *self._boxes()])
        self.top, self.height = math.floor(reach.top - self.system.top), reach.bottom

    def labels(self) -> list[Label]:
        """Every text that analyses have drawn here, where it is painted."""
        groups = (
            group.moved(0, top)
            for lane, top in zip(self.lanes, self.tops, strict=True)
            for group in (*lane.groups, *([Group.of(None, lane.title)] if lane.title else ()))
        )
        marks = [*(m for group in groups for m in group.placed_marks()), *self.connector_marks]
        return [mark for mark in marks if isinstance(mark, Label)]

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
        """All that lies over both music and lanes: connectors, and what is `floating`."""
        free = [mark for _, group in self.floating for mark in group.placed_marks()]
        free += self._reaching_notes()
        if not self.routes:
            return tuple(free)
        reach = around([route.box for route in self.routes]).grown(2)
        heads = self.system.noteheads.values()
        spared = Obstacles(
            h.grown(1) for h in heads if h.bottom > reach.top and h.top < reach.bottom
        )
        for box in filter(None, (route.label for route in self.routes)):
            spared.add(box._replace(left=box.left - 3, right=box.right + 3))
        for lane, top in zip(self.lanes, self.tops, strict=True):
            titles = [Group.of(None, lane.title)] if lane.title else []
            for group in (*titles, *lane.groups, *lane.nudged):
                if overlap(group.box.moved(0, top), reach):
                    for box in (each.box for each in group.marks if isinstance(each, Label)):
                        spared.add(box.moved(group.dx, group.dy + top).grown(0.5))
        for mark in free:
            if isinstance(mark, Label):
                spared.add(mark.box)
        lines = [mark for route in self.routes for mark in route.marks(spared)]
        return (*free, *lines, *(mark for route in self.routes for mark in route.caption()))

    def route_at(self, x: float, y: float) -> Route | None:
        near = [(d, route) for route in self.routes if (d := route.distance(x, y)) is not None]
        return min(near, key=lambda each: each[0])[1] if near else None

    def connector_at(self, x: float, y: float) -> Connector | None:
        route = self.route_at(x, y)
        return route.stretch.connector if route else None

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
        for lane in sorted(self.lanes, key=lambda lane: lane.analysis is self.front):
            is_behind = self.front not in (None, lane.analysis)
            for x, color in lane.cuts:
                shade = style.wash(color, 3.5) if is_behind else style.color(color)
                painter.fillRect(QRectF(x - 1, top, 2, height), shade)

    def paint_over(self, painter: QPainter, style: Style) -> None:
        """What lies on the notes: their colours."""
        by_color: dict[str, list[str]] = {}
        for id, color in self.note_colors.items():
            by_color.setdefault(color, []).append(id)
        for color, ids in by_color.items():
            if style.greyscale:
                self._ring(painter, ids, color, style)
            else:
                self.system.paint_notes(painter, ids, style.color(color))

    def _reaching_notes(self) -> Iterator[Mark]:
        """What plugins have drawn at `note_position`, which knows of no lane but the first."""
        engraved = self._engraved
        origin = engraved.bottom + LANE_TOP

        def moved(y: float, top: float) -> float:
            if y >= 0:
                return y + top + LANE_TOP - _LANE_GAP
            if self.system is engraved:
                return y + origin
            staff = ink_of(engraved).nearest(Box(0, y + origin, 0, y + origin))
            return y + origin + self._shifts[staff]

        for lane, top in zip(self.lanes, self.tops, strict=True):
            for mark in lane.above:
                if isinstance(mark, Path):
                    points = tuple((x, moved(y, top)) for x, y in mark.points)
                    yield mark._replace(points=points, box=mark.box.moved(0, origin))
                else:
                    dy = moved(mark.box.top, top) - mark.box.top
                    yield mark._replace(box=mark.box.moved(0, dy))

    def _ring(self, painter: QPainter, ids: list[str], color: str, style: Style) -> None:
        """In print a grey notehead passes for a black one."""
        marked = {id for lane in self.lanes for mark in lane.note_marks for id in mark.heads}
        heads = (self.system.noteheads[id] for id in ids if id not in marked)
        boxes = (Box(h.left - 2, h.top - 2.5, h.right + 2, h.bottom + 2.5) for h in heads)
        if rings := [Circle(box, None, color, None, 1.1) for box in boxes]:
            Group.of(None, rings).paint(painter, style)


def annotate(
    system: System,
    analyses: Iterable[AbstractAnalysis],
    connectors: Sequence[Connector] = (),
    *,
    opens: bool = False,
    print_style: PrintStyle = "screen",
) -> Sheet:
    """The sheet for print, on any thread. A plugin that raises is named in a `CesuraError`."""
    is_first = opens or not system.start
    draw = partial(draw_lane, printing=True, print_style=print_style, opens=is_first)
    lanes = [draw(system, each, snippet, partial(_refuse, each)) for each in analyses]
    joined = {end.analysis for c in _drawable(connectors, lanes) for end in (c.source, c.target)}
    tuck_boxes(lanes, joined)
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
