"""The left-to-right loop: the analysis proposes, the analyst validates or corrects."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, ClassVar

from cesura.errors import CesuraError
from cesura.framework import colors, inputs
from cesura.framework.analysis import AbstractAnalysis, Row
from cesura.framework.canvas import Canvas
from cesura.framework.editing import change
from cesura.framework.interaction import Edge, MenuItem, Pointer
from cesura.framework.loop import ProposalLoop, undecided
from cesura.framework.segment import Segment
from cesura.framework.segment_kinds import MarkerSegment, TimeSegment
from cesura.framework.state import UserEdits
from cesura.music import Music, Time


@dataclass(frozen=True)
class Proposal:
    """One reading of a segment. Choosing it makes `data` the segment's data.

    `draw(canvas)` makes a small picture, which the editor shows under the label.
    """

    label: str
    data: Any
    probability: float | None = None
    draw: Callable[[Canvas], object] | None = field(default=None, compare=False, repr=False)

    def __str__(self) -> str:
        return self.label if self.probability is None else f"{self.label}  ({self.probability:.0%})"


class SupervisedAnalysis(AbstractAnalysis):
    """Segments that tile the music, and are proposed again after each correction.

    A simple subclass defines `compute_segments` and `proposals`. One whose boundaries depend on
    the analyst's decisions defines `propose` instead of `compute_segments`.
    """

    segment_kinds: ClassVar[Sequence[type[Segment]]] = (TimeSegment, MarkerSegment)
    deferred: ClassVar[bool] = False
    """Whether the editor should show a correction at once and propose the rest afterwards."""
    foresight: ClassVar[Time] = 0
    """How much of that rest the editor proposes and shows first, if all of it takes long."""
    entry_starts: ClassVar[str] = ""
    """Characters that begin typing a label at once, whatever else their keys would do."""

    # Hooks

    def proposals(self, segment: Segment, music: Music) -> Sequence[Proposal]:
        """The readings of a segment, best first."""
        return ()

    def analyse_one_segment(self, segment: Segment, music: Music) -> Any:
        return next((proposal.data for proposal in self.proposals(segment, music)), None)

    def propose(self, music: Music, start: Time, end: Time) -> Iterable[Segment]:
        """Segments with data, in order, for a stretch between decided ones.

        `self.segments` has the decisions, and the old proposals for the stretch, which may be
        given back as they are. Those that a correction has cut into have no data.
        """
        return ProposalLoop(self).tiles_with_data(music, start, end)

    def revise(self, segment: Segment, music: Music, **changes: Any) -> Any:
        """The data of a segment that the analyst corrects with `changes`.

        The segment has its new extent, and its old data and flags. There are no changes if only
        the extent is new. Raise `CesuraError` to refuse.
        """
        if changes:
            raise CesuraError(f"{self.title} cannot correct {', '.join(changes)}.")
        keep = (segment.corrected or segment.validated) and segment.data is not None
        return segment.data if keep else self.analyse_one_segment(segment, music)

    def learn(self, proposed: Segment, corrected: Segment, music: Music) -> Any:
        """The `memory` to keep after a correction, before what follows is proposed again."""
        return self.memory

    def is_decided(self, segment: Segment) -> bool:
        """Whether the segment stays as it is when others are corrected."""
        return segment.validated or segment.corrected

    def is_doubtful(self, segment: Segment) -> bool:
        """Whether to flag a proposal with a question mark."""
        return False

    def parse_entry(self, text: str, segment: Segment) -> Mapping[str, Any]:
        """What the analyst typed, as keywords for `correct`."""
        for proposal in self.proposals(segment, self.music):
            if proposal.label == text.strip():
                return {"data": proposal.data}
        raise CesuraError(f"{text!r} is none of the proposals.")

    def completions(self, text: str, segment: Segment) -> Sequence[str]:
        """The labels to suggest while the analyst types `text`."""
        labels = (proposal.label for proposal in self.proposals(segment, self.music))
        return [label for label in labels if label.startswith(text)]

    # The loop

    @property
    def current(self) -> Segment | None:
        """The next segment to validate; `None` at the end."""
        state = self.state
        return state.segments[state.first_open] if state.first_open < len(state.segments) else None

    @property
    def focus(self) -> Segment | None:
        """The segment that keys act on: the selected one, or else the current one."""
        return next(iter(self.selected_segments), self.current)

    def validate(self, segment: Segment | None = None) -> None:
        """Accept a segment, by default the current one, and all before it."""
        segment = segment or self.current
        if segment is None:
            return
        loop = ProposalLoop(self)
        with self.edit("Validate"):
            end = loop.fresh(segment).end
            if any(each.data is None or loop.is_stale(each) for each in loop.open_before(end)):
                self.catch_up()
            loop.swap([replace(each, validated=True) for each in loop.open_before(end)])

    def correct(
        self, segment: Segment | None = None, *, end: Time | None = None, **changes: Any
    ) -> None:
        """Fix the end or the data of a segment, by default the current one. It stays open.

        `data=` sets the data outright; other keywords go to `revise`.
        """
        old, music = ProposalLoop(self).target(segment), self.music
        new = old if end is None else replace(old, end=min(music.time(end), music.end))
        if new.end <= new.start:
            raise CesuraError("A segment must end after it starts.")
        with self.edit("Correct"):
            ProposalLoop(self).decide(old, new, changes)

    def choose(self, rank: int, segment: Segment | None = None) -> None:
        """Correct a segment to one of its proposals, counted from 0."""
        segment = ProposalLoop(self).fresh(segment)
        proposals = self.proposals(segment, self.music)
        if not 0 <= rank < len(proposals):
            raise CesuraError(f"There is no proposal {rank + 1} here.")
        self.correct(segment, data=proposals[rank].data)

    def enter(self, text: str, segment: Segment | None = None) -> None:
        """Correct a segment to what the analyst typed."""
        segment = ProposalLoop(self).fresh(segment)
        self.correct(segment, **self.parse_entry(text, segment))

    def split(self, time: Time) -> None:
        """Cut the segment that lasts over `time` in two there."""
        time = self.music.time(time)
        index = self.state.index_at(time)
        if index < 0 or not self.segments[index].start < time < self.segments[index].end:
            raise CesuraError("Choose a note inside a segment to split it there.")
        with self.edit("Split"):
            self.correct(self.segments[index], end=time)

    def merge(self, segment: Segment | None = None) -> None:
        """Join a segment and the next. What follows them is not cut into smaller pieces."""
        index, old = self.index(ProposalLoop(self).fresh(segment)), self.segments
        if index + 1 == len(self.segments):
            raise CesuraError("There is no segment after this one.")
        with self.edit("Merge"):
            self.correct(old[index], end=old[index + 1].end)
            if not isinstance(old[index], MarkerSegment):
                ProposalLoop(self).undo_new_cuts(old, old[index + 1].end)

    def reopen(self, segment: Segment | None = None) -> None:
        """Make a validated segment, by default the last, current again. Later ones stay."""
        if segment is None and not self.state.first_open:
            raise CesuraError("Nothing is validated yet.")
        segment = ProposalLoop(self).target(segment or self.segments[self.state.first_open - 1])
        if segment.validated:
            ProposalLoop(self).swap([replace(segment, validated=False)], "Reopen")

    def next_doubtful(self, after: Segment | None = None) -> Segment | None:
        """The next undecided segment that is doubtful, going round at the end."""
        first = self.index(after) + 1 if after else 0
        round_trip = self.segments[first:] + self.segments[:first]
        return next((s for s in round_trip if not self.is_decided(s) and self.is_doubtful(s)), None)

    def propose_again(self) -> None:
        """Make the open proposals anew. The editor shows the edit first, and does this next."""
        if current := self.current:
            with self.edit("Propose"):
                ProposalLoop(self).propose_soon(current.start, deferred=True)

    def catch_up(self) -> None:
        """Make the proposals that a `deferred` correction left for later."""
        if self.state.pending is not None:
            with self.document.edit("Propose", amend=True):
                ProposalLoop(self).propose_from(self.state.pending)

    # AbstractAnalysis, in terms of the loop

    @property
    def can_segment(self) -> bool:
        return False

    @property
    def can_analyse(self) -> bool:
        return self.overrides("analyse_one_segment") or self.overrides("proposals")

    @property
    def can_run(self) -> bool:
        return True

    def run(self) -> None:
        """Propose everything that the analyst has not decided."""
        with self.edit(f"Run {self.title}"):
            self.document.supply_inputs(self)
            ProposalLoop(self).propose_from(self.music.start)
            edits = (self.state.edits or UserEdits()) if self.state.inputs else None
            change(self, changed=frozenset(), edits=edits)
            inputs.mark_fresh(self)

    def parameters_changed(self) -> None:
        if self.segments:
            self.run()

    def reset(self, segments: Iterable[Segment] | None = None) -> None:
        """Take back the decisions on these segments or, given none, empty the analysis."""
        if segments is None:
            super().reset()
        elif stored := ProposalLoop(self).all_stored(segments):
            with self.edit("Reset"):
                ProposalLoop(self).swap([undecided(segment) for segment in stored])
                ProposalLoop(self).propose_soon(min(segment.start for segment in stored))

    def update(self, segment: Segment, **changes: Any) -> Segment:
        """A proposal that is given a label is decided, or the next proposal would take it away."""
        if changes.get("label") and not self.is_decided(self.segments[self.index(segment)]):
            changes = {"corrected": True} | changes
        return super().update(segment, **changes)

    def set_segments(self, segments: Iterable[Segment]) -> None:
        with self.edit("Edit segments"):
            ProposalLoop(self).replace_all(segments)

    def add(self, segment: Segment) -> Segment:
        """Lay a span over the proposals, or split at a marker."""
        with self.edit("Add segment"):
            return ProposalLoop(self).add(segment)

    def remove(self, *segments: Segment) -> None:
        """Give each segment's time to the one before it, or the first one's to the next."""
        with self.edit("Delete segment"):
            for segment in sorted(segments, key=lambda each: -each.start):
                if (index := self.state.index_of.get(segment.id)) is None:
                    continue
                if len(self.segments) == 1:
                    self.reset()
                elif index:
                    self.correct(self.segments[index - 1], end=self.segments[index].end)
                else:
                    self.reshape(replace(self.segments[1], start=segment.start))

    def reshape(self, segment: Segment) -> Segment:
        old = ProposalLoop(self).target(segment)
        with self.edit("Correct"):
            if segment != old:
                ProposalLoop(self).decide(old, segment.placed(self.music), {})
            return self.segments[self.state.index_at(segment.start)]

    def move_edge(self, segment: Segment, edge: Edge, time: Time) -> None:
        index, time = self.index(segment), self.music.time(time)
        segment = self.segments[index]
        if time == getattr(segment, edge):
            return
        if edge == "end":
            self.correct(segment, end=time)
        elif index and self.segments[index - 1].end == segment.start:
            self.correct(self.segments[index - 1], end=time)
        else:
            self.reshape(Segment.with_edge(segment, "start", time))

    def color_of(self, segment: Segment) -> str:
        if segment is self.current:
            return colors.CURRENT
        return segment.color or (colors.VALIDATED if segment.validated else colors.PROPOSED)

    def draw_segment(self, segment: Segment, canvas: Canvas) -> None:
        """Blue for the current segment, green with a tick once validated. Print shows neither."""
        if canvas.printing:
            if segment.color:
                canvas.tint_staves(segment.color)
            canvas.bracket(color=segment.color or colors.MUTED, line_width=0.6)
            return
        is_current = segment is self.current
        if is_current or segment.validated or segment.color:
            canvas.tint_staves(strength=1.6 if is_current else 0.7)
        box = canvas.bracket(line_width=2.2 if is_current else 1)
        if segment.validated and canvas.is_last:
            x, y = box.center.x, box.y
            tick = [(x - 3, y + 1), (x - 1, y + 3.5), (x + 3.5, y - 1.5)]
            canvas.path(tick, color=colors.VALIDATED, line_width=1.5)

    def draw_segment_data(self, segment: Segment, canvas: Canvas) -> None:
        doubtful = not self.is_decided(segment) and self.is_doubtful(segment)
        canvas.text(self.label_of(segment) + "?" * doubtful, italic=doubtful)

    def summary(self) -> str:
        return (
            f"{self.state.validated_count} of {len(self.segments)} validated{inputs.remark(self)}"
        )

    def row(self, segment: Segment) -> Row:
        return super().row(segment) | {"validated": segment.validated}

    def load_rows(self, rows: Iterable[Mapping[str, Any]]) -> None:
        """Imported labels count as corrections, so that going on with the loop keeps them."""
        segments = []
        for row in rows:
            validated = str(row.get("validated")).lower() in ("true", "yes", "1")
            segment = self.segment_from_row(row, self.music)
            segments.append(replace(segment, validated=validated, corrected=True))
        with self.edit("Import"):
            self.set_segments(segments)

    def on_double_click(self, segment: Segment, pointer: Pointer) -> None:
        self.validate(segment)
        self.select([])

    def segment_menu_items(self, segment: Segment) -> Sequence[MenuItem]:
        return [
            MenuItem(str(proposal), partial(choose_shown, self, segment, rank, proposal.label))
            for rank, proposal in enumerate(self.proposals(segment, self.music)[:9])
        ]


def choose_shown(analysis: SupervisedAnalysis, segment: Segment, rank: int, label: str) -> None:
    """Choose a proposal that the user saw a while ago, unless it is one no longer."""
    segment = ProposalLoop(analysis).fresh(segment)
    labels = [each.label for each in analysis.proposals(segment, analysis.music)]
    if label not in labels:
        raise CesuraError(f"“{label}” is out of date: choose from the new proposals.")
    analysis.choose(rank if labels[rank : rank + 1] == [label] else labels.index(label), segment)
