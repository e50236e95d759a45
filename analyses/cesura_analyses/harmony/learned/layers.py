"""Running one fitted network with numpy. `fitting/harmony/model.py` is the same for training.

Each frame has a row of channels for each pitch class, and all twelve share their weights: a
circular convolution looks across the pitch classes, and a gated running mean along time. What is
learned in one key is therefore known in all.
"""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from cesura import report_progress
from cesura_analyses.harmony.frames import Array, sums_from
from cesura_analyses.harmony.learned.features import Features

Weights = Mapping[str, Array]

INTERVALS = (np.arange(12)[:, None] - np.arange(12)) % 12
"""`INTERVALS[a, b]` is how far pitch class `a` lies above `b`."""

_ANGLES = np.outer(np.arange(12), np.arange(12)) * np.pi / 6
COSINES, SINES = np.cos(_ANGLES).astype(np.float32), np.sin(_ANGLES).astype(np.float32)
"""Their sum is the Hartley transform, under which a convolution takes a sixth of the work."""

LONGEST_MEMORY = 0.98
"""The most of a running mean that outlasts a frame."""

# Long music is run in overlapping windows, which stay in the processor's cache.
_STRIDE, _MARGIN = 640, 32


def run(weights: Weights, evidence: Features) -> Array:
    """The outputs, by frame, pitch class and channel."""
    inputs = _embedded(weights, evidence)
    names = sorted(key.removesuffix(".up.bias") for key in weights if key.endswith(".up.bias"))
    blocks = [(_Across(weights, f"{n}.across"), _Linear(weights, f"{n}.up")) for n in names]
    last, head = _Across(weights, "across"), _Linear(weights, "head")
    outputs = np.empty((len(inputs), 12, len(weights["head.bias"])), np.float32)
    for first in range(0, len(inputs), _STRIDE):
        report_progress(first, len(inputs))
        start = max(first - _MARGIN, 0)
        x = inputs[start : first + _STRIDE + _MARGIN].transpose(1, 0, 2).copy()
        for across, up in blocks:
            direct, gates, values = up.in_parts(across(x), 3)
            x += direct
            _add_memory(x, gates, values)
        y = head(last(x[:, first - start :][:, :_STRIDE]))
        outputs[first : first + _STRIDE] = y.transpose(1, 0, 2)
    return outputs


class _Linear:
    def __init__(self, weights: Weights, name: str) -> None:
        self._matrix = np.ascontiguousarray(weights[f"{name}.weight"].T)
        self._bias = weights[f"{name}.bias"]

    def __call__(self, x: Array) -> Array:
        return self.in_parts(x, 1)[0]

    def in_parts(self, x: Array, count: int) -> list[Array]:
        parts = []
        for matrix, bias in zip(
            np.split(self._matrix, count, 1), np.split(self._bias, count), strict=True
        ):
            y = x.reshape(-1, x.shape[-1]) @ matrix
            y += bias
            parts.append(y.reshape(*x.shape[:-1], -1))
        return parts


class _Across:
    """Takes arrays by pitch class, frame and channel."""

    def __init__(self, weights: Weights, name: str) -> None:
        kernel, self._bias = weights[f"{name}.kernel"], weights[f"{name}.bias"]
        self._even, self._odd = (np.tensordot(wave / 12, kernel, 1) for wave in (COSINES, SINES))

    def __call__(self, x: Array) -> Array:
        x = x * (1 / np.sqrt(np.einsum("ptc,ptc->pt", x, x) / x.shape[-1] + 1e-5))[..., None]
        spectrum = _transformed(x)
        mixed = spectrum @ self._even
        mixed[1:] -= spectrum[:0:-1] @ self._odd[1:]
        mixed[0] += self._bias
        y = _transformed(mixed)
        y += x
        return np.asarray(np.maximum(y, 0, out=y))


def _transformed(x: Array) -> Array:
    return np.asarray((COSINES + SINES) @ x.reshape(12, -1)).reshape(x.shape)


def _embedded(weights: Weights, evidence: Features) -> Array:
    x = _Linear(weights, "cells")(evidence.cells)
    x += _Linear(weights, "frames")(evidence.frames)[:, None]
    if len(evidence.soundings):
        notes = np.maximum(_Linear(weights, "notes.0")(evidence.soundings), 0)
        firsts = np.flatnonzero(np.diff(evidence.sounding_cells, prepend=-1))
        heard = np.tanh(sums_from(_Linear(weights, "notes.2")(notes), firsts))
        x.reshape(-1, x.shape[-1])[evidence.sounding_cells[firsts]] += heard
    return x


def _add_memory(x: Array, gates: Array, values: Array) -> None:
    """Add the running mean of the earlier frames to half of the channels, and of the later
    frames to the other half."""
    half = x.shape[-1] // 2
    gates *= 0.5
    np.tanh(gates, out=gates)
    gates += 1
    gates *= LONGEST_MEMORY / 2
    values -= gates * values
    kept, means = (both_ways(each) for each in (gates, values))
    for keep, before, mean in zip(kept[1:], means, means[1:], strict=False):
        keep *= before
        mean += keep
    x[:, 1:, :half] += means[:-1, :, :half].transpose(1, 0, 2)
    x[:, :-1, half:] += means[-2::-1, :, half:].transpose(1, 0, 2)[:, : x.shape[1] - 1]


def both_ways(x: Array) -> Array:
    """Time comes first, and runs backwards for the second half of the channels."""
    half, by_time = x.shape[-1] // 2, x.swapaxes(0, 1)
    turned = np.empty(by_time.shape, x.dtype)
    turned[..., :half], turned[..., half:] = by_time[..., :half], by_time[::-1, ..., half:]
    return turned
