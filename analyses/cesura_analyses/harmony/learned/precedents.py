"""What the analyst has decided so far, set against what the model expected there."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cesura_analyses.harmony.frames import Array
from cesura_analyses.harmony.learned.beliefs import BASS, CHORD, KEY, Beliefs, decided_frames
from cesura_analyses.harmony.learned.likeness import REACH, Likeness, transposed
from cesura_analyses.harmony.vocabulary import CHORD_STATES, KEY_STATES, KINDS

NEIGHBOURS = 5
# Habits are taken from so many decided frames, and recent ones from about so many bars.
_HABIT_FRAMES, _RECENT_BARS = 768, 6
# Of two equally similar frames, the one that is later in the piece prevails.
_LATER = 1e-6


class Neighbours(NamedTuple):
    """The decided frames most like each frame. Arrays are by frame, view and rank.

    `labels` are theirs, moved by `shifts` to the pitch of the frame; `changes` tells whether the
    chord or bass, and whether the key, was new there.
    """

    frames: Array
    cosines: Array
    shifts: Array
    labels: Array
    changes: Array


class Precedents:
    """The evidence that `answers` give about the frames from `first` up to `last`.

    `answers` are labels, with -1 in the frames that are undecided.
    """

    def __init__(
        self, beliefs: Beliefs, likeness: Likeness, answers: Array, first: int, last: int
    ) -> None:
        self.first, self._beliefs = first, beliefs
        start = max(first - REACH, 0)
        decided = start + decided_frames(answers[start : first + REACH])
        self.neighbours = _neighbours(likeness, answers, decided, np.arange(first, last))
        near = max(int(decided.searchsorted(first)) - _HABIT_FRAMES, 0)
        frames = decided[near : near + _HABIT_FRAMES]
        said, before = answers[frames], _before(answers, frames)
        self.count = len(frames)
        self._count_chords(frames, said, before)
        self._count_keys(frames, said, before)
        self.rhythm = self._rhythm(frames, said, before, np.arange(first, last))
        """For each frame, how much more often than expected the label changed at such places."""

    def _count_chords(self, frames: Array, said: Array, before: Array) -> None:
        beliefs = self._beliefs
        own = beliefs.proposed[0][frames]
        own[:, KEY] = said[:, KEY]
        self.numerals = np.stack(
            [np.bincount(numeral(each), minlength=2 * CHORD_STATES) for each in (said, own)]
        )
        kinds = beliefs.chords.chances[frames].sum(axis=0).reshape(12, -1).sum(axis=0)
        self.kinds = _ratio(np.bincount(said[:, CHORD] % len(KINDS), minlength=len(KINDS)), kinds)
        inversions = [np.bincount(inversion(each), minlength=4) for each in (said, own)]
        self.inversions = _ratio(inversions[0], inversions[1])
        lowest = beliefs.frames.lowest[frames] % 12
        on_lowest = (said[:, BASS] == lowest).sum(), beliefs.basses[frames, lowest].sum()
        self.bass_above = float(_ratio(*(len(frames) - each for each in on_lowest)))
        new = (said != before)[:, :KEY].any(axis=1)
        self._steps = np.sort(progression(before[new], said[new]))
        self.agreement = float(((said == own).all(axis=1).sum() + 8) / (len(frames) + 10))

    def _count_keys(self, frames: Array, said: Array, before: Array) -> None:
        beliefs, keys = self._beliefs, said[:, KEY]
        expected = beliefs.keys.chances[beliefs.stretch[frames]]
        counts, new = np.bincount(keys, minlength=KEY_STATES), keys != before[:, KEY]
        self.keys = np.stack([np.log1p(counts) / 4, _ratio(counts, expected.sum(axis=0))], axis=1)
        self.left_key = int(before[new, KEY][-1]) if new.any() else -1
        self.modulating = [
            float(np.log((new.sum() + 1) / (beliefs.key_changes[frames].sum() + 1))),
            float(np.log((new.sum() + 1) / (len(frames) + 60)) / 2 + 2),
            float((expected[np.arange(len(keys)), keys].sum() + 8) / (len(keys) + 10)),
        ]

    def _rhythm(self, frames: Array, said: Array, before: Array, coming: Array) -> Array:
        beliefs, time = self._beliefs, self._beliefs.frames
        new = (said != before)[:, :KEY]
        outcomes = [new.any(axis=1), beliefs.cut_chances[frames]]
        outcomes += [new[:, CHORD], beliefs.chord_changes[frames]]
        bars = np.abs(time.start[self.first] - time.start[frames]) / time.bar[frames]
        recent = np.exp(-bars / _RECENT_BARS)
        table = np.column_stack([*outcomes, *(recent * each for each in (*outcomes, 1))])
        place = np.abs(time.offset[coming, None] - time.offset[frames]) < 1e-3
        sums = place @ table
        everywhere = np.broadcast_to(table.sum(axis=0), sums.shape)
        ratios = [_ratio(s[:, 0:8:2], s[:, 1:8:2], 1.5) for s in (sums, everywhere)]
        return np.column_stack([*ratios, sums[:, 4:6] / (sums[:, 8:] + 0.5)])

    def times_taken(self, before: Array, labels: Array) -> Array:
        """How often the analyst has gone from such a label to such another."""
        steps = progression(before, labels)
        return np.asarray(
            self._steps.searchsorted(steps, "right") - self._steps.searchsorted(steps)
        )


def numeral(labels: Array) -> Array:
    """The chord counted from the tonic, with those of minor keys after those of major ones."""
    tonic, minor = np.divmod(labels[..., KEY], 2)
    return np.asarray(
        (labels[..., CHORD] - tonic * len(KINDS)) % CHORD_STATES + minor * CHORD_STATES
    )


def inversion(labels: Array) -> Array:
    above = (labels[..., BASS] - labels[..., CHORD] // len(KINDS)) % 12
    return np.asarray(np.array([0, 1, 1, 1, 1, 1, 2, 2, 2, 3, 3, 3])[above])


def progression(before: Array, labels: Array) -> Array:
    root, kind = np.divmod(before[..., CHORD], len(KINDS))
    chord = (labels[..., CHORD] - root * len(KINDS)) % CHORD_STATES
    return np.asarray(((chord * len(KINDS) + kind) * 4 + inversion(before)) * 4 + inversion(labels))


def _ratio(said: Array, expected: Array, prior: float = 4.0) -> Array:
    return np.asarray(np.log((said + prior) / (expected + prior)))


def _before(answers: Array, frames: Array) -> Array:
    """The label before each frame, or its own where there is none."""
    before = answers[np.maximum(frames - 1, 0)]
    return np.asarray(np.where(before < 0, answers[frames], before))


def _neighbours(likeness: Likeness, answers: Array, decided: Array, coming: Array) -> Neighbours:
    shape, rows = (len(coming), len(likeness.views), NEIGHBOURS), np.arange(len(coming))
    frames, cosines, shifts = (
        np.zeros(shape, int),
        np.full(shape, -1, np.float32),
        np.zeros(shape, int),
    )
    if len(decided):
        low, high = decided[0], decided[-1] + 1
        bias = np.full(high - low, -4, np.float32)
        bias[decided - low] = _LATER * (decided - high)
        for index, (vectors, anchor) in enumerate(likeness.views):
            table = vectors[coming] @ vectors[low:high].T
            table += bias
            for rank in range(min(NEIGHBOURS, len(decided))):
                best = table.argmax(axis=1)
                frames[:, index, rank], cosines[:, index, rank] = low + best, table[rows, best]
                table[rows, best] = -4
            shifts[:, index] = anchor[coming, None] - anchor[frames[:, index]]
    said = answers[frames]
    new = said != _before(answers, frames)
    changes = np.stack([new[..., :KEY].any(axis=-1), new[..., KEY]], axis=-1)
    return Neighbours(frames, cosines, shifts, transposed(said, shifts), changes)
