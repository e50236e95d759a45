"""Turning spans into a problem for the search: events, pins and a guide to the tempo."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate, pairwise

import numpy as np

from cesura_analyses.quantization.engine.events import gather
from cesura_analyses.quantization.engine.key_presses import KeyPresses
from cesura_analyses.quantization.engine.prior import prior_for
from cesura_analyses.quantization.engine.search import FREE, Problem
from cesura_analyses.quantization.engine.spans import Span

_TEMPO_GUESSES = np.log([0.87, 1, 1.15])


def search_problem(
    keys: KeyPresses, run: Sequence[Span], past: Sequence[Fraction]
) -> tuple[Problem, list[int]]:
    """The problem of some closed spans in one meter, or of an open one, and the markers' ticks."""
    head, tail = run[0], run[-1]
    prior = prior_for(head.meter, head.divisions)
    grid, first = prior.grid, head.keys.start
    times = [span.start for span in run]
    marks = list(accumulate([head.offset or Fraction(0), *(s.length or Fraction(0) for s in run)]))
    if head.offset is None:
        times, marks = [head.end], [head.end_offset]
    elif head.length is not None:
        times.append(tail.end)
    ticks = [grid.ticks(mark) for mark in marks[: len(times)]]

    # The chord on the closing marker is the next span's, but tells when this one really ends.
    stop, closing = tail.keys.stop, keys.under(tail.end)
    if closing is not None and closing >= stop and (head.offset is None or head.is_closed):
        stop += int((keys[stop : stop + 24].strokes() == 0).sum())
    pinned = sorted(
        (key - first, mark + grid.ticks(position))
        for span, mark in zip(run, ticks, strict=False)
        for key, position in span.pins.items()
    )
    apart = {key for (_, a), (key, b) in pairwise(pinned) if a != b}
    events = gather(keys[first:stop], times, apart)
    pins = np.full(len(events), FREE)
    for key, tick in pinned:
        pins[events.of_key[key]] = tick
    pins[events.of_marker] = ticks
    fixed = pins != FREE
    pins[fixed] = np.maximum.accumulate(pins[fixed])

    tempo = np.log(60 / head.tempo / grid.ticks(Fraction(1)))
    guide = None
    if head.is_closed:
        means = np.log(np.diff(events.time[events.of_marker]) / np.maximum(np.diff(ticks), 1))
        which = np.searchsorted(events.of_marker, np.arange(len(events))) - 1
        guide = means[np.clip(which, 0, len(run) - 1)]
    elif head.strict or head.offset is None:
        guide = np.full(len(events), tempo)
    chords = np.array([grid.ticks(chord) for chord in past], int)
    plainness = min(head.tolerance, 1) ** 0.6
    tempos = tempo + _TEMPO_GUESSES
    return Problem(events, prior, pins, guide, tempos, chords, head.tolerance, plainness), ticks
