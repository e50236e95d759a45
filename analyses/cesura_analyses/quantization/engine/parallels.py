"""Figures that come again. They tend to do so after a whole number of beats or bars."""

from __future__ import annotations

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from cesura_analyses.quantization.engine.grid import Floats, Ints
from cesura_analyses.quantization.engine.key_presses import KeyPresses

LONGEST_LAG = 48
_CONTEXT = 3  # chords compared on either side


def resemblance(keys: KeyPresses, chord: Ints) -> Floats:
    """`[i, lag - 1]`: how much more the music around chord `i` is like that `lag` chords earlier
    than like earlier music in general."""
    starts = np.flatnonzero(np.diff(chord, prepend=-1))
    low, high = np.minimum.reduceat(keys.pitch, starts), np.maximum.reduceat(keys.pitch, starts)
    earlier = np.arange(len(starts))[:, None] - np.arange(1, LONGEST_LAG + 1)
    known, earlier = earlier >= 0, np.maximum(earlier, 0)

    size = np.log(np.bincount(chord))
    alike = np.exp(-2 * np.abs(size[:, None] - size[earlier]))
    for outline in (low, high):
        leap = np.diff(outline, prepend=outline[0])
        leap = np.sign(leap) * np.log1p(np.abs(leap))
        alike += np.exp(-2 * np.abs(leap[:, None] - leap[earlier]))
        alike += 0.5 * (outline[:, None] == outline[earlier])
    usual = (alike * known).sum(1) / np.maximum(known.sum(1), 1)
    padded = np.pad((alike - usual[:, None]) * known, ((_CONTEXT, _CONTEXT), (0, 0)))
    result: Floats = sliding_window_view(padded, 2 * _CONTEXT + 1, axis=0).mean(2) * known
    return result
