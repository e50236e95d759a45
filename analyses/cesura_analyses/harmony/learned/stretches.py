"""What the key network sees: the music chord by chord, so that its memory reaches further."""

from __future__ import annotations

import numpy as np

from cesura_analyses.harmony.chain import softmax
from cesura_analyses.harmony.frames import Array, Frames, sums_from
from cesura_analyses.harmony.learned.features import Features
from cesura_analyses.harmony.learned.outputs import ChordOutputs

# Columns of the features: the spelling of a sounding; what sounds in a cell, now and far around;
# the metre and the piece's ends as a stretch begins; and its rhythm and rests on average.
_SPELLING = [21, 22]
_CELLS = [0, 1, 8, 9, 12, 13, 14, 18, 19, 20, 21]
_AT_START, _ON_AVERAGE = [0, 1, 2, 16, 17, 18, 19, 20], [8, 9, 15]


def stretches(evidence: Features, frames: Frames, heard: ChordOutputs) -> tuple[Features, Array]:
    """The features of each stretch of one chord within one bar, and its first frame."""
    new_chord = np.diff(heard.chords.alone.argmax(axis=1), prepend=-1) != 0
    firsts = np.flatnonzero(new_chord | (heard.cuts > 0) | (evidence.frames[:, 0] > 0))
    weights = frames.length.astype(np.float32)
    lengths = np.add.reduceat(weights, firsts)

    def mean(values: Array) -> Array:
        rows = values.reshape(frames.count, -1) * weights[:, None]
        return np.asarray(sums_from(rows, firsts) / lengths[:, None])

    spelling = np.zeros((12 * frames.count, len(_SPELLING)), np.float32)
    spelling[evidence.sounding_cells] = evidence.soundings[:, _SPELLING]
    by_cell = (
        2 * softmax(heard.chords.alone),
        softmax(heard.basses),
        softmax(heard.keys),
        softmax(heard.tonicized),
        np.eye(12, dtype=np.float32)[frames.highest % 12],
        spelling,
        evidence.cells[..., _CELLS],
    )
    by_stretch = (
        evidence.frames[firsts][:, _AT_START],
        mean(evidence.frames[:, _ON_AVERAGE]),
        np.clip(np.log2(2 * lengths / frames.bar[firsts]), -5, 5)[:, None] / 2,
    )
    cells = np.concatenate([mean(each).reshape(len(firsts), 12, -1) for each in by_cell], axis=2)
    nothing = (evidence.soundings[:0], evidence.sounding_cells[:0])
    return Features(*nothing, cells, np.concatenate(by_stretch, axis=1, dtype=np.float32)), firsts
