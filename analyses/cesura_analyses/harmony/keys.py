"""Local keys, from scores for each frame and from the analyst's decisions."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from cesura.tonal import Key
from cesura_analyses.harmony.chain import posteriors
from cesura_analyses.harmony.decisions import Decision
from cesura_analyses.harmony.frames import Array, Frames
from cesura_analyses.harmony.speller import Speller
from cesura_analyses.harmony.vocabulary import KEY_STATES, key_state

_MARGIN = 32
_FORBIDDEN = -50.0
_HEAD_START, _SURE_BARS, _FADING_BARS = 0.5, 2, 12


class KeyPath:
    """The key of each frame. `scores` and `entries` are as `posteriors` takes them."""

    def __init__(
        self,
        frames: Frames,
        speller: Speller,
        scores: Array,
        entries: Array,
        decisions: Sequence[Decision],
    ) -> None:
        steered = scores + _pull_of_set_keys(frames, scores, decisions)
        settled = np.full(frames.count, -1)
        for decision in decisions:
            settled[decision.first : decision.last] = decision.key
        known = np.flatnonzero(settled >= 0)
        steered[known] = _FORBIDDEN
        steered[known, settled[known]] = 0
        self._chances = posteriors(steered, entries, np.zeros((KEY_STATES, KEY_STATES)), _MARGIN)
        self._speller = speller
        self.states = self._chances.argmax(axis=1)
        self.tonics = speller.tonics(self.states)
        runs = np.cumsum(np.diff(self.states, prepend=0) != 0)
        for decision in decisions:
            if decision.set_key:
                self.tonics[runs == runs[decision.first]] = decision.set_key.tonic

    def at(self, frame: int) -> Key:
        return Key(int(self.tonics[frame]), bool(self.states[frame] % 2))

    def ranked(self, first: int, last: int) -> list[Key]:
        return ranked_keys(self.at((first + last) // 2), self._chances[first:last])


def ranked_keys(best: Key, chances: Array) -> list[Key]:
    """All keys, by their `chances` in some frames, and spelled to go with the `best`."""
    keys = [best]
    for state in np.argsort(-chances.sum(axis=0)).tolist():
        flattest = min(max(best.signature, -1), 2) - 6 + 3 * (state % 2)
        if state != key_state(best):
            keys.append(Key(flattest + (7 * (state // 2) - flattest) % 12, bool(state % 2)))
    return keys


def _pull_of_set_keys(frames: Frames, scores: Array, decisions: Sequence[Decision]) -> Array:
    """A key that the analyst sets displaces the model's for a few bars.

    After that it lasts until the notes speak against it more than they did where it was set.
    """
    pull = np.zeros_like(scores)
    chosen = [decision for decision in decisions if decision.set_key]
    limits = [*(decision.first for decision in chosen[1:]), frames.count]
    for decision, limit in zip(chosen, limits, strict=False):
        displaced = scores[decision.first : decision.last].sum(axis=0).argmax()
        if displaced != decision.key and decision.last < limit:
            after = slice(decision.first, limit)
            bars = (frames.start[after] - frames.start[decision.last]) / frames.bar[after]
            deficit = np.maximum(scores[after, displaced] - scores[after, decision.key], 0)
            fading = deficit[bars < 0].mean() * np.exp(-bars.clip(0) / _FADING_BARS)
            needed = np.where(bars < _SURE_BARS, deficit, fading)
            pull[after, decision.key] = needed + _HEAD_START * (bars < _FADING_BARS)
    return pull
