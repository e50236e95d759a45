"""A whole movement on one line: sections, phrases, keys and cadences over a ruler of bars.

It reads analyses only through their roles and rows, so it shows a plugin's as it does the others.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from cesura.engraving.ruler import ruler
from cesura.engraving.sheet.arranging import Sketch, levels
from cesura.errors import CesuraError
from cesura.framework import AbstractAnalysis, Canvas, Figure, colors, key_text
from cesura.framework.inputs import role_of
from cesura.music import Music, Score, Time
from cesura.tonal import Key

_ORDER = {"form": 0, "segmentation": 1, "phrases": 2, "key": 4, "cadences": 5}
_SIZE, _ROW, _MOST_ROWS, _WIDTH = 12.0, 16.0, 6, 1000.0
# An analysis of no known role is left out if it has more segments than can be told apart.
_MOST_SPANS = 80
# The labels of a row shrink to this share, if that makes them fit their spans.
_SMALLEST = 0.8


class _Span(NamedTuple):
    start: float
    end: float
    label: str


class _Line(NamedTuple):
    title: str
    role: str
    spans: list[_Span]


def movement_diagram(
    music: Music,
    analyses: Sequence[AbstractAnalysis],
    start: Time | None = None,
    end: Time | None = None,
    *,
    named: bool = True,
) -> Figure:
    """Where no analysis has the keys or the cadences, they are taken from the harmony's rows."""
    first = float(music.start if start is None else start)
    last = float(music.end if end is None else end)
    lines, crowded = [], []
    for line in sorted(_lines(analyses), key=lambda line: _ORDER.get(line.role, 3)):
        spans = [s for s in line.spans if s.start < last and (s.end > first or s.start >= first)]
        if len(spans) > _MOST_SPANS and line.role not in _ORDER:
            crowded.append(line.title)
        elif spans:
            lines.append(line._replace(spans=spans))
    if not lines:
        raise CesuraError(
            "there is nothing to put in a diagram; it needs sections, phrases, keys or cadences"
        )
    draw = partial(_draw, music, lines, crowded, first, last, named)
    return Figure(f"Diagram of {music.title or 'the movement'}", draw, _WIDTH)


def _lines(analyses: Sequence[AbstractAnalysis]) -> Iterator[_Line]:
    roles = {role_of(analysis) for analysis in analyses if analysis.segments}
    for analysis in analyses:
        rows, role = analysis.rows(), role_of(analysis)
        spans = {
            column: [
                _Span(float(row["start"]), float(row["end"]), str(row.get(column) or ""))
                for row in rows
            ]
            for column in ("label", "key", "cadence")
        }
        if role == "key":
            yield _Line(analysis.title, role, _keys(spans["label"]))
        elif role not in ("harmony", "marks"):
            yield _Line(analysis.title, role, spans["label"])
        elif role == "harmony":
            if "key" not in roles:
                yield _Line("Keys", "key", _keys(spans["key"]))
            if "cadences" not in roles:
                yield _Line("Cadences", "cadences", [s for s in spans["cadence"] if s.label])


def _keys(spans: list[_Span]) -> list[_Span]:
    """One span for as long as the key stays."""
    merged: list[_Span] = []
    for span in (span for span in spans if span.label):
        with suppress(CesuraError):
            span = span._replace(label=key_text(Key.parse(span.label)))
        if merged and merged[-1].label == span.label:
            merged[-1] = merged[-1]._replace(end=span.end)
        else:
            merged.append(span)
    return merged


def _draw(
    music: Music,
    lines: list[_Line],
    crowded: list[str],
    start: float,
    end: float,
    named: bool,
    canvas: Canvas,
) -> None:
    names = max(canvas.text_width(line.title, size=11, italic=True) for line in lines)
    drawing = _Drawing(canvas, start, end, (min(names, 140) + 12) * named + 16)
    for line in lines:
        top = drawing.y
        if line.role == "cadences":
            drawing.cadences(line.spans)
        elif line.role == "key":
            drawing.keys(line.spans)
        else:
            drawing.brackets(line.spans)
        if named:
            y = (top + drawing.y) / 2 - 8
            canvas.text(line.title, 0, y, size=11, italic=True, color=colors.MUTED, max_width=140)
        drawing.y += 6
    drawing.ruler(music)
    left_out = [*crowded, f"{drawing.unwritten} labels"] if drawing.unwritten else crowded
    if left_out:
        note = f"Left out for lack of room: {', '.join(left_out)}."
        canvas.text(note, drawing.left, drawing.y, size=11, italic=True, color=colors.MUTED)


class _Drawing:
    """From the top down. `y` is where the next line goes."""

    def __init__(self, canvas: Canvas, start: float, end: float, left: float) -> None:
        self._canvas, self._start, self._end = canvas, start, end
        self.left, self._right = left, canvas.right - 16
        self.y, self.unwritten = 0.0, 0

    def brackets(self, spans: list[_Span]) -> None:
        sketches = [Sketch(n, s.start, s.end, 0, 0, (), True) for n, s in enumerate(spans)]
        for level in reversed(levels(sketches)):
            here = [spans[sketch.owner] for sketch in level]
            self._over(here)
            reach, is_raised = self._start, False
            for span in here:
                is_raised, reach = not is_raised and span.start < reach, span.end
                left, y = self._x(span.start) + 1, self.y + 3 - 3 * is_raised
                right = max(self._x(span.end) - 1, left)
                points = [(left, self.y + 9), (left, y), (right, y), (right, self.y + 9)]
                shown = points[span.start < self._start : 4 - (span.end > self._end)]
                self._canvas.path(shown, line_width=0.8)
            self.y += 12

    def keys(self, spans: list[_Span]) -> None:
        self._over(spans, bold=True)
        for span in spans:
            left, y = self._x(span.start), self.y + 3
            self._canvas.line(left, y - 3, left, y + 3, line_width=0.8)
            self._canvas.line(left, y, max(self._x(span.end) - 2, left), y, line_width=2)
        self.y += 8

    def cadences(self, spans: list[_Span]) -> None:
        """Each is boxed, with a line down to its place on the ruler."""
        widths = [self._canvas.text_width(span.label, size=11) + 6 for span in spans]
        lefts = [self._x(span.start) - w / 2 for span, w in zip(spans, widths, strict=True)]
        placed = self._in_rows(spans, lefts, widths)
        self.y += (_ROW + 3) * (1 + max((row for *_, row in placed), default=0)) + 4
        tops = [self.y - 4 - (_ROW + 3) * (row + 1) for *_, row in placed]
        for (span, *_), top in zip(placed, tops, strict=True):
            x = self._x(span.start)
            self._canvas.line(x, top + _ROW, x, self.y + 6, line_width=0.6)
        for (span, left, width, _), top in zip(placed, tops, strict=True):
            self._canvas.rectangle(left, top, width, _ROW, fill=colors.PAPER, line_width=0.8)
            self._canvas.text(span.label, left + 3, top + 1.5, size=11)

    def ruler(self, music: Music) -> None:
        canvas, y, length = self._canvas, self.y, self._right - self.left
        canvas.line(self.left, y, self._right, y)
        bars = [bar.onset for bar in music.measures] if isinstance(music, Score) else []
        bars = [time for time in bars if self._start <= time <= self._end]
        ticks = bars if 3 * len(bars) < length else []
        for time in (self._start, *ticks, self._end):
            canvas.line(self._x(time), y, self._x(time), y + 3.5, line_width=0.6)
        share = (self._end - self._start) / (float(music.end - music.start) or 1)
        reach = 0.0
        for time, text in ruler(music, int(length / 40 / (share or 1))):
            if self._start <= time < self._end and (x := self._x(time)) > reach:
                canvas.line(x, y, x, y + 7)
                reach = canvas.text(text, x, y + 8, size=11, anchor="middle").right + 8
        self.y += 26

    def _over(self, spans: list[_Span], bold: bool = False) -> None:
        """Labels at the left of their spans. One that would touch another stands a row higher."""
        spans = [span for span in spans if span.label]
        wide = [self._canvas.text_width(span.label, size=_SIZE, bold=bold) for span in spans]
        fits = (
            (self._x(s.end) - self._x(s.start) - 5) / (w or 1)
            for s, w in zip(spans, wide, strict=True)
        )
        scale = min((fit for fit in fits if fit >= _SMALLEST), default=1.0)
        size = _SIZE * min(scale, 1)
        widths = [width * size / _SIZE for width in wide]
        placed = self._in_rows(spans, [self._x(span.start) + 1 for span in spans], widths)
        self.y += _ROW * max((row + 1 for *_, row in placed), default=0)
        for span, left, _, row in placed:
            self._canvas.text(span.label, left, self.y - _ROW * (row + 1), size=size, bold=bold)

    def _in_rows(
        self, spans: list[_Span], lefts: list[float], widths: list[float]
    ) -> list[tuple[_Span, float, float, int]]:
        reaches, placed = [-9.0] * _MOST_ROWS, []
        for span, left, width in zip(spans, lefts, widths, strict=True):
            left = max(min(left, self._canvas.right - width), 0)
            row = next((n for n, reach in enumerate(reaches) if reach + 3 <= left), None)
            if row is None:
                self.unwritten += 1
            else:
                reaches[row] = left + width
                placed.append((span, left, width, row))
        return placed

    def _x(self, time: Time) -> float:
        share = (float(time) - self._start) / (self._end - self._start or 1)
        return self.left + min(max(share, 0), 1) * (self._right - self.left)
