"""Playing that keeps perfect time, as a sequencer's does, is read off and not searched for."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from math import ceil

import numpy as np

from cesura_analyses.quantization.engine.grid import USUAL_DIVISIONS, Floats, Ints
from cesura_analyses.quantization.engine.key_presses import KeyPresses
from cesura_analyses.quantization.engine.spans import Placing, Span

# How far an onset may be from its place, in seconds: arithmetic, and fine or coarse MIDI ticks.
_TOLERANCES = (1e-6, 6e-4, 1.6e-3)
_HUMAN_ERROR = 0.02
_IN_UNISON = 1.5
_CONVINCING = 7.0  # the negative logarithm of the chance that a human is so exact

_DIVISIONS = (*range(1, 17), 20, 24, 32)
_RATIO_DENOMINATORS = (*range(1, 17), 20, 21, 24, 28)


def place_exactly(keys: KeyPresses, spans: Sequence[Span]) -> list[Placing | None]:
    """The placing of each span that keeps perfect time. Spans that all do vouch for each other."""
    found = [None if span.pins or span.tolerance > 1 else _exact(keys, span) for span in spans]
    closed = [each for each, span in zip(found, spans, strict=True) if span.keys]
    together = sum(each[1] for each in closed if each) if all(closed) else 0
    return [each[0] if each and max(each[1], together) >= _CONVINCING else None for each in found]


def _exact(keys: KeyPresses, span: Span) -> tuple[Placing, float] | None:
    onsets, pulse = keys.onset[span.keys.start : span.keys.stop], float(span.meter.pulse)
    bar = span.signature.bar_duration
    origin = span.start
    if span.length:
        seconds = (span.end - span.start) / float(span.length) * pulse
    else:
        seconds = _pulse_near(onsets, origin, 60 / span.tempo * pulse)
    divisions: Sequence[int] = _DIVISIONS
    if span.divisions != USUAL_DIVISIONS:
        divisions = [n for n in _DIVISIONS if any(most % n == 0 for most in span.divisions)]
    if seconds <= 0 or (read := _read_off((onsets - origin) / seconds, seconds, divisions)) is None:
        return None
    positions, offset, length = [at * span.meter.pulse for at in read[0]], span.offset, span.length
    if length is None:
        length = ceil((offset + max(positions, default=0) + Fraction(1, 999)) / bar) * bar - offset
    if positions and not 0 <= positions[0] <= positions[-1] <= length:
        return None
    return Placing(offset, length, positions, [0.0] * len(positions)), read[1]


def _pulse_near(onsets: Floats, origin: float, seconds: float) -> float:
    """`seconds` made precise, if it is nearly a simple multiple of the unit of exact onsets."""
    if (found := find_unit(np.sort(np.append(onsets, origin)))) is None:
        return seconds
    ratios = (Fraction(seconds / found[1]).limit_denominator(most) for most in (1, 2, 3, 4, 8))
    near = (float(ratio) * found[1] for ratio in ratios)
    return next((each for each in near if abs(each / seconds - 1) < 0.04), seconds)


def _read_off(
    pulses: Floats, seconds_per_pulse: float, divisions: Sequence[int]
) -> tuple[list[Fraction], float] | None:
    """The simplest fractions at which `pulses` lie, and the evidence that this is no accident."""
    parts = np.array(divisions)
    scaled = pulses[:, None] * parts
    miss = np.abs(scaled - np.round(scaled)) / parts * seconds_per_pulse
    for tolerance in _TOLERANCES:
        fits = miss <= tolerance
        if fits.any(1).all():
            simplest = parts[fits.argmax(1)]
            evidence = _evidence(simplest, tolerance, seconds_per_pulse)
            evidence[1:][np.diff(pulses) * seconds_per_pulse < tolerance] = _IN_UNISON
            counts = np.round(pulses * simplest).astype(int).tolist()
            fractions = list(map(Fraction, counts, simplest.tolist()))
            return fractions, float(evidence[np.abs(pulses) > 1e-6].sum())
    return None


def _evidence(parts: Ints, tolerance: float, seconds: float) -> Floats:
    """What it tells that an onset lies on a fraction of `seconds` with the denominator `parts`.

    A simple fraction is near where a human would play too, and some complex one is near anywhere.
    """
    result: Floats = -np.log(2 * tolerance * np.maximum(1 / _HUMAN_ERROR, parts**2 / seconds))
    return result


def find_unit(onsets: Floats) -> tuple[list[Fraction], float] | None:
    """Each onset in units of the commonest interval, and that unit in seconds, if all are exact."""
    tolerance = 2 * _TOLERANCES[-1]
    first = np.flatnonzero(np.diff(onsets, prepend=-np.inf) > tolerance)
    gaps = np.diff(onsets[first])
    if len(gaps) < 3 or (len(first) > 100 and find_unit(onsets[: first[50]]) is None):
        return None
    ordered = np.sort(gaps)
    alike = np.searchsorted(ordered, ordered + tolerance) - np.arange(len(gaps))
    unit = ordered[alike.argmax() :][: alike.max()].mean()

    positions = [Fraction(0)]
    precision = 1e-6 if np.ptp(ordered[alike.argmax() :][: alike.max()]) < 1e-6 else tolerance / 2
    for gap in gaps.tolist():
        slack = precision * (1 + gap / unit / alike.max())
        steps = (Fraction(round(gap / unit * parts), parts) for parts in _RATIO_DENOMINATORS)
        step = next((step for step in steps if abs(step * unit - gap) <= slack), None)
        if not step:
            return None
        positions.append(positions[-1] + step)

    of_key = np.searchsorted(first, np.arange(len(onsets)), "right") - 1
    numbers = np.array(positions, float)[of_key]
    slope, intercept = np.polyfit(numbers, onsets, 1)
    if np.abs(slope * numbers + intercept - onsets).max() > precision:
        return None
    parts = np.array([(b - a).denominator for a, b in pairwise(positions)])
    if _evidence(parts, precision, unit)[1:].sum() < _CONVINCING:
        return None
    return [positions[index] for index in of_key], float(slope)
