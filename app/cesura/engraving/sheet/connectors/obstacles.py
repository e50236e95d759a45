"""What is in the way of a connector or its label."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import groupby, pairwise
from math import ceil, dist, floor

from cesura.engraving.graphics.drawing import Box
from cesura.engraving.graphics.geometry import Point, dotted, overlap

_COLUMN = 12


class Obstacles:
    """Boxes sorted into columns, since a system has a thousand and is asked as many times."""

    def __init__(self, boxes: Iterable[Box] = ()) -> None:
        self._columns: dict[int, list[Box]] = defaultdict(list)
        for box in boxes:
            self.add(box)

    def add(self, box: Box) -> None:
        for column in _columns(box):
            self._columns[column].append(box)

    def add_line(self, points: Sequence[Point], margin: float) -> None:
        for x, y in dotted(points, 1.5 * margin):
            self.add(Box(x - margin, y - margin, x + margin, y + margin))

    def meets(self, box: Box) -> bool:
        return any(overlap(box, each) for at in _columns(box) for each in self._columns.get(at, ()))

    def covers(self, x: float, y: float) -> bool:
        for left, top, right, bottom in self._columns.get(int(x // _COLUMN), ()):
            if top < y < bottom and left < x < right:
                return True
        return False

    def clear_runs(self, points: Sequence[Point]) -> list[list[Point]]:
        """The line, broken off where it would pass through a box."""
        runs: list[list[Point]] = [[*points[:1]]]
        for start, end in pairwise(points):
            count, clear_from = ceil(dist(start, end)), 0
            for first, last in self._covered(start, end, count):
                if first > clear_from:
                    runs[-1] += (_dot(start, end, n / count) for n in (clear_from, first - 1))
                runs.append([])
                clear_from = max(clear_from, last + 1)
            if count and clear_from <= count:
                runs[-1] += _dot(start, end, clear_from / count), end
        runs = [[dot for dot, _ in groupby(run)] for run in runs]
        return [run for run in runs if len(run) > 1 and dist(run[0], run[-1]) > 2]

    def _covered(self, start: Point, end: Point, count: int) -> list[tuple[int, int]]:
        """Of the dots that cut a straight line into `count` steps, the first and last in a box."""
        (left, right), (top, bottom) = map(sorted, zip(start, end, strict=True))
        found = set()
        for column in _columns(Box(left, top, right, bottom)) if count else ():
            for box in self._columns.get(column, ()):
                if box.top < bottom and top < box.bottom and box.left < right and left < box.right:
                    across = _shares_within(box.left, box.right, start[0], end[0])
                    down = _shares_within(box.top, box.bottom, start[1], end[1])
                    first = max(floor(count * max(across[0], down[0])) + 1, 0)
                    last = min(ceil(count * min(across[1], down[1])) - 1, count)
                    found.add((first, last))
        return sorted(each for each in found if each[0] <= each[1])


def _dot(start: Point, end: Point, share: float) -> Point:
    return start[0] + (end[0] - start[0]) * share, start[1] + (end[1] - start[1]) * share


def _shares_within(low: float, high: float, start: float, end: float) -> list[float]:
    """From where to where a line that meets an interval is in it, as shares of its length."""
    if start == end:
        return [-1, 2]
    return sorted((side - start) / (end - start) for side in (low, high))


def _columns(box: Box) -> range:
    return range(int(box.left // _COLUMN), int(box.right // _COLUMN) + 1)
