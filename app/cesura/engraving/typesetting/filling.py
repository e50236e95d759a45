"""How well the bars of a passage fill their systems, and whether other breaks would do better."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise

from cesura.engraving.graphics.drawing import SPACE
from cesura.engraving.layout import Layout, Room
from cesura.engraving.typesetting.breaking import Breaker
from cesura.engraving.typesetting.spacing import Line
from cesura.music import Measure

AFTER_A_BARLINE = 1.3 * SPACE
_AFTER_AN_UPBEAT = 0.1
_FULL = 0.75


def bars_of(line: Line) -> range:
    return range(min(line.drawing.bars), max(line.drawing.bars) + 1)


def best_breaks(
    lines: Sequence[Line],
    measures: Sequence[Measure],
    layout: Layout,
    right: float,
    rooms: Sequence[Room],
    closed: bool,
) -> list[range]:
    """The bars of each system. Unless `closed`, the last few may be left for the next passage."""
    bars = range(bars_of(lines[0]).start, bars_of(lines[-1]).stop)
    open_ended = not closed and bars.stop not in layout.forced_breaks
    widths, least = zip(*(pair for line in lines for pair in _bar_widths(line, rooms)), strict=True)
    # The first line may have names and a meter that a system starting within it would not.
    indents = [line.marks[0].x for line in (*(lines[1:2] or lines), *lines[1:])]
    room = [
        max(right + AFTER_A_BARLINE - (indent if bar > bars.start else line.marks[0].x), SPACE)
        for line, indent in zip(lines, indents, strict=True)
        for bar in bars_of(line)
    ]
    breaks = breaks_in(measures[bars.start : bars.stop], layout)
    breaker = Breaker(widths, least, room, *breaks, open_ended)
    given = [range(b.start - bars.start, b.stop - bars.start) for b in map(bars_of, lines)]
    # Other breaks mean engraving again, which is not worth it for a small gain.
    best = given if breaker.is_even(given) else breaker.best()
    if open_ended and (breaker.fill(best[-1]) < _FULL or bars.stop in layout.forbidden_breaks):
        best = best[:-1]
    return [bars[units.start : units.stop] for units in best]


def breaks_in(
    measures: Sequence[Measure], layout: Layout
) -> tuple[set[int], set[int], dict[int, float]]:
    """Those that are forced, forbidden and unwelcome, counted from the first of these measures."""
    first = measures[0].index
    return (
        {bar - first for bar in layout.forced_breaks},
        {bar - first for bar in layout.forbidden_breaks},
        {n + 1: _AFTER_AN_UPBEAT for n, measure in enumerate(measures) if measure.padding},
    )


def is_well_filled(line: Line, right: float, rooms: Sequence[Room]) -> bool:
    wanted = sum(line.wanted(line.least(rooms)))
    return line.fits(right, rooms) and wanted >= _FULL * (right - line.marks[0].x)


def _bar_widths(line: Line, rooms: Sequence[Room]) -> Iterator[tuple[float, float]]:
    """What each bar would like and what it needs, from the barline before it."""
    least = line.least(rooms)
    wanted = line.wanted(least)
    barlines: list[int] = []
    for _, end in list(line.drawing.bars.values())[:-1]:
        after = barlines[-1] + 2 if barlines else 1
        barlines.append(
            next((n for n in range(after, len(least)) if line.marks[n].x == end), after)
        )
    for first, stop in pairwise([0, *barlines, len(least)]):
        lead = 0.0 if first else AFTER_A_BARLINE
        yield lead + sum(wanted[first:stop]), lead + sum(least[first:stop])
