"""Running the network: recurrent layers that read the keys forwards and backwards.

`fitting/rhythm/model.py` is the same network in the form that is trained.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

import numpy as np
from threadpoolctl import ThreadpoolController

from cesura.transcription.arrays import Floats
from cesura.transcription.listening.answers import SIZES, Hearing
from cesura.transcription.listening.cues import Count, Keys, cues
from cesura.transcription.weights import weights

_WINDOW, _MARGIN = 384, 48  # keys that are read at once, and those at each edge that are context
_WINDOWS_AT_ONCE = 16


def listen(
    keys: Keys, counts: Sequence[Count], *, strict: bool = False, noncommercial: bool = True
) -> Hearing:
    """What the keys sound like, given one or more `counts` of their meter, tempo and barlines.

    `strict` says that the onsets have been quantized. Without `noncommercial`, the weights that
    were fitted on real playing, which may not be used commercially, are left unread.

    >>> from cesura.music import TimeSignature
    >>> onset, pitch = np.repeat([0.0, 0.5, 1.0], 2), np.array([43, 71, 48, 72, 36, 76])
    >>> keys = Keys(onset, np.full(6, 0.4), pitch, np.full(6, 64.0), np.zeros((0, 2)))
    >>> (listen(keys, [Count(0, TimeSignature("3/4"), 120)]).staff.argmin(1) + 1).tolist()
    [2, 1, 2, 1, 2, 1]
    """
    if not len(keys.onset):
        return Hearing(**{name: np.zeros((0, size)) for name, size in SIZES.items()})
    rows, order = cues(keys, counts, strict)
    # The matrices are small: threads gain nothing on them, and on a busy machine cost tenfold.
    with _threads().limit(limits=1, user_api="blas"):
        scores = _scores("noncommercial" if noncommercial else "open", rows)
    parts = np.split(scores[np.argsort(order)], np.cumsum(list(SIZES.values()))[:-1], axis=1)
    return Hearing(**{name: _costs(part) for name, part in zip(SIZES, parts, strict=True)})


def _scores(name: str, rows: Floats) -> Floats:
    """Long music is cut into overlapping windows, which are read side by side."""
    count, length = len(rows), min(len(rows), _WINDOW)
    windows = -(-(count - length) // (_WINDOW - 2 * _MARGIN)) + 1
    starts = np.linspace(0, count - length, windows).astype(int)
    borders = [0, *((starts[:-1] + starts[1:] + length) // 2), count]
    kept, layers = [], weights(name)
    for first in range(0, windows, _WINDOWS_AT_ONCE):
        some = starts[first : first + _WINDOWS_AT_ONCE]
        states = _states(name, rows[np.arange(length)[:, None] + some])
        for column, start in enumerate(some):
            low, high = borders[first + column : first + column + 2]
            kept.append(states[low - start : high - start, column])
    hidden = np.maximum(_linear(layers, "mix", np.concatenate(kept)), 0)
    return _linear(layers, "answers", hidden)


def _states(name: str, rows: Floats) -> Floats:
    layers = weights(name)
    states = np.maximum(_linear(layers, "entry", rows), 0)
    for depth in range(sum(each.endswith("weight_hh_l0") for each in layers)):
        states += _recurrent(*_gates(name, f"layers.{depth}"), _normal(states))
    return _normal(states)


@cache
def _gates(name: str, layer: str) -> tuple[Floats, Floats, Floats]:
    """The weights of a layer's inputs and of its feedback, and its bias, in each direction."""

    def both(part: str) -> Floats:
        return np.stack([weights(name)[f"{layer}.{part}_l0{way}"].T for way in ("", "_reverse")])

    # A logistic gate is a tanh at half the slope, so one call serves all four gates.
    slope = np.repeat(np.array([0.5, 0.5, 1, 0.5], np.float32), both("weight_hh").shape[1])
    driving, feedback = (np.ascontiguousarray(both(f"weight_{of}") * slope) for of in ("ih", "hh"))
    return driving, feedback, (both("bias_ih") + both("bias_hh")) * slope


def _recurrent(driving: Floats, feedback: Floats, bias: Floats, inputs: Floats) -> Floats:
    """A long short-term memory in each direction. Inputs are by time, window and channel."""
    length, windows, width = inputs.shape
    size = width // 2
    driven = inputs.reshape(-1, width) @ driving + bias[:, None]
    forwards, backwards = driven.reshape(2, length, windows, -1)
    state, cell = np.zeros((2, 2, windows, size), np.float32)
    outputs = np.empty(inputs.shape, np.float32)
    for step in range(length):
        gates = state @ feedback
        gates[0] += forwards[step]
        gates[1] += backwards[-1 - step]
        np.tanh(gates, out=gates)
        opened = 0.5 * gates + 0.5
        cell *= opened[..., size : 2 * size]
        cell += opened[..., :size] * gates[..., 2 * size : 3 * size]
        state = opened[..., 3 * size :] * np.tanh(cell)
        outputs[step, :, :size], outputs[-1 - step, :, size:] = state
    return outputs


def _linear(layers: dict[str, Floats], name: str, inputs: Floats) -> Floats:
    flat = inputs.reshape(-1, inputs.shape[-1]) @ layers[f"{name}.weight"].T
    result: Floats = (flat + layers[f"{name}.bias"]).reshape(*inputs.shape[:-1], -1)
    return result


def _normal(states: Floats) -> Floats:
    result: Floats = (states - states.mean(-1, keepdims=True)) / np.sqrt(
        states.var(-1, keepdims=True) + 1e-5
    )
    return result


def _costs(scores: Floats) -> Floats:
    behind = scores.max(1, keepdims=True) - scores
    result: Floats = behind + np.log(np.exp(-behind).sum(1, keepdims=True))
    return result


@cache
def _threads() -> ThreadpoolController:
    return ThreadpoolController()
