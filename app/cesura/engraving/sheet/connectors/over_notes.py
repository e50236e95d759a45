"""Routing connectors from notehead to notehead: of a few curves, the one that crosses least ink."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import count
from weakref import WeakKeyDictionary

from cesura.engraving.graphics.drawing import SPACE, Box
from cesura.engraving.graphics.geometry import Point, dotted, overlap
from cesura.engraving.sheet.connectors.obstacles import Obstacles
from cesura.engraving.sheet.connectors.route import Route, curve, label_box
from cesura.engraving.sheet.connectors.stretch import Joint, Stretch
from cesura.engraving.sheet.lettering import LINE_HEIGHT, Lettering
from cesura.engraving.system import System

_UP, _DOWN = -1, 1
_AIR, _NESTING = 3.0, 4.0
_RISES = (0, 5, 10, 16, 22, 30, 38, 48, 60)
# What a curve is charged: for each step through ink or beside another connector, for each pixel
# that it rises or starts away from its notehead, and for the less usual side.
_STEP, _IN_INK, _BESIDE_ANOTHER, _RISING, _DETACHED, _UNUSUAL = 4.0, 9.0, 7.0, 1.1, 0.5, 6.0
_ALONG = (0.5, 0.42, 0.58, 0.33, 0.67, 0.25, 0.75, 0.15, 0.85)
# A label may stand in a gap of its line, which counts as being this far from it.
_IN_THE_LINE = 7

Choice = tuple[float, list[Point], int]
"""A price, a line, and the side that it bends to."""
Frames = Mapping[object, Box]
"""The boxes round the notes of segments, by the `key` of a connector's end."""

# The editor makes its sheets again after every edit, and few edits move a connector.
_LAST_ROUTED: WeakKeyDictionary[System, tuple[object, list[Route | None]]] = WeakKeyDictionary()


def route_over_notes(
    stretches: Iterable[Stretch], system: System, words: Sequence[Box], frames: Frames
) -> list[Route]:
    """The shorter go first, so that the longer arch over them and their labels.

    `words` are the boxes of texts on the notes, which are avoided as ink is. A segment that
    has one of the `frames` round its notes is joined at a corner of that.
    """
    ordered = sorted(stretches, key=lambda each: each.last.time - each.first.time)
    if not ordered:
        return []
    asked = [
        (s.first.note, s.last.note, s.has_first, s.has_last, s.connector.style, s.caption)
        for s in ordered
    ]
    task = asked, words, [frames.get(end.end.key) for s in ordered for end in (s.first, s.last)]
    if system not in _LAST_ROUTED or _LAST_ROUTED[system][0] != task:
        router = _Router(system, words, frames)
        _LAST_ROUTED[system] = task, list(map(router.route, ordered))
    routes = zip(_LAST_ROUTED[system][1], ordered, strict=True)
    return [route._replace(stretch=stretch) for route, stretch in routes if route]


class _Router:
    def __init__(self, system: System, words: Sequence[Box], frames: Frames) -> None:
        self._system, self._frames = system, frames
        self._boxes = [*system.symbols(), *words]
        self._ink = Obstacles(box.grown(1.5) for box in self._boxes)
        self._lines, self._labels = Obstacles(), Obstacles()

    def route(self, stretch: Stretch) -> Route | None:
        first, last = self._anchor(stretch, stretch.first), self._anchor(stretch, stretch.last)
        if (stretch.has_first and not first) or (stretch.has_last and not last):
            return None
        best: Choice | None = None
        for price, points, side in sorted(self._choices(stretch, first, last)):
            if best and price >= best[0]:
                break
            price += self._crossings(points)
            if not best or price < best[0]:
                best = price, points, side
        assert best
        _, points, side = best
        label = stretch.caption and self._label(stretch.caption, points, side)
        self._lines.add_line(points, _NESTING)
        if not label:
            return Route(stretch, points)
        self._labels.add(label.grown(_AIR))
        return Route(stretch, points, label, self._on_staff_lines(label))

    def _anchor(self, stretch: Stretch, joint: Joint) -> Box | None:
        """Its notehead, or the corner of its frame that faces the other end."""
        head, frame = joint.head(self._system), self._frames.get(joint.end.key)
        if not (head and frame):
            return head
        other = stretch.last if joint is stretch.first else stretch.first
        apart = (self._staff(other) - self._staff(joint)) * (stretch.has_first and stretch.has_last)
        x = min(frame.left + 2, frame.right - 2, key=lambda x: abs(x - head.center[0]))
        y = frame.top + 2 if (apart or self._usual_side(stretch)) < 0 else frame.bottom - 2
        return Box(x, y, x, y).grown(1)

    def _usual_side(self, stretch: Stretch) -> int:
        highest = min(self._staff(stretch.first), self._staff(stretch.last))
        return _DOWN if 0 < highest == len(self._system.staves) - 1 else _UP

    def _choices(self, stretch: Stretch, first: Box | None, last: Box | None) -> Iterator[Choice]:
        staves = [self._staff(joint) for joint in (stretch.first, stretch.last)]
        lowest, usual = len(self._system.staves) - 1, self._usual_side(stretch)
        if not (first and last):  # Both systems must choose the same side.
            staff = staves[0] if first else staves[1] if last else 0 if usual == _UP else lowest
            yield from self._open_arcs(first, last, self._system.staves[staff].box, usual)
            return
        style, across = stretch.connector.style, abs(last.center[0] - first.center[0])
        is_steep = across < max(abs(last.center[1] - first.center[1]) / 2, SPACE)
        if style == "line" or (style.endswith("arrow") and (is_steep or staves[0] != staves[1])):
            yield 0, _straight(first, last), usual
            if style == "line":
                return
        for side in (_UP, _DOWN):
            extra = _UNUSUAL * (side != usual)
            if is_steep or staves[0] != staves[1]:
                yield from ((extra + p, line, side) for p, line in _bows(first, last, side))
            if not is_steep:
                yield from ((extra + p, line, side) for p, line in self._arcs(first, last, side))

    def _arcs(self, first: Box, last: Box, side: int) -> Iterator[tuple[float, list[Point]]]:
        (start, one), (end, other) = self._tip(first, side, 1), self._tip(last, side, -1)
        length = end[0] - start[0]
        for rise in _RISES:
            height = side * (min(5 + abs(length) / 7, 22) + rise * 4 / 3)
            inset = max(0.28 - rise / 250, 0.08)
            dx, dy = inset * length, inset * (end[1] - start[1])
            bends = (start[0] + dx, start[1] + dy + height), (end[0] - dx, end[1] - dy + height)
            yield _RISING * rise + _DETACHED * (one + other), curve(start, *bends, end)

    def _open_arcs(
        self, first: Box | None, last: Box | None, staff: Box, side: int
    ) -> Iterator[Choice]:
        """Level where they meet the edge of the system, outside the staff."""
        left, right = self._system.left - SPACE, self._system.right
        line = staff.top if side == _UP else staff.bottom
        head = first or last
        tip = self._tip(head, side, 1 if first else -1)[0] if head else (left, line)
        edge = right if first or not head else min(left, tip[0] - 2 * SPACE)
        for rise in _RISES:
            y = side * (max(side * line, side * tip[1]) + SPACE + rise)
            if not head:
                yield _RISING * rise, [(left, y), (right, y)], side
                continue
            reach = max(min(edge - tip[0], 160), -160)
            level = (tip[0] + reach, y)
            points = curve(tip, (tip[0] + reach / 8, y), (tip[0] + reach / 2, y), level)
            points += [(edge, y)] * (abs(reach) == 160)
            yield _RISING * rise, points if first else points[::-1], side

    def _tip(self, head: Box, side: int, inward: int) -> tuple[Point, float]:
        """Just clear of a notehead and of its stem and beam, and how far off that is."""
        x, y = head.center
        y += side * head.height / 2
        column = Box(head.left - 1, y, head.right + 1, y)
        near = [box for box in self._boxes if box.left < column.right and column.left < box.right]
        reach = side * y
        for low, high in sorted(sorted((side * box.top, side * box.bottom)) for box in near):
            if low <= reach + _AIR + 1 and high <= side * y + 7 * SPACE:
                reach = max(reach, high)
        tip = x + 1.5 * inward, side * (reach + _AIR)
        for _ in range(3):
            if self._lines.covers(*tip):
                tip = tip[0], tip[1] + side * _AIR
        return tip, reach - side * y

    def _crossings(self, points: list[Point]) -> float:
        price, last = 0.0, points[0]
        for dot in dotted(points, _STEP):
            share, last = math.dist(dot, last) / _STEP, dot
            if self._ink.covers(*dot) or self._labels.covers(*dot):
                price += share * _IN_INK
            elif self._lines.covers(*dot):
                price += share * _BESIDE_ANOTHER
        return price

    def _label(self, caption: Lettering, points: list[Point], side: int) -> Box:
        """The nearest free place. A little further off is better than in a staff."""
        own = Obstacles()
        own.add_line(points, _AIR)
        in_staff: list[tuple[int, Box]] = []
        for distance, (x, y) in _places(caption, points, side):
            if in_staff and distance > in_staff[0][0] + SPACE:
                break
            box = label_box(caption, x, y, self._system.width)
            if self._ink.meets(box.grown(1)) or self._labels.meets(box) or self._lines.meets(box):
                continue
            if distance != _IN_THE_LINE and own.meets(box):
                continue
            if not self._on_staff_lines(box):
                return box
            in_staff.append((distance, box))
        return in_staff[0][1]

    def _on_staff_lines(self, box: Box) -> bool:
        return any(overlap(box, staff.box) for staff in self._system.staves)

    def _staff(self, joint: Joint) -> int:
        assert joint.note
        return self._system.staff_of(joint.note)


def _places(caption: Lettering, points: list[Point], side: int) -> Iterator[tuple[int, Point]]:
    """Centres for a label without end, each with how far it is from the line: the best first."""
    line = _spaced(list(dotted(points, 2)))
    spots = [line[int(share * len(line))] for share in _ALONG]
    dx, dy = caption.width / 2 + _NESTING + 1, LINE_HEIGHT * caption.size / 2 + _NESTING
    for distance in count(0, 3):
        for x, y in spots:
            yield from ((distance, (x, y + way * (dy + distance))) for way in (side, -side))
            if distance < 2 * SPACE:
                yield from ((distance, (x + way * (dx + distance), y)) for way in (1, -1))
        if distance == 2 * _AIR:
            roomy = (at for at in spots if min(math.dist(at, line[n]) for n in (0, -1)) > dx + 12)
            yield from ((_IN_THE_LINE, at) for at in roomy)


def _spaced(dots: list[Point]) -> list[Point]:
    """Evenly along the line, so that a share of them is a share of its length."""
    kept = dots[:1]
    for dot in dots:
        if math.dist(dot, kept[-1]) >= 2:
            kept.append(dot)
    return kept


def _straight(first: Box, last: Box) -> list[Point]:
    (x1, y1), (x2, y2) = first.center, last.center
    share = min(
        min(SPACE, max(first.width, last.width)) / (math.dist(first.center, last.center) or 1), 0.35
    )
    dx, dy = share * (x2 - x1), share * (y2 - y1)
    return [(x1 + dx, y1 + dy), (x2 - dx, y2 - dy)]


def _bows(first: Box, last: Box, side: int) -> Iterator[tuple[float, list[Point]]]:
    """Curves to one side of the straight line between two noteheads."""
    (x1, y1), (x2, y2) = first.center, last.center
    length = math.dist(first.center, last.center) or 1
    nx, ny = -side * (y2 - y1) / length, side * (x2 - x1) / length

    def at(share: float, aside: float) -> Point:
        return x1 + share * (x2 - x1) + nx * aside, y1 + share * (y2 - y1) + ny * aside

    for rise in _RISES[2:7]:
        bends = at(0.28, SPACE + rise), at(0.72, SPACE + rise)
        yield _RISING * rise, curve(at(0, SPACE), *bends, at(1, SPACE))
