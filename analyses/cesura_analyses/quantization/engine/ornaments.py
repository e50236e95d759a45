"""What it costs for an event to have no place of its own: spread chords, graces and trills."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from cesura_analyses.quantization.engine import constants as c
from cesura_analyses.quantization.engine.grid import Floats, Ints
from cesura_analyses.quantization.engine.key_presses import TOGETHER, KeyPresses

_SLOWEST_TRILL = 0.13  # seconds a note


@dataclass(frozen=True)
class Joins:
    """For each event, the cost of trailing the chord before it and of leading into the next.

    One that leads is written as a grace note if it is `ornamental`, and else in that chord.
    """

    trails: Floats
    leads: Floats
    ornamental: NDArray[np.bool_]


def joins(keys: KeyPresses, time: Floats, of_key: Ints) -> Joins:
    count = len(time)
    bounds = np.searchsorted(of_key, np.arange(count + 1)).tolist()
    pitches = [keys.pitch[first:last].tolist() for first, last in pairwise(bounds)]
    size = np.diff(bounds)
    release, loudest, trilled = np.full(count, -np.inf), np.zeros(count), np.ones(count, bool)
    np.maximum.at(release, of_key, keys.onset + keys.length)
    np.maximum.at(loudest, of_key, keys.velocity)
    np.logical_and.at(trilled, of_key, _in_trill(keys))

    # From here on, arrays are of each event with the next.
    gap = np.maximum(np.diff(time), 1e-3)
    pairs = list(pairwise(pitches))
    apart = np.array([min((abs(a - b) for a in x for b in y), default=99) for x, y in pairs])
    rising = np.array([bool(x and y) and 2 < max(y) - max(x) <= 12 for x, y in pairs], bool)
    held, stepwise, extra = release[:-1] > time[1:] + 0.03, apart <= 2, size[:-1] - 1

    spread = c.SPREAD + c.SPREAD_SLOPE * np.log(np.maximum(gap, TOGETHER) / 0.035)
    spread += c.SPREAD_RELEASED * (~held & (gap > 0.04)) - c.SPREAD_RISING * rising
    spread += c.SPREAD_STEPWISE * stepwise + 4 * (apart == 0)
    # A marker with no key under it may just have been tapped a little off.
    at_marker = (size[:-1] == 0) | (size[1:] == 0)
    spread = np.where(at_marker, np.minimum(1.5 + (gap / 0.07) ** 2, spread + 3), spread)

    grace = c.GRACE + c.GRACE_SLOPE * np.log(np.maximum(gap / c.GRACE_LONGEST, 1))
    grace += c.GRACE_LEAP * ~stepwise + 2 * extra
    grace = np.where(trilled[:-1], np.minimum(grace, c.TRILL), grace)
    faint = loudest[:-1] < 0.55 * (np.median(keys.velocity) if len(keys) else 0)
    grace = np.minimum(grace, c.SLIP - c.SLIP_FAINT * faint + 3 * extra)
    rolled = (held | rising) & ~stepwise & (gap < 0.2)
    return Joins(
        trails=np.append(np.inf, spread),
        leads=np.append(np.minimum(spread, grace), np.inf),
        ornamental=np.append(~rolled & (gap > 0.045) & ~(at_marker & (gap < 0.1)), False),
    )


def _in_trill(keys: KeyPresses) -> NDArray[np.bool_]:
    """Which keys belong to a quick alternation of two neighbours, its first note aside."""
    onsets, pitches = keys.onset.tolist(), keys.pitch.tolist()
    runs: list[list[int]] = []
    live: list[list[int]] = []
    for key, (onset, pitch) in enumerate(zip(onsets, pitches, strict=True)):
        live = [run for run in live if onset - onsets[run[-1]] < _SLOWEST_TRILL]
        neighbours = [run for run in live if 0 < abs(pitch - pitches[run[-1]]) <= 2]
        going = [run for run in neighbours if len(run) == 1 or pitches[run[-2]] == pitch]
        if going:
            max(going, key=len).append(key)
        else:
            runs.append([key])
            live.append(runs[-1])
    trilled = np.zeros(len(keys), bool)
    for run in runs:
        if len(run) >= 4:
            trilled[run[1:]] = True
    return trilled
