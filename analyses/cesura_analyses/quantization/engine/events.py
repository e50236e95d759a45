"""Keys and markers, gathered into the events that the search places."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cesura_analyses.quantization.engine.constants import FITTED as c
from cesura_analyses.quantization.engine.ear import Heard
from cesura_analyses.quantization.engine.grid import Floats, Ints
from cesura_analyses.quantization.engine.key_presses import TOGETHER, KeyPresses

_TAPPING = 0.07  # seconds by which a marker may well miss its chord


@dataclass(frozen=True)
class Events:
    """Keys struck together, and markers at which nothing is struck.

    An event without a place of its own `trails` the chord before it or `leads` into the next, at
    these costs. One that leads is written as a grace note if it is `ornamental`.
    """

    time: Floats
    of_key: Ints
    of_marker: list[int]
    heard: Heard
    trails: Floats
    leads: Floats
    ornamental: NDArray[np.bool_]

    def __len__(self) -> int:
        return len(self.time)


def gather(
    keys: KeyPresses, heard: Heard, markers: Sequence[float], apart: Collection[int], trust: float
) -> Events:
    """`markers` are in order. A key in `apart` is not joined to those before it."""
    stroke = keys.strokes(apart)
    struck = np.bincount(stroke, keys.onset) / np.bincount(stroke)
    struck = struck + 1e-9 * np.arange(len(struck))  # keys held apart may have one onset
    marked: list[float] = []
    for marker in markers:
        key = keys.under(marker)
        moment = marker if key is None else float(struck[stroke[key]])
        marked.append(max(moment, marked[-1] + 1e-6) if marked else moment)
    time = np.union1d(struck, marked)
    of_key = np.searchsorted(time, struck)[stroke]

    heard = heard.pooled(of_key, len(time))
    joins = c.heard_step * trust * heard.step[:, [0, -1]]
    trails, leads = joins[:, 0] + c.trailing, joins[:, 1] + c.leading
    # The network has counted its steps from chord to chord, and knows of no event in between.
    silent = np.bincount(of_key, minlength=len(time)) == 0
    at_marker, gap = silent[:-1] | silent[1:], np.diff(time)
    unheard = of_key[1:][(np.diff(of_key) > 0) & (np.diff(keys.onset) <= TOGETHER)]
    heard.step[unheard], heard.step[1:][silent[:-1]], trails[unheard] = 0, 0, 0
    missed = np.where(at_marker, c.trailing + (gap / _TAPPING) ** 2, np.inf)
    trails[1:] = np.where(at_marker, missed, trails[1:])
    ornamental = np.append(leads[:-1] < missed, False)
    leads = np.append(np.minimum(leads[:-1], missed), np.inf)
    return Events(
        time, of_key, np.searchsorted(time, marked).tolist(), heard, trails, leads, ornamental
    )
