"""The attacks of a score: how each should sound, and which can follow which."""

from __future__ import annotations

import math
from collections import defaultdict
from copy import copy
from functools import cache
from itertools import pairwise

import numpy as np

from cesura.music import Score
from cesura.sound.alignment.hearing import LOWEST, PITCHES, column_of, contrast
from cesura.sound.decoding import Array

# A note that has ended still rings for about this many attacks, in a hall or under the pedal.
_RINGING = 0.45


class Attacks:
    """The moments at which notes begin, in written order.

    `beginning` and `sounding` have a row for each, to compare with those of a `Hearing`.
    """

    def __init__(self, score: Score, partials: tuple[float, ...]) -> None:
        self.score = score
        notes = [note for note in score.notes if not note.is_grace]
        self.onsets = sorted({note.onset for note in notes})
        self.quarters = np.array([float(onset) for onset in self.onsets])
        firsts = np.searchsorted(self.quarters, [float(note.onset) - 1e-9 for note in notes])
        lasts = np.searchsorted(self.quarters, [float(note.end) - 1e-9 for note in notes])
        struck, held = np.zeros((2, len(self.onsets), 128), np.float32)
        for note, first, last in zip(notes, firsts, lasts, strict=True):
            midi = min(max(note.pitch.midi, 0), 127)
            struck[first, midi], held[first:last, midi] = 1, 0.7
        held = np.maximum(held, struck)
        for index in range(1, len(held)):
            np.maximum(held[index], _RINGING * held[index - 1], out=held[index])
        self.beginning, self.sounding = (
            _normalized(each @ _spectra(partials)) for each in (struck, held)
        )
        self.bars = (
            np.searchsorted([float(bar.onset) - 1e-9 for bar in score.measures], self.quarters) - 1
        )
        self.leaps, self.endings = self._leaps_and_endings()

    def __len__(self) -> int:
        return len(self.onsets)

    def backwards(self) -> Attacks:
        """The attacks in reverse: the same chords and key, but not the recorded piece."""
        other = copy(self)
        other.beginning, other.sounding = self.beginning[::-1].copy(), self.sounding[::-1].copy()
        other.leaps, other.endings = {}, {len(self) - 1}
        return other

    def gap(self, one: int, other: int) -> float:
        """The quarters from an attack to the one that is played next."""
        if other == one + 1 or (one, other) not in self.leaps:
            return max(float(self.quarters[other] - self.quarters[one]), 0.0) or 1.0
        return self.leaps[one, other]

    def _leaps_and_endings(self) -> tuple[dict[tuple[int, int], float], set[int]]:
        """The leaps that repeats and jumps allow, with their lengths, and where one may stop."""
        in_bar = defaultdict(list)
        for index, bar in enumerate(self.bars.tolist()):
            in_bar[bar].append(index)
        leaps: dict[tuple[int, int], float] = {}
        endings = {len(self) - 1}
        for order in self.score.playing_order(), self.score.playing_order(repeats=False):
            played, now = [], 0.0
            for bar in order.bars:
                played += [(i, now + self.quarters[i] - bar.onset) for i in in_bar[bar.index]]
                now += float(bar.duration)
            leaps |= {(a, b): float(u - t) for (a, t), (b, u) in pairwise(played) if b != a + 1}
            endings |= {index for index, _ in played[-1:]}
        return leaps, endings


@cache
def _spectra(partials: tuple[float, ...]) -> Array:
    """For each MIDI number, the semitones in which it is heard."""
    spectra = np.zeros((128, PITCHES), np.float32)
    for midi in range(128):
        if len(partials) == 1:
            spectra[midi, column_of(midi)] = 1
            continue
        for number, strength in enumerate(partials, 1):
            column = midi + round(12 * math.log2(number)) - LOWEST
            # The transform cannot tell low semitones apart, and hears each in its neighbours too.
            blur = min(0.8, 2 ** ((18 - column) / 9))
            for step, share in (-1, blur), (0, 1), (1, blur):
                if 0 <= column + step < PITCHES:
                    spectra[midi, column + step] += strength * share
    return spectra


def _normalized(rows: Array) -> Array:
    rows = contrast(np.sqrt(rows) * 0.5 + rows * 0.5)
    result: Array = rows / (np.linalg.norm(rows, axis=1, keepdims=True) + 1e-6)
    return result
