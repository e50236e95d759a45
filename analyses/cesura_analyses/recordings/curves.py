"""Drawing tempo and loudness as curves, on one scale for the whole piece."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cesura import Canvas, Segment, colors
from cesura_analyses.recordings.turns import ordinal

_HEIGHT, _GAP, _LEGEND = 46.0, 12.0, 13.0
_UNITS = {"tempo": "beats a minute", "loudness": "dB"}
# A fermata or a rest must not flatten all the rest.
_OUTLIERS = 0.02
_COLORS = [colors.PALETTE[name] for name in ("Blue", "Vermilion", "Green", "Purple", "Orange")]


class Measured(NamedTuple):
    """The tempo and loudness of one `turn` through a segment: beats a minute, and decibels."""

    recording: str
    turn: int
    time: float
    seconds: float
    tempo: float
    loudness: float

    @property
    def name(self) -> str:
        return self.recording + f", {ordinal(self.turn)} time" * (self.turn > 1)


class Chart:
    """Draws the curves. Each recording has a colour, and its repeats are dashed."""

    def __init__(self, segments: Sequence[Segment]) -> None:
        measured = [each for segment in segments for each in segment.data or ()]
        names = dict.fromkeys(each.recording for each in measured)
        self._colors = {name: _COLORS[n % len(_COLORS)] for n, name in enumerate(names)}
        self._ranges = {
            quantity: _range(sorted(getattr(each, quantity) for each in measured))
            for quantity in _UNITS
            if measured
        }

    def draw(self, canvas: Canvas, segments: Sequence[Segment], curves: str) -> None:
        lines = list(_lines(segments))
        if not lines:
            return
        top = 2.0
        for quantity, (low, high) in self._ranges.items():
            if curves not in ("both", quantity):
                continue
            for value, y in ((high, top), (low, top + _HEIGHT)):
                canvas.line(canvas.left, y, canvas.right, y, color=colors.MUTED, line_width=0.3)
                words = f"{value:g}".replace("-", "−")
                x, y = canvas.left - 3, min(y - 2, top + _HEIGHT - 10)
                canvas.text(words, x, y, size=9, color=colors.MUTED, anchor="end")
            caption, x = f"{quantity}, {_UNITS[quantity]}", canvas.right
            canvas.text(caption, x, top + _HEIGHT, size=9, color=colors.MUTED, anchor="end")
            for line in lines:
                shares = [(getattr(each, quantity) - low) / (high - low) for _, each in line]
                ys = [top + _HEIGHT * (1 - min(max(share, 0), 1)) for share in shares]
                self._draw_line(canvas, line, ys)
            top += _HEIGHT + _GAP + 2
        self._draw_legend(canvas, [line[0][1] for line in lines], top - _GAP)

    def _draw_line(
        self, canvas: Canvas, line: Sequence[tuple[Segment, Measured]], ys: Sequence[float]
    ) -> None:
        """Draw one curve, in which a short segment is a point and a long one a level stretch."""
        points = []
        for (segment, _), y in zip(line, ys, strict=True):
            left = canvas.x(max(segment.start, canvas.start))
            right = canvas.x(min(segment.end, canvas.end))
            is_long = segment.end - segment.start > 2 or len(line) == 1
            points += [(left, y), (right, y)] if is_long else [(left, y)]
        first = line[0][1]
        color = self._colors[first.recording]
        canvas.path(points, color=color, line_width=1.3, dashed=first.turn > 1)

    def _draw_legend(self, canvas: Canvas, firsts: Sequence[Measured], y: float) -> None:
        x = canvas.left
        for each in {(each.recording, each.turn): each for each in firsts}.values():
            color, width = self._colors[each.recording], canvas.text_width(each.name, size=9)
            if x > canvas.left and x + width > canvas.right - 130:
                x, y = canvas.left, y + _LEGEND
            canvas.line(x, y + 6, x + 16, y + 6, color=color, line_width=1.3, dashed=each.turn > 1)
            canvas.text(each.name, x + 20, y, size=9, color=color)
            x += width + 34


def _lines(segments: Sequence[Segment]) -> Iterator[list[tuple[Segment, Measured]]]:
    """Each run of segments that one recording plays one after the other."""
    unfinished: dict[tuple[str, int], list[tuple[Segment, Measured]]] = {}
    for segment in segments:
        for each in segment.data or ():
            line = unfinished.setdefault((each.recording, each.turn), [])
            if line and line[-1][0].end != segment.start:
                yield line[:]
                line.clear()
            line.append((segment, each))
    yield from unfinished.values()


def _range(values: Sequence[float]) -> tuple[int, int]:
    spare = int(len(values) * _OUTLIERS)
    low, high = 5 * math.floor(values[spare] / 5), 5 * math.ceil(values[-1 - spare] / 5)
    return (low, high) if high - low >= 10 else (low - 5, high + 5)
