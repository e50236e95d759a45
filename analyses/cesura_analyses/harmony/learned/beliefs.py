"""What the model believes of a piece before the analyst has said anything."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from cesura_analyses.harmony.chain import softmax, sweep
from cesura_analyses.harmony.frames import Array, Frames, sums_from
from cesura_analyses.harmony.learned.features import Features
from cesura_analyses.harmony.learned.network import Heard, Tuning
from cesura_analyses.harmony.learned.outputs import Chain
from cesura_analyses.harmony.vocabulary import CHORD_TONES

CHORD, BASS, KEY = range(3)
"""The columns of an array of labels, which has a row for each frame."""

NOT_A_TONE = np.where(CHORD_TONES, 0, -50).astype(np.float32)
_CHORD_MARGIN, _KEY_MARGIN = 12, 40


class Solved:
    """A chain of chords or keys, and the probability of each state at each step."""

    def __init__(self, scores: Array, entries: Array, moves: Array, margin: int) -> None:
        self.chances, self._ahead = sweep(scores, entries, moves, margin)
        self._entries, self._moves = entries, moves

    def after(self, steps: Array, states: Array) -> Array:
        """The probabilities at those steps, if each comes after the given state."""
        scores = self._entries[steps] + self._moves[states]
        scores[np.arange(len(steps)), states] = 0
        odds = self._ahead[steps] * np.exp(scores.clip(-20, 12))
        return np.asarray(odds / odds.sum(axis=1, keepdims=True))


class Beliefs:
    """`vocabulary` is added to the score of each chord, and `rhythm` to that of each change."""

    def __init__(
        self,
        frames: Frames,
        evidence: Features,
        heard: Heard,
        tuning: Tuning,
        vocabulary: Array | float = 0.0,
        rhythm: Array | float = 0.0,
    ) -> None:
        self.frames, self.evidence, self.heard, self.tuning = frames, evidence, heard, tuning
        self._vocabulary, self.rhythm = vocabulary, np.full(frames.count, rhythm, np.float32)
        self.cuts: Array = heard.frames.cuts + self.rhythm
        lengths = np.diff(heard.firsts, append=frames.count)
        self.stretch = np.arange(len(lengths)).repeat(lengths)
        """The step of the chain of keys that each frame belongs to."""

    @cached_property
    def chords(self) -> Solved:
        tuning = self.tuning
        scores, entries = _weighted(self.heard.frames.chords, tuning.chain, tuning.alone)
        scores += self._vocabulary
        entries += tuning.change + self.rhythm[:, None]
        return Solved(scores, entries, tuning.chain * self.heard.moves, _CHORD_MARGIN)

    @cached_property
    def keys(self) -> Solved:
        tuning = self.tuning
        scores, entries = _weighted(self.heard.keys, tuning.key_chain, tuning.key_alone)
        moves = tuning.key_chain * self.heard.key_moves
        return Solved(scores, entries + tuning.key_change, moves, _KEY_MARGIN)

    @cached_property
    def basses(self) -> Array:
        return softmax(self.heard.frames.basses)

    @cached_property
    def cut_chances(self) -> Array:
        return np.asarray((1 + np.tanh(self.cuts / 2)) / 2)

    @cached_property
    def chord_changes(self) -> Array:
        return _changes(self.chords.chances)

    @cached_property
    def key_changes(self) -> Array:
        """For each frame, like `chord_changes`: about how likely it is that a new one begins."""
        return _changes(self.keys.chances[self.stretch])

    @cached_property
    def firsts(self) -> Array:
        """The frames at which the likeliest chord changes, or a likely cut brings a new bass."""
        states = self.chords.chances.argmax(axis=1)
        new_chord = np.diff(states, prepend=-1) != 0
        cuts = np.flatnonzero(new_chord | (self.cuts > self.tuning.cut))
        basses = sums_from(self.heard.frames.basses, cuts) + 100 * NOT_A_TONE[states[cuts]]
        return np.asarray(cuts[new_chord[cuts] | (np.diff(basses.argmax(axis=1), prepend=-1) != 0)])

    @cached_property
    def proposed(self) -> tuple[Array, Array]:
        """The likeliest labels, and for each frame the probability of its chord and bass."""
        firsts, count = self.firsts, self.frames.count
        lengths = np.diff(firsts, append=count)
        states = self.chords.chances[firsts].argmax(axis=1)
        chords, basses = self.of_spans(firsts, count)
        basses = softmax(basses + NOT_A_TONE[states])
        keys = self.keys.chances[self.stretch[firsts + lengths // 2]].argmax(axis=1)
        labels = np.column_stack([states, basses.argmax(axis=1), keys])
        chances = chords[np.arange(len(states)), states] * basses.max(axis=1)
        return labels.repeat(lengths, axis=0), chances.repeat(lengths)

    def of_spans(self, firsts: Array, last: int) -> tuple[Array, Array]:
        """For the spans that begin at `firsts`: each chord's probability and each bass's score."""
        frames, starts = slice(firsts[0], last), firsts - firsts[0]
        lengths = self.frames.length[frames, None].astype(np.float32)
        chords = sums_from(self.chords.chances[frames] * lengths, starts)
        chords **= self.tuning.chord_sharpness
        basses = sums_from(self.heard.frames.basses[frames] * lengths, starts)
        basses *= self.tuning.bass_sharpness / sums_from(lengths, starts)
        return chords / chords.sum(axis=1, keepdims=True), basses


def _weighted(chain: Chain, weight: float, alone: float) -> tuple[Array, Array]:
    return weight * chain.staying + alone * chain.alone, weight * chain.entering


def _changes(chances: Array) -> Array:
    return np.asarray(np.abs(np.diff(chances, axis=0, prepend=chances[:1])).sum(axis=1) / 2)


def decided_frames(answers: Array) -> Array:
    """Those with a whole label. By columns, since numpy is slow to reduce such short rows."""
    chords, basses, keys = answers.T
    return np.flatnonzero((chords | basses | keys) >= 0)
