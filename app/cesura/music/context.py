"""What is in force at a place in a score, found by bisection."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Generic, TypeVar

from cesura.music.signs import Clef, Dynamic, KeySignature, Measure, Part
from cesura.music.time_signature import TimeSignature

S = TypeVar("S", Clef, KeySignature, Dynamic)


@dataclass(frozen=True, slots=True)
class Context:
    """Where a note or rest stands, and which signs are in force there.

    `offset` is in quarters from the start of its bar. `beat` counts from 1, and `accent` is the
    metrical stress, which is 1 on a downbeat.
    """

    part: Part
    measure: Measure
    offset: Fraction
    beat: Fraction
    accent: float
    clef: Clef
    key_signature: KeySignature
    time_signature: TimeSignature
    dynamic: Dynamic | None


class SignIndex(Generic[S]):
    """The signs of one class, by part and staff."""

    def __init__(self, signs: Iterable[S]) -> None:
        self._signs: list[S] = sorted(signs, key=lambda sign: sign.onset)
        self._staves: dict[tuple[int, int | None], tuple[list[float], list[S]]] = {}

    def at(self, time: Fraction, part: int, staff: int | None) -> S | None:
        """The latest sign up to `time`, on any staff of the part if `staff` is `None`."""
        if (part, staff) not in self._staves:
            signs = [
                sign
                for sign in self._signs
                if sign.part == part and (staff is None or sign.staff in (None, staff))
            ]
            self._staves[part, staff] = [float(sign.onset) for sign in signs], signs
        onsets, signs = self._staves[part, staff]
        index = bisect_right(onsets, float(time))
        return signs[index - 1] if index else None
