"""Played notes as columns of numbers, and which of them are struck together."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from cesura.music import Note
from cesura_analyses.quantization.engine.grid import Floats, Ints

TOGETHER = 0.025001  # seconds between keys of one chord: as for the listener, and off any MIDI tick
_WIDEST = 0.06
_SNAP = 0.035


@dataclass(frozen=True)
class KeyPresses:
    """By onset."""

    onset: Floats
    length: Floats
    pitch: Ints
    velocity: Floats

    @staticmethod
    def of(notes: Sequence[Note]) -> KeyPresses:
        return KeyPresses(
            np.array([note.onset for note in notes], float),
            np.array([note.duration for note in notes], float),
            np.array([note.pitch.midi for note in notes], int),
            np.array([note.velocity or 64 for note in notes], float),
        )

    def __len__(self) -> int:
        return len(self.onset)

    def __getitem__(self, part: slice | Ints) -> KeyPresses:
        return KeyPresses(
            self.onset[part], self.length[part], self.pitch[part], self.velocity[part]
        )

    def under(self, marker: float) -> int | None:
        """The key that a marker is on, if one is struck near enough."""
        after = int(np.searchsorted(self.onset, marker))
        near = range(max(after - 1, 0), min(after + 1, len(self)))
        nearest = min(near, key=lambda key: abs(self.onset[key] - marker), default=None)
        return None if nearest is None or abs(self.onset[nearest] - marker) > _SNAP else nearest

    def strokes(self, apart: Collection[int] = ()) -> Ints:
        """For each key, the number of its group of keys struck together.

        A key in `apart` begins a new group.
        """
        numbers, number, first, last, held = [], -1, -np.inf, -np.inf, set[int]()
        pitches = self.pitch.tolist()
        for key, onset in enumerate(self.onset.tolist()):
            again = pitches[key] in held and onset - last > 0.01
            if onset - last > TOGETHER or onset - first > _WIDEST or again or key in apart:
                number, first, held = number + 1, onset, set()
            last = onset
            held.add(pitches[key])
            numbers.append(number)
        return np.array(numbers, int)
