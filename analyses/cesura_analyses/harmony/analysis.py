"""The plugin: the supervised loop around a replaceable method."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import partial
from typing import Any, Literal

from cesura import (
    Audition,
    Canvas,
    CesuraError,
    MenuItem,
    ParseError,
    Proposal,
    Segment,
    SupervisedAnalysis,
    colors,
    parameter,
)
from cesura.music import Music, Note, Time
from cesura.tonal import ChordLabel, HarmonyLabel, Key, Roman
from cesura_analyses.harmony import entry
from cesura_analyses.harmony.lane import draw_key_reminder, draw_reading
from cesura_analyses.harmony.menus import label_menus
from cesura_analyses.harmony.method import Method, Silence
from cesura_analyses.harmony.reading import Reading
from cesura_analyses.harmony.voicing import voiced

# A proposal whose confidence moves by less than this is left as it is.
_NOTICEABLE = 0.04
_DISPLAY = ("show", "non_chord_tones", "doubt")
_VIEWS = {"Numerals": "numerals", "Chord symbols": "symbols", "Numerals and symbols": "both"}


class Harmony(SupervisedAnalysis):
    """Chords, keys and Roman numerals, which you validate or correct from left to right."""

    name = role = "harmony"
    entry_starts = "ABCDEFGabcdefgIiVvN#"

    @dataclass(frozen=True)
    class Parameters:
        method: Literal["learned", "harman", "optimal"] = parameter(
            "learned", help="The fitted model, or Pardo and Birmingham's greedy or optimal search"
        )
        learning: bool = parameter(True, help="Carry corrections to similar passages")
        profile: bool = parameter(
            False, label="Use my profile", help="Carry my habits from piece to piece"
        )
        show: Literal["numerals", "symbols", "both"] = "numerals"
        non_chord_tones: bool = parameter(False, label="Highlight non-chord tones")
        doubt: float = parameter(0.5, label="Doubtful below", minimum=0, maximum=1, widget="slider")

    def __init__(self) -> None:
        self._made: tuple[object, Method] | None = None

    def make_method(self, music: Music) -> Method:
        """Override this to find chords in another way. The music has at least one note."""
        # Imported here, so that listing the analyses does not load numpy.
        if self.parameters.method == "learned":
            from cesura_analyses.harmony.learned.method import LearnedMethod

            return LearnedMethod(
                music, learning=self.parameters.learning, profile=self.parameters.profile
            )
        from cesura_analyses.harmony.pardo import HarmAn, OptimalPath

        return HarmAn(music) if self.parameters.method == "harman" else OptimalPath(music)

    @property
    def method(self) -> Method:
        music, made = self.music, self._made
        purpose = (music, self._settings())
        if made is None or made[0] != purpose:
            made = self._made = purpose, self.make_method(music) if music.chords else Silence()
            if self.parameters.profile and self._keep_profile not in self.document.listeners:
                self.document.listeners.append(self._keep_profile)
        return made[1]

    # Proposing

    def run(self) -> None:
        with self.edit(f"Run {self.title}"):
            self.memory = self._settings()
            super().run()

    def parameters_changed(self) -> None:
        """Another way of showing the labels leaves them as they are."""
        if self.memory != self._settings():
            super().parameters_changed()

    def propose(self, music: Music, start: Time, end: Time) -> Iterator[Segment]:
        # Fractions are slow to hash and to compare, and this runs over the whole piece.
        old = {each.start.as_integer_ratio(): each for each in self.segments if each.data}
        for begin, finish, reading in self.method.propose(start, end, self._decided()):
            known = old.get(begin.as_integer_ratio())
            if (
                known
                and (known.end is finish or known.end == finish)
                and _alike(known.data, reading)
            ):
                yield known
            else:
                yield self.segment_class(start=begin, end=finish, data=reading)

    def proposals(self, segment: Segment, music: Music) -> list[Proposal]:
        fixed = segment.data.fixed if segment.data else ()
        return [
            Proposal(
                "   ".join(filter(None, (reading.roman, reading.label.symbol))),
                reading.fixing("chord", *fixed),
                reading.confidence if self.method.calibrated else None,
            )
            for reading in self._readings(segment)
        ]

    def analyse_one_segment(self, segment: Segment, music: Music) -> Reading:
        return self._readings(segment)[0]

    def is_doubtful(self, segment: Segment) -> bool:
        return segment.data is not None and segment.data.confidence < self.parameters.doubt

    # Correcting

    def correct(
        self, segment: Segment | None = None, *, end: Time | None = None, **changes: Any
    ) -> None:
        """Fix any of `end`, `chord` (a Harte label or a symbol), `key` and `roman`."""
        if end is not None and "data" not in changes:
            changes["ends_here"] = True
        super().correct(segment, end=end, **changes)

    def revise(self, segment: Segment, music: Music, **changes: Any) -> Reading:
        given = {name: str(value) for name, value in changes.items() if value is not None}
        if unknown := given.keys() - {"chord", "key", "roman", "ends_here"}:
            raise CesuraError(f"{self.title} cannot correct {', '.join(sorted(unknown))}.")
        old: Reading | None = segment.data
        fixed = {*(old.fixed if old else ()), *given.keys() & {"chord", "key"}}
        fixed |= {"chord"} if "roman" in given or segment.validated else set()
        fixed |= {"end"} if "ends_here" in given else set()
        # Moving the end of a segment whose chord nobody chose may change what the chord is.
        if old is None or not ("chord" in fixed or "key" in given):
            old = self.analyse_one_segment(segment, music)
        if given.keys() & {"chord", "key", "roman"}:
            old = self._relabelled(segment, old, given)
        return old.fixing(*fixed)

    def parse_entry(self, text: str, segment: Segment) -> dict[str, str]:
        return entry.parse_entry(text)

    def completions(self, text: str, segment: Segment) -> list[str]:
        readings = self._readings(segment)
        likely = [*(each.roman for each in readings), *(each.label.symbol for each in readings)]
        return entry.completions(text, readings[0].tonality, filter(None, likely))

    # Showing

    def label_of(self, segment: Segment) -> str:
        if segment.label or segment.data is None:
            return segment.label
        reading: Reading = segment.data
        symbols = self.parameters.show == "symbols" and not reading.text
        return ("" if symbols else reading.typed) or reading.label.symbol

    def draw_segment_data(self, segment: Segment, canvas: Canvas) -> None:
        before = self._neighbour(segment, -1)
        doubtful = self.is_doubtful(segment) and not self.is_decided(segment)
        draw_reading(
            canvas,
            segment.data,
            show=self.parameters.show,
            new_key=before is None or before.key != segment.data.key,
            doubtful=doubtful and not canvas.printing,
        )
        if self.parameters.non_chord_tones:
            canvas.color_notes(self.non_chord_tones(segment), colors.PALETTE["Purple"])

    def draw_lane(self, canvas: Canvas) -> None:
        first = self._analysed_at(canvas.start)
        if first and self.parameters.show != "symbols" and (key := first.data.tonality):
            before = first.data if first.start < canvas.start else self._neighbour(first, -1)
            if before and before.key == first.data.key:
                draw_key_reminder(canvas, key)

    def non_chord_tones(self, segment: Segment) -> list[Note]:
        """The notes that begin in a segment and do not belong to its chord."""
        tones = segment.data.label.pitch_classes if segment.data else ()
        notes = self.music.attacks_between(segment.start, segment.end) if tones else ()
        return [note for note in notes if note.pitch.pitch_class not in tones]

    def describe_note(self, note: Note) -> str:
        segment = self._analysed_at(note.onset)
        if segment is None:
            return ""
        chord = segment.data.label
        for degree, tone in zip(chord.degrees, chord.tones, strict=True):
            if (tone - note.pitch.fifths) % 12 == 0:
                return f"{'root' if degree == '1' else degree} of {chord.symbol}"
        return f"foreign to {chord.symbol}" if chord.tones else ""

    def audition(self, segment: Segment) -> Audition | None:
        if segment.data is None:
            return None
        chord = voiced(segment.data.label, segment.start, segment.end)
        return Audition(segment.start, segment.end, extra=chord)

    def menu_items(self) -> list[MenuItem]:
        now = self.parameters
        views = [
            MenuItem(label, partial(self.configure, show=view), checked=now.show == view)
            for label, view in _VIEWS.items()
        ]
        switches = [
            MenuItem(label, partial(self.configure, **{name: not on}), checked=on)
            for label, name, on in (
                ("Highlight non-chord tones", "non_chord_tones", now.non_chord_tones),
                ("Learn from corrections", "learning", now.learning),
                ("Use my profile", "profile", now.profile),
            )
        ]
        return [MenuItem("Show", children=views), *switches]

    def segment_menu_items(self, segment: Segment) -> list[MenuItem]:
        reading = segment.data or self.analyse_one_segment(segment, self.music)
        keys = self.method.keys(segment.start, segment.end, self._decided(segment))
        everything = label_menus(reading, keys, partial(self.correct, segment))
        return [*super().segment_menu_items(segment), *everything]

    # Tables

    def row(self, segment: Segment) -> dict[str, Any]:
        reading: Reading = segment.data or Reading("X", confidence=0.0)
        row = super().row(segment)
        parts = reading.columns()
        named = {name: parts.pop(name) for name in ("chord", "key", "roman")}
        return (
            {name: row.pop(name) for name in ("start", "end", "label")}
            | named
            | {"confidence": reading.confidence, "validated": row.pop("validated")}
            | parts
            | row
        )

    def segment_from_row(self, row: Mapping[str, Any], music: Music) -> Segment:
        segment, reading = super().segment_from_row(row, music), Reading.from_row(row)
        automatic = {reading.roman, reading.chord, reading.label.symbol, row.get("roman")}
        repeats = segment.label in automatic | {reading.typed} or _spells(segment.label, reading)
        return replace(segment, data=reading, label="" if repeats else segment.label)

    def load_rows(self, rows: Iterable[Mapping[str, Any]]) -> None:
        """Labels that somebody wrote are validated, unless their table says otherwise."""
        super().load_rows({"validated": True, **row} for row in rows)

    def _settings(self) -> tuple[object, ...]:
        """What the proposals depend on besides decisions. `memory` has those of the last run."""
        chosen = (
            getattr(self.parameters, field.name)
            for field in fields(self.parameters)
            if field.name not in _DISPLAY
        )
        return (*chosen, *sorted(self.excluded_parts))

    def _keep_profile(self, event: object) -> None:
        if self._made and self in self.document.analyses and self.parameters.profile:
            try:
                self._made[1].remember(self._decided())
            except CesuraError as error:
                self.tell(str(error))

    def _decided(self, except_for: Segment | None = None) -> Sequence[Segment]:
        own = except_for.id if except_for else None
        return [s for s in self.segments if (s.validated or s.corrected) and s.id != own]

    def _readings(self, segment: Segment) -> Sequence[Reading]:
        """The segment's own label is no evidence, so choosing a proposal keeps their order."""
        readings = self.method.readings(segment.start, segment.end, self._decided(segment))
        if segment.data is None or not (key := segment.data.tonality):
            return readings
        following = self._neighbour(segment, 1)
        after = following.label if following else None
        return [Reading.of(each.label, key, after, each.confidence) for each in readings]

    def _analysed_at(self, time: Time) -> Segment | None:
        segment = self.segment_at_time(time)
        return segment if segment and segment.data else None

    def _neighbour(self, segment: Segment, step: int) -> Reading | None:
        try:
            index = self.index(segment) + step
        except CesuraError:
            return None  # It is still being proposed.
        reading: Reading | None = (
            self.segments[index].data if 0 <= index < len(self.segments) else None
        )
        return reading

    def _relabelled(self, segment: Segment, old: Reading, given: Mapping[str, str]) -> Reading:
        key = Key.parse(given["key"]) if "key" in given else old.tonality
        if "roman" not in given:
            chord = ChordLabel.parse(given["chord"]) if "chord" in given else old.label
            following = self._neighbour(segment, 1)
            return Reading.of(chord, key, following.label if following else None)
        key = key or self.analyse_one_segment(segment, self.music).tonality
        if key is None:
            raise CesuraError("A numeral needs a key here: type both, as in 'C: V7'.")
        roman = Roman.parse(given["roman"])
        chord = roman.chord(key)
        if (
            "chord" in given
            and ChordLabel.parse(given["chord"]).pitch_classes != chord.pitch_classes
        ):
            raise CesuraError(f"{roman} in {key.name} is {chord.symbol}, not {given['chord']}.")
        return Reading(str(chord), str(key), str(roman))


def _alike(old: Reading, new: Reading) -> bool:
    close = abs(old.confidence - new.confidence) < _NOTICEABLE
    return old is new or (close and old.names_the_same(new))


def _spells(text: str, reading: Reading) -> bool:
    """Whether the text is only another way to type the reading's numeral."""
    try:
        numeral = HarmonyLabel.parse(text).numeral
    except ParseError:
        return False
    return numeral is not None and numeral == reading.numeral
