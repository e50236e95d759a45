"""The machinery of the left-to-right loop: laying a decision in, and proposing around it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, ClassVar, Protocol

from cesura.errors import CesuraError
from cesura.framework import inputs, tiling
from cesura.framework.editing import Editable, SegmentEditor, change
from cesura.framework.segment import Segment
from cesura.framework.segment_kinds import MarkerSegment
from cesura.framework.tasks import report_progress
from cesura.music import Music, Time


class Proposing(Editable, Protocol):
    """The hooks that the loop calls."""

    segment_class: ClassVar[type[Segment]]
    deferred: ClassVar[bool]

    @property
    def current(self) -> Segment | None: ...
    def compute_segments(self, music: Music) -> Iterable[Segment]: ...
    def propose(self, music: Music, start: Time, end: Time) -> Iterable[Segment]: ...
    def revise(self, segment: Segment, music: Music, **changes: Any) -> Any: ...
    def learn(self, proposed: Segment, corrected: Segment, music: Music) -> Any: ...
    def is_decided(self, segment: Segment) -> bool: ...
    def label_of(self, segment: Segment) -> str: ...
    def catch_up(self) -> None: ...


class ProposalLoop(SegmentEditor):
    """The machinery behind the calls of `SupervisedAnalysis`."""

    analysis: Proposing

    def tiles_with_data(self, music: Music, start: Time, end: Time) -> Iterator[Segment]:
        """The usual proposals: the old spans or else computed ones, each with its best reading."""
        analysis = self.analysis
        spans: Iterable[Segment] = analysis.state.between(start, end)
        if (not spans or inputs.is_stale(analysis)) and analysis.overrides("compute_segments"):
            spans = (self.initialised(s).placed(music) for s in analysis.compute_segments(music))
        tiles = {each.start: each for each in spans if start <= each.start < end}
        tiles.setdefault(start, analysis.segment_class(start=start, end=end))
        cuts = sorted(tiles)
        for begin, finish in zip(cuts, [*cuts[1:], end], strict=True):
            tile = self.as_tile(tiles[begin], finish)
            yield replace(tile, data=analysis.analyse_one_segment(tile, music))

    def replace_all(self, segments: Iterable[Segment]) -> None:
        ordered = sorted(self.placed(segments), key=lambda segment: (segment.start, segment.end))
        limits = [*(segment.start for segment in ordered[1:]), self.analysis.music.end]
        cut = (
            self.as_tile(s, min(s.end, limit)) for s, limit in zip(ordered, limits, strict=False)
        )
        change(self.analysis, segments=tuple(tile for tile in cut if tile.start < tile.end))
        self.refresh(segment for segment in self.segments if segment.data is None)

    def add(self, segment: Segment) -> Segment:
        music = self.analysis.music
        new = self.initialised(segment).placed(music)
        end = min(new.end, music.end)
        if isinstance(segment, MarkerSegment):
            self.refuse_second_marker(new)
            following = self.segments[self.analysis.state.index_at(new.start) + 1 :]
            end = following[0].start if following else music.end
        if new.start >= end:
            raise CesuraError("A segment must end after it starts.")
        new = self.as_tile(new, end)
        if new.id in self.analysis.state.index_of:
            change(self.analysis, segments=tuple(s for s in self.segments if s.id != new.id))
        self.decide(None, new, {} if new.data is None else {"data": new.data})
        return self.segments[self.analysis.state.index_at(new.start)]

    def target(self, segment: Segment | None) -> Segment:
        segment = segment or self.analysis.current
        if segment is None:
            done = "Everything is validated: select a segment first."
            raise CesuraError(done if self.segments else "Run the analysis first.")
        return self.stored(segment)

    def is_stale(self, segment: Segment) -> bool:
        """Whether it was proposed before a correction that has not been followed yet."""
        pending = self.analysis.state.pending
        return pending is not None and segment.end > pending and not self._stays(segment)

    def fresh(self, segment: Segment | None) -> Segment:
        """The `target` or, if that is stale, what is proposed in its place."""
        segment = self.target(segment)
        if not self.is_stale(segment):
            return segment
        self.analysis.catch_up()
        state = self.analysis.state
        index = state.find(segment)
        return self.segments[max(state.index_at(segment.start), 0) if index is None else index]

    def undo_new_cuts(self, old: Sequence[Segment], start: Time) -> None:
        """If the proposal at `start` has been cut up, bring back the `old` ones around there."""
        tiles, state = self.segments, self.analysis.state
        old = [each for each in old if each.start >= start]
        first = state.index_at(start)
        if state.pending is not None or not old or tiles[first].end >= old[0].end:
            return
        ends = {each.end: index for index, each in enumerate(tiles)}
        last = next((i for i, each in enumerate(old) if each.end in ends), None)
        if last is not None and tiles[first].start == old[0].start:
            rest = tiles[ends[old[last].end] + 1 :]
            back = old[: last + 1]
            change(
                self.analysis,
                segments=(*tiles[:first], *back, *rest),
                changed=state.changed - {each.id for each in back},
            )

    def open_before(self, end: Time) -> list[Segment]:
        covered = self.segments[
            self.analysis.state.first_open : self.analysis.state.index_at(end) + 1
        ]
        return [segment for segment in covered if segment.start < end and not segment.validated]

    def as_tile(self, segment: Segment, end: Time) -> Segment:
        if isinstance(segment, self.analysis.segment_class):
            return segment if segment.end == end else replace(segment, end=end)
        kept = ("start", "label", "color", "comment", "data", "validated", "corrected", "id")
        return self.analysis.segment_class(
            end=end, **{name: getattr(segment, name) for name in kept}
        )

    def decide(self, old: Segment | None, new: Segment, changes: Mapping[str, Any]) -> None:
        music = self.analysis.music

        def trimmed(tile: Segment) -> Segment:
            if tile.start < new.start or self.analysis.is_decided(tile):
                return replace(tile, data=self.analysis.revise(tile, music))
            return replace(tile, data=None)

        tiles = list(self.segments)
        after = self.analysis.index(old) + 1 if old else len(tiles)
        shortened = old and after < len(tiles) and new.end < old.end == tiles[after].start
        # A marker moves with the end that it closes; a span leaves a gap to be proposed.
        if shortened and isinstance(new, MarkerSegment) and not tiles[after].validated:
            tiles[after] = trimmed(replace(tiles[after], start=new.end))
        if old:
            del tiles[after - 1]
        change(self.analysis, segments=tuple(tiling.laid_over(tiles, new, trimmed)), tiled=True)
        data = changes["data"] if "data" in changes else self.analysis.revise(new, music, **changes)
        comment = self.segments[self.analysis.index(new)].comment
        new = replace(new, data=data, comment=comment, corrected=True, validated=False)
        self.swap([new])
        if old:
            change(self.analysis, memory=self.analysis.learn(old, new, music))
        self.propose_soon(new.end)

    def propose_soon(self, start: Time, *, deferred: bool = False) -> None:
        pending = self.analysis.state.pending
        change(self.analysis, pending=start if pending is None else min(start, pending))
        if not ((deferred or self.analysis.deferred) and self.analysis.document.interactive):
            self.analysis.catch_up()

    def propose_from(self, start: Time) -> None:
        music, changed = self.analysis.music, set()
        if (index := self.analysis.state.index_at(start)) >= 0 and self.segments[index].end > start:
            start = self.segments[index].start
        staying = self._staying(self.segments[tiling.overlapping(self.segments, start, music.end)])
        for begin, end in tiling.gaps(staying, start, music.end):
            report_progress(begin, music.end)
            changed |= self._propose_between(begin, end)
        change(self.analysis, pending=None, changed=frozenset(changed))

    def propose_ahead(self, length: Time) -> None:
        """Renew the first of the pending proposals, over about `length`, and leave the others."""
        state, end = self.analysis.state, self.analysis.music.end
        if state.pending is None or (first := state.index_at(state.pending)) < 0:
            return
        tiles = self.segments[first : state.index_at(state.pending + length) + 1]
        if tiles[0].start < state.pending or tiles[-1].end >= end or [*self._staying(tiles)]:
            return
        changed = self._propose_between(tiles[0].start, tiles[-1].end)
        # The later half has had to end at an old marker, so it is proposed again with the rest.
        later = self.segments[self.analysis.state.index_at(state.pending + length / 2)]
        change(self.analysis, pending=later.start, changed=frozenset(changed))

    def _propose_between(self, start: Time, end: Time) -> set[int]:
        """Returns the ids of the proposals that now say something else."""
        music, changed = self.analysis.music, set()
        place = tiling.overlapping(self.segments, start, end)
        old, new = self.segments[place], list(self.analysis.propose(music, start, end))
        # Most of a long piece comes back as it was, and is not looked at.
        tail = tiling.shared_tail(old, new)
        old, fresh = old[: len(old) - tail], new[: len(new) - tail]
        unchanged, kept = {*map(id, old)}, {*map(id, fresh)}
        by_start = {float(segment.start): segment for segment in old if id(segment) not in kept}
        for position, segment in enumerate(fresh):
            if id(segment) not in unchanged:
                earlier = by_start.get(float(segment.start))
                segment = new[position] = _in_place_of(earlier, segment.placed(music))
                if not (earlier and self._reads_the_same(earlier, segment)):
                    changed.add(segment.id)
        if commented := [each for each in by_start.values() if each.comment]:
            ids = {each.id for each in new}
            new = tiling.with_comments_of((each for each in commented if each.id not in ids), new)
        tiles = self.segments
        segments = (*tiles[: place.start], *new, *tiles[place.stop :])
        change(self.analysis, segments=segments, tiled=True)
        return changed

    def _staying(self, tiles: Sequence[Segment]) -> list[Segment]:
        if self.analysis.state.edits or self.analysis.overrides("is_decided"):
            return [*filter(self._stays, tiles)]
        return [tile for tile in tiles if tile.validated or tile.corrected]

    def _stays(self, segment: Segment) -> bool:
        edits = self.analysis.state.edits
        return self.analysis.is_decided(segment) or bool(edits and segment.id in edits.kept)

    def _reads_the_same(self, old: Segment, new: Segment) -> bool:
        same_span = old.data is not None and old.end == new.end
        return same_span and self.analysis.label_of(old) == self.analysis.label_of(new)


def undecided(segment: Segment) -> Segment:
    return replace(segment, data=None, validated=False, corrected=False)


def _in_place_of(old: Segment | None, new: Segment) -> Segment:
    """A new proposal keeps the identity of the old one, and what the user wrote on it."""
    if old is None:
        return new
    written = {name: getattr(new, name) or getattr(old, name) for name in ("color", "comment")}
    return replace(new, id=old.id, **written)
