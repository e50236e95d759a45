"""What a score holds besides notes: parts, bars, clefs, key signatures, dynamics, spanners."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction

from cesura.music.time_signature import TimeSignature

_ZERO = Fraction(0)


@dataclass(frozen=True, slots=True)
class Part:
    """One player or singer, written on that many `staves`."""

    name: str = ""
    staves: int = 1
    abbreviation: str = ""


@dataclass(frozen=True, slots=True)
class Navigation:
    """A sign that directs the order of playing.

    `segno` and `coda` stand at the start of their bar; `to coda`, `fine`, `da capo` and
    `dal segno` at its end. `name` pairs a sign with its target, where a score has several.
    The last two kinds go back, and then play `until` the `fine` or the `coda` (if empty, whichever
    the score has). `repeats` says that the repeats are taken again on the way.
    """

    kind: str
    name: str = ""
    until: str = ""
    repeats: bool = False

    @property
    def goes_back(self) -> bool:
        """Whether this is a da capo or a dal segno."""
        return self.kind in ("da capo", "dal segno")


@dataclass(frozen=True, slots=True)
class Expansion:
    """An order of playing that the file spells out, as names of `Measure.section`.

    The main one has no `name`; the one without repeats is called `norep`. Both list every
    turn. In one called `parts`, as in ABC, the repeat signs within each section still hold.
    """

    sections: tuple[str, ...]
    name: str = ""


@dataclass(frozen=True, slots=True)
class Measure:
    """One bar, across all parts, at its real length.

    `index` is its place in `score.measures`. `number` is the printed one, which two bars may share;
    `suffix` is what follows it (`12a`). `padding` is what lacks before a pickup or the second half
    of a split bar, so that beats count from the right place.

    `ending` names the volta bracket over the bar (`1`, `2`, `1,2`). `repeat_start` and `repeat_end`
    are its repeat signs, and `repeat_times` is how often the passage that ends here is played in
    all, or 0 if not stated. `navigation` has signs such as a segno. `section` is the name by which
    an `Expansion` refers to the bar's section.
    """

    index: int
    number: int
    onset: Fraction
    duration: Fraction
    time_signature: TimeSignature = field(default_factory=TimeSignature)
    padding: Fraction = _ZERO
    suffix: str = ""
    ending: str = ""
    repeat_start: bool = False
    repeat_end: bool = False
    repeat_times: int = 0
    navigation: tuple[Navigation, ...] = ()
    section: str = ""

    @property
    def end(self) -> Fraction:
        """Where the bar ends."""
        return self.onset + self.duration

    @property
    def label(self) -> str:
        """The bar number as it is printed, such as `12` or `12a`."""
        return f"{self.number}{self.suffix}"


@dataclass(frozen=True, slots=True)
class Clef:
    """A clef, in force on one staff from `onset`.

    `sign` is `G`, `F`, `C`, `percussion` or `TAB`, and `line` counts from the bottom of the staff.
    `octave_change` is -1 for a tenor's treble clef.
    """

    sign: str = "G"
    line: int = 2
    octave_change: int = 0
    onset: Fraction = _ZERO
    part: int = 0
    staff: int = 1


@dataclass(frozen=True, slots=True)
class KeySignature:
    """A key signature at sounding pitch, from `onset`: on one `staff`, or on all if `None`.

    `fifths` counts sharps, or flats when negative. `mode` is empty unless the file states it.
    """

    fifths: int = 0
    mode: str = ""
    onset: Fraction = _ZERO
    part: int = 0
    staff: int | None = None


@dataclass(frozen=True, slots=True)
class Dynamic:
    """A dynamic `mark` such as `p` or `sfz`."""

    mark: str
    onset: Fraction = _ZERO
    part: int = 0
    staff: int = 1


@dataclass(frozen=True, slots=True)
class Spanner:
    """A mark over several notes: `slur`, `tie`, `crescendo`, `diminuendo` or `pedal`.

    It lasts from the onset of its first note to the end of its last. `note_ids` are the
    noteheads under it, in order.
    """

    kind: str
    onset: Fraction
    end: Fraction
    note_ids: tuple[str, ...] = ()
    part: int = 0

    @property
    def duration(self) -> Fraction:
        """The length in quarters."""
        return self.end - self.onset


Sign = Clef | KeySignature | Dynamic
