"""Breaking a bar that no system can hold: a cadenza, or a chant with no barlines."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise

from cesura.engraving.graphics.drawing import (
    SPACE,
    Cluster,
    Drawing,
    Glyph,
    Item,
    Landmark,
    Rule,
    Shape,
    Text,
)
from cesura.engraving.graphics.geometry import strokes
from cesura.engraving.graphics.stretching import extent, moved
from cesura.engraving.layout import Room
from cesura.engraving.typesetting.breaking import Breaker
from cesura.engraving.typesetting.spacing import Line

_METERS = range(0xE080, 0xE0A0)
# Each clef at full size, and how many staff spaces under its line middle C lies.
_CLEFS = {0xE050: (0xE050, 2), 0xE05C: (0xE05C, 0), 0xE062: (0xE062, -2), 0xE052: (0xE052, -1.5)}
_CLEFS |= {0xE07A: _CLEFS[0xE050], 0xE07B: _CLEFS[0xE05C], 0xE07C: _CLEFS[0xE062]}
_KEY_SIGNS = range(0xE260, 0xE263)
# What a break costs, on the scale of `Breaker`.
_THROUGH_A_BEAM, _THROUGH_A_LINE = 0.5, 0.02
_CURVE_SAMPLES = [n / 48 for n in range(1, 49)]


def broken(line: Line, right: float, rooms: Sequence[Room]) -> list[Line]:
    """As many lines as it needs. Each begins with the clefs and the key signature."""
    least = line.least(rooms)
    room = max(right - line.marks[0].x - SPACE, SPACE)
    widths = line.wanted(least)
    penalties = {gap: _penalty(line.drawing, mark.edge) for gap, mark in enumerate(line.marks)}
    pieces = Breaker(widths, widths, [room] * len(widths), penalties=penalties).best()
    return [_piece(line, gaps) for gaps in pieces] if len(pieces) > 1 else [line]


def _penalty(drawing: Drawing, x: float) -> float:
    def crossed(indices: range) -> bool:
        shapes = (item for i in indices if isinstance(item := drawing.items[i], Shape))
        return any(left < x < right for left, right in map(extent, shapes))

    if any(map(crossed, drawing.beams)):
        return _THROUGH_A_BEAM
    return _THROUGH_A_LINE * crossed(range(len(drawing.items)))


def _piece(line: Line, gaps: range) -> Line:
    whole, first, last = line.drawing, line.marks[gaps.start], line.marks[gaps.stop]
    opening = line.marks[0].edge
    left = first.edge if gaps.start else float("-inf")
    right = last.edge if gaps.stop < len(line.natural) else float("inf")
    dx = opening + SPACE / 2 - left if gaps.start else 0.0
    end = min(right, last.x) + dx
    anchors = {i: (c.left + c.right) / 2 for c in whole.clusters for i in range(c.first, c.stop)}
    staff_left = min(box.left for box in whole.staves.values())

    def within(index: int, item: Item) -> Item | None:
        start, stop = extent(item)
        if index in anchors or stop - start < SPACE:
            return moved(item, dx) if left <= anchors.get(index, start) < right else None
        if stop <= left or start >= right:
            return None
        if isinstance(item, Shape):
            return moved(_clipped(item, left, right), dx)
        assert isinstance(item, Rule)
        is_staff_line = start <= staff_left + 1
        start = start if is_staff_line else max(start, left) + dx
        return item._replace(left=start, right=min(stop, right) + dx)

    found = [within(index, item) for index, item in enumerate(whole.items)]
    place = list(accumulate((item is not None for item in found), initial=0))
    boxes = {id: box for id, box in whole.boxes.items() if left <= box.left < right}
    drawing = Drawing(
        [*filter(None, found), *(_signs(whole, opening, left) if gaps.start else ())],
        whole.ink._replace(right=end),
        {id: head._replace(x=head.x + dx) for id, head in whole.heads.items() if id in boxes},
        {id: box.moved(dx, 0) for id, box in boxes.items()},
        staves={number: box._replace(right=end) for number, box in whole.staves.items()},
        bars=dict.fromkeys(whole.bars, (opening, end)),
        clusters=[
            Cluster(place[c.first], place[c.stop], c.left + dx, c.right + dx)
            for c in whole.clusters
            if place[c.first] < place[c.stop]
        ],
        beams=[range(place[beam.start], place[beam.stop]) for beam in whole.beams],
    )
    marks = [Landmark(t, x + dx, edge + dx) for t, x, edge in line.marks[gaps.start : gaps.stop]]
    return Line.of(drawing, [*marks, Landmark(last.time, end, end)], line.has_lyrics)


def _signs(drawing: Drawing, opening: float, until: float) -> Iterator[Item]:
    """What opens the system, without names and meter, and with the clefs in force at `until`."""

    def staff_of(glyph: Glyph) -> int:
        return min(drawing.staves, key=lambda n: abs(drawing.staves[n].center[1] - glyph.y))

    clefs = [i for i in drawing.items if isinstance(i, Glyph) and i.code in _CLEFS and i.x < until]
    clefs.sort(key=lambda clef: clef.x)
    was, now = ({staff_of(clef): clef for clef in order} for order in (clefs[::-1], clefs))
    for item in drawing.items:
        if isinstance(item, Text) or extent(item)[1] >= opening:
            continue
        if not isinstance(item, Glyph):
            yield item
        elif item.code in _CLEFS:
            clef = now[staff_of(item)]
            yield item._replace(code=_CLEFS[clef.code][0], y=clef.y)
        elif item.code in _KEY_SIGNS and (staff := staff_of(item)) in now:
            old, new = (c.y / SPACE + _CLEFS[c.code][1] for c in (was[staff], now[staff]))
            yield item._replace(y=item.y + SPACE * ((new - old + 1.75) % 3.5 - 1.75))
        elif item.code not in _METERS:
            yield item


def _clipped(shape: Shape, left: float, right: float) -> Shape:
    """The part of a slur, beam or hairpin between two uprights, as straight strokes."""
    start, stop = extent(shape)
    if left <= start and stop <= right:
        return shape
    steps: list[tuple[float, ...]] = []
    for stroke in strokes(shape, _CURVE_SAMPLES):
        steps.append(())
        for (x1, y1), (x2, y2) in pairwise(stroke):
            if max(x1, x2) >= left and min(x1, x2) <= right:
                for x, y in (x1, y1), (x2, y2):
                    inside = min(max(x, left), right)
                    slope = (y2 - y1) / (x2 - x1) if inside != x else 0.0
                    steps.append((inside, y + slope * (inside - x)))
    return shape._replace(steps=tuple(steps))
