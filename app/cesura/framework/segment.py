"""What all segments share, and the behaviour that an analysis gets from its segment class."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Any, ClassVar, Protocol, Self

from cesura.errors import CesuraError
from cesura.framework.canvas import Canvas
from cesura.framework.interaction import Drag, Edge, Pointer, Selection
from cesura.framework.parameters import parameter
from cesura.framework.requests import Form, Request
from cesura.music import Music, Note, Time

_ids = count(1)


def next_id() -> int:
    return next(_ids)


def reserve_id(id: int) -> None:
    """Give out only higher ids from now on, since a project that was opened has this one."""
    global _ids
    _ids = count(max(next(_ids), id + 1))


class Owner(Protocol):
    """The analysis that holds a segment, as much of it as the usual kinds of segment use."""

    @property
    def music(self) -> Music: ...
    @property
    def segments(self) -> tuple[Segment, ...]: ...
    @property
    def selection(self) -> Selection: ...
    def select(self, segments: Iterable[Segment]) -> None: ...
    def show(self, request: Request) -> None: ...
    def add(self, segment: Segment) -> Segment: ...
    def update(self, segment: Segment, **changes: Any) -> Segment: ...
    def move_edge(self, segment: Segment, edge: Edge, time: Time) -> None: ...


@dataclass(frozen=True)
class _Annotation:
    label: str
    color: str = parameter("", label="Colour", widget="color")
    comment: str = parameter("", widget="lines")


@dataclass(frozen=True, kw_only=True)
class Segment:
    """A part of the music, with what the user and the analysis say of it.

    Segments are values: `analysis.update(segment, label="A")` stores a changed copy, which keeps
    the `id`, as saving does. A new kind is a frozen dataclass that subclasses this one.
    """

    kind: ClassVar[str] = "segment"
    """The name of the class in tables. By default `TimeSegment` gives `time`."""
    edges: ClassVar[tuple[Edge, ...]] = ()
    """The edges that can be dragged."""

    start: Time = None
    end: Time = None
    label: str = ""
    """The user's word for it, which stands before any that the analysis has."""
    color: str = ""
    comment: str = ""
    data: Any = None
    """What the analysis found, or `None` until it is analysed."""
    validated: bool = False
    """Whether the user has accepted it, in a supervised analysis."""
    corrected: bool = False
    """Whether the user has changed it, in a supervised analysis."""
    id: int = field(default_factory=next_id, compare=False, repr=False)

    def __init_subclass__(cls) -> None:
        if "kind" not in vars(cls):
            cls.kind = cls.__name__.removesuffix("Segment").lower() or "custom"

    def notes(self, music: Music) -> tuple[Note, ...]:
        """The notes that sound in the segment, held ones included."""
        return music.notes_between(self.start, self.end)

    def placed(self, music: Music) -> Self:
        """The segment with `start` and `end` filled in, as it is stored in an analysis."""
        if self.start is None or self.end is None:
            return self._around(self.notes(music), music)
        if type(self.start) is type(self.end) is type(music.end):
            return self
        return replace(self, start=music.time(self.start), end=music.time(self.end))

    def carried_over(self, old: Music, new: Music) -> Self | None:
        """The same segment where other parts are heard, or `None` if nothing is left of it."""
        return self

    @classmethod
    def from_notes(cls, notes: Iterable[Note], music: Music) -> Self:
        """A segment of this kind that holds these notes."""
        notes = tuple(notes)
        return cls(start=min(note.onset for note in notes), end=max(note.end for note in notes))

    @classmethod
    def from_selection(cls, selection: Selection, analysis: Owner) -> Self | Form:
        """What the user's key makes: a segment, or a form that asks for more."""
        notes = [note for note in selection.notes if analysis.music.has_note(note.id)]
        if not notes:
            raise CesuraError("Select some notes first.")
        return cls.from_notes(notes, analysis.music)

    def with_notes(self, notes: Iterable[Note], music: Music) -> Self:
        """A copy that also holds these notes, for the key `+`."""
        raise CesuraError(f"Notes cannot be added to a {self.kind} segment.")

    def without_notes(self, notes: Iterable[Note], music: Music) -> Self | None:
        """A copy without these notes, or `None` if none is left, for the key `-`."""
        raise CesuraError(f"Notes cannot be taken from a {self.kind} segment.")

    def with_edge(self, edge: Edge, time: Time) -> Self:
        """A copy whose `start` or `end` is at `time`."""
        moved = replace(self, start=time) if edge == "start" else replace(self, end=time)
        if moved.start >= moved.end:
            raise CesuraError("A segment must end after it starts.")
        return moved

    def columns(self, music: Music) -> dict[str, Any]:
        """What a table row needs, beside the times, for `from_row` to make this segment again."""
        return {}

    @classmethod
    def from_row(cls, row: Mapping[str, Any], music: Music) -> Self:
        """The segment of a table's row, which has `start`, `end` and the `columns`."""
        return cls(start=music.time(row["start"]), end=music.time(row["end"]))

    def draw(self, canvas: Canvas, music: Music) -> None:
        """Show its extent, unless the analysis overrides `draw_segment`."""
        canvas.tint_staves()
        canvas.bracket()

    def hit_test(self, pointer: Pointer, music: Music) -> bool:
        """Whether a click there is meant for it."""
        if pointer.drawn_by is not None:
            return pointer.drawn_by == self.id
        return pointer.in_lane and bool(self.start <= pointer.time < self.end)

    def on_click(self, analysis: Owner, pointer: Pointer) -> None:
        """Select it or, with Shift, add it to the selection."""
        chosen = analysis.selection.segment_ids ^ {self.id} if pointer.extend else {self.id}
        analysis.select(segment for segment in analysis.segments if segment.id in chosen)

    def on_double_click(self, analysis: Owner, pointer: Pointer) -> None:
        """Ask for its label, colour and comment."""

        def accept(values: _Annotation) -> None:
            analysis.update(self, **vars(values))

        analysis.show(Form("Segment", _Annotation(self.label, self.color, self.comment), accept))

    def on_drag(self, analysis: Owner, drag: Drag) -> None:
        """Move the edge that was dragged, or else the whole segment."""
        music = analysis.music
        if drag.origin.edge:
            analysis.move_edge(self, drag.origin.edge, music.snap(drag.target.time))
        elif self.edges:
            start = music.snap(self.start + drag.target.time - drag.origin.time)
            end = music.snap(self.end + start - self.start)
            if start < end:
                analysis.update(self, start=start, end=end)

    @classmethod
    def on_key(cls, analysis: Owner, key: str) -> bool:
        """Return true to keep a key from the editor, while this is the `segment_class`."""
        return False

    def _around(self, notes: Iterable[Note], music: Music) -> Self:
        notes = tuple(notes)
        start = min((note.onset for note in notes), default=music.start)
        return replace(self, start=start, end=max((note.end for note in notes), default=start))
