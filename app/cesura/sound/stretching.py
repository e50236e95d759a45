"""Slowing sound down, or speeding it up, at the same pitch.

Overlap-add by waveform similarity (Verhelst and Roelands, ICASSP 1993): each window is taken from
near where it is due, at the place that best continues the window before.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np

from cesura.sound.decoding import Array

_HOP, _LEEWAY = 1024, 512
_WINDOW = np.hanning(2 * _HOP + 1)[:-1, None].astype(np.float32)
_HOPS_PER_BLOCK = 16


def at_speed(blocks: Iterable[Array], speed: float) -> Iterator[Array]:
    """The sound at another speed. Blocks have a row for each stereo frame."""
    if speed == 1:
        yield from blocks
        return
    hops: list[Array] = []
    for hop in _hops(iter(blocks), speed):
        hops.append(hop)
        if len(hops) == _HOPS_PER_BLOCK:
            yield np.concatenate(hops)
            hops = []
    if hops:
        yield np.concatenate(hops)


def _hops(blocks: Iterator[Array], speed: float) -> Iterator[Array]:
    """The new sound, a hop at a time. Positions count from `held`, whose start moves on."""
    held, tail = np.zeros((_LEEWAY + _HOP, 2), np.float32), None
    due, natural, end = float(_LEEWAY), _LEEWAY, np.inf
    while due < end:
        while len(held) < max(int(due) + _LEEWAY, natural) + 2 * _HOP:
            if (block := next(blocks, None)) is None:
                end, block = min(end, len(held)), np.zeros((2 * _HOP, 2), np.float32)
            held = np.concatenate([held, block])
        first = int(due) - _LEEWAY
        near = held[first : first + 2 * _LEEWAY + _HOP].sum(axis=1)
        likeness = np.correlate(near, held[natural : natural + _HOP].sum(axis=1))
        energy = np.concatenate([[0], np.cumsum(np.square(near, dtype=float))])
        likeness = likeness / np.sqrt(energy[_HOP:] - energy[:-_HOP] + 1e-9)
        best = first + (int(likeness.argmax()) if likeness.max() > 0 else _LEEWAY)
        window = held[best : best + 2 * _HOP] * _WINDOW
        if tail is not None:
            yield tail + window[:_HOP]
        tail, natural, due = window[_HOP:], best + _HOP, due + _HOP * speed
        used = min(int(due) - _LEEWAY, natural)
        held, due, natural, end = held[used:], due - used, natural - used, end - used
