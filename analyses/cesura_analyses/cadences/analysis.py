"""The plugin: each cadence is an instant, at the arrival of its last chord."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from cesura import (
    Audition,
    Canvas,
    CesuraError,
    LaneStyle,
    MarkerSegment,
    MenuItem,
    Music,
    Note,
    Proposal,
    Score,
    Segment,
    Time,
)
from cesura_analyses.cadences.kinds import KINDS, Cadence
from cesura_analyses.cadences.reasons import reasons
from cesura_analyses.structure.loop import StructureAnalysis

if TYPE_CHECKING:
    from cesura_analyses.cadences.finder import Finder

_NONE = "no cadence"


class Cadences(StructureAnalysis):
    """Cadences (PAC, IAC, HC, DC, EC, PC), proposed from the harmony for you to validate."""

    name = role = "cadences"
    needs = ("harmony",)
    segment_class = MarkerSegment
    lane_style = LaneStyle(shape="boxes", name=False)
    entry_starts = "PIHDEN"

    _made: tuple[tuple[object, ...], Finder] | None = None

    # Proposing

    def completed(self, decided: Sequence[Segment], score: Score) -> Iterator[Segment]:
        cleared = [(start, "") for _, start, _ in self.remembered.cleared]
        places = [(each.start, self.label_of(each)) for each in decided]
        taught = [(each.start, self.label_of(each)) for each in decided if each.corrected]
        teaching = cleared + taught if self.parameters.learning else []
        yield from decided
        for time, cadence in self._finder().proposed(cleared + places, teaching):
            yield MarkerSegment(time, end=time, instant=True, data=cadence)

    def proposals(self, segment: Segment, music: Music) -> list[Proposal]:
        if not self.is_proposing:
            return [Proposal(kind or _NONE, Cadence(kind)) for kind in (*KINDS, "")]
        readings = self._finder().readings(segment.start)
        if segment.data and segment.data.learned_from is not None:
            readings = [segment.data, *(r for r in readings if r.kind != segment.data.kind)]
        is_fitted = self.parameters.noncommercial and readings[0].learned_from is None
        return [Proposal(r.kind or _NONE, r, r.confidence if is_fitted else None) for r in readings]

    def why(self, segment: Segment | None = None) -> str:
        """The chords, the outer voices as scale degrees, the place in the bar, and what follows."""
        segment, rows = self.target(segment), []
        if harmony := self.present_input("harmony"):
            last = bisect_right(harmony.segments, segment.start, key=lambda each: each.start) - 1
            rows = [harmony.row(each) for each in harmony.segments[max(last - 2, 0) : last + 1]]
        found = reasons(self.score, rows, segment.start, self.label_of(segment))
        if not self.is_decided(segment) and (source := segment.data.learned_from) is not None:
            found.append(f"as you decided in bar {self.score.measure_at(source).label}")
        return "; ".join(found)

    def _finder(self) -> Finder:
        # Imported here, so that listing the analyses does not load numpy.
        from cesura_analyses.cadences.finder import Finder

        harmony, made = self.input("harmony"), self._made
        purpose = self.music, harmony.segments, self.parameters.noncommercial
        if made is None or any(a is not b for a, b in zip(made[0], purpose, strict=True)):
            finder = Finder(self.score, self.harmony_entries(), purpose[2], made and made[1])
            made = self._made = purpose, finder
        return made[1]

    # Correcting

    def revise(self, segment: Segment, music: Music, **changes: Any) -> Cadence:
        """`label=` sets the kind."""
        if unknown := changes.keys() - {"label"}:
            raise CesuraError(f"{self.title} cannot correct {', '.join(sorted(unknown))}.")
        return Cadence(_kind(str(changes["label"])) if changes else segment.data.kind)

    def parse_entry(self, text: str, segment: Segment) -> dict[str, str]:
        return {"label": text}

    def completions(self, text: str, segment: Segment) -> list[str]:
        return [each for each in (*KINDS, "None") if each.upper().startswith(text.upper())]

    def validate(self, segment: Segment | None = None) -> None:
        """One that was corrected to "no cadence" goes now."""
        with self.edit("Validate"):
            super().validate(segment)
            if refused := [s for s in self.segments if s.validated and not self.label_of(s)]:
                self.remove(*refused)

    def with_edge(self, segment: Segment, edge: Any, time: Time) -> Segment:
        """A cadence has one edge, which moves it from attack to attack."""
        time, chords = self.music.time(time), self.music.chords
        if time > segment.start:
            index = bisect_left(chords, time, key=lambda chord: chord.onset)
        else:
            index = bisect_right(chords, time, key=lambda chord: chord.onset) - 1
        time = chords[index].onset if 0 <= index < len(chords) else segment.start
        return replace(segment, start=time, end=time)

    def making_room(self, new: Segment, old: Segment | None) -> list[Segment]:
        others = [each for each in self.segments if each.id != new.id]
        if any(each.start == new.start and self.is_decided(each) for each in others):
            raise CesuraError("There is a cadence here already.")
        if old and old.start != new.start and not old.corrected:
            self.clear([old])
        return [each for each in others if each.start != new.start]

    def adopted(self, segment: Segment) -> Segment:
        start = segment.placed(self.music).start
        kept = {name: getattr(segment, name) for name in ("color", "comment", "validated", "id")}
        new = MarkerSegment(start, end=start, instant=True, **kept)
        if segment.label or isinstance(segment.data, Cadence):
            return replace(new, data=Cadence(segment.label) if segment.label else segment.data)
        return replace(new, data=self.proposals(new, self.music)[0].data)

    def split(self, time: Time) -> None:
        """Add a cadence there, of the likeliest kind."""
        there = [each for each in self.segments if each.start == self.music.time(time)]
        self.select(there or [self.add(MarkerSegment(time, instant=True))])

    def merge(self, segment: Segment | None = None) -> None:
        """Let the music run on: there is no cadence here."""
        self.remove(self.target(segment))

    def menu_items(self) -> list[MenuItem]:
        return [
            MenuItem("Add a cadence", self._add_at_selection, "x"),
            MenuItem("No cadence here", lambda: self.merge(self.focus), "j"),
            MenuItem("Why?", lambda: self.tell(self._explained(self.target(self.focus))), "w"),
            *self.takeover_items("cadences"),
        ]

    def _add_at_selection(self) -> None:
        if self.selection.start is None:
            raise CesuraError("Click a note of the cadence's last chord first.")
        self.split(self.selection.start)

    # Showing

    def label_of(self, segment: Segment) -> str:
        return segment.label or (segment.data.kind if segment.data else "")

    def draw_segment(self, segment: Segment, canvas: Canvas) -> None:
        label = self.shown_label(segment, canvas)
        if label or not canvas.printing:
            canvas.span(label or "none", shape="boxes", color=self.ink(segment, canvas))
        if segment is self.current and not canvas.printing:
            canvas.mark_staves(segment.start)

    def summary(self) -> str:
        return f"{super().summary()}. Press x to add one at a note, j to remove one, w to ask why."

    def describe_note(self, note: Note) -> str:
        return next((self._explained(s) for s in self.segments if s.start == note.onset), "")

    def audition(self, segment: Segment) -> Audition:
        bar = self.score.measure_at(segment.start).time_signature.bar_duration
        start, end = segment.start - 2 * bar, segment.start + bar
        return Audition(max(start, self.music.start), min(end, self.music.end))

    def rows_without_reasons(self) -> list[dict[str, Any]]:
        """For the form, which reads them after every correction."""
        if (type(self).rows, type(self).row) != (Cadences.rows, Cadences.row):
            return self.rows()
        return [StructureAnalysis.row(self, each) for each in self.segments if self.label_of(each)]

    def row(self, segment: Segment) -> dict[str, Any]:
        return super().row(segment) | {"why": self.why(segment)}

    def rows(self) -> list[dict[str, Any]]:
        return [self.row(each) for each in self.segments if self.label_of(each)]

    def segment_from_row(self, row: Mapping[str, Any], music: Music) -> Segment:
        instant = {**row, "end": row["start"], "kind": "", "label": row.get("label") or "cadence"}
        return super().segment_from_row(instant, music)

    def _explained(self, segment: Segment) -> str:
        return f"{self.label_of(segment) or 'No cadence'}: {self.why(segment)}"


def _kind(text: str) -> str:
    """A kind may be cut short, and may have a subtype, as in `HC.PHR`."""
    head, dot, subtype = text.strip().partition(".")
    if head.casefold() in ("", "-", "n", "no", "none", _NONE):
        return ""
    fitting = [
        kind
        for kind, name in KINDS.items()
        if kind.startswith(head.upper()) or (len(head) > 2 and name.startswith(head.casefold()))
    ]
    if not fitting:
        raise CesuraError(f"{text!r} is no kind of cadence. Type {', '.join(KINDS)} or None.")
    return fitting[0] + dot + subtype
