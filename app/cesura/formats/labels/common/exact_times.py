"""Recovering exact times from the rounded numbers of other formats."""

from __future__ import annotations

from fractions import Fraction

from cesura.music import Music, Score, Time

_DIVISIONS = (1, 2, 4, 3, 6, 8, 12, 16, 24, 5, 10, 32, 48, 7, 9, 20, 14, 18, 64, 96)
# Tools round seconds to as few as two decimals.
_ROUNDING = 0.006


def simplest(value: Fraction, tolerance: Fraction | float) -> Fraction:
    """The most usual division of a beat that lies that near.

    >>> str(simplest(Fraction("1.66"), 0.01)), str(simplest(Fraction("0.38"), 0.01))
    ('5/3', '3/8')
    """
    for division in _DIVISIONS:
        candidate = Fraction(round(value * division), division)
        if abs(candidate - value) < tolerance:
            return candidate
    return value.limit_denominator(1000)


def unrounded(value: Fraction) -> Fraction:
    """What a decimal such as 0.33 or 0.667 stands for. Other fractions are exact already."""
    if 10**20 % value.denominator or value.denominator in _DIVISIONS:
        return value
    digits = next(count for count in range(2, 21) if 10**count % value.denominator == 0)
    return simplest(value, Fraction(1, 10 ** min(digits, 5)))


def from_table(music: Music, value: Fraction, exact: bool) -> Time:
    """A table counts quarter notes in a score, and seconds in a performance."""
    if isinstance(music, Score):
        return value if exact else unrounded(value)
    return from_seconds(music, float(value))


def from_seconds(music: Music, seconds: float) -> Time:
    if not isinstance(music, Score):
        boundary = music.snap(seconds)
        return boundary if abs(boundary - seconds) < 2e-6 else seconds
    quarters = Fraction(music.tempo.quarters(seconds))
    per_second = music.tempo.tempo_at(quarters) / 60
    boundary = music.snap(quarters)
    precise = simplest(quarters, 3e-6 * per_second)
    if precise.denominator in _DIVISIONS and abs(precise - quarters) < 3e-6 * per_second:
        return precise
    if abs(boundary - quarters) < _ROUNDING * per_second:
        return boundary
    return simplest(quarters, _ROUNDING * per_second)
