"""The position in a bar, which MusicXML moves with every note, `<backup>` and `<forward>`."""

from fractions import Fraction
from functools import lru_cache

from cesura.formats.scores.common.read.draft import QUARTER, Ticks, ticks, whole
from cesura.formats.scores.common.read.values import (
    FINEST,
    TOO_FINE,
    NotationError,
    decimal,
    dotted,
)
from cesura.formats.scores.musicxml.names import NOTE_VALUES

ROUNDING = QUARTER // 40
"""Less than a 128th note: a time this short is an error of rounding, and no music."""


class Cursor:
    """Keeps exact time where the file rounds its tuplets to whole divisions.

    Seven notes of 69 divisions overshoot a beat of 480. The cursor follows the file's own count
    beside the true one, and so knows where a `<backup>` means to land.
    """

    def __init__(self, mends_rounding: bool = True) -> None:
        self._mends_rounding = mends_rounding
        self.division: Ticks = QUARTER
        self.start_bar()

    def start_bar(self) -> None:
        self.now: Ticks = 0
        self._counted: Ticks = 0
        self._true_times: dict[Ticks, Ticks] = {}

    def set_divisions(self, text: str | None) -> None:
        divisions = decimal(text)
        if not divisions or divisions < 0:
            raise NotationError(f"<divisions> must be a positive number, not {text!r:.20}")
        self.division = ticks(1 / divisions)
        if self.now.denominator > FINEST:
            raise NotationError(TOO_FINE)

    def length(self, text: str | None) -> Ticks:
        return _length(text, self.division)

    def advance(self, counted: Ticks, true: Ticks) -> None:
        self.now += true
        self._counted += counted
        if self.now != self._counted:
            self._true_times[self._counted] = self.now
            if self.now.denominator > FINEST:
                raise NotationError(TOO_FINE)

    def jump(self, counted: Ticks) -> None:
        target = max(self._counted + counted, 0)
        is_astray = self._mends_rounding and self.now != self._counted
        if is_astray and abs(Fraction(counted)) <= min(2 * self.division, ROUNDING):
            # The file only brings its own count back into step.
            self._true_times[target] = self.now
        elif target in self._true_times or self.now == self._counted:
            self.now = self._true_times.get(target, target)
        elif counted < 0 and (
            target <= self.division or abs(Fraction(self.now + counted)) <= self.division
        ):
            self.now = target = 0
        else:
            # The distance is either in the file's count or in true time: the rounder one wins.
            true: Ticks = max(self.now + counted, 0)
            self.now = target = target if _fineness(target) <= _fineness(true) else true
        self._counted = target


@lru_cache(maxsize=1024)
def tuplet_length(value: str, dots: int, actual: int, normal: int) -> Ticks:
    if value not in NOTE_VALUES or not (0 < actual < 1000 and 0 < normal < 1000):
        return 0
    return ticks(dotted(NOTE_VALUES[value], dots) * normal / actual)


@lru_cache(maxsize=1024)
def _length(text: str | None, division: Ticks) -> Ticks:
    count = decimal(text)
    if count is None:
        raise NotationError(f"a duration must be a number, not {text or ''!r:.20}")
    if abs(count * division) > 10_000 * QUARTER:
        raise NotationError(f"a duration of {count} divisions is over 10,000 quarter notes")
    return whole(count * division)


def _fineness(time: Ticks) -> int:
    return Fraction(time, QUARTER).denominator
