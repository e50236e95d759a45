"""Keys and markers, gathered into the events that the search places."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from cesura_analyses.quantization.engine import constants as c
from cesura_analyses.quantization.engine.accents import STRENGTHS, Accents, around, hear_accents
from cesura_analyses.quantization.engine.grid import Floats, Ints
from cesura_analyses.quantization.engine.key_presses import KeyPresses
from cesura_analyses.quantization.engine.ornaments import Joins, joins
from cesura_analyses.quantization.engine.parallels import LONGEST_LAG, resemblance
from cesura_analyses.quantization.engine.prior import MEMORY

_CHORD = 0.045  # seconds within which keys are heard as one chord
_LOUD_IS_STRONG = np.array([-0.5, 0, 0.4, 0.6, 0.7])


@dataclass(frozen=True)
class Events:
    """Keys struck together, and markers at which nothing is struck.

    The figure around an event is like the one `parallel_lag` events earlier, to the degree
    `parallel_weight`.
    """

    time: Floats
    of_key: Ints
    of_marker: list[int]
    joins: Joins
    accents: Accents
    parallel_lag: Ints
    parallel_weight: Floats

    def __len__(self) -> int:
        return len(self.time)


def gather(keys: KeyPresses, markers: Sequence[float] = (), apart: Collection[int] = ()) -> Events:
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
    of_marker = np.searchsorted(time, marked).tolist()
    return Events(time, of_key, of_marker, joins(keys, time, of_key), *_heard(keys, time, of_key))


def _heard(keys: KeyPresses, time: Floats, of_key: Ints) -> tuple[Accents, Ints, Floats]:
    count = len(time)
    if not len(keys):
        nothing = np.zeros(count)
        return Accents(np.zeros((count, len(STRENGTHS))), nothing), np.ones(count, int), nothing
    opens_chord = np.diff(keys.onset, prepend=-np.inf) > _CHORD
    chord = np.cumsum(opens_chord) - 1
    events = np.arange(count)
    of_event = chord[np.minimum(np.searchsorted(of_key, events), len(keys) - 1)]
    loudest = np.zeros(count)
    np.maximum.at(loudest, of_key, keys.velocity)
    sounds = (np.bincount(of_key, minlength=count) > 0)[:, None]

    heard = hear_accents(keys, chord)[of_event]
    louder = np.clip((loudest - around(loudest).mean(1)) / 12, -1.5, 1.5)
    costs = heard.costs - c.LOUDNESS / c.ACCENT * louder[:, None] * _LOUD_IS_STRONG

    lags = np.arange(1, LONGEST_LAG + 1)
    twins = of_key[opens_chord][np.maximum(of_event[:, None] - lags, 0)]
    usable = (events[:, None] - twins <= MEMORY) & (
        time[:, None] - time[twins] >= c.PARALLEL_NEAREST
    )
    alike = np.where(usable & sounds, resemblance(keys, chord)[of_event], -1) - 0.004 * lags
    lag = np.clip(events - twins[events, alike.argmax(1)], 1, MEMORY)
    weight = np.maximum(alike.max(1) - c.PARALLEL_LEAST, 0)
    return Accents(costs * sounds, heard.pace), lag, weight
