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
    edges: ClassVar[tuple[Edge, ...]] = ()
    """The edges that can be dragged."""

    start: Time = None
    end: Time = None
    label: str = ""
    color: str = ""
    comment: str = ""
    data: Any = None
    validated: bool = False
    corrected: bool = False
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
        raise CesuraError(f"Notes cannot be added to a {self.kind} segment.")

    def without_notes(self, notes: Iterable[Note], music: Music) -> Self | None:
        raise CesuraError(f"Notes cannot be taken from a {self.kind} segment.")

    def with_edge(self, edge: Edge, time: Time) -> Self:
        moved = replace(self, start=time) if edge == "start" else replace(self, end=time)
        if moved.start >= moved.end:
            raise CesuraError("A segment must end after it starts.")
        return moved

    def columns(self, music: Music) -> dict[str, Any]:
        """What a table row needs, beside the times, for `from_row` to make this segment again."""
        return {}

    @classmethod
    def from_row(cls, row: Mapping[str, Any], music: Music) -> Self:
        return cls(start=music.time(row["start"]), end=music.time(row["end"]))

    def draw(self, canvas: Canvas, music: Music) -> None:
        canvas.tint_staves()
        canvas.bracket()

    def hit_test(self, pointer: Pointer, music: Music) -> bool:
        if pointer.drawn_by is not None:
            return pointer.drawn_by == self.id
        return pointer.in_lane and bool(self.start <= pointer.time < self.end)

    def on_click(self, analysis: Owner, pointer: Pointer) -> None:
        chosen = analysis.selection.segment_ids ^ {self.id} if pointer.extend else {self.id}
        analysis.select(segment for segment in analysis.segments if segment.id in chosen)

    def on_double_click(self, analysis: Owner, pointer: Pointer) -> None:
        def accept(values: _Annotation) -> None:
            analysis.update(self, **vars(values))

        analysis.show(Form("Segment", _Annotation(self.label, self.color, self.comment), accept))

    def on_drag(self, analysis: Owner, drag: Drag) -> None:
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
        return False

    def _around(self, notes: Iterable[Note], music: Music) -> Self:
        notes = tuple(notes)
        start = min((note.onset for note in notes), default=music.start)
        return replace(self, start=start, end=max((note.end for note in notes), default=start))
