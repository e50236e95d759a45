"""Turning spans into a problem for the search: events, pins and a guide to the tempo."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate, pairwise

import numpy as np

from cesura.transcription import Count
from cesura_analyses.quantization.engine.ear import Ear
from cesura_analyses.quantization.engine.events import gather
from cesura_analyses.quantization.engine.prior import prior_for
from cesura_analyses.quantization.engine.search import FREE, Problem
from cesura_analyses.quantization.engine.spans import Span

_CONTEXT = 16  # keys that are heard on either side
_NARROW_TRUST = 0.55, 0.05
_MOST_BARS = 8  # between markers that still tell the network where in its bar a key is


def search_problem(
    ear: Ear, run: Sequence[Span], past: Sequence[Fraction]
) -> tuple[Problem, list[int]]:
    """The problem of some spans in one meter, of which the last may be open, and their ticks."""
    keys, head, tail = ear.keys, run[0], run[-1]
    prior = prior_for(head.meter, head.divisions)
    grid, first = prior.grid, head.keys.start
    times = [span.start for span in run] + [tail.end] * (tail.length is not None)
    marks = list(accumulate([head.offset, *(span.length or Fraction(0) for span in run)]))
    ticks = [grid.ticks(mark) for mark in marks[: len(times)]]

    # The chord on the closing marker is the next span's, but tells when this one really ends.
    stop, closing = tail.keys.stop, keys.under(tail.end)
    if closing is not None and closing >= stop and tail.length is not None:
        stop += int((keys[stop : stop + 24].strokes() == 0).sum())
    pinned = sorted(
        (key - first, mark + grid.ticks(position))
        for span, mark in zip(run, ticks, strict=False)
        for key, position in span.pins.items()
    )
    apart = {key for (_, a), (key, b) in pairwise(pinned) if a != b}
    plainness = min(head.tolerance, 1) ** 0.6
    # Where its likeliest answers are ruled out, the network has little to say of the rest.
    on_joins, on_steps = _NARROW_TRUST if head.rules_out(3) or head.rules_out(4) else (1, 1)
    heard = ear.hear(range(first, stop), _counts(run), _CONTEXT)
    events = gather(keys[first:stop], heard, times, apart, ear.trust * on_joins)
    pins = np.full(len(events), FREE)
    for key, tick in pinned:
        pins[events.of_key[key]] = tick
    pins[events.of_marker] = ticks
    fixed = pins != FREE
    pins[fixed] = np.maximum.accumulate(pins[fixed])

    means = np.log(np.diff(events.time[events.of_marker]) / np.maximum(np.diff(ticks), 1))
    means = np.append(means, np.log(60 / tail.tempo / grid.ticks(Fraction(1))))
    which = np.searchsorted(events.of_marker, np.arange(len(events))) - 1
    guide, chords = means[np.maximum(which, 0)], np.array([grid.ticks(at) for at in past], int)
    trust = ear.trust * on_steps * min(head.tolerance, 1)  # the network expects a pianist's freedom
    return Problem(events, prior, pins, guide, chords, head.tolerance, plainness, trust), ticks


def _counts(run: Sequence[Span]) -> list[Count]:
    counts = []
    for span in run:
        bars = float((span.length or 0) / span.signature.bar_duration)
        told = bars if 0 < bars <= _MOST_BARS else None
        counts.append(Count(span.start, span.signature, span.tempo, float(span.offset), told))
    if span.length:
        ending = float((span.offset + span.length) % span.signature.bar_duration)
        counts.append(Count(span.end, span.signature, span.tempo, ending, told))
    return counts
