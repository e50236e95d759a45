"""An alignment: when each place of a score is heard in one recording."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from cesura.music import Score, Time


@dataclass(frozen=True)
class Pass:
    """A stretch of the score that is played straight through. A repeat begins another.

    Each of the `onsets` is heard at one of the `times`, in seconds, and the tempo is even between
    them. The last pair is where the pass ends. `confidence` has a number from 0 to 1 for each.
    """

    onsets: tuple[Fraction, ...]
    times: tuple[float, ...]
    confidence: tuple[float, ...] = ()

    def time_of(self, onset: Time) -> float:
        """When a place in the score is heard in this pass, in seconds."""
        return _interpolated(self.onsets, self.times, onset)

    def onset_at(self, time: float) -> float:
        """The place in the score that is heard at that time, in quarters."""
        return _interpolated(self.times, self.onsets, time)


@dataclass(frozen=True)
class Anchor:
    """A barline set by the user: `onset`, in the pass with that `index`, is heard at `time`."""

    index: int
    onset: Fraction
    time: float


@dataclass(frozen=True)
class Alignment:
    """When each place of a score is heard in one recording.

    `passes` are in the order played, and `anchors` are the barlines that the user has set. `tuning`
    is in semitones above A = 440 Hz.

    >>> twice = Alignment((Pass((0, 4), (1.0, 3.0)), Pass((0, 4), (3.0, 7.0))))
    >>> twice.times_of(1), twice.onset_at(4.0), twice.onset_at(9.0)
    ([1.5, 4.0], 1.0, None)
    """

    passes: tuple[Pass, ...]
    anchors: tuple[Anchor, ...] = ()
    tuning: float = 0.0

    def times_of(self, onset: Time) -> list[float]:
        """Each time at which that place is heard: twice under a repeat, never in a cut."""
        heard = (each for each in self.passes if each.onsets[0] <= onset < each.onsets[-1])
        return [each.time_of(onset) for each in heard]

    def onset_at(self, time: float) -> float | None:
        """The place in the score that is heard then, in quarters; `None` outside the music."""
        playing = (each for each in self.passes if each.times[0] <= time < each.times[-1])
        return next((each.onset_at(time) for each in playing), None)

    def rows(self, score: Score) -> list[dict[str, Any]]:
        """The table of `cesura align`: `time`, `onset`, `measure` and `beat` of each attack."""
        attacks, rows = sorted({note.onset for note in score.notes if not note.is_grace}), []
        for each in self.passes:
            first, last = (bisect_left(attacks, each.onsets[end]) for end in (0, -1))
            known = dict(zip(each.onsets, each.times, strict=True))
            rows += [
                {
                    "time": round(known.get(onset) or each.time_of(onset), 3),
                    "onset": onset,
                    "measure": score.measure_at(onset).label,
                    "beat": score.beat_at(onset),
                }
                for onset in attacks[first:last]
            ]
        return rows


def _interpolated(xs: Sequence[Time], ys: Sequence[Time], x: Time) -> float:
    index = min(max(bisect_right(xs, x), 1), len(xs) - 1)
    width = float(xs[index] - xs[index - 1])
    share = float(x - xs[index - 1]) / width if width else 0.0
    return float(ys[index - 1] + share * (ys[index] - ys[index - 1]))
