"""What the engine is asked, and what it answers. Times are seconds, positions quarter notes."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from cesura.music import TimeSignature
from cesura_analyses.quantization.engine.grid import USUAL_DIVISIONS, Meter


@dataclass(frozen=True)
class Span:
    """The keys from one marker to the next.

    `start` is `offset` into a bar, and `end` is `length` further on. Without a `length` the music
    runs on at about `tempo`. `pins` maps keys to their positions.
    `steady` is whether the pianist plays as if to a click, if that is known.
    """

    start: float
    end: float
    keys: range
    signature: TimeSignature
    tempo: float
    offset: Fraction = Fraction(0)
    length: Fraction | None = None
    steady: bool | None = None
    divisions: tuple[int, ...] = USUAL_DIVISIONS
    tolerance: float = 1.0
    pins: Mapping[int, Fraction] = field(default_factory=dict)

    @property
    def meter(self) -> Meter:
        return Meter.of(self.signature)

    def rules_out(self, parts: int) -> bool:
        """Whether a pulse may not be cut into so many."""
        return all(most % parts for most in self.divisions)

    def runs_into(self, other: Span) -> bool:
        """Whether the other goes on where this one ends, in the same bars."""
        if self.length is None or (self.end, self.signature) != (other.start, other.signature):
            return False
        return (self.offset + self.length) % self.signature.bar_duration == other.offset


@dataclass(frozen=True)
class Placing:
    """For each key of a span: its position, and what placing it cost.

    `early` keys come before the chord that they belong to; `graces` are those of them that are
    ornaments. Both count from the span's first key.
    """

    offset: Fraction
    length: Fraction
    onsets: list[Fraction]
    costs: list[float]
    early: frozenset[int] = frozenset()
    graces: frozenset[int] = frozenset()
    total_cost: float = 0.0
    steady: bool = True
