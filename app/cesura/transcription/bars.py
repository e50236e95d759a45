"""Where many times lie in their bars, all at once."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache

import numpy as np

from cesura.music import Measure, TimeSignature
from cesura.transcription.arrays import Ints
from cesura.transcription.listening.answers import pulse_of
from cesura.transcription.roll import QUARTER, ticks


class Bars:
    """Times are ticks. The end of the music counts as one more downbeat."""

    def __init__(self, measures: Sequence[Measure]) -> None:
        self.end = ticks(measures[-1].end)
        self.lines = np.array([*(ticks(bar.onset) for bar in measures), self.end])
        self._downbeats: Ints = self.lines - [*(ticks(bar.padding) for bar in measures), 0]
        numbers: dict[TimeSignature, int] = {}
        kinds = [numbers.setdefault(bar.time_signature, len(numbers)) for bar in measures]
        self._meters, self._kinds = list(numbers), np.array([*kinds, kinds[-1]])
        self._beats: Ints = np.array([ticks(meter.beat[0].duration) for meter in self._meters])

    def index(self, times: Ints) -> Ints:
        return np.maximum(np.searchsorted(self.lines, times, side="right") - 1, 0)

    def offset(self, times: Ints) -> Ints:
        return times - self._downbeats[self.index(times)]

    def beat(self, times: Ints) -> Ints:
        """The length of a beat."""
        return self._beats.take(self._kinds[self.index(times)])

    def pulse(self, times: Ints) -> Ints:
        """The length of the note that the denominator names, or of a quarter if that is less."""
        pulses = np.array([ticks(pulse_of(meter)) for meter in self._meters])
        return pulses.take(self._kinds[self.index(times)])

    def level(self, times: Ints) -> Ints:
        """0 on a downbeat, and one more for each division of the bar that it takes to get here."""
        count = len(self._meters)
        places = self.offset(times) * count + self._kinds[self.index(times)]
        distinct, inverse = np.unique(places, return_inverse=True)
        levels = [_level(self._meters[at % count], at // count) for at in distinct.tolist()]
        return np.array(levels)[inverse]


@lru_cache(maxsize=8192)
def _level(meter: TimeSignature, offset: int) -> int:
    return min(meter.level_at(Fraction(offset, QUARTER)), 6)
