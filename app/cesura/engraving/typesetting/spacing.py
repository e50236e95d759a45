"""Spreading a system over its width, with more room where labels ask for it.

Verovio sets the notes at their natural distances. The gaps between one moment and the next are
then widened here, which takes so little time that it can follow every edit.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

from cesura.engraving.graphics.drawing import SPACE, Drawing, Landmark
from cesura.engraving.graphics.stretching import Shift, stretched
from cesura.engraving.layout import Room
from cesura.engraving.typesetting.breaking import SNUG

_HEAD, _HEAD_AND_NEIGHBOUR, _BEFORE_HEAD = 1.45 * SPACE, 1.8 * SPACE, 0.3 * SPACE
# The spacing of a system that is too sparse to be spread over the whole width.
_RAGGED = 1.25
# Syllables would run together in less than this share of their natural room.
_SUNG = 0.97


@dataclass(frozen=True)
class Line:
    """The music of one system. `natural` is Verovio's width for each gap between landmarks."""

    drawing: Drawing
    marks: Sequence[Landmark]
    natural: Sequence[float]
    has_lyrics: bool = False

    @classmethod
    def of(cls, drawing: Drawing, marks: Sequence[Landmark], has_lyrics: bool = False) -> Line:
        natural = [after.x - before.x for before, after in pairwise(marks)]
        return cls(drawing, marks, natural, has_lyrics)

    def least(self, rooms: Iterable[Room]) -> list[float]:
        """The narrowest that each gap may be, for the notes and the labels not to touch."""
        times = [mark.time for mark in self.marks]
        widths = [
            min(natural, after.x - after.edge + _HEAD) if after.time > before.time else natural
            for natural, (before, after) in zip(self.natural, pairwise(self.marks), strict=True)
        ]
        if self.has_lyrics:
            widths = [max(w, _SUNG * usual) for w, usual in zip(widths, self.natural, strict=True)]
        here = (room for room in rooms if times[0] <= room.start < times[-1])
        for room in sorted(here, key=lambda room: room.end - room.start):
            shares = _shares(times, room)
            elastic = {gap: self.natural[gap] for gap in shares if times[gap] < times[gap + 1]}
            lack = room.width - sum(share * widths[gap] for gap, share in shares.items())
            weight = sum(shares[gap] * natural for gap, natural in elastic.items())
            if lack > 0 and weight > 0:
                for gap, natural in elastic.items():
                    widths[gap] += lack * natural / weight
        return widths

    def wanted(self, least: Sequence[float], factor: float = 1.0) -> list[float]:
        """Each gap at `factor` times its natural width, but no narrower than its `least`."""
        gaps = zip(least, self.natural, pairwise(self.marks), strict=True)
        return [max(low, factor * usual) if b.time > a.time else low for low, usual, (a, b) in gaps]

    def lacks(self, rooms: Iterable[Room]) -> bool:
        """Whether any of these is wider than its place is now."""
        marks, times = self.marks, [mark.time for mark in self.marks]
        for room in rooms:
            shares = _shares(times, room)
            width = sum(share * (marks[gap + 1].x - marks[gap].x) for gap, share in shares.items())
            if shares and width < room.width - 0.25:
                return True
        return False

    def fits(self, right: float, rooms: Iterable[Room]) -> bool:
        """Whether it can end at `right` without looking tight."""
        least, room = self.least(rooms), right - self.marks[0].x
        return sum(least) <= room and sum(self.wanted(least)) <= SNUG * room

    def justified(self, right: float, rooms: Iterable[Room], sparse: float) -> Line:
        """It ends at `right`, unless it fills less than the share `sparse` of the width."""
        least, room = self.least(rooms), max(right - self.marks[0].x, 1)
        if sum(self.wanted(least)) < sparse * room:
            return self._with_gaps(self.wanted(least, _RAGGED))
        # Bisect for the factor on the natural widths that fills the room.
        low, high, elastic = 0.0, 8.0, self.wanted([0.0] * len(least))
        for _ in range(13):
            middle = (low + high) / 2
            total = sum(map(max, least, [middle * usual for usual in elastic]))
            low, high = (middle, high) if total < room else (low, middle)
        widths = self.wanted(least, high)
        scale = room / max(sum(widths), 1)
        return self._with_gaps([scale * width for width in widths])

    def _with_gaps(self, widths: Sequence[float]) -> Line:
        places = accumulate(widths, initial=self.marks[0].x)
        moves = [x - mark.x for x, mark in zip(places, self.marks, strict=True)]
        knots: list[tuple[float, float]] = []
        for gap, (before, after) in enumerate(pairwise(self.marks)):
            # What is drawn around a notehead moves with it. Only the blank between gives.
            stop = max(min(after.edge, after.x - _BEFORE_HEAD), before.x)
            start = min(before.x + _HEAD_AND_NEIGHBOUR, stop)
            knots += (start, moves[gap]), (stop, moves[gap + 1])
        marks = [
            Landmark(mark.time, mark.x + move, mark.edge + move)
            for mark, move in zip(self.marks, moves, strict=True)
        ]
        return Line(stretched(self.drawing, Shift(knots)), marks, self.natural, self.has_lyrics)


def _shares(times: Sequence[float], room: Room) -> dict[int, float]:
    """How much of each gap lies in a room. One that starts on another system has none."""
    start, end = float(room.start), min(float(room.end), times[-1])
    if not times[0] <= start < end:
        return {}
    shares = {}
    for gap in range(bisect_right(times, start) - 1, bisect_left(times, end)):
        before, after = times[gap], times[gap + 1]
        length = after - before
        shares[gap] = (min(after, end) - max(before, start)) / length if length else 1.0
    return shares
