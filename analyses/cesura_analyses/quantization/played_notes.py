"""A performance, laid out for the engine."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cache, cached_property, lru_cache
from operator import is_

import numpy as np

from cesura import Music, Note, Performance
from cesura.music import TimeSignature
from cesura_analyses.quantization.engine.ear import Ear
from cesura_analyses.quantization.engine.grid import Floats
from cesura_analyses.quantization.engine.key_presses import KeyPresses
from cesura_analyses.quantization.engine.recurrences import Decided, Precedent, Recurrences
from cesura_analyses.quantization.engine.tempo_plan import Planner, Section
from cesura_analyses.quantization.notated_rhythm import Reading


class PlayedNotes:
    """A key is the index of a note, both in `notes` and in the columns of `keys`."""

    def __init__(self, music: Music) -> None:
        self.music = music
        self.notes = music.notes
        self.keys = KeyPresses.of(self.notes)
        self.key_of = {note.id: key for key, note in enumerate(self.notes)}
        self.pedal = np.reshape(music.pedal if isinstance(music, Performance) else (), (-1, 2))
        self._strokes = self.keys.strokes()
        self._planner = cache(lambda noncommercial: Planner(self.ear(noncommercial)))
        self.plan = lru_cache(8)(self._plan)
        self._precedents: tuple[Sequence[Reading], Mapping[int, Precedent]] = (), {}

    def ear(self, noncommercial: bool, decided: Sequence[Reading] = ()) -> Ear:
        """One that expects music which returns to be written as it is in the `decided` readings."""
        known, precedents = self._precedents
        if len(known) != len(decided) or not all(map(is_, known, decided)):
            precedents = (
                self._recurrences.precedents(map(self._decided, decided)) if decided else {}
            )
            self._precedents = decided, precedents
        return Ear(self.keys, self.pedal, noncommercial, precedents)

    def owned(self, start: float, end: float) -> range:
        """The keys of the slice between two markers. A chord under a marker goes with it, whole."""
        last = len(self.keys) if end == self.music.end else self._first_from(end)
        return range(self._first_from(start), last)

    def stroke_time(self, key: int) -> float:
        """When the first of the keys that are struck with this one is."""
        return float(self.keys.onset[np.searchsorted(self._strokes, self._strokes[key])])

    def played(self, reading: Reading) -> list[Note]:
        return [self.notes[self.key_of[id]] for id in reading.ids if id in self.key_of]

    def _plan(
        self, noncommercial: bool, stated: TimeSignature | None, markers: Sequence[float]
    ) -> list[Section]:
        return self._planner(noncommercial).plan(stated, markers)

    @cached_property
    def _recurrences(self) -> Recurrences:
        return Recurrences(self.keys)

    def _decided(self, reading: Reading) -> Decided:
        main = [
            (self.key_of[id], float(onset))
            for id, onset in zip(reading.ids, reading.onsets, strict=True)
            if id in self.key_of and id not in reading.graces
        ]
        quarters = np.array([at for _, at in main]) + float(reading.offset)
        return Decided(reading.signature, [key for key, _ in main], quarters)

    def _first_from(self, marker: float) -> int:
        key = self.keys.under(marker)
        if key is None:
            return int(np.searchsorted(self.keys.onset, marker))
        return int(np.searchsorted(self._strokes, self._strokes[key]))


class Clock:
    """Seconds to quarters and back, through the chords as they were played."""

    def __init__(self, times: Floats, positions: Floats, tempo: float) -> None:
        self.positions, chord = np.unique(positions, return_inverse=True)
        self.times = np.maximum.accumulate(np.bincount(chord, times) / np.bincount(chord))
        self.rate = tempo / 60

    def quarters(self, seconds: Floats) -> Floats:
        return _warp(seconds, self.times, self.positions, self.rate)

    def seconds(self, quarters: Floats) -> Floats:
        return _warp(quarters, self.positions, self.times, 1 / self.rate)


def _warp(times: Floats, known: Floats, positions: Floats, rate: float) -> Floats:
    """The positions of `times`, between those of `known` times and at `rate` beyond them."""
    beyond = times - np.clip(times, known[0], known[-1])
    result: Floats = np.interp(times, known, positions) + beyond * rate
    return result
