"""An ABC tune once it is parsed: voices, their bars, and what stands in each."""

from dataclasses import dataclass, field
from fractions import Fraction

from cesura.music import Clef, Lyric


@dataclass(frozen=True)
class Key:
    """`extra` lists (letter, accidental) where the signature is no ordinary one."""

    fifths: int = 0
    mode: str = ""
    extra: tuple[tuple[str, str], ...] = ()


@dataclass(frozen=True)
class Mark:
    """Something attached to a note, as the MEI element that will stand for it."""

    element: str
    text: str = ""
    attributes: tuple[tuple[str, str], ...] = ()


@dataclass(eq=False)
class Tuplet:
    count: int
    base: int
    left: int


@dataclass(eq=False, slots=True)
class Head:
    """`accidental` is in MEI's spelling. `has_tie` if a `-` follows, which may lead to no note."""

    step: str
    octave: int
    accidental: str = ""
    has_tie: bool = False
    tied_to: "Head | None" = field(default=None, repr=False)
    is_held: bool = False


@dataclass(eq=False, slots=True)
class Item:
    """A note, a chord or a rest. `length` is in quarters, as written within any tuplets."""

    heads: list[Head]
    length: Fraction
    hidden: bool = False
    grace: str = ""
    joined: bool = False
    transposition: int = 0
    tuplets: tuple[Tuplet, ...] = ()
    marks: list[Mark] = field(default_factory=list)
    lyrics: list[Lyric] = field(default_factory=list)
    spans: list[tuple[Mark, "Item"]] = field(default_factory=list)


@dataclass
class Bar:
    """`layers` has more than one row where `&` overlays voices. `changes` precede the bar."""

    layers: list[list[Item | Key | Clef]] = field(default_factory=lambda: [[]])
    changes: list[Key | Clef] = field(default_factory=list)
    meter: str = ""
    silent: bool = False
    repeat_start: bool = False
    right: str = "invis"
    ending: str = ""
    transposition: int | None = None

    @property
    def is_empty(self) -> bool:
        return not (self.silent or any(self.layers))


@dataclass(eq=False)
class Voice:
    """`unit` and `meter` are those in force, and `octaves` moves every note that is typed."""

    name: str = ""
    abbreviation: str = ""
    unit: Fraction | None = None
    meter: str = ""
    key: Key = field(default_factory=Key)
    clef: Clef | None = None
    octaves: int = 0
    clef_octaves: int = 0
    transposition: int = 0
    bars: list[Bar] = field(default_factory=lambda: [Bar()])

    @property
    def has_begun(self) -> bool:
        return len(self.bars) > 1 or not self.bars[0].is_empty


@dataclass
class Tune:
    """`layout` is the text of a `%%score` line, which gathers voices on staves.

    `parts` has the letter of each part by the index of its first bar; `order` lists them as played.
    """

    title: str = ""
    composer: str = ""
    layout: str = ""
    order: str = ""
    parts: dict[int, str] = field(default_factory=dict)
    voices: dict[str, Voice] = field(default_factory=dict)
