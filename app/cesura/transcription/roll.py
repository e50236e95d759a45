"""Notes as columns of numbers, which is how the fitted models see them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from cesura.music import Measure, Note, TempoMap
from cesura.transcription.arrays import Floats, Ints
from cesura.transcription.listening.answers import Hearing
from cesura.transcription.listening.cues import Count, Keys
from cesura.transcription.listening.network import listen

# Ticks in a quarter note: whole numbers for 256th notes and for tuplets of up to 16.
QUARTER = 64 * 9 * 5 * 7 * 11 * 13


def ticks(time: Fraction | float) -> int:
    return round(float(time) * QUARTER)


@dataclass(frozen=True)
class Roll:
    """Notes by onset and then from low to high, without grace notes. Times are ticks.

    A key comes up at its `release`. `pedal` has a row for each time that it goes down and up.
    `clock` has two rows, ticks and the seconds at which they are heard.
    """

    midi: Ints
    onset: Ints
    release: Ints
    pedal: Ints
    clock: Floats
    velocity: Floats | None = None

    @classmethod
    def of(
        cls, notes: Sequence[Note], tempo: TempoMap, pedal: Iterable[tuple[float, float]] = ()
    ) -> Roll:
        onset = np.array([ticks(note.onset) for note in notes])
        release = onset + [ticks(note.duration) for note in notes]
        knots = sorted({-1e6, 0.0, *(float(time) for time, _ in tempo.changes), 1e6})
        clock = [[ticks(knot) for knot in knots], [tempo.seconds(knot) for knot in knots]]
        stretches = np.array(sorted((ticks(down), ticks(up)) for down, up in pedal), dtype=int)
        midi = np.clip([note.pitch.midi for note in notes], 0, 127)
        velocity = np.array([note.velocity or 64 for note in notes], float)
        return cls(midi, onset, release, stretches.reshape(-1, 2), np.array(clock), velocity)

    def __len__(self) -> int:
        return len(self.midi)

    def seconds(self, times: ArrayLike) -> Floats:
        return np.asarray(np.interp(np.asarray(times, dtype=float), *self.clock))

    @cached_property
    def played(self) -> Floats:
        """For how many seconds each key is down."""
        return np.maximum(self.seconds(self.release) - self.seconds(self.onset), 0.02)

    def heard(self, measures: Sequence[Measure]) -> Hearing:
        """What the network makes of the notes, given their bars."""
        counts = []
        for bar in (bar for bar in measures if bar.duration):
            start, end = self.seconds([ticks(bar.onset), ticks(bar.end)]).tolist()
            tempo = 60 * float(bar.duration) / (end - start)
            counts.append(Count(start, bar.time_signature, tempo, float(bar.padding), 1))
        onset, pedal = self.seconds(self.onset), self.seconds(self.pedal)
        velocity = np.full(len(self), 64.0) if self.velocity is None else self.velocity
        keys = Keys(onset, self.played, self.midi, velocity, pedal)
        return listen(keys, counts, strict=True)

    def pedal_lift(self, times: Ints) -> Ints:
        """When the pedal that is down at each time comes up, or that time if it is not down."""
        if not len(self.pedal):
            return times
        index = np.searchsorted(self.pedal[:, 0], times, side="right") - 1
        return np.where(index >= 0, np.maximum(self.pedal[index, 1], times), times)


def stack(columns: Sequence[ArrayLike]) -> Floats:
    """One row of features for each element of the columns."""
    return np.array(columns, dtype=np.float32).T
