"""What is in the way of a connector or its label."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from math import ceil, dist

from cesura.engraving.drawing import Box
from cesura.engraving.sheet.marks import overlap

Point = tuple[float, float]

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
        runs: list[list[Point]] = [[]]
        for pair in pairwise(points):
            xs, ys = zip(*pair, strict=True)
            may_meet = self.meets(Box(min(xs), min(ys), max(xs), max(ys)).grown(1))
            dots = list(dotted(pair, 1)) if may_meet else []
            covered = [self.covers(*dot) for dot in dots]
            for dot, gap in zip(dots, covered, strict=True) if any(covered) else _open(pair):
                if gap:
                    runs.append([])
                elif runs[-1][-1:] != [dot]:
                    runs[-1].append(dot)
        return [run for run in runs if len(run) > 1 and dist(run[0], run[-1]) > 2]


def dotted(points: Sequence[Point], step: float) -> Iterator[Point]:
    """The corners of a line, and points between them that are at most `step` apart."""
    for (x1, y1), (x2, y2) in pairwise(points):
        count = ceil(dist((x1, y1), (x2, y2)) / step)
        for index in range(count):
            yield x1 + (x2 - x1) * index / count, y1 + (y2 - y1) * index / count
    yield points[-1]


def _open(points: Iterable[Point]) -> Iterable[tuple[Point, bool]]:
    return ((point, False) for point in points)


def _columns(box: Box) -> range:
    return range(int(box.left // _COLUMN), int(box.right // _COLUMN) + 1)
