"""How strong a beat each chord sounds like, from its weight, its bass and the change of harmony.

A small network, fitted on scores, sorts chords by the length of the metrical unit that begins on
them, measured in the usual interval between the chords around.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

import cesura_resources
from cesura_analyses.quantization.engine.grid import Floats, Ints
from cesura_analyses.quantization.engine.key_presses import KeyPresses

# The logarithm of that length, at the centre of each class.
STRENGTHS = np.log(2) * np.arange(5)
_REACH = 8


@cache
def _weights() -> dict[str, Floats]:
    with np.load(cesura_resources.path("rhythm", "accents.npz")) as stored:
        return dict(stored)


@dataclass(frozen=True)
class Accents:
    """For each event, the cost of each of `STRENGTHS`, and the logarithm of the usual interval."""

    costs: Floats
    pace: Floats

    def __getitem__(self, events: Ints) -> Accents:
        return Accents(self.costs[events], self.pace[events])

    def cost(self, event: Ints | int, log_span: Floats) -> Floats:
        """Of events that begin a metrical unit whose seconds have the logarithm `log_span`."""
        strength = np.clip((log_span - self.pace[event]) / STRENGTHS[1], 0, len(STRENGTHS) - 1.001)
        below = strength.astype(int)
        low, high = self.costs[event, below], self.costs[event, below + 1]
        result: Floats = low + (strength - below) * (high - low)
        return result


def hear_accents(keys: KeyPresses, chord: Ints) -> Accents:
    """`chord` numbers the chord of each key, from 0 and without gaps."""
    fitted = _weights()
    cues, pace = describe(keys, chord)
    hidden = np.maximum(cues @ fitted["hidden"] + fitted["hidden_bias"], 0)
    score = hidden @ fitted["output"] + fitted["output_bias"]
    costs = np.log(np.exp(score).sum(1, keepdims=True)) - score + fitted["log_share"]
    return Accents(costs, np.log(pace))


def describe(keys: KeyPresses, chord: Ints) -> tuple[Floats, Floats]:
    """The network's input for each chord, and the usual interval there."""
    starts = np.flatnonzero(np.diff(chord, prepend=-1))
    time = keys.onset[starts]
    gaps = np.diff(time, append=2 * time[-1] - time[-2]) if len(time) > 1 else np.ones(1)
    pace = np.maximum(np.median(around(gaps), axis=1), 1e-3)
    size = np.log(np.bincount(chord))
    low = np.minimum.reduceat(keys.pitch, starts) / 12
    high = np.maximum.reduceat(keys.pitch, starts) / 12
    longest = np.log(np.clip(np.maximum.reduceat(keys.length, starts) / pace, 0.7, 8))

    cues = []
    for column in (size, low, high, longest):
        relative = np.clip(around(column) - column[:, None], -1.5, 1.5)
        cues += [relative[:, _REACH + shift] for shift in (-3, -2, -1, 1, 2, 3)]
        for side in (relative[:, :_REACH], relative[:, _REACH + 1 :]):
            cues += [side.mean(1), side.min(1), side.max(1)]

    classes = np.zeros((len(time), 12))
    np.add.at(classes, (chord, keys.pitch % 12), 1)
    sums = np.cumsum(np.pad(classes, ((_REACH + 1, _REACH), (0, 0))), axis=0)
    here = np.arange(len(time)) + _REACH
    changes = []
    for width in (1, 2, 3, 4, 6, 8):
        before, after = sums[here] - sums[here - width], sums[here + width] - sums[here]
        norms = np.linalg.norm(before, axis=1) * np.linalg.norm(after, axis=1)
        changes.append(1 - (before * after).sum(1) / np.maximum(norms, 1e-9))
    for change in changes:
        near = around(change)
        cues += [3 * (change - near[:, _REACH + shift]) for shift in (-1, 1)]
        cues.append(3 * (change - near.mean(1)))
    return np.stack(cues, axis=1), pace


def around(column: Floats) -> Floats:
    """Each value with its neighbours on either side."""
    return sliding_window_view(np.pad(column, _REACH, "reflect"), 2 * _REACH + 1)
