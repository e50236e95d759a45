"""How an analyst's vocabulary and harmonic rhythm differ from what the model expects."""

from __future__ import annotations

import numpy as np

from cesura_analyses.harmony.frames import Array
from cesura_analyses.harmony.learned.beliefs import CHORD, Beliefs
from cesura_analyses.harmony.learned.features import metrical_weight
from cesura_analyses.harmony.vocabulary import KINDS

METRICAL_WEIGHTS = 5
SHAPE = (2, len(KINDS) + 2 * METRICAL_WEIGHTS)
"""Habits are counts of frames: a row that the analyst gave and a row that the model expected.

There is a column for each kind of chord, then two for each metrical weight: held and changed.
"""

# Both rows start from this count, so that a few decisions move little.
_PRIOR = 10.0


def habits_of(beliefs: Beliefs, answers: Array) -> Array:
    chords = answers[:, CHORD]
    named = np.flatnonzero(chords >= 0)
    cut = 1 + np.flatnonzero((chords[1:] >= 0) & (chords[:-1] >= 0))
    levels = np.eye(METRICAL_WEIGHTS)[metrical_weight(beliefs.frames).astype(int)[cut]].T
    kinds = (
        np.bincount(chords[named] % len(KINDS), minlength=len(KINDS)),
        beliefs.chords.chances[named].reshape(-1, len(KINDS)).sum(axis=0),
    )
    changes = (1.0 * (chords[cut] != chords[cut - 1]), beliefs.chord_changes[cut].clip(0, 1))
    rhythms = [(levels @ np.column_stack([1 - each, each])).ravel() for each in changes]
    return np.column_stack([kinds, rhythms])


def leaning(beliefs: Beliefs, habits: Array) -> Beliefs:
    """The beliefs, with the odds of each kind of chord and each change moved as the habits say."""
    lean = np.log((habits[0] + _PRIOR) / (habits[1] + _PRIOR))
    held, changed = lean[len(KINDS) :].reshape(-1, 2).T
    # A chord is one decision, however many frames it has.
    vocabulary = np.tile(lean[: len(KINDS)], 12) * beliefs.chord_changes.mean()
    rhythm = beliefs.rhythm + (changed - held)[metrical_weight(beliefs.frames).astype(int)]
    return Beliefs(
        beliefs.frames, beliefs.evidence, beliefs.heard, beliefs.tuning, vocabulary, rhythm
    )
