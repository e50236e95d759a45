"""A score as it is written down. The layout fills these in, and each format spells them out."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction

from cesura.music import Clef, KeySignature, Measure, Note, Ornament
from cesura.music.beams import Beams, beam_count
from cesura.music.tuplets import Tuplet


@dataclass(slots=True, eq=False)
class Head:
    """A notehead. Of those that `note` is cut into, the `first` carries its lyrics and marks."""

    id: str
    note: Note
    first: bool
    voice: int
    tied_from: bool = False
    tied_to: Head | None = None
    accidental: bool = False
    neighbours: tuple[int | None, int | None] = (None, None)
    """The accidentals that its ornament needs, above and below the sign."""

    @property
    def ornament(self) -> Ornament | None:
        return self.note.ornament if self.first else None

    @property
    def is_rolled(self) -> bool:
        return self.first and self.note.arpeggio


@dataclass(slots=True, eq=False)
class Item:
    """A note, a chord or, without heads, a rest. A grace note has duration 0."""

    onset: Fraction
    duration: Fraction
    written: Fraction
    staff: int
    tuplets: tuple[Tuplet, ...] = ()
    heads: list[Head] = field(default_factory=list)
    id: str = ""
    hidden: bool = False
    whole_bar: bool = False
    fermata: bool = False
    beams: Beams = ()
    stem: str = ""

    @property
    def end(self) -> Fraction:
        return self.onset + self.duration

    @property
    def flags(self) -> int:
        return beam_count(self.written) if self.heads else 0

    @property
    def articulations(self) -> list[str]:
        names = (name for head in self.heads if head.first for name in head.note.articulations)
        return list(dict.fromkeys(names))

    @property
    def slashed(self) -> bool:
        return not self.duration and not self.beams


@dataclass(slots=True, eq=False)
class Layer:
    """One voice in one bar, from barline to barline."""

    voice: int
    staff: int
    items: list[Item]


@dataclass(frozen=True, slots=True)
class TupletSpan:
    """A tuplet over `items[first : last + 1]` of a layer, inside `depth` others."""

    tuplet: Tuplet
    depth: int
    first: int
    last: int

    def needs_bracket(self, items: list[Item]) -> bool:
        """A beam over exactly the tuplet's notes does the work of a bracket."""
        states = [item.beams[:1] for item in items[self.first : self.last + 1] if item.duration]
        return states != [("begin",), *[("continue",)] * (len(states) - 2), ("end",)]


@dataclass(slots=True, eq=False)
class Bar:
    """One part's bar. `layers` are by staff, and every staff has at least one.

    `keys` are the signatures of its staves at the barline, and `key_changes` those after it, each
    for one staff. `clefs` are those that change at or after the barline.
    """

    measure: Measure
    layers: list[Layer]
    keys: list[KeySignature]
    clefs: list[Clef]
    key_changes: list[KeySignature]

    def key_at(self, time: Fraction, staff: int) -> KeySignature:
        begun = [key for key in self.key_changes if key.staff == staff and key.onset <= time]
        return begun[-1] if begun else self.keys[staff - 1]

    @property
    def closing_keys(self) -> list[KeySignature]:
        return [self.key_at(self.measure.end, staff) for staff in range(1, len(self.keys) + 1)]

    def signs_within(self, staff: int) -> list[Clef | KeySignature]:
        """The clefs and key signatures that change after the barline, in order."""
        signs: list[Clef | KeySignature] = [*self.clefs, *self.key_changes]
        own = (sign for sign in signs if sign.staff == staff and sign.onset > self.measure.onset)
        return sorted(own, key=lambda sign: sign.onset)

    def main_layer(self, staff: int) -> Layer:
        return next(layer for layer in self.layers if layer.staff == staff)


def tuplet_spans(items: list[Item]) -> list[TupletSpan]:
    """In order of their first item, outer tuplets before inner ones."""
    places: dict[tuple[Tuplet, int], list[int]] = {}
    for index, item in enumerate(items):
        for depth, tuplet in enumerate(item.tuplets):
            places.setdefault((tuplet, depth), []).append(index)
    return [TupletSpan(*key, indices[0], indices[-1]) for key, indices in places.items()]
