"""Slurs, hairpins, pedal marks, dynamics and tempi, placed in the bars of a layout."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from cesura.formats.scores.common.write.layout import Layout
from cesura.formats.scores.common.write.written import Head
from cesura.music import Dynamic, Spanner

# A tempo map taken from a performance changes in every bar; only a clear change is printed.
_NOTICEABLE_CHANGE = 0.15


@dataclass(frozen=True)
class Slur:
    spanner: Spanner
    first: Head
    last: Head


@dataclass(frozen=True)
class Tempo:
    """`unit` is the beat that a printed mark counts, or `None` for a change that is only heard."""

    onset: Fraction
    quarters_per_minute: float
    unit: Fraction | None

    @property
    def per_minute(self) -> int:
        return round(self.quarters_per_minute / (self.unit or 1))


def slurs(layout: Layout) -> Iterator[Slur]:
    for spanner in sorted(layout.score.spanners, key=lambda spanner: spanner.onset):
        if spanner.kind == "slur":
            heads = [head for id in spanner.note_ids for head in layout.heads.of(id)]
            if len(heads) > 1:
                yield Slur(spanner, heads[0], heads[-1])


def lines(layout: Layout) -> Iterator[tuple[Spanner, Fraction, Fraction, int]]:
    """Each hairpin and pedal mark, with its start, its end and the staff that it goes under."""
    for spanner in sorted(layout.score.spanners, key=lambda spanner: spanner.onset):
        start = max(spanner.onset, layout.measures[0].onset)
        end = min(spanner.end, layout.measures[-1].end)
        if spanner.kind in ("crescendo", "diminuendo", "pedal") and start < end:
            yield spanner, start, end, layout.staves[spanner.part] if spanner.kind == "pedal" else 1


def dynamics(layout: Layout) -> Iterator[Dynamic]:
    """Marks at one place become one, as `p dolce`, or they would be printed over each other."""
    start, end = layout.measures[0].onset, layout.measures[-1].end
    places: dict[tuple[Fraction, int, int], list[str]] = {}
    for sign in layout.score.signs:
        if isinstance(sign, Dynamic) and start <= sign.onset < end:
            staff = min(sign.staff, layout.staves[sign.part])
            places.setdefault((sign.onset, sign.part, staff), []).append(sign.mark)
    for place, words in places.items():
        yield Dynamic(" ".join(dict.fromkeys(words)), *place)


def side_of_dynamics(layout: Layout, part: int) -> str:
    """A singer's go above the staff, since the words are below it."""
    notes = layout.score.written_notes
    sung = layout.staves[part] == 1 and any(note.lyrics for note in notes if note.part == part)
    return "above" if sung else "below"


def tempi(layout: Layout) -> Iterator[Tempo]:
    start, end = layout.measures[0].onset, layout.measures[-1].end
    changes = {max(onset, start): tempo for onset, tempo in sorted(layout.score.tempo.changes)}
    printed = 0.0
    for onset, tempo in changes.items():
        if onset >= end:
            break
        unit = None
        if abs(tempo - printed) > _NOTICEABLE_CHANGE * printed:
            beat = layout.measures[layout.index_at(onset)].time_signature.beat[0].duration
            unit, printed = beat if beat * 4 in (2, 3, 4, 6, 8, 12) else Fraction(1), tempo
        yield Tempo(onset, tempo, unit)
