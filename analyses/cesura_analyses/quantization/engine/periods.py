"""After how many seconds the music is like itself, and which meters that speaks for.

Accents, figures and harmonies return after whole beats and bars. Each pair of nearby chords is
compared, and the likenesses are gathered by the time between the two. A small network then judges
each possible length of bar by what is found at its halves, thirds, doubles and so on.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

import cesura_resources
from cesura_analyses.quantization.engine.grid import Floats, Ints
from cesura_analyses.quantization.engine.key_presses import KeyPresses

BAR_SECONDS = np.geomspace(0.35, 14, 28)  # the classes of length that are told apart
FINENESS = 4  # lengths that are tried for each class
SPACING = np.log(BAR_SECONDS[1] / BAR_SECONDS[0]) / FINENESS
LENGTHS = np.log(BAR_SECONDS[0]) + SPACING * (
    np.arange(FINENESS * len(BAR_SECONDS)) - (FINENESS - 1) / 2
)
_PARTS = [1 / n for n in (16, 12, 9, 8, 7, 6, 5, 4, 3, 2)] + [3 / 8, 2 / 3, 3 / 4, 1, 4 / 3, 3 / 2]
_SHIFTS = np.round(np.log([*_PARTS, 2, 3, 4]) / SPACING).astype(int)
PROBES = np.arange(len(LENGTHS))[:, None] + _SHIFTS - _SHIFTS.min()  # the lags for each length
_SHORTEST, _LAGS = LENGTHS[0] + SPACING * _SHIFTS.min(), PROBES.max() + 1

_CHORD = 0.045  # seconds within which keys are heard as one chord
_FURTHEST, _BLOCK = 112, 24  # chords
_BLOCKS_AROUND = 3


@dataclass(frozen=True)
class Periods:
    """For blocks of chords around `times`: the likenesses at each lag, and the usual `texture`."""

    times: Floats
    likeness: Floats
    texture: Floats

    def cues(self) -> Floats:
        """By block and length of bar."""
        spread = self.likeness.std(1, keepdims=True) + 0.08
        probed = np.arcsinh(self.likeness / spread)[:, PROBES].reshape(
            len(self.times), len(LENGTHS), -1
        )
        texture, length = np.broadcast_arrays(self.texture[:, None], LENGTHS[:, None])
        per_chord = length[..., :1] - texture[..., :1] - 2
        return np.concatenate([probed, texture, per_chord], axis=2, dtype=np.float32)

    def chances(self, noncommercial: bool) -> Floats:
        """By block, kind of meter and class of length."""
        states = _scores(weights("noncommercial" if noncommercial else "open"), self.cues())
        odds = np.exp(states - states.max((1, 2), keepdims=True))
        odds = odds.reshape(len(odds), -1, FINENESS, odds.shape[2]).sum(2).swapaxes(1, 2)
        chances: Floats = odds / odds.sum((1, 2), keepdims=True)
        return chances


def periods(keys: KeyPresses, pedal: Floats) -> Periods:
    opens = np.diff(keys.onset, prepend=-np.inf) > _CHORD
    first, chord = np.flatnonzero(opens), np.cumsum(opens) - 1
    time, count = keys.onset[first], len(first)
    gaps = _evened(np.log(np.diff(time, append=time[-1] + 1)))

    later = np.arange(count)[:, None] + np.arange(1, _FURTHEST + 1)
    real, later = later < count, np.minimum(later, count - 1)
    clock = np.cumsum(np.exp(gaps)) - np.exp(gaps)
    lag = np.round((np.log(np.maximum(clock[later] - clock[:, None], 1e-3)) - _SHORTEST) / SPACING)
    real &= (lag >= 0) & (lag < _LAGS)
    block = np.arange(count) // _BLOCK
    cells, shape = (block[:, None] * _LAGS + lag.astype(int))[real], (block[-1] + 1, _LAGS)

    def gathered(values: Floats | None) -> Floats:
        sums = np.bincount(cells, None if values is None else values[real], np.prod(shape))
        return _blurred(_blurred(sums.reshape(shape), _BLOCKS_AROUND).T, 1).T

    size = np.log(np.bincount(chord))
    low, high = np.minimum.reduceat(keys.pitch, first), np.maximum.reduceat(keys.pitch, first)
    classes = np.bincount(12 * chord + keys.pitch % 12, minlength=12 * count).reshape(count, 12)
    summed = np.cumsum(np.pad(classes, ((5, 4), (0, 0))), axis=0)
    windows = summed[4:] - summed[:-4]
    harmony = (windows / np.maximum(np.linalg.norm(windows, axis=1), 1)[:, None]).astype(np.float32)
    change, harmony = -(harmony[:count] * harmony[4 : count + 4]).sum(1), harmony[4 : count + 4]
    held = np.log(np.maximum.reduceat(keys.length, first) + 0.05)
    loudest = np.maximum.reduceat(keys.velocity, first)
    pressed = np.diff(np.searchsorted(pedal[:, 0], np.append(time, time[-1] + 1))) * 1.0
    cues = [_standard(each) for each in (size, -low, held, gaps, loudest, change, pressed)]
    accents = [*cues, _standard(np.sum(cues, axis=0))]
    likenesses = [accent[later] * accent[:, None] for accent in accents]

    def alike(trait: Floats) -> Floats:
        result: Floats = np.exp(-2 * abs(trait[later] - trait[:, None]))
        return result

    leaps = (np.diff(outline, prepend=outline[0]) for outline in (low, high))
    outlines = sum(alike(np.sign(leap) * np.log1p(abs(leap))) for leap in leaps)
    for figure in (outlines + alike(size), alike(low) + alike(high), 2 * alike(gaps)):
        likenesses.append(2 * _blurred(figure - figure.mean(1, keepdims=True), 3))
    likenesses.append(4 * np.einsum("ij,ikj->ik", harmony, harmony[later]) - 2)

    pairs, chords = gathered(None), _blurred(np.bincount(block), _BLOCKS_AROUND)[:, None]
    columns = [gathered(each) / (pairs + 0.05 * chords) for each in likenesses]
    likeness = np.stack([np.sqrt(pairs / chords), *columns], axis=2)
    traits = (np.minimum(gaps, 1), size, np.minimum(held - gaps, 2), pressed)
    means = [_blurred(np.bincount(block, each), _BLOCKS_AROUND) for each in traits]
    middles = np.bincount(block, time) / np.bincount(block)
    return Periods(middles, likeness.astype(np.float32), np.column_stack(means) / chords)


def _scores(layers: dict[str, Floats], states: Floats) -> Floats:
    for depth in range(len(layers) // 2):
        states = np.maximum(states, 0) if depth else states
        states = states @ layers[f"{depth}.weight"].T + layers[f"{depth}.bias"]
    return states


def _evened(gaps: Floats) -> Floats:
    """Logarithms of intervals, each drawn towards those near it in size, which undoes rubato."""
    for _ in range(2):
        around = sliding_window_view(np.pad(gaps, _BLOCK, "edge"), 2 * _BLOCK + 1)
        near = np.exp(-(((around - gaps[:, None]) / 0.25) ** 2))
        gaps = (around * near).sum(1) / near.sum(1)
    return gaps


def _standard(accent: Floats) -> Floats:
    relative = accent - _blurred(np.pad(accent, 12, "edge"), 12)[12:-12]
    spread = np.sqrt(_blurred(relative**2, 48))
    return np.clip(relative / (spread + 1e-3), -2.5, 2.5).astype(np.float32)


def _blurred(rows: Floats | Ints, reach: int) -> Floats:
    """A mean of the rows within reach, in which the nearer ones count for more."""
    padded = np.pad(rows, [(reach + 2, reach)] + [(0, 0)] * (rows.ndim - 1))
    for _ in range(2):
        sums = np.cumsum(padded, axis=0)
        padded = (sums[reach + 1 :] - sums[: -reach - 1]) / (reach + 1)
    return np.asarray(padded)


@cache
def weights(name: str) -> dict[str, Floats]:
    with np.load(cesura_resources.path("rhythm", f"{name}_meters.npz")) as stored:
        return {key: stored[key].astype(np.float32) for key in stored}
