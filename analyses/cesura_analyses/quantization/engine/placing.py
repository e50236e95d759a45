"""Placing the keys of spans whose meters are known."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from math import ceil

import numpy as np

from cesura_analyses.quantization.engine import steady
from cesura_analyses.quantization.engine.ear import Ear
from cesura_analyses.quantization.engine.events import Events
from cesura_analyses.quantization.engine.grid import Grid, Ints
from cesura_analyses.quantization.engine.prior import MEMORY
from cesura_analyses.quantization.engine.search import LEAD, Path, Problem, search
from cesura_analyses.quantization.engine.search_setup import search_problem
from cesura_analyses.quantization.engine.spans import Placing, Span

_PREVIEW = 40  # events
_STEADY = 0.3  # the tolerance for a pianist who plays as if to a click


def place(ear: Ear, spans: Sequence[Span], past: Sequence[Fraction] = ()) -> list[Placing]:
    """The best placing of each of some consecutive spans.

    `past` are the chords before them, in quarters from a downbeat of the first span's meter.
    """
    exact = steady.place_exactly(ear.keys, spans)
    placings: list[Placing] = []
    for run in _runs(spans):
        done = len(placings)
        found = exact[done : done + len(run)]
        if run[0].length == 0:  # keys that only lead into the chord of the first marker
            count = len(run[0].keys)
            found = [Placing(run[0].offset, Fraction(0), [Fraction(0)] * count, [0.0] * count)]
        if not all(found):
            if run[0].steady is None and placings and any(placings[-1].costs):
                run[0] = replace(run[0], steady=placings[-1].steady)
            searched = _searched(ear, run, past, 1)[0]
            found = [known or other for known, other in zip(found, searched, strict=True)]
        placings += filter(None, found)
        if len(placings) < len(spans):
            recent = [(p.offset, p.length, p.onsets) for p in placings[done:][-MEMORY:]]
            same = spans[len(placings)].meter == run[0].meter
            past = chords_of(recent, run[0]) if same else ()
    return placings


def alternatives(ear: Ear, span: Span, past: Sequence[Fraction], count: int) -> list[Placing]:
    """Different placings of one span, best first."""
    if span.length == 0:
        return place(ear, [span])
    return [placings[0] for placings in _searched(ear, [span], past, count)]


def joined(placings: Sequence[Placing]) -> Placing:
    """Those of consecutive spans, as one."""
    onsets: list[Fraction] = []
    early, graces, length = set[int](), set[int](), Fraction(0)
    for each in placings:
        early.update(len(onsets) + key for key in each.early)
        graces.update(len(onsets) + key for key in each.graces)
        moved = {onset: length + onset for onset in set(each.onsets)}
        onsets += [moved[onset] for onset in each.onsets]
        length += each.length
    return replace(
        placings[0],
        length=length,
        onsets=onsets,
        costs=[cost for each in placings for cost in each.costs],
        early=frozenset(early),
        graces=frozenset(graces),
    )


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
    alike = (one.divisions, one.tolerance) == (two.divisions, two.tolerance)
    return bool(one.length) and alike and one.runs_into(two)


def _searched(
    ear: Ear, run: Sequence[Span], past: Sequence[Fraction], count: int
) -> list[list[Placing]]:
    """For each reading found, the placing of each span."""
    problem, marks = search_problem(ear, run, past)
    opening, is_steady = None, run[0].steady
    if is_steady is None:
        loose, tight = (search(each, until=_PREVIEW)[0] for each in (problem, _steadier(problem)))
        is_steady = bool(loose.costs[-1] - tight.costs[-1] > 2 + 0.1 * len(loose.costs))
        opening = tight if is_steady else loose
    # Steady triplets that are ruled out would be written in the tiniest values.
    if is_steady and not run[0].rules_out(3):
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
    return replace(problem, tolerance=_STEADY) if problem.tolerance == 1 else problem


def _foretaste(opening: Path, grid: Grid) -> Ints:
    """With no past to echo, the first bars borrow one from those that follow them."""
    ticks = np.unique(opening.ticks[opening.moves != LEAD])
    later: Ints = ticks[(ticks >= ticks[0] + 2 * grid.bar) & (ticks < ticks[-1] - grid.bar // 2)]
    return later


def _placing(span: Span, mark: int, first: int, grid: Grid, events: Events, path: Path) -> Placing:
    of_key = events.of_key[span.keys.start - first : span.keys.stop - first]
    ticks, bar = path.ticks[of_key], span.signature.bar_duration
    offset, length = span.offset, span.length
    if length is None:
        reach = offset + grid.quarters(int(ticks.max(initial=mark)) + 1 - mark)
        length = ceil(reach / bar) * bar - offset
    ticks = np.clip(ticks - mark, 0, grid.ticks(length))
    quarters = {tick: grid.quarters(tick) for tick in set(ticks.tolist())}
    early = path.moves[of_key] == LEAD
    shares = np.diff(path.costs, prepend=0)[of_key] / np.bincount(events.of_key)[of_key]
    return Placing(
        offset,
        length,
        [quarters[tick] for tick in ticks.tolist()],
        shares.tolist(),
        _indices(early),
        _indices(early & events.ornamental[of_key]),
        float(path.costs[-1]),
    )


def _indices(chosen: Ints) -> frozenset[int]:
    return frozenset(np.flatnonzero(chosen).tolist())
