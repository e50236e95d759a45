"""Beaming on several levels, from a meter sequence."""

from bisect import bisect_right
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from cesura.music.meter import MeterSequence

Beams = tuple[str, ...]
"""From the eighth beam inwards: `begin`, `continue`, `end`, `forward hook`, `backward hook`."""


def beam_count(value: Fraction) -> int:
    """The flags of a plain or dotted note of that many quarters."""
    return ((value.denominator - 1) // value.numerator).bit_length() if value else 0


def beam_notes(groups: MeterSequence, notes: Sequence[tuple[Fraction, int]]) -> list[Beams]:
    """Beam successive (offset, flags). Beam `n` breaks where level `n` of `groups` does."""
    return beams_from_joins([flags for _, flags in notes], shared_beams(groups, notes))


def shared_beams(groups: MeterSequence, notes: Sequence[tuple[Fraction, int]]) -> list[int]:
    """How many beams join each note to the next."""

    def group(offset: Fraction, level: int) -> tuple[int, int]:
        bars, offset = divmod(offset, groups.duration)
        return bars, bisect_right(groups.level(level).offsets, offset)

    joins = []
    for (left, left_flags), (right, right_flags) in pairwise(notes):
        most = min(left_flags, right_flags)
        levels = range(min(most, groups.depth))
        joins.append(next((n for n in levels if group(left, n) != group(right, n)), most))
    return joins


def beams_from_joins(flags: Sequence[int], joins: Sequence[int]) -> list[Beams]:
    """The beams of notes with so many `flags`, given how many beams join each to the next."""
    result: list[Beams] = []
    for count, (before, after) in zip(flags, pairwise([0, *joins, 0]), strict=False):
        hook = "forward hook" if after > before else "backward hook"
        states = {(True, True): "continue", (True, False): "end", (False, True): "begin"}
        levels = range(count if before or after else 0)
        result.append(tuple(states.get((n < before, n < after), hook) for n in levels))
    return result
