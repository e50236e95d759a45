"""The data of a segment: one way of writing down its notes."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise

from cesura.music import RhythmTree, TimeSignature


@dataclass(frozen=True)
class Reading:
    """`length` quarters in `meter`, of which the first is `offset` quarters into a bar.

    `onsets` are those of the notes `ids`, in quarters from the segment's start. A note that is
    played before the closing marker but belongs to its chord has the onset `length`. `tempo` is
    the mean, in quarters a minute. `strain` is what a chord cost on average, which is a
    measure of doubt, or `None` if the playing kept perfect time.
    `steady` playing is as if to a click. A reading that is `chosen` is the user's, and is not
    estimated again.
    """

    meter: str
    offset: Fraction
    length: Fraction
    tempo: float = field(compare=False)
    ids: tuple[str, ...] = field(default=(), repr=False)
    onsets: tuple[Fraction, ...] = field(default=(), repr=False)
    graces: frozenset[str] = field(default=frozenset(), repr=False)
    strain: float | None = field(default=None, compare=False, repr=False)
    steady: bool = field(default=False, compare=False, repr=False)
    chosen: bool = field(default=False, compare=False, repr=False)

    @property
    def signature(self) -> TimeSignature:
        return _signature(self.meter)

    @property
    def pickup(self) -> Fraction:
        """The quarters before the first barline."""
        return min(-self.offset % self.signature.bar_duration, self.length)

    @property
    def bars(self) -> Fraction:
        """How many follow the pickup."""
        return (self.length - self.pickup) / self.signature.bar_duration

    @property
    def tree(self) -> RhythmTree:
        """The rhythm of the attacks, each lasting until the next, in whole bars."""
        edges = sorted({*self.onsets, self.length})
        notes = [(self.offset + start, end - start) for start, end in pairwise(edges)]
        return RhythmTree.from_notes(notes, self.signature)

    def beats(self) -> list[tuple[Fraction, int, int]]:
        """For each beat: its quarters from the start, its bar (0 for a pickup) and its number."""
        signature, found = self.signature, []
        barline, bar = -self.offset, 0 if self.offset else 1
        while barline < self.length:
            for number, offset in enumerate(signature.beat.offsets[:-1], 1):
                if 0 <= barline + offset < self.length:
                    found.append((barline + offset, bar, number))
            barline, bar = barline + signature.bar_duration, bar + 1
        return found

    def position(self, bar: int, beat: Fraction) -> Fraction:
        """The quarters from the start to a beat, counted from 1, of a bar. A pickup is bar 0."""
        signature = self.signature
        first = -self.offset % signature.bar_duration
        return first + (bar - 1) * signature.bar_duration + signature.offset_of_beat(beat)

    def bar_and_beat(self, position: Fraction) -> tuple[int, Fraction]:
        bars, offset = divmod(position + self.offset, self.signature.bar_duration)
        return bars + (not self.offset), self.signature.beat_at(offset)

    def describe(self, position: Fraction) -> str:
        """`beat 1 + 2/3 of bar 2`"""
        bar, beat = self.bar_and_beat(position)
        whole, part = divmod(beat, 1)
        where = f"bar {bar}" if bar else "the pickup"
        return f"beat {whole}{f' + {part}' if part else ''} of {where}"

    def __str__(self) -> str:
        return f"{self.meter}, ♩ = {self.tempo:.0f}"

    def extent(self) -> str:
        """`pickup + 2 bars`"""
        whole, part = divmod(self.bars, 1)
        count = " ".join(str(each) for each in (whole, part) if each)
        bars = f"{count} bar{'s' * (self.bars > 1)}" if count else ""
        return " + ".join(filter(None, ["pickup" * bool(self.pickup), bars])) or "upbeat notes"


# Signatures work out their beats once, so it pays to share them.
_signature = lru_cache(64)(TimeSignature)
