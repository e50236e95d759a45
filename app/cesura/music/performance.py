"""Music as it was played, in seconds."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from math import ceil
from typing import Self

from cesura.music.base import Music, in_reading_order
from cesura.music.events import Chord, Note, Time
from cesura.music.signs import Part

# Keys that a pianist means to strike together come within this many seconds of the first.
CHORD_SPREAD = 0.04
_SECONDS_PER_BAR = 2


@dataclass(frozen=True, eq=False, repr=False)
class Performance(Music):
    """Music as it was played, with times in seconds and no bars.

    `events` are its notes, each of which lasts until its key is released. `pedal` has the times at
    which the sustain pedal goes down and comes up, in pairs.
    """

    events: tuple[Note, ...] = ()
    parts: tuple[Part, ...] = (Part(),)
    pedal: tuple[tuple[float, float], ...] = ()
    title: str = ""

    @cached_property
    def notes(self) -> tuple[Note, ...]:
        return in_reading_order(self.events)

    @cached_property
    def chords(self) -> tuple[Chord, ...]:
        groups: list[list[Note]] = []
        for note in self.notes:
            if groups and note.onset - groups[-1][0].onset <= CHORD_SPREAD:
                groups[-1].append(note)
            else:
                groups.append([note])
        return tuple(
            Chord(group[0].onset, tuple(sorted(group, key=lambda note: note.pitch.midi)))
            for group in groups
        )

    @cached_property
    def end(self) -> float:
        return float(max((note.end for note in self.events), default=0))

    @cached_property
    def boundaries(self) -> tuple[Time, ...]:
        # Key releases are too loose to cut at.
        return tuple(sorted({0.0, self.end, *(chord.onset for chord in self.chords)}))

    def time(self, value: Time | int | str) -> float:
        return float(Fraction(value) if isinstance(value, str) else value)

    def seconds(self, time: Time) -> float:
        return float(time)

    def describe(self, time: Time) -> str:
        return f"{float(time):.2f} s"

    def only_parts(self, parts: Iterable[int | str]) -> Self:
        kept = set(map(self._numbered, parts))
        return replace(self, events=tuple(note for note in self.events if note.part in kept))

    def windows(self, bars: int = 1) -> list[tuple[Time, Time]]:
        step = bars * _SECONDS_PER_BAR
        cuts = {self.snap(index * step) for index in range(ceil(self.end / step - 0.25))}
        return list(pairwise(sorted({0.0, *cuts, self.end})))

    def __repr__(self) -> str:
        return f"<Performance {self.title!r}: {len(self.events)} notes, {self.end:.1f} s>"
