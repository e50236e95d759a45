"""The way that a connector takes on one system, and the marks that show it."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from cesura.engraving.graphics.drawing import Box
from cesura.engraving.graphics.geometry import Point, around, box_of, dotted, holds, on_curve
from cesura.engraving.sheet.connectors.obstacles import Obstacles
from cesura.engraving.sheet.connectors.stretch import Stretch
from cesura.engraving.sheet.lettering import LINE_HEIGHT, Lettering
from cesura.engraving.sheet.marks import Label, Mark, Path
from cesura.framework.colors import PAPER
from cesura.framework.styling import Handle

_LINE_WIDTH = 1.0
_HEAD_LENGTH, _HEAD_WIDTH, _HEAD_NOTCH = 7.5, 2.7, 5.8
_SLUR_TIP, _SLUR_BELLY = 0.3, 0.65
_REACH = 4.0


class Route(NamedTuple):
    """`points` run from the earlier end to the later. `label` is the place of the caption."""

    stretch: Stretch
    points: Sequence[Point]
    label: Box | None = None
    on_staff_lines: bool = False

    @property
    def box(self) -> Box:
        line = box_of(self.points).grown(_HEAD_WIDTH)
        return around([line, self.label]) if self.label else line

    @property
    def middle(self) -> Point:
        dots = list(dotted(self.points, 2))
        return self.label.center if self.label else dots[len(dots) // 2]

    def handle(self, *, of_label: bool) -> Handle:
        """Each system's stretch is nudged by itself, and a label apart from its line."""
        stretch, connector = self.stretch, self.stretch.connector
        part = "caption" if of_label else "line"
        part += "" if stretch.has_first else " end" if stretch.has_last else " middle"
        if connector.relation:
            return connector.relation.id, part
        return connector.drawn_by or 0, f"{part} {connector.source.start} {connector.target.start}"

    def nudged(self, nudges: Mapping[Handle, Point]) -> Route:
        dx, dy = nudges.get(self.handle(of_label=False), (0, 0))
        across, down = nudges.get(self.handle(of_label=True), (0, 0))
        points = [(x + dx, y + dy) for x, y in self.points]
        label = self.label and self.label.moved(dx + across, dy + down)
        return self._replace(points=points, label=label)

    def distance(self, x: float, y: float) -> float | None:
        """How far a point is from the line or the label, if it is near enough for a click."""
        if self.label and holds(self.label, x, y):
            return 0.0
        if not holds(self.box, x, y, _REACH):
            return None
        least = min(math.dist(dot, (x, y)) for dot in dotted(self.points, 2))
        return least if least <= _REACH else None

    def marks(self, spared: Obstacles) -> Iterator[Mark]:
        """The line is broken off where it would strike through what is `spared`."""
        stretch, connector = self.stretch, self.stretch.connector
        points, color = list(self.points), connector.color
        if stretch.is_backward:
            points.reverse()
        arrives = stretch.has_first if stretch.is_backward else stretch.has_last
        if arrives and connector.style.endswith("arrow"):
            points, head = _with_head(points)
            yield Path(box_of(head), None, head, None, color, closed=True)
        for run in spared.clear_runs(points):
            if connector.style == "slur":
                outline = self._swelling(run)
                yield Path(box_of(outline), None, outline, None, color, closed=True)
            else:
                dashed = connector.style.startswith("dashed")
                yield Path(box_of(run), None, tuple(run), color, None, _LINE_WIDTH, dashed)

    def caption(self) -> Iterator[Mark]:
        if (box := self.label) and (lettering := self.stretch.caption):
            if self.on_staff_lines:
                left, top, right, bottom = box.grown(1)
                corners = (left, top), (right, top), (right, bottom), (left, bottom)
                yield Path(box, None, corners, None, PAPER, closed=True)
            yield Label(box, None, lettering, self.stretch.connector.color)

    def _swelling(self, run: Sequence[Point]) -> tuple[Point, ...]:
        """An engraved slur is thin at its notes, and full in the middle."""
        start, end = self.points[0], self.points[-1]
        ends = ((start, self.stretch.has_first), (end, self.stretch.has_last))
        tips = [tip for tip, is_here in ends if is_here]
        taper = min(math.dist(start, end) / 2, 50) or 1
        belly = _SLUR_BELLY if len(tips) == 2 else _SLUR_BELLY / 2
        dots, sides = list(dotted(run, 8)), []
        for index, (x, y) in enumerate(dots):
            dx, dy = _heading(dots[max(index - 1, 0)], dots[min(index + 1, len(dots) - 1)])
            share = min([1, *(math.dist(tip, (x, y)) / taper for tip in tips)])
            half = _SLUR_TIP + belly * math.sin(share * math.pi / 2)
            sides.append(((x - dy * half, y + dx * half), (x + dy * half, y - dx * half)))
        return (*(one for one, _ in sides), *(other for _, other in reversed(sides)))


def curve(a: Point, b: Point, c: Point, d: Point, steps: int = 32) -> list[Point]:
    """Points along a Bézier curve, closer together towards its ends, where it bends most."""
    controls = (*a, *b, *c, *d)
    eased = ((n / steps + (1 - math.cos(math.pi * n / steps)) / 2) / 2 for n in range(steps + 1))
    return [on_curve(controls, t) for t in eased]


def label_box(caption: Lettering, x: float, y: float, page_width: float) -> Box:
    """Centred on a point, as far as the page allows."""
    width, height = caption.width, LINE_HEIGHT * caption.size
    left = max(min(x - width / 2, page_width - width), 0)
    return Box(left, y - height / 2, left + width, y + height / 2)


def _with_head(points: list[Point]) -> tuple[list[Point], tuple[Point, ...]]:
    """The line, stopped short inside the head so that it does not blunt it, and the head."""
    x, y = tip = points[-1]
    shaft = points[:-1]
    while len(shaft) > 1 and math.dist(shaft[-1], tip) < _HEAD_NOTCH:
        shaft.pop()
    base = next(
        (
            dot
            for dot in dotted([points[len(shaft)], shaft[-1]], 0.5)
            if math.dist(dot, tip) >= _HEAD_NOTCH
        ),
        shaft[-1],
    )
    dx, dy = _heading(base, tip)

    def at(back: float, aside: float) -> Point:
        return x - dx * back - dy * aside, y - dy * back + dx * aside

    head = tip, at(_HEAD_LENGTH, _HEAD_WIDTH), at(_HEAD_NOTCH, 0), at(_HEAD_LENGTH, -_HEAD_WIDTH)
    return [*shaft, base, at(_HEAD_NOTCH - 1, 0)], head


def _heading(start: Point, end: Point) -> Point:
    length = math.dist(start, end) or 1
    return (end[0] - start[0]) / length, (end[1] - start[1]) / length
