"""The bookkeeping under `AbstractAnalysis`: its state, and the edits of its segments."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import AbstractContextManager
from dataclasses import replace
from typing import Any, Self

from cesura.errors import CesuraError
from cesura.framework.host import Host
from cesura.framework.interaction import Edge, Selection
from cesura.framework.requests import Message, Request
from cesura.framework.segment import Segment, next_id
from cesura.framework.segment_kinds import MarkerSegment, in_order
from cesura.framework.state import AnalysisState
from cesura.music import Music, Time

_ANNOTATIONS = {"label", "color", "comment", "data", "validated", "corrected"}


class Segmented:
    """A handle on state that lives in the document, where undo and saving reach it.

    Attributes that a subclass sets on itself are neither undone nor saved: they are for caches.
    """

    document: Host

    @classmethod
    def attached_to(cls, document: Host) -> Self:
        analysis = cls.__new__(cls)
        analysis.document = document
        analysis.__init__()  # type: ignore[misc]
        return analysis

    @property
    def state(self) -> AnalysisState:
        try:
            return self.document.snapshot[self]
        except KeyError:
            raise CesuraError("This analysis is not attached to the document.") from None

    @property
    def music(self) -> Music:
        """The document's music, without the parts that are left out of this analysis."""
        return self.document.music_without(self.state.excluded_parts)

    @property
    def segments(self) -> tuple[Segment, ...]:
        return self.state.segments

    @property
    def parameters(self) -> Any:
        return self.state.parameters

    @property
    def memory(self) -> Any:
        """One value of the plugin's own that is saved and undone. Replace it; never mutate it."""
        return self.state.memory

    @memory.setter
    def memory(self, value: Any) -> None:
        self._change("Edit", memory=value)

    @property
    def visible(self) -> bool:
        return self.state.visible

    @visible.setter
    def visible(self, visible: bool) -> None:
        if visible != self.visible:
            self._change(f"{'Show' if visible else 'Hide'} {self.title}", visible=visible)

    @property
    def title(self) -> str:
        """What the user calls this analysis."""
        return self.state.title

    def rename(self, title: str) -> None:
        if title.strip() and title.strip() != self.title:
            self._change("Rename", title=self.document.free_title(title.strip()))

    def edit(self, label: str) -> AbstractContextManager[None]:
        """Make the changes inside a `with` block one step of undo."""
        return self.document.edit(label)

    @property
    def selection(self) -> Selection:
        return self.document.selection

    @property
    def selected_segments(self) -> list[Segment]:
        state = self.state
        indices = (state.index_of.get(id) for id in self.selection.segment_ids)
        return [state.segments[i] for i in sorted(i for i in indices if i is not None)]

    def select(self, segments: Iterable[Segment]) -> None:
        """Select these segments and bring them into view. Selected notes stay selected."""
        ids = frozenset(segment.id for segment in segments)
        self.document.select(replace(self.selection, segment_ids=ids), reveal=True)

    def show(self, request: Request) -> None:
        """Ask the editor for a form, a figure and so on. Without an editor nothing happens."""
        self.document.show(request)

    def tell(self, text: str) -> None:
        self.show(Message(text))

    def segments_between(self, start: Time, end: Time) -> list[Segment]:
        return self.state.between(start, end)

    def index(self, segment: Segment) -> int:
        """Where a segment, or a later version of it, is in `segments`."""
        try:
            return self.state.index_of[segment.id]
        except KeyError:
            raise CesuraError("That segment is no longer in the analysis.") from None

    def set_segments(self, segments: Iterable[Segment]) -> None:
        """Replace all segments. Those that are new or altered and have no data are analysed."""
        with self.edit("Edit segments"):
            known = {segment.id: segment for segment in self.segments}
            placed = self._placed(segments, known)
            ends = {segment.id: segment.end for segment in placed}
            ordered = in_order(placed, self.music)
            self._change("", segments=tuple(ordered), automatic=False)
            self._refresh(
                segment
                for segment in ordered
                if segment is not known.get(segment.id)
                and (
                    segment.data is None
                    or (segment.id in known and segment.end != ends[segment.id])
                )
            )

    def add(self, segment: Segment) -> Segment:
        """Add a segment and analyse it. Returns it as it is stored."""
        if segment.id in self.state.index_of:
            segment = replace(segment, id=next_id())
        with self.edit("Add segment"):
            self._refuse_second_marker(segment)
            self.set_segments([*self.segments, segment])
            return self.segments[self.index(segment)]

    def remove(self, *segments: Segment) -> None:
        gone = {segment.id for segment in segments}
        with self.edit("Delete segment"):
            self.set_segments(segment for segment in self.segments if segment.id not in gone)

    def update(self, segment: Segment, **changes: Any) -> Segment:
        """Change some fields of a segment. If that changes its extent, it is analysed again."""
        old = self.segments[self.index(segment)]
        new = replace(old, **changes)
        if not changes.keys() <= _ANNOTATIONS:
            return self.reshape(new)
        if any(getattr(old, name) is not value for name, value in changes.items()):
            with self.edit("Edit segment"):
                self._swap("", [new])
                self._change("", automatic=False)
        return new

    def reshape(self, segment: Segment) -> Segment:
        """Store a segment's new extent or members, and analyse it again."""
        old = self.segments[self.index(segment)]
        if segment == old:
            return old
        with self.edit("Edit segment"):
            self._refuse_second_marker(segment)
            self.set_segments(segment if each is old else each for each in self.segments)
            if segment.data is not None:
                self._refresh([self.segments[self.index(segment)]])
            return self.segments[self.index(segment)]

    def move_edge(self, segment: Segment, edge: Edge, time: Time) -> None:
        with self.edit("Move boundary"):
            stored = self.segments[self.index(segment)]
            self.reshape(stored.with_edge(edge, self.music.time(time)))

    def _refresh(self, segments: Iterable[Segment]) -> None:
        """Bring the data of these stored segments up to date."""

    def _change(self, label: str, **fields: Any) -> None:
        with self.edit(label):
            self.document.store(self, self.state.altered(**fields))

    def _swap(self, label: str, versions: Iterable[Segment]) -> None:
        """Store new versions of some segments, whose extents have not changed."""
        segments, index_of = list(self.segments), self.state.index_of
        if versions := list(versions):
            for version in versions:
                segments[index_of[version.id]] = version
            self._change(label, segments=tuple(segments), same_extents=True)

    def _placed(self, segments: Iterable[Segment], known: dict[int, Segment]) -> list[Segment]:
        music, placed = self.music, {}
        for segment in segments:
            if not isinstance(segment, Segment):
                raise TypeError(f"expected a segment, not {segment!r}")
            if segment is not known.get(segment.id):
                segment = segment.placed(music)
            if segment.id in placed:
                segment = replace(segment, id=next_id())
            placed[segment.id] = segment
        return list(placed.values())

    def _refuse_second_marker(self, marker: Segment) -> None:
        if isinstance(marker, MarkerSegment) and any(
            isinstance(other, MarkerSegment)
            and (other.start, other.instant) == (marker.start, marker.instant)
            and other.id != marker.id
            for other in self.segments
        ):
            raise CesuraError("There is a marker here already.")
