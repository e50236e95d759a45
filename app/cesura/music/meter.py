"""Nested divisions of a bar, after Ariza and Cuthbert (2010).

"Modeling Beats, Accents, Beams, and Time Signatures Hierarchically with music21 Meter Objects".
Offsets and durations are in quarter notes; numerators and denominators divide a whole note.
"""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import accumulate, pairwise
from math import lcm
from typing import TypeAlias

from cesura.errors import ParseError

Division: TypeAlias = "int | str | Sequence[int] | Sequence[str] | MeterSequence"
"""How to divide: in `3` equal parts, as `[3, 3]`, as `["1/4", "4/8"]` or as `"3/8+3/8"`."""

_TOKEN = re.compile(r"\s*(?:(\d{1,4})(?:\s*/\s*(\d{1,5}))?|(\S))")
_DEEPEST = 16


class _Meter:
    """What terminals and sequences share."""

    @property
    def duration(self) -> Fraction:
        raise NotImplementedError

    def _divided(self, how: Division, denominator: int, weight: float) -> MeterSequence:
        if isinstance(how, int):
            if how < 1:
                raise ValueError("a meter is divided in one part or more")
            how = [1] * how
        if isinstance(how, MeterSequence):
            sequence = how
        elif isinstance(how, str):
            sequence = MeterSequence.parse(how)
        elif all(isinstance(share, int) for share in how):
            sequence = _in_proportion(self.duration / 4, denominator, [int(n) for n in how])
        else:
            sequence = MeterSequence.parse("+".join(map(str, how)))
        if sequence.duration != self.duration:
            raise ValueError(f"{sequence} does not add up to {self}")
        return sequence.with_weight(weight)


@dataclass(frozen=True, repr=False)
class MeterTerminal(_Meter):
    """An undivided span of a bar, such as 3/8, with a `weight` that may stand for its accent.

    >>> MeterTerminal(3, 4).subdivide([3, 3])
    <MeterSequence {3/8+3/8}>
    """

    numerator: int
    denominator: int
    weight: float = 1.0

    def __post_init__(self) -> None:
        if self.numerator < 1 or self.denominator < 1:
            raise ValueError(f"{self} is not a length")

    @staticmethod
    def parse(text: str) -> MeterTerminal:
        """Read one fraction such as `3/4`. Raises `ParseError`."""
        first, *others = MeterSequence.parse(text).parts
        if others or not isinstance(first, MeterTerminal):
            raise ParseError("expected one fraction such as 3/4", text, 0)
        return first

    @cached_property
    def duration(self) -> Fraction:
        """The length in quarters."""
        return Fraction(4 * self.numerator, self.denominator)

    @property
    def depth(self) -> int:
        """How many levels lie below: none."""
        return 0

    def subdivide(self, how: Division | None = None) -> MeterSequence:
        """Divide as asked, or as is usual: 4/4 in halves, 9/8 in threes, 7/8 as 2+2+3.

        `how` is a number of equal parts, proportions such as `[3, 3]`, or text such as `3/8+3/8`.
        """
        if how is None:
            return _usual_division(self)
        return self._divided(how, self.denominator, self.weight)

    def with_weight(self, weight: float) -> MeterTerminal:
        """The same span with another weight."""
        return replace(self, weight=weight)

    def __str__(self) -> str:
        return f"{self.numerator}/{self.denominator}"

    def __repr__(self) -> str:
        return f"<MeterTerminal {self}>"


@dataclass(frozen=True, repr=False)
class MeterSequence(_Meter):
    """A span divided into `parts`, each a terminal or a further sequence. It never changes.

    >>> bar = MeterSequence.parse("{{1/8+1/8}+1/4}")
    >>> str(bar.level(0)), str(bar.flat), bar.depth_at(Fraction(1, 2))
    ('{2/8+1/4}', '{1/8+1/8+1/4}', 1)
    """

    parts: tuple[MeterTerminal | MeterSequence, ...]

    def __post_init__(self) -> None:
        if not self.parts:
            raise ValueError("a meter sequence needs at least one part")

    @staticmethod
    def parse(text: str) -> MeterSequence:
        """Read `{{1/8+1/8}+1/4}`, `3/8+3/8` or `3+2/8`. Raises `ParseError`."""
        tokens = [*_TOKEN.finditer(text)][::-1]
        sequence = _read_sum(text, tokens, 0)
        if tokens:
            raise ParseError("expected + or the end", text, _place(text, tokens))
        only = sequence.parts[0]
        return only if len(sequence) == 1 and isinstance(only, MeterSequence) else sequence

    @cached_property
    def duration(self) -> Fraction:
        """The length in quarters."""
        return self.offsets[-1]

    @cached_property
    def offsets(self) -> tuple[Fraction, ...]:
        """Where each part begins, and where the last one ends."""
        return tuple(accumulate((part.duration for part in self.parts), initial=Fraction(0)))

    @cached_property
    def denominator(self) -> int:
        """The lower number of the whole span as a fraction: 8 for `1/4+3/8`."""
        return lcm(*(part.denominator for part in self.parts))

    @property
    def numerator(self) -> int:
        """The upper number of the whole span as a fraction: 5 for `1/4+3/8`."""
        return int(self.duration * self.denominator / 4)

    @property
    def weight(self) -> float:
        """The sum of the weights of the parts."""
        return sum(part.weight for part in self.parts)

    @property
    def weights(self) -> tuple[float, ...]:
        """The weight of each part."""
        return tuple(part.weight for part in self.parts)

    @property
    def spans(self) -> tuple[tuple[Fraction, Fraction], ...]:
        """The start and end of each part, in quarters."""
        return tuple(pairwise(self.offsets))

    @cached_property
    def depth(self) -> int:
        """How many levels there are: 1 if no part is divided."""
        return 1 + max(part.depth for part in self.parts)

    @property
    def flat(self) -> MeterSequence:
        """The terminals of the lowest level, as one sequence."""
        return self._levels[-1]

    def level(self, level: int) -> MeterSequence:
        """A slice through the hierarchy, as terminals. Level 0 is the top."""
        return self._levels[min(level, self.depth - 1)]

    def partition(self, how: Division) -> MeterSequence:
        """The same span divided afresh. `how` is as for `MeterTerminal.subdivide`."""
        return self._divided(how, self.denominator, self.weight)

    def subdivide(self, how: Division | None = None, *, at: int | None = None) -> MeterSequence:
        """Divide each of the lowest terminals, or only those of the part with index `at`."""
        if at is not None:
            return self.with_part(at, self.parts[at].subdivide(how))
        return MeterSequence(tuple(part.subdivide(how) for part in self.parts))

    def with_part(self, index: int, part: MeterTerminal | MeterSequence) -> MeterSequence:
        """The sequence with one part replaced by another of the same length."""
        if part.duration != self.parts[index].duration:
            raise ValueError(f"{part} cannot take the place of {self.parts[index]}")
        parts = list(self.parts)
        parts[index] = part
        return MeterSequence(tuple(parts))

    def with_weight(self, weight: float) -> MeterSequence:
        """Share `weight` among the parts, in proportion to their lengths."""
        return self.with_weights(weight * float(p.duration / self.duration) for p in self.parts)

    def with_weights(self, weights: Iterable[float]) -> MeterSequence:
        """Give each part its own weight."""
        pairs = zip(self.parts, weights, strict=True)
        return MeterSequence(tuple(part.with_weight(weight) for part, weight in pairs))

    def index_at(self, offset: Fraction | float) -> int:
        """The index of the part that holds `offset`, which is in quarters."""
        if not 0 <= offset < self.duration:
            raise ValueError(f"{offset} lies outside {self}")
        return bisect_right(self.offsets, offset) - 1

    def span_at(self, offset: Fraction | float) -> tuple[Fraction, Fraction]:
        """The start and end of the part that holds `offset`."""
        index = self.index_at(offset)
        return self.offsets[index], self.offsets[index + 1]

    def depth_at(self, offset: Fraction | float) -> int:
        """On how many levels a part begins with the lowest terminal that holds `offset`."""
        start = self.flat.span_at(offset)[0]
        return sum(start in level.offsets for level in self._levels)

    @cached_property
    def _levels(self) -> tuple[MeterSequence, ...]:
        return tuple(MeterSequence(tuple(_slice(self, level))) for level in range(self.depth))

    def __len__(self) -> int:
        return len(self.parts)

    def __iter__(self) -> Iterator[MeterTerminal | MeterSequence]:
        return iter(self.parts)

    def __getitem__(self, index: int) -> MeterTerminal | MeterSequence:
        return self.parts[index]

    def __str__(self) -> str:
        return "{" + "+".join(map(str, self.parts)) + "}"

    def __repr__(self) -> str:
        return f"<MeterSequence {self}>"


def _slice(sequence: MeterSequence, level: int) -> Iterator[MeterTerminal]:
    for part in sequence:
        if level and isinstance(part, MeterSequence):
            yield from _slice(part, level - 1)
        else:
            yield MeterTerminal(part.numerator, part.denominator, part.weight)


def _in_proportion(whole_notes: Fraction, denominator: int, shares: list[int]) -> MeterSequence:
    if not shares or min(shares) < 1:
        raise ValueError("the shares of a meter must be positive")
    lengths = [whole_notes * share / sum(shares) for share in shares]
    unit = lcm(denominator, *(length.denominator for length in lengths))
    if (unit // denominator).bit_count() != 1:
        raise ValueError(f"{whole_notes} cannot be divided as {'+'.join(map(str, shares))}")
    return MeterSequence(tuple(MeterTerminal(int(length * unit), unit) for length in lengths))


@lru_cache(maxsize=1024)
def _usual_division(terminal: MeterTerminal) -> MeterSequence:
    return terminal.subdivide(_usual_shares(terminal.numerator, terminal.denominator))


def _usual_shares(count: int, unit: int) -> list[int]:
    if count == 3:
        return [1, 1, 1]
    if count % 3 == 0:
        return [3 * share for share in _usual_shares(count // 3, unit)]
    if count == 1 or count % 2 == 0:
        return [1, 1]
    twos = [2] * (count // 2 - 1)
    return [*twos, 3] if unit >= 8 else [3, *twos]


def _read_sum(text: str, tokens: list[re.Match[str]], depth: int) -> MeterSequence:
    parts: list[MeterTerminal | MeterSequence] = []
    counts: list[int] = []  # numerators that wait for their denominator, as in 3+2/8
    while True:
        place = _place(text, tokens)
        count, unit, sign = tokens.pop().groups() if tokens else (None, None, None)
        if sign == "{" and not counts:
            if depth == _DEEPEST:
                raise ParseError("the meter is nested too deeply", text, place)
            parts.append(_read_sum(text, tokens, depth + 1))
            if not tokens or tokens[-1][3] != "}":
                raise ParseError("expected + or }", text, _place(text, tokens))
            tokens.pop()
        elif not count or not int(count) or (unit and not int(unit)):
            raise ParseError("expected a fraction such as 3/8", text, place)
        else:
            counts.append(int(count))
            if unit:
                parts += [MeterTerminal(count, int(unit)) for count in counts]
                counts = []
        if not tokens or tokens[-1][3] != "+":
            break
        tokens.pop()
    if counts:
        raise ParseError("expected a denominator, as in 3+2/8", text, _place(text, tokens))
    return MeterSequence(tuple(parts))


def _place(text: str, tokens: list[re.Match[str]]) -> int:
    return tokens[-1].end() - len(tokens[-1][0].lstrip()) if tokens else len(text)
