"""Measuring boxes, curves and the items of a drawing. It imports no Qt."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import ceil, dist

from cesura.engraving.graphics import smufl
from cesura.engraving.graphics.drawing import Box, Glyph, Item, Rule, Shape, Text

Point = tuple[float, float]

# Where a curve is sampled for its box. A slur's control points lie well outside it.
_SAMPLES = (0.2, 0.35, 0.5, 0.65, 0.8, 1.0)


def around(boxes: list[Box]) -> Box:
    if len(boxes) == 1:
        return boxes[0]
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    return Box(min(lefts), min(tops), max(rights), max(bottoms))


def overlap(one: Box, other: Box) -> bool:
    """Boxes that only touch do not overlap."""
    across = one.left < other.right - 0.01 and other.left < one.right - 0.01
    return across and one.top < other.bottom - 0.01 and other.top < one.bottom - 0.01


def holds(box: Box, x: float, y: float, margin: float = 0.0) -> bool:
    across = box.left - margin <= x <= box.right + margin
    return across and box.top - margin <= y <= box.bottom + margin


def box_of(points: Sequence[Point]) -> Box:
    xs, ys = zip(*points, strict=True)
    return Box(min(xs), min(ys), max(xs), max(ys))


def dotted(points: Sequence[Point], step: float) -> Iterator[Point]:
    """The corners of a line, and points between them that are at most `step` apart."""
    for (x1, y1), (x2, y2) in pairwise(points):
        count = ceil(dist((x1, y1), (x2, y2)) / step)
        for index in range(count):
            yield x1 + (x2 - x1) * index / count, y1 + (y2 - y1) * index / count
    yield points[-1]


def on_curve(controls: Sequence[float], t: float) -> Point:
    """The point at `t`, from 0 to 1, on the Bézier curve with these four pairs of x and y.

    >>> on_curve((0, 0, 0, 4, 4, 4, 4, 0), 0.5)
    (2.0, 3.0)
    """
    x1, y1, x2, y2, x3, y3, x4, y4 = controls
    a, b, c, d = (1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t * t * (1 - t), t**3
    return a * x1 + b * x2 + c * x3 + d * x4, a * y1 + b * y2 + c * y3 + d * y4


def strokes(shape: Shape, samples: Sequence[float]) -> list[list[Point]]:
    """What the pen draws between lifts. A curve gives its points at `samples`, which end in 1."""
    found: list[list[Point]] = [[]]
    for step in shape.steps:
        if not step:
            found.append([])
        elif len(step) == 6 and found[-1]:
            controls = found[-1][-1] + step
            found[-1] += [on_curve(controls, t) for t in samples]
        else:
            found[-1].append((step[-2], step[-1]))
    return found


def bounds(item: Item) -> Box:
    """The box round its ink."""
    if isinstance(item, Glyph):
        return smufl.bounds(item)
    if isinstance(item, Rule):
        return Box(*item[:4])
    if isinstance(item, Shape):
        points = [point for stroke in strokes(item, _SAMPLES) for point in stroke]
        return box_of(points).grown(item.stroke / 2)
    return _text_bounds(item)


def _text_bounds(line: Text) -> Box:
    """True in height; in width a guess, since the text font is not loaded here."""
    top, bottom, width = line.y, line.y, 0.0
    for run in line.runs:
        y = line.y - run.rise
        for character in run.text:
            if character >= "\ue000" and smufl.exists(ord(character)):
                box = smufl.bounds(Glyph(ord(character), 0, y, run.size))
            else:
                box = Box(0, y - 0.8 * run.size, 0.45 * run.size, y + 0.22 * run.size)
            top, bottom, width = min(top, box.top), max(bottom, box.bottom), width + box.right
    left = line.x - line.anchor * width
    return Box(left, top, left + width, bottom)
