"""The probability of each state of a chain at each frame, given all the frames around it."""

from __future__ import annotations

import numpy as np

from cesura_analyses.harmony.frames import Array

_STRIDE_IN_MARGINS = 2
# Keeps every state reachable, and the arithmetic clear of slow subnormal numbers.
_LOWEST_SCORE, _HIGHEST_ENTRY = -20.0, 12.0


def softmax(scores: Array) -> Array:
    odds = np.exp(np.maximum(scores - scores.max(axis=-1, keepdims=True), _LOWEST_SCORE))
    return np.asarray(odds / odds.sum(axis=-1, keepdims=True))


def posteriors(scores: Array, entries: Array, moves: Array, margin: int) -> Array:
    return sweep(scores, entries, moves, margin)[0]


def sweep(scores: Array, entries: Array, moves: Array, margin: int) -> tuple[Array, Array]:
    """The forward-backward algorithm, on log scores. Gives the probability of each state, and
    how well it suits the frames from there on, whatever came before.

    Being in a state earns `scores[frame, state]`. Changing to it earns `entries[frame, state]`
    and `moves[old, state]`. Evidence is looked for at least `margin` frames away: windows that
    overlap by so much are solved side by side, which takes a fixed number of numpy calls.
    """
    count, states = scores.shape
    stride = _STRIDE_IN_MARGINS * margin
    length = min(count, stride + 2 * margin)
    starts = np.clip(np.arange(0, count, stride) - margin, 0, count - length)
    index = starts + np.arange(length)[:, None]
    change = np.exp(moves, dtype=np.float32) * (1 - np.eye(states, dtype=np.float32))
    stay = _odds(scores - scores.max(axis=1, keepdims=True))
    enter = _odds(entries.copy())
    total = np.ones((states, 1), np.float32)
    belief = np.empty((length, len(starts), states), np.float32)
    belief[0] = before = stay[starts]
    for step in range(1, length):
        now = before @ change
        now *= enter[index[step]]
        now += before
        now *= stay[index[step]]
        before = np.divide(now, now @ total, out=belief[step])
    later, back = np.ones_like(before), np.ascontiguousarray(change.T)
    ahead = np.empty_like(belief)
    for step in range(length - 1, -1, -1):
        belief[step] *= later
        later = np.multiply(later, stay[index[step]], out=ahead[step])
        later = later + (later * enter[index[step]]) @ back
        later /= later @ total
    frame = np.arange(count)
    place = frame - starts[frame // stride], frame // stride
    joint, onward = belief[place], ahead[place]
    return joint / (joint @ total), onward / (onward @ total)


def _odds(scores: Array) -> Array:
    """Overwrites `scores`: fresh arrays of this size cost more than the arithmetic."""
    scores = scores.astype(np.float32, copy=False)
    return np.asarray(np.exp(scores.clip(_LOWEST_SCORE, _HIGHEST_ENTRY, out=scores), out=scores))
