"""A score while it is being read: mutable, and timed in ticks from the start of each bar."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from typing import TypeAlias

from cesura.files.limits import MAX_NOTES
from cesura.formats.scores.common.read.values import NotationError
from cesura.music import (
    Clef,
    Dynamic,
    Expansion,
    KeySignature,
    Lyric,
    Navigation,
    Part,
    Pitch,
    TimeSignature,
)

Ticks: TypeAlias = int | Fraction
"""Nearly always a whole number, which is many times faster than a fraction."""

Place: TypeAlias = tuple[int, Ticks]
"""The index of a bar, and ticks from its start."""

QUARTER = 2**10 * 3**3 * 5**2 * 7
"""Ticks in a quarter note: every usual note value and tuplet is a whole number of them."""


def ticks(quarters: Fraction) -> Ticks:
    count, rest = divmod(quarters.numerator * QUARTER, quarters.denominator)
    return quarters * QUARTER if rest else count


def whole(value: Ticks) -> Ticks:
    return value.numerator if value.denominator == 1 else value


@dataclass(slots=True, eq=False)
class Event:
    """A notehead, or a rest if it has no pitch."""

    id: str
    bar: int
    offset: Ticks
    duration: Ticks
    pitch: Pitch | None
    part: int
    staff: int
    voice: int
    tie_start: bool = False
    tie_stop: bool = False
    lyrics: tuple[Lyric, ...] = ()
    articulations: tuple[str, ...] = ()
    fermata: bool = False
    fills_bar: bool = False
    joins_grace: bool = False

    @property
    def place(self) -> Place:
        return self.bar, self.offset


@dataclass(slots=True)
class Bar:
    """`length` is how far the longest voice reaches; `meter` is set only where it changes.

    A `free` bar is one that the file exempts from the meter, such as a cadenza.
    """

    label: str = ""
    length: Ticks = 0
    meter: TimeSignature | None = None
    uncounted: bool = False
    ending: str = ""
    repeat_start: bool = False
    repeat_end: bool = False
    closes_section: bool = False
    repeat_times: int = 0
    navigation: tuple[Navigation, ...] = ()
    section: str = ""
    free: bool = False


@dataclass(slots=True)
class Slur:
    first: Event
    last: Event


@dataclass(slots=True)
class Line:
    """A hairpin or a pedal mark, over the notes of one staff, or of the whole part if `None`."""

    kind: str
    start: Place
    stop: Place
    part: int
    staff: int | None


@dataclass
class Draft:
    title: str = ""
    composer: str = ""
    parts: list[Part] = field(default_factory=list)
    bars: list[Bar] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)
    signs: list[tuple[Place, Clef | KeySignature | Dynamic]] = field(default_factory=list)
    tempos: list[tuple[Place, float]] = field(default_factory=list)
    slurs: list[Slur] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)
    navigation: list[tuple[Place, Navigation]] = field(default_factory=list)
    repeat_times: dict[int, int] = field(default_factory=dict)
    expansions: list[Expansion] = field(default_factory=list)
    harmonics: dict[Event, str] = field(default_factory=dict)
    """The part that a notehead has in a harmonic: `base`, `touching`, `sounding` or `diamond`."""
    tablatures: set[tuple[int, int]] = field(default_factory=set)
    """The part and number of each staff that may show again what another staff has."""
    stand_ins: dict[str, str] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)
    covered: int = 0

    def cover(self, notes: int) -> None:
        """Count the notes under a mark. Marks that all overlap would take quadratic time."""
        self.covered += notes
        if self.covered > 10 * MAX_NOTES:
            raise NotationError("too many slurs, ties and other marks lie on top of one another")

    def notice(self, sentence: str) -> None:
        if sentence not in self.notices:
            self.notices.append(sentence)
