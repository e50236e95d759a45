"""Which frames resemble each other, at any pitch."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from cesura_analyses.harmony.frames import Array
from cesura_analyses.harmony.learned.beliefs import Beliefs
from cesura_analyses.harmony.vocabulary import KINDS

REACH = 4096
"""How many frames away a resemblance is looked for."""

# Cell features and their weights. A passage has what sounds now, in this bar, half bar and beat,
# a beat and a bar before and after, and in the bass; a moment has the nearest of these.
_PASSAGE = {0: 1.0, 2: 1.0, 3: 1.0, 4: 1.0, 6: 0.7, 10: 0.7, 7: 0.8, 11: 0.8, 1: 0.7, 16: 0.5}
_MOMENT = {0: 1.0, 4: 1.0, 10: 0.6, 1: 0.7, 17: 0.6}
_SIZES = np.array([len(KINDS), 1, 2])


class View(NamedTuple):
    """A unit vector for each frame, taken above the pitch class `anchor`. Like frames point the
    same way, and lie as far apart in pitch as their anchors do."""

    vectors: Array
    anchor: Array


class Likeness:
    def __init__(self, beliefs: Beliefs) -> None:
        self._beliefs = beliefs

    @cached_property
    def passage(self) -> View:
        return self._of_notes(_PASSAGE)

    @cached_property
    def views(self) -> list[View]:
        """The same passage; the same notes for a moment; and the same doubts in the model."""
        return [self.passage, self._of_notes(_MOMENT), self._of_beliefs()]

    def _of_notes(self, weights: dict[int, float]) -> View:
        evidence = self._beliefs.evidence
        cells = evidence.cells[..., list(weights)] * np.array(list(weights.values()), np.float32)
        return _view(cells, self._beliefs.frames.lowest % 12, 0.7 * evidence.frames[:, :5])

    def _of_beliefs(self) -> View:
        beliefs, count = self._beliefs, self._beliefs.frames.count
        chords = np.sqrt(beliefs.chords.chances).reshape(count, 12, -1)
        roots = np.linalg.norm(chords, axis=2)
        anchor = roots.argmax(axis=1)
        tonics = beliefs.keys.chances[beliefs.stretch].reshape(count, 12, 2).sum(axis=2)
        notes = 0.5 * beliefs.evidence.cells[..., :2].transpose(2, 0, 1)
        before = 0.7 * np.roll(roots, 1, axis=0)
        cells = np.stack([roots, before, np.sqrt(beliefs.basses), 0.6 * tonics, *notes], axis=2)
        rest = [chords[np.arange(count), anchor], beliefs.cut_chances]
        return _view(cells, anchor, np.column_stack([*rest, 0.3 * beliefs.evidence.frames[:, :4]]))


def _view(cells: Array, anchor: Array, rest: Array) -> View:
    count, above = len(anchor), (np.arange(12) + anchor[:, None]) % 12
    turned = cells[np.arange(count)[:, None], above].reshape(count, -1)
    vectors = np.concatenate([turned, rest], axis=1, dtype=np.float32)
    # The mean is shrunk, or else the frames of a very short piece would have no direction left.
    vectors -= vectors.sum(axis=0) / (count + 4)
    return View(vectors / np.linalg.norm(vectors, axis=1, keepdims=True), anchor)


def transposed(labels: Array, semitones: Array) -> Array:
    return np.asarray((labels + semitones[..., None] * _SIZES) % (12 * _SIZES))
