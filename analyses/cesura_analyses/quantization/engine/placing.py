"""Placing the keys of spans whose meters are known."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from math import ceil

import numpy as np

from cesura_analyses.quantization.engine import steady
from cesura_analyses.quantization.engine.constants import STEADY
from cesura_analyses.quantization.engine.events import Events
from cesura_analyses.quantization.engine.grid import Grid, Ints
from cesura_analyses.quantization.engine.key_presses import KeyPresses
from cesura_analyses.quantization.engine.prior import MEMORY
from cesura_analyses.quantization.engine.search import LEAD, Path, Problem, search
from cesura_analyses.quantization.engine.search_setup import search_problem
from cesura_analyses.quantization.engine.spans import Placing, Span

_PREVIEW = 40  # events


def place(keys: KeyPresses, spans: Sequence[Span], past: Sequence[Fraction] = ()) -> list[Placing]:
    """The best placing of each of some consecutive spans.

    `past` are the chords before them, in quarters from a downbeat of the first span's meter.
    """
    exact = steady.place_exactly(keys, spans)
    placings: list[Placing] = []
    for run in _runs(spans):
        done = len(placings)
        found = exact[done : done + len(run)]
        if not all(found):
            searched = _searched(keys, run, past, 1)[0]
            found = [known or other for known, other in zip(found, searched, strict=True)]
        placings += filter(None, found)
        if len(placings) < len(spans):
            recent = [(p.offset, p.length, p.onsets) for p in placings[done:][-MEMORY:]]
            same = spans[len(placings)].meter == run[0].meter
            past = chords_of(recent, run[0]) if same else ()
    return placings


def alternatives(
    keys: KeyPresses, span: Span, past: Sequence[Fraction], count: int
) -> list[Placing]:
    """Different placings of one span, best first."""
    return [placings[0] for placings in _searched(keys, [span], past, count)]


def chords_of(
    rhythms: Sequence[tuple[Fraction, Fraction, Sequence[Fraction]]], span: Span
) -> list[Fraction]:
    """The last chords of consecutive (offset, length, onsets), counted from one downbeat."""
    chords: set[Fraction] = set()
    start = Fraction(0)
    for offset, length, onsets in reversed(rhythms):
        start -= length
        start -= (start - offset) % span.signature.bar_duration
        chords.update(start + onset for onset in set(onsets[-8 * MEMORY :]))
        if len(chords) > MEMORY:
            break
    return sorted(chords)


def _runs(spans: Sequence[Span]) -> Iterator[list[Span]]:
    """Spans that one search can go through, so that the tempo and the rhythm carry over."""
    run: list[Span] = []
    for span in spans:
        if run and not _continues(run[-1], span):
            yield run
            run = []
        run.append(span)
    if run:
        yield run


def _continues(one: Span, two: Span) -> bool:
    if one.offset is None or one.length is None or not two.is_closed:
        return False
    in_step = (one.offset + one.length) % one.signature.bar_duration == two.offset
    alike = (one.meter, one.divisions, one.tolerance) == (two.meter, two.divisions, two.tolerance)
    return in_step and alike and one.end == two.start


def _searched(
    keys: KeyPresses, run: Sequence[Span], past: Sequence[Fraction], count: int
) -> list[list[Placing]]:
    """For each reading found, the placing of each span."""
    problem, marks = search_problem(keys, run, past)
    opening, is_steady = None, run[0].steady
    if is_steady is None:
        loose, tight = (search(each, until=_PREVIEW)[0] for each in (problem, _steadier(problem)))
        is_steady = bool(loose.costs[-1] - tight.costs[-1] > 2 + 0.1 * len(loose.costs))
        opening = tight if is_steady else loose
    if is_steady:
        problem = _steadier(problem)
    if opening and not len(problem.past):
        problem = replace(problem, past=_foretaste(opening, problem.prior.grid))
    first, grid = run[0].keys.start, problem.prior.grid
    return [
        [
            replace(_placing(span, mark, first, grid, problem.events, path), steady=is_steady)
            for span, mark in zip(run, marks, strict=False)
        ]
        for path in search(problem, count)
    ]


def _steadier(problem: Problem) -> Problem:
    return replace(problem, tolerance=STEADY) if problem.tolerance == 1 else problem


def _foretaste(opening: Path, grid: Grid) -> Ints:
    """With no past to echo, the first bars borrow one from those that follow them."""
    ticks = np.unique(opening.ticks[opening.moves != LEAD])
    later: Ints = ticks[(ticks >= ticks[0] + 2 * grid.bar) & (ticks < ticks[-1] - grid.bar // 2)]
    return later


def _placing(span: Span, mark: int, first: int, grid: Grid, events: Events, path: Path) -> Placing:
    of_key = events.of_key[span.keys.start - first : span.keys.stop - first]
    ticks, bar = path.ticks[of_key], span.signature.bar_duration
    if span.offset is None:
        start = int(ticks.min(initial=mark))
        offset, length = grid.quarters(start) % bar, grid.quarters(mark - start)
    else:
        start, offset = mark, span.offset
        reach = offset + grid.quarters(int(ticks.max(initial=mark)) + 1 - mark)
        length = ceil(reach / bar) * bar - offset if span.length is None else span.length
    ticks = np.clip(ticks - start, 0, grid.ticks(length))
    quarters = {tick: grid.quarters(tick) for tick in set(ticks.tolist())}
    early = path.moves[of_key] == LEAD
    shares = np.diff(path.costs, prepend=0)[of_key] / np.bincount(events.of_key)[of_key]
    return Placing(
        offset,
        length,
        [quarters[tick] for tick in ticks.tolist()],
        shares.tolist(),
        _indices(early),
        _indices(early & events.joins.ornamental[of_key]),
        float(path.costs[-1]),
    )


def _indices(chosen: Ints) -> frozenset[int]:
    return frozenset(np.flatnonzero(chosen).tolist())
