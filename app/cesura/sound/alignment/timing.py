"""The frame of each attack, given roughly where it is: by its sound, and by the tempo around it."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from cesura.framework.tasks import stop_if_cancelled
from cesura.sound.alignment.attacks import Attacks
from cesura.sound.alignment.hearing import Hearing
from cesura.sound.decoding import Array

# The weights of what sounds between two attacks, and of keeping to the tempo.
_SOUNDING, _STEADINESS = 0.25, 0.6
# Frames added to both lengths that are compared, so that very short notes may be uneven.
_SLACK = 3.0
# How many frames an attack may move, in a first and in a second round.
_REACHES = (40, 16)
# The tempo at an attack is that of this many gaps on either side.
_TEMPO_REACH = 4


def place_attacks(
    hearing: Hearing, attacks: Attacks, order: Array, frames: Array, fixed: Mapping[int, float]
) -> Array:
    """The exact frame of each attack. `fixed` has those set by the user, by position in `order`."""
    gaps = np.array([attacks.gap(a, b) for a, b in pairwise(order.tolist())])
    for reach in _REACHES if len(gaps) else ():
        frames = _best_frames(
            hearing, attacks, order, frames, _expected(frames, gaps), reach, fixed
        )
    return frames


def fits(hearing: Hearing, attacks: Attacks, order: Array, frames: Array) -> Array:
    """How well what is heard at each attack agrees with the score, from about 0 to 1."""
    at = np.clip(np.rint(frames).astype(int), 0, len(hearing.sounding) - 4)
    begins = (hearing.beginning[at] * attacks.beginning[order]).sum(1)
    result: Array = (begins + (hearing.sounding[at + 3] * attacks.sounding[order]).sum(1)) / 2
    return result


def _expected(frames: Array, gaps: Array) -> Array:
    """The frames that each gap would take at the tempo of its neighbours."""
    reach = _TEMPO_REACH
    taken = sliding_window_view(np.pad(np.diff(frames), reach), 2 * reach + 1)
    written = sliding_window_view(np.pad(gaps, reach), 2 * reach + 1)
    paces = np.divide(taken, written, out=np.full(taken.shape, np.nan), where=written > 0)
    result: Array = gaps * np.sqrt(np.nanmedian(paces, 1) * taken.sum(1) / written.sum(1))
    return result


def _best_frames(
    hearing: Hearing,
    attacks: Attacks,
    order: Array,
    frames: Array,
    expected: Array,
    reach: int,
    fixed: Mapping[int, float],
) -> Array:
    """The frames, each within `reach` of the given one, that best fit both sound and tempo."""
    count, width = len(hearing.sounding), min(2 * reach + 1, len(hearing.sounding))
    starts = np.clip(np.rint(frames).astype(int) - reach, 0, count - width)
    span = np.arange(width)
    steps = span[:, None] - span + width - 1
    origins = np.empty((len(order), width), np.int16)
    totals = _SOUNDING * 0.3 * span
    for place, (attack, start) in enumerate(zip(order.tolist(), starts.tolist(), strict=True)):
        if place % 256 == 0:
            stop_if_cancelled()
        if place:
            # What sounds between two attacks is credited as the difference of running sums.
            earlier = int(starts[place - 1])
            held = hearing.sounding[earlier : start + width] @ attacks.sounding[order[place - 1]]
            held = _SOUNDING * (held.cumsum() - held)
            lengths = np.arange(start - earlier - width + 1, start - earlier + width)
            ways = _prices(lengths, expected[place - 1]).take(steps) + (totals - held[:width])
            origins[place] = ways.argmax(1)
            totals = ways[span, origins[place]] + held[-width:]
        totals = totals + hearing.beginning[start : start + width] @ attacks.beginning[attack] * 4
        if place in fixed:
            totals = totals - 1e3 * np.abs(start + span - fixed[place])
    last = hearing.sounding[starts[-1] : starts[-1] + width] @ attacks.sounding[order[-1]]
    chosen = [int((totals - _SOUNDING * (last - 0.3).cumsum()).argmax())]
    for place in range(len(order) - 1, 0, -1):
        chosen.append(int(origins[place, chosen[-1]]))
    result: Array = (starts + chosen[::-1]).astype(float)
    return result


def _prices(lengths: Array, expected: float) -> Array:
    """What a gap of each length costs. It grows slowly, since a fermata may be of any length."""
    ratio = np.log((np.maximum(lengths, 0) + _SLACK) / (expected + _SLACK))
    return np.where(lengths >= 0, -_STEADINESS * np.log1p((ratio / 0.15) ** 2), -1e6)
