"""How much room the labels of a lane need between the notes, known before any is engraved.

Each segment is drawn on a canvas so wide that every label is plainly nearest to the moment that
it belongs to. What it overhangs that moment by, on either side, is then the same at any width.
"""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

from cesura.engraving.graphics.drawing import Box
from cesura.engraving.graphics.geometry import around
from cesura.engraving.layout import Room
from cesura.engraving.sheet.arranging import Sketch, levels
from cesura.engraving.sheet.hooks import draw_hooks
from cesura.engraving.sheet.lane_canvas import AnalysisCanvas
from cesura.engraving.sheet.marks import Blank, Label, Path
from cesura.framework import AbstractAnalysis, Segment
from cesura.framework.appearance import PrintStyle
from cesura.framework.tasks import stop_if_cancelled
from cesura.music import Time

_WIDE, _NEAR = 30_000.0, 300.0
# From a boundary to the centre of the notes after it, and the air between two labels.
_LEAD, _GAP = 9.0, 6.0
# A sentence is no reason to give a beat the width of the page.
_MOST = 220.0


class _Claim(NamedTuple):
    """`box` is measured from the centre of the notes at `time`."""

    time: Time
    box: Box


class _MeasuringCanvas(AnalysisCanvas):
    def __init__(
        self,
        analysis: AbstractAnalysis,
        segment: Segment | None,
        span: tuple[Time, Time],
        printing: bool,
        style: PrintStyle,
    ) -> None:
        super().__init__(analysis, segment, _WIDE, lambda score, width: None, printing, style)
        self.start, self.end = span
        if self.start == self.end:
            self.right = self.left
        self.moments: dict[float, Time] = {_LEAD: self.start}

    def x(self, time: Time) -> float:
        x = _LEAD + super().x(time)
        if self.start <= time < self.end:
            self.moments[x] = time
        return x

    def _indent(self, width: float) -> float:
        return self.left + 3

    def claims_of_the_lane(self) -> list[_Claim]:
        """Only words that were set at a moment, such as the name of a function."""
        places = sorted(self.moments)
        return [
            _Claim(self.moments[x], mark.box.moved(-x, 0))
            for mark in self.marks
            if isinstance(mark, Label)
            for x in places[bisect_left(places, mark.box.left) :][:1]
            if x - mark.box.left < _LEAD
        ]

    def claims(self) -> list[_Claim]:
        near: dict[Time, list[Box]] = {}
        for mark in self.marks:
            box = mark.box
            is_frame = isinstance(mark, Path) and self.shape == "boxes"
            if (isinstance(mark, Label | Blank) or is_frame) and box.width < _WIDE / 2:
                x = min(self.moments, key=lambda x: abs(x - box.left))
                if abs(x - box.left) > _NEAR:  # It is centred on the span, or set to its end.
                    x, box = _LEAD, box.moved(-box.left, 0)
                near.setdefault(self.moments[x], []).append(box.moved(-x, 0))
        return [_Claim(time, around(boxes)) for time, boxes in near.items()]


def room_needed(
    analysis: AbstractAnalysis,
    start: Time | None = None,
    end: Time | None = None,
    *,
    printing: bool = False,
    print_style: PrintStyle = "screen",
) -> list[Room]:
    """For the labels from `start` up to `end`, or all, in order of time and in whole pixels.

    It runs the plugin's drawing hooks. A segment on which they fail asks for nothing.
    """
    music = analysis.document.music
    start, end = music.start if start is None else start, music.end if end is None else end
    segments = analysis.state.between(start, end + 1)
    if not segments:
        return []
    claims: dict[int, list[_Claim]] = {}
    sketches = []
    for segment in segments:
        stop_if_cancelled()
        canvas = _MeasuringCanvas(
            analysis, segment, (segment.start, segment.end), printing, print_style
        )
        with suppress(Exception, SystemExit):
            draw_hooks(analysis, segment, canvas, music.start if start <= music.start else None)
            claims[segment.id] = canvas.claims()
            if canvas.marks:
                span = float(segment.start), float(segment.end)
                sketches.append(Sketch(segment.id, *span, 0, 0, (), canvas.shape == "brackets"))
    last = max(music.end if end >= music.end else end, *(each.end for each in segments))
    rows = [[claim for each in level for claim in claims[each.owner]] for level in levels(sketches)]
    if analysis.overrides("draw_lane"):
        canvas = _MeasuringCanvas(analysis, None, (start, last), printing, print_style)
        with suppress(Exception, SystemExit):
            draw_hooks(analysis, None, canvas)
            rows.append(canvas.claims_of_the_lane())
    rooms = (room for row in rows for room in _between(row, last))
    return sorted(room for room in rooms if start <= room.start < end)


def _between(claims: Iterable[_Claim], end: Time) -> Iterator[Room]:
    """Each label keeps clear of the next that stands at its height."""
    ordered = sorted(claims, key=lambda claim: float(claim.time))
    for index, (time, box) in enumerate(ordered):
        beside = (
            other
            for other in ordered[index + 1 : index + 9]
            if other.time > time and other.box.top < box.bottom and box.top < other.box.bottom
        )
        following = next(beside, _Claim(end, Box(0, 0, 0, 0)))
        if following.time > time:
            width = min(math.ceil(box.right + _GAP - following.box.left), _MOST)
            yield Room(time, following.time, width)
