"""A played note at its place in the score."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from cesura import Note

_LONGEST_LEAD = 1.5  # seconds from a grace note to its main note
_TOGETHER = 0.02


class Placed(NamedTuple):
    """The times of `note` are seconds, and `onset` is in quarters."""

    note: Note
    onset: Fraction
    grace: bool


def led_to(grace: Note, others: Iterable[Placed]) -> Placed | None:
    """The main note that a grace note goes on to: one that is near in time and in pitch."""

    def distance(each: Placed) -> float:
        later = float(each.note.onset - grace.onset)
        return abs(each.note.pitch.midi - grace.pitch.midi) + 20 * later

    later = (
        each
        for each in others
        if not each.grace and _TOGETHER < each.note.onset - grace.onset < _LONGEST_LEAD
    )
    return min(later, key=distance, default=None)
