"""Whether the harmony and the bass change at a chord, judged over a given span on either side."""

from __future__ import annotations

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from cesura.transcription.arrays import Floats, Ints

_SHAPES = ((0, 4, 7), (0, 3, 7), (0, 4, 7, 10), (0, 3, 6, 9))
_TEMPLATES = np.array(
    [
        np.isin((np.arange(12) - root) % 12, shape) / np.sqrt(len(shape))
        for shape in _SHAPES
        for root in range(12)
    ]
).T
_REACH = 16  # chords on either side among which a lower bass is looked for


def changes(pitch: Ints, held: Floats, chord: Ints, time: Floats, spans: list[Floats]) -> Floats:
    """A row for each chord. Each of `spans` has a number of seconds for each chord."""
    count, here = len(time), np.arange(len(time))
    weights = np.sqrt(np.minimum(held, 1.5))
    classes = np.bincount(12 * chord + pitch % 12, weights, 12 * count).reshape(count, 12)
    sums = np.cumsum(np.pad(classes, ((1, 0), (0, 0))), axis=0)
    low = pitch[np.flatnonzero(np.diff(chord, prepend=-1))]
    lows = sliding_window_view(np.pad(low, _REACH, "edge"), 2 * _REACH + 1) - low[:, None]
    shifts, columns = np.arange(-_REACH, _REACH + 1), []
    for span in spans:
        first, stop = (np.searchsorted(time, time + share * span) for share in (-1.08, 0.92))
        before, after = _unit(sums[here] - sums[first]), _unit(sums[stop] - sums[here])
        change = 1 - (before * after).sum(1)
        fits = [side @ _TEMPLATES for side in (before, after)]
        old, new = (fit.argmax(1) % 12 for fit in fits)
        purity = fits[0].max(1) + fits[1].max(1)
        for cue in (3 * change, 5 * purity):  # against its mean over the same spans
            total = np.cumsum(np.append(0, cue))
            columns.append(2 * (cue - (total[stop] - total[first]) / (stop - first)))
        columns += [3 * change - 1, 5 * fits[1].max(1) - 4, old == new, (new - old) % 12 == 5]
        columns += [low % 12 == new, np.log((stop - here) / (here - first + 0.5))]
        earlier = (shifts < 0) & (shifts >= (first - here)[:, None])
        later = (shifts > 0) & (shifts < (stop - here)[:, None])
        columns += [np.tanh(np.where(side, lows, 24).min(1) / 4) for side in (earlier, later)]
    return np.column_stack(columns)


def _unit(rows: Floats | Ints) -> Floats:
    result: Floats = rows / (np.linalg.norm(rows, axis=1, keepdims=True) + 1e-6)
    return result
