"""The plugin: the supervised loop around a replaceable method."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import partial
from operator import is_
from pathlib import Path
from typing import Any, Literal

from cesura import (
    CesuraError,
    MenuItem,
    ParseError,
    Proposal,
    Segment,
    parameter,
)
from cesura.music import Music, Time
from cesura_analyses.harmony import entry, menus, non_chord_tones, pedals
from cesura_analyses.harmony.details import Details
from cesura_analyses.harmony.finished_analyses import Learned
from cesura_analyses.harmony.method import Method, Silence
from cesura_analyses.harmony.reading import Reading
from cesura_analyses.harmony.relabelling import Surroundings, carried_over, relabelled, spells
from cesura_analyses.harmony.showing import ShownHarmony
from cesura_analyses.harmony.tiles import Tiler

_OF_DISPLAY = ("show", "non_chord_tones", "doubt", "six_four", "tone_marks")
_OF_LEARNED_METHOD = ("learning", "profile", "level", "noncommercial")
# Older projects do not know these settings, so `memory` has them only where they differ.
_LATER_DEFAULTS = (("details", True), ("level", "usual"), ("noncommercial", True))
# The learned method looks about twice as many labels ahead.
_PROPOSE_EVERY = 7
_LABELS = {"chord", "key", "roman", "label"}


class Harmony(ShownHarmony):
    """Chords, keys and Roman numerals, which you validate or correct from left to right."""

    name = role = "harmony"
    entry_starts = 'ABCDEFGabcdefgIiVvN#("{'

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
        non_chord_tones: bool = parameter(False, label="Mark non-chord tones")
        doubt: float = parameter(0.5, label="Doubtful below", minimum=0, maximum=1, widget="slider")
        six_four: Literal["figures", "cad", "bracket"] = parameter(
            "figures", label="Cadential six-four", help="V with figures, Cad, or I in a bracket"
        )
        tone_marks: Literal["circles", "parentheses", "colour"] = parameter(
            "circles", label="Non-chord tones in"
        )
        details: bool = parameter(True, label="Propose suspensions, pedals and pivots")
        level: Literal["structural", "usual", "fine"] = parameter(
            "usual", label="Level of detail", help="From the main chords to every passing one"
        )
        noncommercial: bool = parameter(
            True, label="Use non-commercial weights", help="Turn this off for commercial work"
        )

    def __init__(self) -> None:
        super().__init__()
        self._made: tuple[object, Method] | None = None
        self._details: Details | None = None
        self._refused: tuple[int, str] | None = None
        self._last_readings: tuple[tuple[object, ...], Sequence[Reading]] = (), ()
        self._tiler = Tiler(self.segment_class)

    def make_method(self, music: Music) -> Method:
        """Override this to find chords in another way. The music has at least one note."""
        # Imported here, so that listing the analyses does not load numpy.
        if self.parameters.method == "learned":
            from cesura_analyses.harmony.learned.method import LearnedMethod

            chosen = {
                name: value
                for name, value in vars(self.parameters).items()
                if name in _OF_LEARNED_METHOD
            }
            return LearnedMethod(music, **chosen)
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

    @staticmethod
    def learn_from(*paths: str | Path, noncommercial: bool = True) -> Learned:
        """Fit the user's profile to the finished analyses in those folders or files."""
        from cesura_analyses.harmony.learned.personal import learn_from

        return learn_from([Path(path) for path in paths], noncommercial)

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
        segments, spans = self.segments, self.method.propose(start, end, self._decided())
        first = bisect_left(segments, start, key=lambda each: each.start)
        last = bisect_left(segments, end, key=lambda each: each.start)
        near = segments[max(first - 1, 0) : first]
        before = next((each for each in near if each.end == start and each.data), None)
        # A subclass may have parameters of its own.
        if getattr(self.parameters, "details", False):
            spans = self._details_of(music).added_to(list(spans), before)
        else:
            spans = list(self._details_of(music).over_the_pedal_of(before, spans))
        return iter(self._tiler.tiles(spans, segments[first:last]))

    def proposals(self, segment: Segment, music: Music) -> list[Proposal]:
        fixed = segment.data.fixed if segment.data else ()
        readings = self._readings(segment)
        if segment.data:
            before = self._neighbour(segment, -1)
            readings = [carried_over(segment.data, each, before) for each in readings]
        return [
            Proposal(
                "   ".join(filter(None, (reading.roman, reading.label.symbol))),
                reading.fixing("chord", *fixed),
                reading.confidence if self.method.calibrated else None,
            )
            for reading in readings
        ]

    def analyse_one_segment(self, segment: Segment, music: Music) -> Reading:
        return self._readings(segment)[0]

    def is_doubtful(self, segment: Segment) -> bool:
        return segment.data is not None and segment.data.confidence < self.parameters.doubt

    # Correcting

    def validate(self, segment: Segment | None = None) -> None:
        """Well after the last correction, what it taught is carried on to the next labels."""
        before = self._count_done()
        with self.edit("Validate"):
            super().validate(segment)
            now = self._count_done()
            last = next((n for n in range(now - 1, -1, -1) if self.segments[n].corrected), None)
            if last is None or not (self.current and self.parameters.method == "learned"):
                return
            if (now - last) // _PROPOSE_EVERY > max(before - last, 0) // _PROPOSE_EVERY:
                self.propose_again()

    def correct(
        self, segment: Segment | None = None, *, end: Time | None = None, **changes: Any
    ) -> None:
        """Fix any of `end`, `chord` (a Harte label or a symbol), `key`, `roman` and `label`.

        `label` is a whole label, such as `C: vi = G: ii` or `I ped.`.
        """
        if end is not None and "data" not in changes:
            changes["ends_here"] = True
        target = segment or self.current
        kinds = {} if end is None else self._kinds.of(self.segments)
        with self.edit("Correct"):
            super().correct(segment, end=end, **changes)
            assert target is not None
            new = self.segments[self.index(target)]
            if new.label and changes.keys() & {"chord", "roman", "label", "data"}:
                new = self.update(new, label="")
            if changes.get("label"):
                pedals.complete(self, new, self._details_of(self.music))
            if kinds and (lost := kinds.keys() - self._kinds.of(self.segments).keys()):
                non_chord_tones.choose(self, {id: kinds[id] for id in sorted(lost)})

    def revise(self, segment: Segment, music: Music, **changes: Any) -> Reading:
        given = {name: str(value) for name, value in changes.items() if value is not None}
        if unknown := given.keys() - _LABELS - {"ends_here"}:
            raise CesuraError(f"{self.title} cannot correct {', '.join(sorted(unknown))}.")
        old: Reading | None = segment.data
        fixed = {*(old.fixed if old else ()), *given.keys() & {"chord", "key"}}
        fixed |= {"chord"} if given.keys() & {"roman", "label"} or segment.validated else set()
        fixed |= {"key"} if entry.names_a_key(given.get("label", given.get("roman", ""))) else set()
        fixed |= {"end"} if "ends_here" in given else set()
        before, after = self._neighbour(segment, -1), self._neighbour(segment, 1)
        # Moving the end of a segment whose chord nobody chose may change what the chord is.
        if old is None or not ("chord" in fixed or "key" in given):
            found = self.analyse_one_segment(segment, music)
            old = carried_over(old, found, before) if old else found
        if given.keys() & _LABELS:
            key = old.tonality or self.analyse_one_segment(segment, music).tonality
            old = replace(relabelled(old, given, Surroundings(before, after, key)), confidence=1.0)
        return old.fixing(*fixed)

    def parse_entry(self, text: str, segment: Segment) -> dict[str, str]:
        """What is refused, and then entered again, is kept as the analyst's own words."""
        refused, self._refused = self._refused, None
        try:
            return entry.parse_entry(text, segment.data and segment.data.tonality)
        except ParseError as error:
            if refused == (segment.id, text):
                return {"label": f'"{text.strip()}"'}
            self._refused = segment.id, text
            advice = "Enter it again to keep it as typed, with no chord."
            raise entry.UnknownLabelError(f"{error} {advice}", text, error.position) from None

    def completions(self, text: str, segment: Segment) -> list[str]:
        readings = self._readings(segment)
        likely = [*(each.roman for each in readings), *(each.label.symbol for each in readings)]
        return entry.completions(text, readings[0].tonality, filter(None, likely))

    def menu_items(self) -> list[MenuItem]:
        return [*super().menu_items(), menus.learning_item(self, self._learn_from_folder)]

    def segment_menu_items(self, segment: Segment) -> list[MenuItem]:
        reading = segment.data or self.analyse_one_segment(segment, self.music)
        keys = self.method.keys(segment.start, segment.end, self._decided(segment))
        everything = menus.label_menus(reading, keys, partial(self.correct, segment))
        pedal = partial(pedals.toggle, self, segment, self._details_of(self.music))
        roles = menus.role_menus(reading, lambda data: self.correct(segment, data=data), pedal)
        return [*super().segment_menu_items(segment), *everything, *roles]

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
        repeats = segment.label in automatic | {reading.typed} or spells(segment.label, reading)
        return replace(segment, data=reading, label="" if repeats else segment.label)

    def _details_of(self, music: Music) -> Details:
        if self._details is None or self._details.music is not music:
            self._details = Details(music)
        return self._details

    def _settings(self) -> tuple[object, ...]:
        """What the proposals depend on besides decisions. `memory` has those of the last run."""
        named = ((f.name, getattr(self.parameters, f.name)) for f in fields(self.parameters))
        chosen = (
            f"{name}={value}" if name in dict(_LATER_DEFAULTS) else value
            for name, value in named
            if name not in _OF_DISPLAY and (name, value) not in _LATER_DEFAULTS
        )
        return (*chosen, *sorted(self.excluded_parts))

    def _learn_from_folder(self, folder: Path) -> None:
        noncommercial = getattr(self.parameters, "noncommercial", True)
        learned = Harmony.learn_from(folder, noncommercial=noncommercial)
        self._made, used = None, self.parameters.profile
        self.run() if used else self.configure(profile=True)
        self.tell(" Passed over ".join([str(learned), *learned.passed_over]))

    def _keep_profile(self, event: object) -> None:
        if self._made and self in self.document.analyses and self.parameters.profile:
            try:
                self._made[1].remember(self._decided())
            except CesuraError as error:
                self.tell(str(error))

    def _count_done(self) -> int:
        return self.index(self.current) if self.current else len(self.segments)

    def _decided(self, except_for: Segment | None = None) -> Sequence[Segment]:
        own = except_for.id if except_for else None
        return [s for s in self.segments if (s.validated or s.corrected) and s.id != own]

    def _readings(self, segment: Segment) -> Sequence[Reading]:
        """The segment's own label is no evidence, so choosing a proposal keeps their order."""
        # The editor lists them, and asks again when one is chosen.
        asked, (known, readings) = (self.method, self.segments, segment), self._last_readings
        if not (known and all(map(is_, asked, known))):
            readings = self.method.readings(segment.start, segment.end, self._decided(segment))
            self._last_readings = asked, readings
        if segment.data is None or not (key := segment.data.tonality):
            return readings
        following = self._neighbour(segment, 1)
        after = following.label if following else None
        return [Reading.of(each.label, key, after, each.confidence) for each in readings]

    def _neighbour(self, segment: Segment, step: int) -> Reading | None:
        try:
            index = self.index(segment) + step
        except CesuraError:
            return None  # It is still being proposed.
        reading: Reading | None = (
            self.segments[index].data if 0 <= index < len(self.segments) else None
        )
        return reading
