"""The class that a plugin subclasses."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, is_dataclass, replace
from numbers import Number
from typing import Any, ClassVar, Self

from cesura.errors import CesuraError
from cesura.framework import colors, inputs, relations, styling
from cesura.framework.appearance import LaneStyle
from cesura.framework.canvas import Canvas
from cesura.framework.editing import SegmentEditor, change
from cesura.framework.host import Host, stored_state
from cesura.framework.interaction import Audition, Drag, Edge, MenuItem, Pointer, Selection
from cesura.framework.parameters import with_changes, with_part_indices
from cesura.framework.relations import Relation, RelationList
from cesura.framework.requests import Form, Message, Panel, Request
from cesura.framework.segment import Segment
from cesura.framework.segment_kinds import SEGMENT_KINDS, TimeSegment
from cesura.framework.state import AnalysisState, StateField
from cesura.framework.tasks import stop_if_cancelled
from cesura.music import Music, Note, Score, Time

Row = dict[str, Any]


@dataclass(frozen=True)
class _NoParameters:
    pass


class AbstractAnalysis:
    """A set of segments with data. Override any of the hooks; menus offer what is overridden.

    The first line of a subclass's docstring describes it to the user.

    An analysis is a handle on state that lives in the document, where undo and saving reach it.
    Attributes that a subclass sets on itself are neither undone nor saved: they are for caches.
    """

    name: ClassVar[str] = ""
    """How scripts and the command line know it. By default `ChordSize` gives `chord-size`."""
    display_title: ClassVar[str] = ""
    """What menus call it, if that is not its `name` in words."""
    segment_class: ClassVar[type[Segment]] = TimeSegment
    """The kind of segment that the user makes with the key `s`: by default `TimeSegment`."""
    segment_kinds: ClassVar[Sequence[type[Segment]]] = SEGMENT_KINDS
    """The kinds that the user may make besides `segment_class`."""
    Parameters: ClassVar[type[Any]] = _NoParameters
    """A dataclass with defaults. The editor makes a form of it, and `--set` sets its fields."""
    role: ClassVar[Any] = inputs.OwnName()
    """What exports and other analyses take it for. Subclasses inherit a role that is stated."""
    needs: ClassVar[Sequence[str] | Mapping[str, str]] = ()
    """The roles of the analyses that it reads through `input`, or names mapped to roles."""
    follows_lazily: ClassVar[bool] = False
    """Whether, in a script, it follows its inputs only once it is read, saved or exported."""
    lane_style: ClassVar[Any] = LaneStyle()
    """Where its lane stands and how it looks, until the user chooses. It may be a property."""

    document: Host
    """The `Document` that it is attached to."""
    relations = RelationList()
    """Each `Relation` that it has made, in that order."""
    excluded_parts = StateField[frozenset[int]]("excluded_parts")
    """The indices of the parts that are left out of it."""
    lane_color = StateField[str]("color")
    """The colour of those segments that have none of their own."""
    is_as_computed = StateField[bool]("automatic")
    """Whether the user has left it alone since it ran."""

    def __init_subclass__(cls) -> None:
        if "name" not in vars(cls):
            cls.name = re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "-", cls.__name__).lower()
        if "display_title" not in vars(cls):
            cls.display_title = ""
        if not is_dataclass(cls.Parameters):
            cls.Parameters = dataclass(frozen=True)(cls.Parameters)

    # Hooks: computing

    def compatible_with(self, music: Music) -> bool:
        """Whether the analysis is offered for this music."""
        return True

    def compute_segments(self, music: Music) -> Iterable[Segment]:
        """Cut the music into segments."""
        raise NotImplementedError

    def analyse_one_segment(self, segment: Segment, music: Music) -> Any:
        """Return what is kept as `segment.data`."""
        raise NotImplementedError

    def compute_and_analyse_segments(self, music: Music) -> Iterable[Segment]:
        """For methods that find segments and their data in one go."""
        raise NotImplementedError

    def init_segment(self, segment: Segment, music: Music) -> Segment | None:
        """Called on each new segment. Return a changed copy to give it a colour, label or data."""
        return None

    def parameters_changed(self) -> None:
        """Follow new parameters: cut again, unless the user has edited the segments."""
        if self.state.automatic or self.state.edits:
            self.run()
        else:
            SegmentEditor(self).refresh(self.segments)

    def inputs_changed(self) -> None:
        """Follow a change in one of the `needs`. What the user edited or validated stays."""
        if self.state.edits:
            self.run()
        else:
            SegmentEditor(self).refresh_undecided()

    def pick_input(
        self, name: str, candidates: Sequence[AbstractAnalysis]
    ) -> AbstractAnalysis | None:
        """Which analysis to stand on until the user chooses: by default the latest."""
        return candidates[-1] if candidates else None

    def to_score(self) -> Score | None:
        """The score that this analysis makes of the music, if it makes one."""
        return None

    # Hooks: showing

    def draw_segment(self, segment: Segment, canvas: Canvas) -> None:
        """Show where the segment is, and the user's label."""
        segment.draw(canvas, self.music)
        if segment.label:
            canvas.text(segment.label, bold=True)

    def draw_segment_data(self, segment: Segment, canvas: Canvas) -> None:
        """Show the data. Not called while the segment is waiting to be analysed."""
        if not segment.label and (text := self.label_of(segment)):
            canvas.text(text)

    def draw_lane(self, canvas: Canvas) -> None:
        """Draw what belongs to no segment, such as a curve, once for each system."""

    def color_of(self, segment: Segment) -> str:
        """The colour in which the segment is drawn."""
        return segment.color or self.state.color

    def label_of(self, segment: Segment) -> str:
        """The segment in a word, for tables and exports."""
        plain = isinstance(segment.data, str | Number)
        return segment.label or (str(segment.data) if plain else "")

    def describe_note(self, note: Note) -> str:
        """What this analysis adds to the status bar's line about a note."""
        return ""

    def summary(self) -> str:
        """A line for the list of analyses."""
        count = "1 segment" if len(self.segments) == 1 else f"{len(self.segments)} segments"
        return count + inputs.remark(self)

    def audition(self, segment: Segment) -> Audition | None:
        """How the segment's data sounds, if it can be heard."""
        return None

    def row(self, segment: Segment) -> Row:
        """The segment as a table row. Extend this to add columns."""
        row = {"start": segment.start, "end": segment.end, "label": self.label_of(segment)}
        if type(segment) is not self.segment_class:
            row["kind"] = segment.kind
        notes = {"color": segment.color, "comment": segment.comment}
        return row | segment.columns(self.music) | {key: v for key, v in notes.items() if v}

    def segment_from_row(self, row: Mapping[str, Any], music: Music) -> Segment:
        """The reverse of `row`, for imports. Values other than the times may be text."""
        kinds = {kind.kind: kind for kind in (*SEGMENT_KINDS, *self.offered_kinds())}
        segment = kinds.get(str(row.get("kind")), self.segment_class).from_row(row, music)
        color = str(row.get("color") or "")
        return replace(
            segment,
            label=str(row.get("label") or ""),
            comment=str(row.get("comment") or ""),
            color=color if color.startswith("#") and colors.is_valid(color) else "",
        )

    # Hooks: the mouse and the keys

    def hit_test(self, segment: Segment, pointer: Pointer) -> bool:
        """Whether a click there is meant for this segment."""
        return segment.hit_test(pointer, self.music)

    def on_click(self, segment: Segment, pointer: Pointer) -> None:
        """Answer a click on the segment: by default, select it."""
        segment.on_click(self, pointer)

    def on_double_click(self, segment: Segment, pointer: Pointer) -> None:
        """Answer a double-click: by default, ask for a label, a colour and a comment."""
        segment.on_double_click(self, pointer)

    def on_drag(self, segment: Segment, drag: Drag) -> None:
        """Answer a finished drag: by default, move the segment or its edge."""
        segment.on_drag(self, drag)

    def on_key(self, key: str) -> bool:
        """Return true to keep a key (`x`, `X`, `Ctrl+Up`) from the editor."""
        return self.segment_class.on_key(self, key)

    def menu_items(self) -> Sequence[MenuItem]:
        """The analysis's own commands, at the end of the Analysis menu."""
        return ()

    def panel(self) -> Panel | None:
        """A panel of the analysis's own. Asked for again after every change."""
        return None

    def segment_menu_items(self, segment: Segment) -> Sequence[MenuItem]:
        """The top of a segment's context menu."""
        return ()

    # Calls: state and selection

    @classmethod
    def attached_to(cls, document: Host) -> Self:
        analysis = cls.__new__(cls)
        analysis.document = document
        analysis.__init__()  # type: ignore[misc]
        return analysis

    @property
    def state(self) -> AnalysisState:
        state = stored_state(self)
        if state.postponed and not self.document.interactive:
            self.document.catch_up(self)
            return stored_state(self)
        return state

    @property
    def music(self) -> Music:
        """The document's music, without the parts that are left out of this analysis."""
        return self.document.music_without(stored_state(self).excluded_parts)

    @property
    def segments(self) -> tuple[Segment, ...]:
        """The segments in the order of their starts, enclosing ones first."""
        return self.state.segments

    @property
    def parameters(self) -> Any:
        """The present values, as an instance of `Parameters`."""
        return stored_state(self).parameters

    @property
    def memory(self) -> Any:
        """One value of the plugin's own that is saved and undone. Replace it; never mutate it."""
        return self.state.memory

    @memory.setter
    def memory(self, value: Any) -> None:
        change(self, "Edit", memory=value)

    @property
    def visible(self) -> bool:
        """Whether it is drawn and exported. It can be set."""
        return stored_state(self).visible

    @visible.setter
    def visible(self, visible: bool) -> None:
        if visible != self.visible:
            change(self, f"{'Show' if visible else 'Hide'} {self.title}", visible=visible)

    @property
    def title(self) -> str:
        """What the user calls this analysis."""
        return stored_state(self).title

    def rename(self, title: str) -> None:
        """Give it another title. One that is taken gets a number."""
        if title.strip() and title.strip() != self.title:
            change(self, "Rename", title=self.document.free_title(title.strip()))

    def restyle(self, **changes: Any) -> None:
        """Set fields of its `LaneStyle`: `restyle(place="above", shape="brackets")`."""
        styling.restyle(self, **changes)

    def edit(self, label: str) -> AbstractContextManager[None]:
        """Make the changes inside a `with` block one step of undo."""
        return self.document.edit(label)

    @property
    def selection(self) -> Selection:
        """What the user has selected in the document."""
        return self.document.selection

    @property
    def selected_segments(self) -> list[Segment]:
        """Those of its segments that are selected, in order."""
        state = self.state
        indices = (state.index_of.get(id) for id in self.selection.segment_ids)
        return [state.segments[i] for i in sorted(i for i in indices if i is not None)]

    def select(self, segments: Iterable[Segment]) -> None:
        """Select these segments and bring them into view. Selected notes stay selected."""
        ids = frozenset(segment.id for segment in segments)
        selection = replace(self.selection, segment_ids=ids, relation_ids=frozenset())
        self.document.select(selection, reveal=True)

    def show(self, request: Request) -> None:
        """Ask the editor for a form, a figure and so on. Without an editor nothing happens."""
        self.document.show(request)

    def tell(self, text: str) -> None:
        """Write a sentence in the status bar."""
        self.show(Message(text))

    def segments_between(self, start: Time, end: Time) -> list[Segment]:
        """The segments that reach into that stretch of time."""
        return self.state.between(start, end)

    def segment_at_time(self, time: Time) -> Segment | None:
        """The last segment that starts at or before `time`, if it lasts beyond it."""
        state = self.state
        index = state.index_at(time)
        return state.segments[index] if index >= 0 and time < state.segments[index].end else None

    def index(self, segment: Segment) -> int:
        """Where a segment, or a later version of it, is in `segments`."""
        if (index := self.state.find(segment)) is None:
            raise CesuraError("That segment is no longer in the analysis.")
        return index

    # Calls: what the class can do

    @classmethod
    def display_name(cls) -> str:
        return cls.display_title or cls.name.replace("-", " ").capitalize()

    @classmethod
    def description(cls) -> str:
        """The first line of the class's docstring."""
        return (cls.__doc__ or "").strip().partition("\n")[0]

    @classmethod
    def offered_kinds(cls) -> list[type[Segment]]:
        return list(dict.fromkeys([cls.segment_class, *cls.segment_kinds]))

    @classmethod
    def overrides(cls, hook: str) -> bool:
        """Whether a plugin, and not the framework, defines that hook."""
        return not getattr(cls, hook).__module__.startswith("cesura.framework.")

    @property
    def can_segment(self) -> bool:
        """Whether it can find segments without filling them."""
        return self.overrides("compute_segments")

    @property
    def can_analyse(self) -> bool:
        """Whether it can fill a segment that it is given."""
        return self.overrides("analyse_one_segment")

    @property
    def can_run(self) -> bool:
        """Whether it can both find segments and fill them."""
        both = self.can_segment and self.can_analyse
        return both or self.overrides("compute_and_analyse_segments")

    # Calls: computing

    def run(self) -> None:
        """Do all that this analysis can: find segments, analyse them, or both."""
        editor = SegmentEditor(self)
        with self.edit(f"Run {self.title}"):
            self.document.supply_inputs(self)
            if self.overrides("compute_and_analyse_segments"):
                editor.adopt(self.compute_and_analyse_segments(self.music))
                editor.refresh(segment for segment in self.segments if segment.data is None)
            else:
                if self.can_segment:
                    self.segment()
                if self.state.inputs:
                    editor.refresh_undecided()
                else:
                    self.analyse()
            inputs.mark_fresh(self)

    def segment(self) -> None:
        """Replace the segments by computed ones, not analysed yet."""
        with self.edit("Segment"):
            SegmentEditor(self).adopt(self.compute_segments(self.music))

    def analyse(self, segments: Iterable[Segment] | None = None) -> None:
        """Compute the data of these segments, or of all."""
        editor = SegmentEditor(self)
        with self.edit("Analyse"):
            editor.refresh(editor.all_stored(segments))

    def reset(self, segments: Iterable[Segment] | None = None) -> None:
        """Clear the data of these segments or, given none, empty the analysis."""
        editor = SegmentEditor(self)
        if segments is not None:
            editor.swap([replace(each, data=None) for each in editor.all_stored(segments)], "Reset")
        elif self.segments or self.memory is not None or self.state.edits:
            emptied = {"segments": (), "memory": None, "pending": None, "edits": None}
            change(self, "Reset", automatic=False, **emptied)

    def configure(self, **changes: Any) -> None:
        """Set parameters, from values or from text, and bring the results up to date."""
        changes = with_part_indices(self.parameters, changes, self.document.music)
        parameters = with_changes(self.parameters, changes)
        if parameters != self.parameters:
            with self.edit("Change parameters"):
                change(self, parameters=parameters)
                self.parameters_changed()

    def leave_out(self, parts: Iterable[int | str]) -> None:
        """Analyse the music without these parts, given by name or by index."""
        whole = self.document.music
        excluded = frozenset(whole.part_index(p) if isinstance(p, str) else p for p in parts)
        if excluded >= set(range(len(self.music.parts))):
            raise CesuraError("An analysis needs at least one part.")
        with self.edit("Choose parts"):
            SegmentEditor(self).leave_out(excluded)
            self.parameters_changed()

    def use_segments_of(self, other: AbstractAnalysis) -> None:
        """Replace the segments by copies of another analysis's, and analyse them."""
        with self.edit(f"Use the segments of {other.title}"):
            change(self, edits=None)
            self.set_segments(SegmentEditor(self).copies_of(other))

    # Calls: editing

    def set_segments(self, segments: Iterable[Segment]) -> None:
        """Replace all segments. Those that are new or altered and have no data are analysed."""
        with self.edit("Edit segments"):
            SegmentEditor(self).replace_all(segments)

    def add(self, segment: Segment) -> Segment:
        """Add a segment and analyse it. Returns it as it is stored."""
        with self.edit("Add segment"):
            return SegmentEditor(self).add(segment)

    def remove(self, *segments: Segment) -> None:
        """Delete these segments, and the relations that end at them."""
        gone = {segment.id for segment in segments}
        with self.edit("Delete segment"):
            self.set_segments(segment for segment in self.segments if segment.id not in gone)

    def update(self, segment: Segment, **changes: Any) -> Segment:
        """Change some fields of a segment. If that changes its extent, it is analysed again."""
        with self.edit("Edit segment"):
            return SegmentEditor(self).update(segment, changes)

    def reshape(self, segment: Segment) -> Segment:
        """Store a segment's new extent or members, and analyse it again."""
        with self.edit("Edit segment"):
            return SegmentEditor(self).reshape(segment)

    def move_edge(self, segment: Segment, edge: Edge, time: Time) -> None:
        """Move the `start` or the `end` of a segment, and analyse it again."""
        with self.edit("Move boundary"):
            self.reshape(SegmentEditor(self).stored(segment).with_edge(edge, self.music.time(time)))

    def make_segment(self, kind: type[Segment] | None = None) -> None:
        """Make a segment from what the user has selected, and select it."""
        made = (kind or self.segment_class).from_selection(self.selection, self)
        if isinstance(made, Form):
            self.show(made)
        else:
            self.select([self.add(made)])

    # Calls: pointing, drawing and tables

    def segment_at(self, pointer: Pointer) -> Segment | None:
        """The segment that a click goes to: the shortest that passes `hit_test`."""
        state = self.state
        candidates = list(state.segments)
        tests = {kind.hit_test for kind in {type(segment) for segment in candidates}}
        if tests == {Segment.hit_test} and not self.overrides("hit_test"):
            # The usual test passes only these, and a long piece has too many segments to try.
            candidates = state.between(pointer.time, pointer.time + 1)
            if pointer.drawn_by in state.index_of:
                candidates.append(state.segments[state.index_of[pointer.drawn_by]])
        hits = (segment for segment in candidates if self.hit_test(segment, pointer))
        return min(hits, key=lambda segment: segment.end - segment.start, default=None)

    def draw(self, segment: Segment, canvas: Canvas) -> None:
        """Call both drawing hooks for a segment."""
        self.draw_segment(segment, canvas)
        if segment.data is not None or not (self.can_analyse or self.can_run):
            self.draw_segment_data(segment, canvas)

    def rows(self) -> list[Row]:
        """The analysis as a table: the `row` of each segment."""
        rows = []
        for segment in self.segments:
            stop_if_cancelled()
            rows.append(self.row(segment))
        return rows

    def load_rows(self, rows: Iterable[Mapping[str, Any]]) -> None:
        """Replace the segments by those of a table."""
        with self.edit("Import"):
            change(self, edits=None)
            self.set_segments([self.segment_from_row(row, self.music) for row in rows])
            # A label that only repeats the data is not the user's, and must not outlive an edit.
            bare = ((s.label, replace(s, label="")) for s in self.segments if s.label)
            SegmentEditor(self).swap([each for label, each in bare if self.label_of(each) == label])

    # Calls: other analyses

    def input(self, name: str) -> Any:
        """The analysis that stands for one of the `needs`."""
        return inputs.input_of(self, name)

    def use_input(self, name: str, analysis: AbstractAnalysis) -> None:
        """Stand on that analysis from now on, and follow it."""
        inputs.use_input(self, name, analysis)

    def relate(
        self,
        source: Segment,
        target: Segment,
        label: str = "",
        *,
        style: str = "arrow",
        color: str = "",
    ) -> Relation:
        """Join two segments, of this analysis or of others. It is then among the `relations`."""
        return relations.relate(self, source, target, label, style=style, color=color)

    def update_relation(
        self, relation: Relation, *, reverse: bool = False, **changes: str
    ) -> Relation:
        """Set its `label`, `style` or `color`, or let it point the other way."""
        return relations.update_relation(relation, reverse=reverse, **changes)

    def unrelate(self, *gone: Relation) -> None:
        """Delete these relations. Their segments stay."""
        relations.unrelate(*gone)
