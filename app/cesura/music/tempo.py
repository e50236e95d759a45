"""Converting between quarter notes and seconds."""

from __future__ import annotations

from bisect import bisect_right
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, pairwise

DEFAULT_TEMPO = 120.0


@dataclass(frozen=True)
class TempoMap:
    """The tempos of a score, which convert between quarter notes and seconds.

    `changes` are pairs of an onset and quarters per minute. Before the first, the tempo is 120.

    >>> tempo = TempoMap(((Fraction(0), 60.0), (Fraction(4), 120.0)))
    >>> tempo.seconds(Fraction(6)), tempo.quarters(5.0)
    (5.0, 6.0)
    """

    changes: tuple[tuple[Fraction, float], ...] = ()

    def __post_init__(self) -> None:
        if not all(0 < tempo < float("inf") for _, tempo in self.changes):
            raise ValueError("a tempo must be a positive number")

    def tempo_at(self, quarters: Fraction | float) -> float:
        """The tempo in force at a time in the score, in quarters per minute."""
        return self._stretches[_last_before(self._onsets, quarters)][1]

    def seconds(self, quarters: Fraction | float) -> float:
        """When a time in the score is heard."""
        index = _last_before(self._onsets, quarters)
        onset, tempo = self._stretches[index]
        return self._seconds[index] + (float(quarters) - onset) * 60 / tempo

    def quarters(self, seconds: float) -> float:
        """The time in the score that is heard after that many seconds."""
        index = _last_before(self._seconds, seconds)
        onset, tempo = self._stretches[index]
        return onset + (seconds - self._seconds[index]) * tempo / 60

    @cached_property
    def _stretches(self) -> list[tuple[float, float]]:
        tempos = {0.0: DEFAULT_TEMPO} | {float(onset): tempo for onset, tempo in self.changes}
        return sorted(tempos.items())

    @cached_property
    def _onsets(self) -> list[float]:
        return [onset for onset, _ in self._stretches]

    @cached_property
    def _seconds(self) -> list[float]:
        lengths = ((b - a) * 60 / tempo for (a, tempo), (b, _) in pairwise(self._stretches))
        return list(accumulate(lengths, initial=0.0))


def _last_before(times: list[float], time: Fraction | float) -> int:
    return max(bisect_right(times, float(time)) - 1, 0)
