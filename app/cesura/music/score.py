"""Notated music, with exact times."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any, Self

from cesura.music import excerpts, simplify, transforms
from cesura.music.bars import make_measures
from cesura.music.contents import ScoreContents, derive
from cesura.music.context import Context, SignIndex
from cesura.music.events import Note, Rest, Time
from cesura.music.note_data import note_array
from cesura.music.pitch import Interval
from cesura.music.playing_order import PlayingOrder, playing_order
from cesura.music.signs import Clef, Dynamic, KeySignature, Measure, Spanner
from cesura.music.views import View, hierarchy_of

if TYPE_CHECKING:
    from numpy.typing import NDArray


@dataclass(frozen=True, eq=False, repr=False)
class Score(ScoreContents):
    """Notated music. Times are quarter notes from the first written event, in written order.

    `events` are the noteheads and rests as written; `notes` is the same with ties merged and no
    rests. `measures` are the bars, `signs` the clefs, key signatures and dynamics, and `spanners`
    the slurs, hairpins and pedal marks. `tempo` converts times to seconds, and `expansions` are the
    orders of playing that the file spells out. It also has a `composer`.

    Excerpts and simplifications are new scores with the same ids, `derived_from` this one.
    """

    derived_from: Score | None = field(default=None, init=False)

    def time(self, value: Time | int | str) -> Fraction:
        exact = Fraction(value)
        return exact.limit_denominator(10_000) if isinstance(value, float) else exact

    def seconds(self, time: Time) -> float:
        return self.tempo.seconds(time)

    # Contexts

    def measure_at(self, time: Time) -> Measure:
        """The bar that holds `time`. A score that has no measures is counted in 4/4."""
        return self._bars[max(bisect_right(self._barlines, float(time)) - 1, 0)]

    def beat_at(self, time: Time) -> Fraction:
        """The beat within its bar, from 1: `5/2` is halfway through the second."""
        measure = self.measure_at(time)
        return measure.time_signature.beat_at(time - measure.onset + measure.padding)

    def accent_at(self, time: Time) -> float:
        """The metrical stress: 1 on a downbeat, halved at each lower level of the meter."""
        measure = self.measure_at(time)
        return measure.time_signature.accent_at(time - measure.onset + measure.padding)

    def clef_at(self, time: Time, part: int | str = 0, staff: int = 1) -> Clef:
        """The clef in force: treble, or bass on a lower staff, if the score gives none."""
        part = self._numbered(part)
        sign, line = ("G", 2) if staff == 1 else ("F", 4)
        return self._clefs.at(time, part, staff) or Clef(sign, line, part=part, staff=staff)

    def key_signature_at(self, time: Time, part: int | str = 0, staff: int = 1) -> KeySignature:
        """The key signature in force: no sharps or flats, if the score gives none."""
        part = self._numbered(part)
        return self._key_signatures.at(time, part, staff) or KeySignature(part=part)

    def dynamic_at(self, time: Time, part: int | str = 0) -> Dynamic | None:
        """The latest dynamic mark of the part up to `time`, or `None`."""
        return self._dynamics.at(time, self._numbered(part), None)

    def context(self, event: Note | Rest) -> Context:
        """The part, bar, beat, clef, key signature, meter and dynamic of a note or rest."""
        time, measure = event.onset, self.measure_at(event.onset)
        return Context(
            self.parts[event.part],
            measure,
            time - measure.onset,
            self.beat_at(time),
            self.accent_at(time),
            self.clef_at(time, event.part, event.staff),
            self.key_signature_at(time, event.part, event.staff),
            measure.time_signature,
            self.dynamic_at(time, event.part),
        )

    def spanners_of(self, note: Note) -> tuple[Spanner, ...]:
        """The slurs, ties, hairpins and pedal marks over any notehead of `note`."""
        found = (s for id in (note.id, *note.tied_ids) for s in self._spanners_by_id.get(id, ()))
        return tuple(dict.fromkeys(found))

    def notes_of(self, spanner: Spanner) -> tuple[Note, ...]:
        """The noteheads under a spanner."""
        return tuple(self._heads[id] for id in spanner.note_ids if id in self._heads)

    @cached_property
    def ties(self) -> tuple[Spanner, ...]:
        """One spanner for each chain of tied noteheads."""
        return tuple(
            Spanner("tie", note.onset, note.end, (note.id, *note.tied_ids), note.part)
            for note in self.notes
            if note.tied_ids and note.tied_ids[0] in self._heads
        )

    def describe(self, time: Time) -> str:
        whole, part = divmod(Fraction(self.beat_at(time)).limit_denominator(96), 1)
        beat = f"{float(whole + part):g}" if part.denominator in (1, 2, 4) else f"{whole}+{part}"
        return f"bar {self.measure_at(time).label}, beat {beat}"

    def playing_order(self, repeats: bool = True, decisions: Iterable[bool] = ()) -> PlayingOrder:
        """The bars as they are played. Without `repeats`, a da capo or dal segno is still taken.

        `decisions` answer the performer's first choices, in the order in which they come up.
        """
        return playing_order(self.measures, self.expansions, repeats, decisions)

    # Views and excerpts

    @cached_property
    def hierarchy(self) -> View:
        """The score as nested views: parts, staves, measures, voices, and then its `events`."""
        return hierarchy_of(self)

    @property
    def flat(self) -> View:
        """The noteheads, rests and signs of all parts, by onset."""
        return self.hierarchy.flat

    @property
    def derivation_chain(self) -> list[Score]:
        """The scores that this one was made from, the nearest first."""
        source = self.derived_from
        return [source, *source.derivation_chain] if source else []

    def note_array(self) -> NDArray[Any]:
        onsets = [note.onset for note in self.notes]
        places = {t: (self.measure_at(t), self.beat_at(t), self.accent_at(t)) for t in {*onsets}}
        rows = [places[onset] for onset in onsets]
        columns: dict[str, tuple[str, list[Any]]] = {
            "measure": ("i4", [measure.number for measure, _, _ in rows]),
            "beat": ("f8", [float(beat) for _, beat, _ in rows]),
            "accent": ("f8", [accent for _, _, accent in rows]),
        }
        return note_array(self.notes, self.seconds, columns)

    def windows(self, bars: int = 1) -> list[tuple[Time, Time]]:
        downbeats = [measure.onset for measure in self.measures if not measure.padding]
        return list(pairwise(sorted({self.start, *downbeats[bars::bars], self.end})))

    def take_parts(self, *parts: int | str) -> Score:
        """A score of these parts alone, by name or index, numbered afresh in this order."""
        return excerpts.take_parts(self, [self.part_index(part) for part in parts])

    def take_measures(self, first: int, last: int | None = None) -> Score:
        """The bars with these printed numbers, both included, at their times in this score."""
        return excerpts.take_measures(self, first, first if last is None else last)

    def take_time(self, start: Time, end: Time) -> Score:
        """What sounds from `start` to `end`, cut to fit, under the clefs and keys in force."""
        return excerpts.take_time(self, self.time(start), self.time(end))

    def only_parts(self, parts: Iterable[int | str]) -> Self:
        kept = set(map(self._numbered, parts))
        return derive(
            self,
            events=tuple(event for event in self.events if event.part in kept),
            spanners=tuple(spanner for spanner in self.spanners if spanner.part in kept),
        )

    # Simplifications and transformations

    def has_ties(self) -> bool:
        """Whether any notehead is tied."""
        return any(note.tie_start or note.tie_stop for note in self.written_notes)

    def merge_ties(self) -> Score:
        """A score with one event for each sounding note, which may then cross barlines."""
        return simplify.merge_ties(self)

    def has_rests(self) -> bool:
        """Whether any rest is written."""
        return any(isinstance(event, Rest) for event in self.events)

    def remove_rests(self) -> Score:
        """The score without its rests. The notes keep their times."""
        return simplify.remove_rests(self)

    def has_chords(self) -> bool:
        """Whether any voice strikes several notes at once."""
        return any(simplify.lower_chord_notes(self))

    def expand_chords(self) -> Score:
        """A score in which all but the top note of each chord have voices of their own."""
        return simplify.expand_chords(self)

    def has_staves(self) -> bool:
        """Whether any part has more than one staff."""
        return any(part.staves > 1 for part in self.parts)

    def collapse_staves(self) -> Score:
        """A score with one staff for each part. Voices of the same number become one."""
        return simplify.collapse_staves(self)

    def is_flat(self) -> bool:
        """Whether the score has no ties, rests, chords or further staves, as after `flatten`."""
        return not (self.has_ties() or self.has_rests() or self.has_chords() or self.has_staves())

    def flatten(self) -> Score:
        """A score of plain notes: no ties, rests, chords or further staves. The bars remain."""
        return simplify.flatten(self)

    def is_collapsed(self) -> bool:
        """Whether the score is flat and has one part, as after `collapse_parts`."""
        return len(self.parts) == 1 and self.is_flat()

    def collapse_parts(self) -> Score:
        """A flat score of one part, in which each old voice has a number of its own."""
        return simplify.collapse_parts(self)

    def transpose(self, by: Interval | str | int) -> Score:
        """The score moved by an interval (`P5`, `-M2`) or by semitones, key signatures too."""
        return transforms.transpose(self, by, self.key_signature_at(self.start).fifths)

    def stretch(self, factor: Fraction | int | str) -> Score:
        """The score with every length multiplied, the bars' too: by 2, 3/4 becomes 3/2."""
        return transforms.retime(self, self.time(factor), Fraction(0))

    def shift(self, by: Time) -> Score:
        """The score later by that many quarters; `shift(-score.start)` moves an excerpt to 0."""
        return transforms.retime(self, Fraction(1), self.time(by))

    @cached_property
    def _barlines(self) -> list[float]:
        return [float(measure.onset) for measure in self._bars]

    @cached_property
    def _bars(self) -> tuple[Measure, ...]:
        return self.measures or make_measures("4/4", self.end)

    @cached_property
    def _clefs(self) -> SignIndex[Clef]:
        return SignIndex(sign for sign in self.signs if isinstance(sign, Clef))

    @cached_property
    def _key_signatures(self) -> SignIndex[KeySignature]:
        return SignIndex(sign for sign in self.signs if isinstance(sign, KeySignature))

    @cached_property
    def _dynamics(self) -> SignIndex[Dynamic]:
        return SignIndex(sign for sign in self.signs if isinstance(sign, Dynamic))

    @cached_property
    def _heads(self) -> dict[str, Note]:
        return {note.id: note for note in self.written_notes}

    @cached_property
    def _spanners_by_id(self) -> dict[str, list[Spanner]]:
        by_id: dict[str, list[Spanner]] = {}
        for spanner in (*(s for s in self.spanners if s.kind != "tie"), *self.ties):
            for id in spanner.note_ids:
                by_id.setdefault(id, []).append(spanner)
        return by_id

    def __repr__(self) -> str:
        return f"<Score {self.title!r}: {len(self.parts)} parts, {len(self.measures)} bars>"
