"""Numbers, pitches and meters as score files write them."""

import math
import re
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache

from cesura.music import Interval, Pitch, TimeSignature

MICROTONES = "Microtones are read as the nearest semitone."
UNPITCHED = "Unpitched percussion is shown but not analysed."

CLEF_LINES = {"G": 2, "F": 4, "C": 3, "percussion": 3, "TAB": 5}
"""The line on which each clef stands if the file names none."""

# Each new odd tuplet lengthens the fractions of all later times, and so slows everything down.
FINEST = 10**24
TOO_FINE = "the durations divide time too finely to be music"

_DECIMAL = re.compile(r"[+-]?([0-9]{1,12}([.,][0-9]{0,20})?|[.,][0-9]{1,20})")
_METER = re.compile(r"([0-9]{1,3}(/[0-9]{1,3})?\+){0,30}[0-9]{1,3}/[0-9]{1,3}")


class NotationError(Exception):
    """The file says something that cannot be music. Readers turn it into a `FileError`."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause)
        self.cause, self.line = cause, line


def too_many(what: str, limit: int) -> NotationError:
    return NotationError(f"there are more than {limit:,} {what}, the limit")


def bar_list(labels: Sequence[str]) -> str:
    """The first few, for a notice. The pieces of a long bar may share a number."""
    distinct = list(dict.fromkeys(labels))
    return ", ".join(distinct[:8]) + ", …" * (len(distinct) > 8)


@lru_cache(maxsize=4096)
def decimal(text: str | None) -> Fraction | None:
    text = (text or "").strip()
    return Fraction(text.replace(",", ".")) if _DECIMAL.fullmatch(text) else None


@lru_cache(maxsize=4096)
def integer(text: str | None, default: int = 0) -> int:
    number = decimal(text)
    return default if number is None else int(number)


def dotted(value: Fraction, dots: int) -> Fraction:
    return value * (2 - Fraction(1, 2 ** min(max(dots, 0), 8)))


def nearest_semitone(alter: Fraction | float) -> int:
    """A quarter tone goes to the side of the natural note."""
    return int(math.copysign(math.ceil(abs(float(alter)) - 0.5), alter))


@lru_cache(maxsize=4096)
def sounding(step: str, alter: int, octave: int, steps: int = 0, semitones: int = 0) -> Pitch:
    """The pitch heard from an instrument that transposes by `steps` and `semitones`."""
    if len(step) != 1 or step not in "ABCDEFG" or abs(alter) > 4 or not -1 <= octave <= 10:
        raise NotationError(f"there is no pitch {step[:8]!r} altered by {alter} in octave {octave}")
    return Pitch(step, alter, octave).transpose(Interval(steps, semitones))


def transposition(steps: int | None, semitones: int) -> Interval:
    """An instrument's interval. Files often leave out the steps, or their octaves."""
    if abs(semitones) > 60:
        raise NotationError(f"no instrument transposes by {semitones} semitones")
    if steps is not None:
        interval = Interval(steps + 7 * round((semitones * 7 / 12 - steps) / 7), semitones)
        if abs(interval.fifths) <= 12 and (steps or not semitones % 12):
            return interval
    return Interval.from_semitones(semitones)


@lru_cache(maxsize=256)
def meter(text: str) -> TimeSignature | None:
    """`3/4`, `3+2/8` or `2/16+3/8`; `None` for anything else."""
    text = "".join(text.split())
    if not _METER.fullmatch(text):
        return None
    numbers = [int(number) for number in re.split("[+/]", text)]
    return TimeSignature(text) if all(numbers) else None


def is_tempo(quarters_per_minute: Fraction | float | None) -> bool:
    return quarters_per_minute is not None and 1 <= quarters_per_minute <= 10_000


def first_number(text: str) -> Fraction | None:
    """The number in `c. 60` or `60-66`."""
    match = re.search(r"[0-9]+(\.[0-9]+)?", text)
    return decimal(match[0]) if match else None


def syllabic(continues: bool, goes_on: bool) -> str:
    """A syllable's place in its word, from whether it is joined to the last and to the next."""
    return (("single", "begin"), ("end", "middle"))[continues][goes_on]


def sounding_key(fifths: int, by: Interval) -> int:
    """The key heard from a transposing instrument, respelled if it would need double signs."""
    heard = fifths + by.fifths
    if by.fifths and abs(heard) > 7:
        return heard - 12 if heard > 0 else heard + 12
    return heard


def key_alters(fifths: int) -> dict[str, int]:
    """The alteration that a key signature gives to each letter."""
    return {step: (fifths - index + 6) // 7 for index, step in enumerate("FCGDAEB")}
