"""Cutting a span into the plain and dotted values that show the meter."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache

from cesura.music.meter import MeterSequence, MeterTerminal

Meter = MeterTerminal | MeterSequence

SHORTEST = Fraction(1, 64)  # a 256th note
LONGEST = 12  # a dotted breve
COMPOUND_BEAT = Fraction(3, 2)


def on_grid(offset: Fraction) -> bool:
    """Whether plain values can reach `offset`, with no tuplet."""
    return SHORTEST.denominator % offset.denominator == 0


def odd_part(number: int) -> int:
    return number // (number & -number)


def dots_of(value: Fraction) -> int | None:
    """The dots of a note of that many quarters, or `None` if no single note is that long."""
    if value.numerator > LONGEST * value.denominator or not on_grid(value):
        return None
    return {1: 0, 3: 1, 7: 2}.get(odd_part(value.numerator))


@lru_cache(maxsize=256)
def undotted(value: Fraction) -> Fraction:
    return value / (2 - Fraction(1, 2 ** (dots_of(value) or 0)))


def divided(meter: Meter) -> MeterSequence:
    """The next level down that has two parts or more."""
    while isinstance(meter, MeterSequence) and len(meter) == 1:
        meter = meter[0]
    return meter if isinstance(meter, MeterSequence) else meter.subdivide()


def split_span(meter: Meter, start: Fraction, end: Fraction, rest: bool) -> Iterator[Fraction]:
    """The values that fill `start` to `end`, which must be on the grid and within `meter`."""
    length = end - start
    if length == meter.duration and dots_of(length) in (0, 1):
        yield length
        return
    parts = divided(meter)
    inside = [offset for offset in parts.offsets if start < offset < end]
    if not inside:
        index = parts.index_at(start)
        origin = parts.offsets[index]
        yield from split_span(parts[index], start - origin, end - origin, rest)
    elif (_rest_may_cross if rest else _note_may_cross)(parts, start, end):
        yield length
    else:
        cut = inside[-1] if start in parts.offsets else inside[0]
        yield from split_span(meter, start, cut, rest)
        yield from split_span(meter, cut, end, rest)


def _note_may_cross(parts: MeterSequence, start: Fraction, end: Fraction) -> bool:
    """Whether one note may hide the pulses between `parts`."""
    length, pulse = end - start, parts[0].duration
    dots = dots_of(length)
    if dots is None:
        return False
    if start in parts.offsets and end in parts.offsets:
        return dots < 2
    if any(part.duration != pulse or len(divided(part)) != 2 for part in parts):
        return False
    if dots == 2:
        return len(parts) == 2 and not start and length < 2
    if start % (pulse / 2) or end % (pulse / 2):
        return False
    # Off the beat in 3/4, a dotted quarter would read as 6/8; within a beat it is a duplet.
    return len(parts) == 2 or start in parts.offsets or not dots or parts.duration <= COMPOUND_BEAT


def _rest_may_cross(parts: MeterSequence, start: Fraction, end: Fraction) -> bool:
    """Rests show every beat; within one they may be dotted, or join the first two of three."""
    if parts.duration > COMPOUND_BEAT or dots_of(end - start) not in (0, 1):
        return False
    if len(parts) == 2:
        return end - start == parts.duration * 3 / 4 and (not start or end == parts.duration)
    return not start and end in parts.offsets
