"""What the network says of each key, and the classes that its answers are sorted into.

Lengths are in *pulses*: the note that the meter's denominator names, or the quarter if that is
longer.
"""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

import numpy as np

from cesura.music import TimeSignature
from cesura.transcription.arrays import Floats, Ints

# Meters that are counted alike are of one kind. Any other meter is of the kind after the last.
KINDS = (
    ("2/4", "2/8"),
    ("3/4", "3/8", "3/16"),
    ("4/4", "2/2", "4/8"),
    ("6/8", "6/4", "6/16"),
    ("9/8", "9/4", "9/16"),
    ("12/8", "12/16"),
    ("3/2",),
    ("4/2",),
    ("5/4", "5/8"),
    ("7/8",),
)
MOST_PULSES = 12
PARTS = np.array(sorted({Fraction(n, d) for d in (5, 16, 24) for n in range(d)}), float)
_LENGTHS = """0 1/24 1/16 1/12 1/10 1/8 1/7 1/6 3/16 1/5 1/4 1/3 3/8 1/2 5/8 2/3 3/4 5/6 7/8 1 5/4
4/3 3/2 7/4 2 5/2 3 7/2 4 5 6 7 8 9 12"""
LENGTHS = np.array([Fraction(text) for text in _LENGTHS.split()], float)
_ODD_LENGTHS = (1 / 8, 1 / 4, 1, 4)  # those that are not listed fall in bands between these
ORNAMENT = len(LENGTHS) + len(_ODD_LENGTHS) + 1
MOST_CHORDS = 17

SIZES = {
    "pulse": MOST_PULSES,
    "part": len(PARTS) + 1,
    "step": ORNAMENT + 1,
    "staff": 2,
    "value": ORNAMENT,
    "end": 2 * MOST_CHORDS,
}


@dataclass(frozen=True)
class Hearing:
    """For each key, the cost of each answer: the negative logarithm of its chance.

    `pulse` is the pulse of the bar in which the key falls, and `part` the place within it. `step`
    is the way from the chord before, which is 0 within a chord; its last class is for a key of an
    ornament. `value` is the written length, and `end` counts the chords until it is over.
    """

    pulse: Floats
    part: Floats
    step: Floats
    staff: Floats
    value: Floats
    end: Floats

    kinds = KINDS
    """The groups of meters that are counted alike."""
    lengths = LENGTHS
    """The lengths, in pulses, that have a column of their own in `step` and `value`."""

    @staticmethod
    def part_class(pulses: Floats) -> Ints:
        """The column of `part` for each place."""
        return _class_of(np.round(pulses, 6) % 1, PARTS, len(PARTS))

    @staticmethod
    def length_class(pulses: Floats) -> Ints:
        """The column of `step` or `value` for each length."""
        return _class_of(pulses, LENGTHS, len(LENGTHS) + np.searchsorted(_ODD_LENGTHS, pulses))

    @staticmethod
    def kind_of(signature: TimeSignature) -> int:
        """The index in `kinds`, or their number for an unusual meter."""
        return _kind_of(f"{signature.numerator}/{signature.denominator}")


def end_class(attacks: Floats, onsets: Floats, ends: Floats) -> Ints:
    """Twice the chords that a note is held over, and one more if it ends on an attack."""
    reached = np.searchsorted(attacks, ends - 1e-6)
    passed = np.clip(reached - np.searchsorted(attacks, onsets + 1e-6), 0, MOST_CHORDS - 1)
    classes: Ints = 2 * passed + (abs(attacks.take(reached, mode="clip") - ends) < 1e-6)
    return classes


def pulse_of(signature: TimeSignature) -> float:
    """In quarters."""
    return min(4 / signature.denominator, 1)


@lru_cache(256)
def _kind_of(meter: str) -> int:
    return next((index for index, kind in enumerate(KINDS) if meter in kind), len(KINDS))


def _class_of(values: Floats, listed: Floats, otherwise: Ints | int) -> Ints:
    index = np.minimum(np.searchsorted(listed, values - 1e-4), len(listed) - 1)
    return np.where(abs(listed[index] - values) < 1e-4, index, otherwise)
