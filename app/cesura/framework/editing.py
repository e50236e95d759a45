"""How the segments of an analysis are stored, edited and computed again."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, Protocol

from cesura.errors import CesuraError
from cesura.framework.host import Attached
from cesura.framework.keeping import merged, with_old_ids
from cesura.framework.segment import Segment, next_id
from cesura.framework.segment_kinds import MarkerSegment, in_order
from cesura.framework.state import UserEdits
from cesura.framework.tasks import report_progress
from cesura.music import Music

_ANNOTATIONS = {"label", "color", "comment", "data", "validated", "corrected"}
# For more segments than this, indexing all is quicker than searching for each.
_FEW = 20


class Editable(Attached, Protocol):
    """The hooks and calls that editing goes through, since a plugin may override them."""

    @property
    def can_analyse(self) -> bool: ...
    @classmethod
    def overrides(cls, hook: str) -> bool: ...
    def init_segment(self, segment: Segment, music: Music) -> Segment | None: ...
    def analyse_one_segment(self, segment: Segment, music: Music) -> Any: ...
    def set_segments(self, segments: Iterable[Segment]) -> None: ...
    def reshape(self, segment: Segment) -> Segment: ...
    def index(self, segment: Segment) -> int: ...


def change(analysis: Attached, label: str = "", **fields: Any) -> None:
    """Store new values for some fields of an analysis's state."""
    state = analysis.state
    if state.locked and not fields.keys() <= {"title", "visible", "style", "nudges"}:
        raise CesuraError(f"{state.title} cannot be edited: {state.locked}.")
    with analysis.document.edit(label):
        analysis.document.store(analysis, state.altered(**fields))


class SegmentEditor:
    """The machinery behind the calls of `AbstractAnalysis`. It keeps nothing of its own."""

    def __init__(self, analysis: Editable) -> None:
        self.analysis = analysis

    @property
    def segments(self) -> tuple[Segment, ...]:
        return self.analysis.state.segments

    def stored(self, segment: Segment) -> Segment:
        """The latest version of a segment."""
        return self.segments[self.analysis.index(segment)]

    def all_stored(self, segments: Iterable[Segment] | None) -> Sequence[Segment]:
        return self.segments if segments is None else [*map(self.stored, segments)]

    def initialised(self, segment: Segment) -> Segment:
        if not self.analysis.overrides("init_segment"):
            return segment
        placed = segment.placed(self.analysis.music)
        return self.analysis.init_segment(placed, self.analysis.music) or placed

    def placed(self, segments: Iterable[Segment], *, all_anew: bool = False) -> list[Segment]:
        """Each with its times filled in, and with an id of its own."""
        known = {} if all_anew else {segment.id: segment for segment in self.segments}
        music, placed = self.analysis.music, {}
        for segment in segments:
            if not isinstance(segment, Segment):
                raise TypeError(f"expected a segment, not {segment!r}")
            if segment is not known.get(segment.id):
                segment = segment.placed(music)
            if segment.id in placed:
                segment = replace(segment, id=next_id())
            placed[segment.id] = segment
        return list(placed.values())

    def adopt(self, computed: Iterable[Segment]) -> None:
        """Store what the analysis has cut. One that has inputs keeps the user's edits."""
        self.analysis.document.require_whole()
        music = self.analysis.music
        segments = self.placed(map(self.initialised, computed), all_anew=True)
        state, edits = self.analysis.state, None
        if state.inputs:
            edits = state.edits or UserEdits()
            segments = merged(state.segments, segments, edits, music)
        ordered = in_order(with_old_ids(segments, state.segments, music), music)
        change(self.analysis, segments=tuple(ordered), automatic=True, edits=edits)

    def refresh(self, segments: Iterable[Segment]) -> None:
        """Bring the data of these stored segments up to date."""
        if not self.analysis.can_analyse:
            return
        music, waiting, analysed = self.analysis.music, list(segments), []
        for done, segment in enumerate(waiting):
            report_progress(done, len(waiting))
            data = self.analysis.analyse_one_segment(segment, music)
            analysed.append(replace(segment, data=data))
        self.swap(analysed, "Analyse")

    def refresh_undecided(self) -> None:
        """Leave alone the data that the user has set or validated."""
        self.refresh(each for each in self.segments if not (each.validated or each.corrected))

    def swap(self, versions: Iterable[Segment], label: str = "") -> None:
        """Store new versions of some segments, whose extents have not changed."""
        if versions := list(versions):
            state, segments = self.analysis.state, list(self.segments)
            for version in versions:
                index = state.find(version) if len(versions) < _FEW else None
                segments[state.index_of[version.id] if index is None else index] = version
            change(self.analysis, label, segments=tuple(segments), same_extents=True)

    def replace_all(self, segments: Iterable[Segment]) -> None:
        known = {segment.id: segment for segment in self.segments}
        placed = self.placed(segments)
        ends = {segment.id: segment.end for segment in placed}
        ordered = in_order(placed, self.analysis.music)
        untouched = {each.id for each in placed if each is known.get(each.id)}
        self._note_edits(
            (each for each in self.segments if each.id not in untouched), ends.keys() - untouched
        )
        change(self.analysis, segments=tuple(ordered), automatic=False)
        self.refresh(
            segment
            for segment in ordered
            if segment is not known.get(segment.id)
            and (segment.data is None or (segment.id in known and segment.end != ends[segment.id]))
        )

    def add(self, segment: Segment) -> Segment:
        segment = self.initialised(segment)
        if segment.id in self.analysis.state.index_of:
            segment = replace(segment, id=next_id())
        self.refuse_second_marker(segment)
        self.analysis.set_segments([*self.segments, segment])
        return self.stored(segment)

    def update(self, segment: Segment, changes: dict[str, Any]) -> Segment:
        old = self.stored(segment)
        if "data" in changes and self.analysis.state.inputs:
            changes = {"corrected": True} | changes
        new = replace(old, **changes)
        if not changes.keys() <= _ANNOTATIONS:
            return self.analysis.reshape(new)
        if any(getattr(old, name) is not value for name, value in changes.items()):
            self._note_edits([old], [new.id])
            self.swap([new])
            change(self.analysis, automatic=False)
        return new

    def reshape(self, segment: Segment) -> Segment:
        old = self.stored(segment)
        if segment == old:
            return old
        self.refuse_second_marker(segment)
        self.analysis.set_segments(segment if each is old else each for each in self.segments)
        if segment.data is not None:
            self.refresh([self.stored(segment)])
        return self.stored(segment)

    def leave_out(self, excluded: frozenset[int]) -> None:
        old = self.analysis.music
        change(self.analysis, excluded_parts=excluded)
        music = self.analysis.music
        carried = (segment.carried_over(old, music) for segment in self.segments)
        placed = self.placed(filter(None, carried), all_anew=True)
        change(self.analysis, segments=tuple(in_order(placed, music)))

    def copies_of(self, other: Attached) -> list[Segment]:
        """Another analysis's segments, without their data."""
        carried = (s.carried_over(other.music, self.analysis.music) for s in other.state.segments)
        return [
            self.initialised(replace(s, id=next_id(), data=None, validated=False, corrected=False))
            for s in filter(None, carried)
        ]

    def refuse_second_marker(self, marker: Segment) -> None:
        if isinstance(marker, MarkerSegment) and any(
            isinstance(other, MarkerSegment)
            and (other.start, other.instant) == (marker.start, marker.instant)
            and other.id != marker.id
            for other in self.segments
        ):
            raise CesuraError("There is a marker here already.")

    def _note_edits(self, before: Iterable[Segment], ids_after: Iterable[int]) -> None:
        if edits := self.analysis.state.edits:
            change(self.analysis, edits=edits.after(before, ids_after, self.analysis.music))
