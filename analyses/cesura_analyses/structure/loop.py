"""The supervised loop for segments that do not tile the music: instants, and spans that nest."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

from cesura import (
    AbstractAnalysis,
    Canvas,
    CesuraError,
    MenuItem,
    Music,
    Score,
    Segment,
    SupervisedAnalysis,
    Time,
    colors,
    parameter,
    report_progress,
)

if TYPE_CHECKING:
    from cesura_analyses.structure.chords import Entry


@dataclass(frozen=True)
class Memory:
    """`cleared` has the level, start and end of each segment that the analyst took away.

    Nothing is proposed beside `imported` segments until the analysis is run. `links` are the
    relations that it made itself: the ids of the two segments and of the relation, and its label.
    """

    cleared: tuple[tuple[str, Time, Time], ...] = ()
    imported: bool = False
    links: tuple[tuple[int, int, int, str], ...] = ()


class StructureAnalysis(SupervisedAnalysis):
    """After every decision, `completed` fills in all that the analyst has not decided.

    Segments are stored by the calls of `AbstractAnalysis`, which lets them overlap and leave gaps.
    """

    segment_kinds = ()
    follows_lazily = True

    @dataclass(frozen=True)
    class Parameters:
        learning: bool = parameter(True, help="Carry corrections to where the music returns")
        doubt: float = parameter(0.5, label="Doubtful below", minimum=0, maximum=1, widget="slider")
        noncommercial: bool = parameter(
            True, label="Use non-commercial weights", help="Turn this off for commercial work"
        )

    # A correction changes few of the harmony's segments, so the entries of the others are kept.
    _entries: tuple[object, dict[int, tuple[Segment, Entry | None]]] = None, {}

    # Hooks

    def completed(self, decided: Sequence[Segment], score: Score) -> Iterable[Segment]:
        """The decided segments, with proposals around them. The score has notes."""
        raise NotImplementedError

    def level_of(self, segment: Segment) -> str:
        return ""

    def making_room(self, new: Segment, old: Segment | None) -> list[Segment]:
        """The other segments, as they are once `new` stands where `old` did."""
        raise NotImplementedError

    def compatible_with(self, music: Music) -> bool:
        return isinstance(music, Score) and bool(music.measures)

    def is_decided(self, segment: Segment) -> bool:
        is_written_on = segment.label or segment.comment or segment.color
        return bool(segment.validated or segment.corrected or is_written_on)

    def is_doubtful(self, segment: Segment) -> bool:
        return bool(segment.data and segment.data.confidence < self.parameters.doubt)

    # Proposing

    @property
    def remembered(self) -> Memory:
        return self.memory or Memory()

    @property
    def score(self) -> Score:
        assert isinstance(self.music, Score)
        return self.music

    @property
    def can_analyse(self) -> bool:
        return False

    def run(self) -> None:
        with self.edit(f"Run {self.title}"):
            self.memory = replace(self.remembered, imported=False)
            AbstractAnalysis.run(self)
            self._warn_of_licence()
            self.settle(self.segments)

    def inputs_changed(self) -> None:
        if self.memory is not None:
            self.settle(self.segments)

    def parameters_changed(self) -> None:
        if self.memory is not None and not self.remembered.imported:
            self.run()

    def present_input(self, role: str) -> AbstractAnalysis | None:
        with suppress(CesuraError):
            source: AbstractAnalysis = self.input(role)
            return source
        return None

    def harmony_entries(self) -> list[Entry | None]:
        """What `Chords` are made from."""
        # Imported here, so that listing the analyses does not load numpy.
        from cesura_analyses.structure.chords import entry_of

        source = self.input("harmony")
        if source.overrides("rows"):
            marks = {each.start: {"corrected": True} for each in source.segments if each.corrected}
            return [entry_of(row | marks.get(row["start"], {})) for row in source.rows()]
        purpose, known = self._entries
        if purpose != (source, source.parameters, source.memory):
            known = {}
            self._entries = (source, source.parameters, source.memory), known
        for done, each in enumerate(segments := source.segments):
            if known.get(each.id, (None,))[0] is not each:
                report_progress(done, len(segments))
                known[each.id] = each, entry_of(source.row(each) | {"corrected": each.corrected})
        return [known[each.id][1] for each in segments]

    @property
    def is_proposing(self) -> bool:
        is_ready = self.memory is not None and all(map(self.present_input, self.needs))
        return is_ready and bool(self.music.chords) and not self.remembered.imported

    def settle(self, segments: Iterable[Segment]) -> None:
        """Store the decided ones among these, with new proposals. Failing that, store them all."""
        segments = list(segments)
        if self.is_proposing:
            old = {(self.level_of(s), s.start): s for s in segments if not self.is_decided(s)}
            decided = [each for each in segments if self.is_decided(each)]
            segments = [
                _in_place_of(old.pop((self.level_of(each), each.start), None), each)
                for each in self.completed(decided, self.score)
            ]
        if {*map(id, segments)} != {*map(id, self.segments)}:
            AbstractAnalysis.set_segments(self, segments)

    def _warn_of_licence(self) -> None:
        for each in () if self.parameters.noncommercial else map(self.input, self.needs):
            if getattr(each.parameters, "noncommercial", False):
                self.document.notify(f"{each.title} still uses non-commercial weights.")

    # Deciding

    def target(self, segment: Segment | None) -> Segment:
        segment = segment or self.current
        if segment is None:
            done = "Everything is validated: select a segment first."
            raise CesuraError(done if self.segments else "Run the analysis first.")
        return self.segments[self.index(segment)]

    def decide(self, new: Segment, old: Segment | None = None) -> Segment:
        new = replace(new.placed(self.music), corrected=True, validated=False)
        if not self.music.start <= new.start < self.music.end:
            raise CesuraError("That is outside the music.")
        with self.edit("Correct"):
            self.unclear(new)
            self.settle([*self.making_room(new, old), new])
        return self.target(new)

    def clear(self, segments: Iterable[Segment]) -> None:
        places = ((self.level_of(each), each.start, each.end) for each in segments)
        memory = self.memory or Memory(imported=True)
        self.memory = replace(memory, cleared=(*memory.cleared, *places))

    def unclear(self, segment: Segment) -> None:
        place, cleared = (self.level_of(segment), segment.start), self.remembered.cleared
        if len(kept := tuple(each for each in cleared if each[:2] != place)) < len(cleared):
            self.memory = replace(self.remembered, cleared=kept)

    def validate(self, segment: Segment | None = None) -> None:
        if segment := segment or self.current:
            with self.edit("Validate"):
                for each in self.segments[: self.index(segment) + 1]:
                    if not each.validated:
                        self.update(each, validated=True)

    def correct(
        self, segment: Segment | None = None, *, end: Time | None = None, **changes: Any
    ) -> None:
        old = self.target(segment)
        data = changes["data"] if "data" in changes else self.revise(old, self.music, **changes)
        new = replace(old, data=data, label="" if changes else old.label)
        self.decide(new if end is None else self.with_edge(new, "end", end), old)

    def with_edge(self, segment: Segment, edge: Any, time: Time) -> Segment:
        return segment.with_edge(edge, min(self.music.time(time), self.music.end))

    def move_edge(self, segment: Segment, edge: Any, time: Time) -> None:
        self.reshape(self.with_edge(self.target(segment), edge, time))

    def reshape(self, segment: Segment) -> Segment:
        old = self.target(segment)
        return old if segment == old else self.decide(segment, old)

    def add(self, segment: Segment) -> Segment:
        with self.edit("Add segment"):
            return self.decide(self.adopted(segment))

    def adopted(self, segment: Segment) -> Segment:
        """Any segment as one of ours. Its label becomes its data."""
        raise NotImplementedError

    def remove(self, *segments: Segment) -> None:
        gone = {each.id for each in segments}
        with self.edit("Delete segment"):
            self.clear(each for each in self.segments if each.id in gone)
            self.settle(each for each in self.segments if each.id not in gone)

    def set_segments(self, segments: Iterable[Segment]) -> None:
        known = {*map(id, self.segments)}
        own = (s if id(s) in known else replace(self.adopted(s), corrected=True) for s in segments)
        AbstractAnalysis.set_segments(self, own)

    def reset(self, segments: Iterable[Segment] | None = None) -> None:
        if segments is None:
            super().reset()
            return
        ids = {self.target(each).id for each in segments}
        with self.edit("Reset"):
            self.settle(
                replace(each, validated=False, corrected=False, label="")
                if each.id in ids
                else each
                for each in self.segments
            )

    def use_segments_of(self, other: AbstractAnalysis) -> None:
        """They keep their labels, as if they were imported."""
        with self.edit(f"Use the segments of {other.title}"):
            self.load_rows(other.rows())

    def take_over(self, other: AbstractAnalysis) -> None:
        """Use the segments of another analysis and remove it, so that no label is there twice."""
        document: Any = self.document
        with self.edit(f"Take over {other.title}"):
            self.use_segments_of(other)
            for each in document.analyses:
                if isinstance(each, StructureAnalysis) and each.present_input(self.role) is other:
                    each.use_input(self.role, self)
            ends = [
                (r.source_analysis, r.target_analysis)
                for a in document.analyses
                for r in a.relations
            ]
            if any(other in pair for pair in ends):
                document.notify(f"{other.title} is kept, since it has relations.")
            else:
                title = other.title if self.title == f"{other.title} 2" else self.title
                document.detach(other)
                self.rename(title)

    def load_rows(self, rows: Iterable[Mapping[str, Any]]) -> None:
        with self.edit("Import"):
            self.memory = Memory(imported=True)
            super().load_rows(rows)

    # Showing

    def row(self, segment: Segment) -> dict[str, Any]:
        row = super().row(segment)
        row.pop("kind", None)
        return row | {"confidence": 1.0 if self.is_decided(segment) else segment.data.confidence}

    def draw_segment_data(self, segment: Segment, canvas: Canvas) -> None:
        """`draw_segment` has written the label."""

    def ink(self, segment: Segment, canvas: Canvas) -> str:
        return (segment.color or colors.INK) if canvas.printing else self.color_of(segment)

    def shown_label(self, segment: Segment, canvas: Canvas) -> str:
        asks = not canvas.printing and not self.is_decided(segment) and self.is_doubtful(segment)
        return self.label_of(segment) + "?" * asks

    def takeover_items(self, *roles: str) -> list[MenuItem]:
        return [
            MenuItem(f"Take over “{other.title}”", partial(self.take_over, other))
            for other in self.document.analyses
            if other is not self and other.role in roles and other.segments
        ]


def _in_place_of(old: Segment | None, new: Segment) -> Segment:
    """A proposal keeps the identity, and so the relations, of the one that began there."""
    if old is None or new.validated or new.corrected:
        return new
    return old if old == new else replace(new, id=old.id)
