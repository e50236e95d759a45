"""The notes and bars of a score as arrays, with an entry for each *moment* at which notes begin."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cesura import Score
from cesura_analyses.structure.voices import accompanied_voices

Array = NDArray[Any]
EPSILON = 1e-4


class Bar(NamedTuple):
    """In quarters. `padding` is what an upbeat lacks; `after_sign` holds after a repeat sign."""

    onset: float
    duration: float
    padding: float
    numerator: int
    denominator: int
    after_sign: bool

    @property
    def full(self) -> float:
        return 4 * self.numerator / self.denominator

    @property
    def beat(self) -> float:
        is_compound = self.numerator > 3 and self.numerator % 3 == 0
        return (12 if is_compound else 4) / self.denominator


class Surface:
    """`notes` has a row for each attack: onset, duration, MIDI number and diatonic step."""

    def __init__(self, notes: Array, bars: Sequence[Bar]) -> None:
        onset, duration, midi, step = notes.T
        self.time, moment = np.unique(onset, return_inverse=True)
        self.count = len(self.time)
        self.end = max(bars[-1].onset + bars[-1].duration, self.time[-1] + EPSILON)
        self.attacks = np.bincount(moment)
        self.mean_pitch = np.bincount(moment, midi) / self.attacks
        release = np.zeros(self.count)
        np.maximum.at(release, moment, onset + duration)
        self.step = np.diff(self.time, append=self.end)
        self.silence = np.maximum(self.time + self.step - np.maximum.accumulate(release), 0)

        spans = np.maximum(self.at(onset + duration, clip=False) - moment, 1)
        note = np.repeat(np.arange(len(spans)), spans)
        heard_at = np.arange(len(note)) - np.repeat(spans.cumsum() - spans - moment, spans)
        order = np.lexsort((midi[note], heard_at))
        self.voices = np.bincount(heard_at)
        last = self.voices.cumsum() - 1
        top, bass = note[order[last]], note[order[last - self.voices + 1]]
        self.top, self.bass = midi[top].astype(int), midi[bass].astype(int)
        self.top_step, self.bass_step = step[top].astype(int), step[bass].astype(int)
        self.top_length, self.bass_length = duration[top], duration[bass]
        self.top_moves = moment[top] == np.arange(self.count)
        self.bass_moves = moment[bass] == np.arange(self.count)
        self._read(bars)

    def at(self, times: Any, *, clip: bool = True) -> Any:
        """The first moment at or after each time."""
        found = np.searchsorted(self.time, np.asarray(times, float) - EPSILON)
        return np.minimum(found, self.count - 1) if clip else found

    def total(self, values: Array, start: Array, end: Array) -> Array:
        """The sum of `values` over the moments from each `start` up to its `end`."""
        sums = np.append(0, np.cumsum(values))
        return np.asarray(sums[self.at(end, clip=False)] - sums[self.at(start, clip=False)])

    def most(self, values: Array, start: Array, end: Array) -> Array:
        """Likewise the greatest, or the next moment's value where there is none."""
        edges = np.stack([self.at(start, clip=False), self.at(end, clip=False)], 1).ravel()
        return np.maximum.reduceat(np.append(values, 0), edges)[::2]

    def _read(self, bars: Sequence[Bar]) -> None:
        table = np.array([(b.onset, b.padding, b.full, b.beat) for b in bars])
        index = np.maximum(np.searchsorted(table[:, 0], self.time + EPSILON) - 1, 0)
        onset, padding, self.bar, self.beat = table[index].T
        self.offset = self.time - onset + padding
        halves = np.where(np.round(self.bar / self.beat) % 2, self.bar, self.bar / 2)
        thirds = np.isclose(np.log2(self.beat) % 1, np.log2(1.5))
        levels = (self.bar, halves, self.beat, self.beat / np.where(thirds, 3, 2))
        self.strength = np.sum([(self.offset + EPSILON) % n < 2 * EPSILON for n in levels], 0)
        """4 on a downbeat, 3 in the middle of a bar, 2 on another beat, 1 on its division."""
        downbeats = np.cumsum([not bar.padding for bar in bars]) - 1
        self.position = downbeats[index] + self.offset / self.bar
        """In bars, from the first downbeat."""
        self.signs = np.array([bar.onset for bar in bars if bar.after_sign or bar is bars[0]])
        beats = [
            bar.onset + offset - bar.padding
            for bar in bars
            for offset in np.arange(0, bar.padding + bar.duration - EPSILON, bar.beat)
            if offset >= bar.padding - EPSILON or bar is bars[0]
        ]
        self.beats = np.array(beats or [0.0])


@lru_cache(maxsize=2)
def surface_of(score: Score) -> Surface:
    """The score must have a note that is not a grace note."""
    sung = accompanied_voices(score)
    notes = [
        (float(n.onset), float(n.duration), n.pitch.midi + 12 * up, n.pitch.diatonic + 7 * up)
        for chord in score.chords
        for n in chord.notes
        for up in [n.part in sung]
    ]
    bars = [
        Bar(
            float(bar.onset),
            float(bar.duration),
            float(bar.padding),
            bar.time_signature.numerator,
            bar.time_signature.denominator,
            bool(bar.repeat_start or (index and score.measures[index - 1].repeat_end)),
        )
        for index, bar in enumerate(score.measures)
    ]
    return Surface(np.array(notes), bars)
