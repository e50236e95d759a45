"""The five kinds of segment of Bresson and Pérez-Sancho's framework for OpenMusic."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, Self

from cesura.errors import CesuraError
from cesura.framework.canvas import Canvas
from cesura.framework.interaction import Drag, Edge, Pointer, Selection
from cesura.framework.parameters import parameter
from cesura.framework.requests import Form
from cesura.framework.segment import Owner, Segment
from cesura.music import Music, Note, Time
from cesura.query import Query


@dataclass(frozen=True)
class TimeSegment(Segment):
    """Everything from `start` up to `end`."""

    edges: ClassVar[tuple[Edge, ...]] = ("start", "end")

    start: Time = None
    end: Time = None

    def placed(self, music: Music) -> Self:
        if self.start is None or self.end is None or self.end < self.start:
            raise CesuraError("A time segment needs a start, and an end that is not before it.")
        return super().placed(music)

    @classmethod
    def from_selection(cls, selection: Selection, analysis: Owner) -> Self:
        start, end, music = selection.start, selection.end, analysis.music
        if start is None or start >= music.end:
            raise CesuraError("Select some notes first, or click where the segment starts.")
        if end == start:
            end = music.boundaries[bisect_right(music.boundaries, start)]
        return cls(start, end)

    def with_notes(self, notes: Iterable[Note], music: Music) -> Self:
        span = self._around(notes, music)
        return replace(self, start=min(self.start, span.start), end=max(self.end, span.end))


@dataclass(frozen=True)
class MarkerSegment(Segment):
    """A slice from `start` up to the next marker or, if `instant`, that moment alone."""

    edges: ClassVar[tuple[Edge, ...]] = ("start",)

    start: Time = None
    instant: bool = field(default=False, kw_only=True)

    def notes(self, music: Music) -> tuple[Note, ...]:
        if self.instant:
            return music.notes_between(self.start, float(self.start) + 1e-6)
        return music.notes_between(self.start, music.end if self.end is None else self.end)

    def placed(self, music: Music) -> Self:
        if self.instant:
            return replace(self, start=music.time(self.start), end=music.time(self.start))
        return Segment.placed(replace(self, end=music.end) if self.end is None else self, music)

    @classmethod
    def from_selection(cls, selection: Selection, analysis: Owner) -> Self:
        if selection.start is None:
            raise CesuraError("Select a note first, or click where the marker goes.")
        return cls(selection.start)

    def with_edge(self, edge: Edge, time: Time) -> Self:
        if edge == "end":
            raise CesuraError("A marker's slice ends at the next marker; move that one.")
        return replace(self, start=time)

    def columns(self, music: Music) -> dict[str, Any]:
        return {"kind": self.kind} if self.instant else {}

    @classmethod
    def from_row(cls, row: Mapping[str, Any], music: Music) -> Self:
        start, end = music.time(row["start"]), music.time(row["end"])
        return cls(start, end=end, instant=start == end)

    def draw(self, canvas: Canvas, music: Music) -> None:
        if canvas.is_first:
            canvas.mark_staves(self.start)
        if not self.instant:
            canvas.bracket()
            return
        x, y = canvas.left, canvas.place(0, 8).y
        flag = [(x, y), (x + 4, y + 7), (x - 4, y + 7)]
        canvas.path(flag, color=None, fill=canvas.color, closed=True)

    def on_drag(self, analysis: Owner, drag: Drag) -> None:
        shift = 0 if drag.origin.edge else self.start - drag.origin.time
        time = analysis.music.snap(drag.target.time + shift)
        analysis.move_edge(self, drag.origin.edge or "start", time)


@dataclass(frozen=True)
class _MemberSegment(Segment):
    """A segment that is a set of notes, and shows as their colour."""

    def placed(self, music: Music) -> Self:
        return self._around(self.notes(music), music)

    def columns(self, music: Music) -> dict[str, Any]:
        return {"notes": " ".join(note.id for note in self.notes(music))}

    @classmethod
    def from_row(cls, row: Mapping[str, Any], music: Music) -> Self:
        notes = [music.note(id) for id in str(row.get("notes") or "").split() if music.has_note(id)]
        span = music.time(row["start"]), music.time(row["end"])
        return cls.from_notes(notes or music.attacks_between(*span), music)

    def draw(self, canvas: Canvas, music: Music) -> None:
        canvas.color_notes(self.notes(music))
        canvas.bracket()


@dataclass(frozen=True)
class ChordsSegment(_MemberSegment):
    """Some of `music.chords`, by index."""

    indices: Sequence[int] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "indices", tuple(sorted(set(map(int, self.indices)))))

    def notes(self, music: Music) -> tuple[Note, ...]:
        return tuple(note for index in self.indices for note in music.chords[index].notes)

    def placed(self, music: Music) -> Self:
        if not self.indices or self.indices[0] < 0 or self.indices[-1] >= len(music.chords):
            raise CesuraError(f"A chords segment needs some of the {len(music.chords)} chords.")
        chords, after = music.chords, self.indices[-1] + 1
        # A held note does not stretch the segment under the chords that follow.
        end = chords[after - 1].end
        if after < len(chords):
            end = min(end, chords[after].onset)
        return replace(self, start=chords[self.indices[0]].onset, end=end)

    def carried_over(self, old: Music, new: Music) -> Self | None:
        indices = _chords_of([note for note in self.notes(old) if new.has_note(note.id)], new)
        return replace(self, indices=indices) if indices else None

    @classmethod
    def from_notes(cls, notes: Iterable[Note], music: Music) -> Self:
        return cls(_chords_of(notes, music))

    def with_notes(self, notes: Iterable[Note], music: Music) -> Self:
        return replace(self, indices=[*self.indices, *_chords_of(notes, music)])

    def without_notes(self, notes: Iterable[Note], music: Music) -> Self | None:
        left = set(self.indices).difference(_chords_of(notes, music))
        return replace(self, indices=list(left)) if left else None


@dataclass(frozen=True)
class NotesSegment(_MemberSegment):
    """Any notes, given as notes or as their ids."""

    note_ids: Sequence[Any] = ()

    def __post_init__(self) -> None:
        ids = (note if isinstance(note, str) else note.id for note in self.note_ids)
        object.__setattr__(self, "note_ids", tuple(dict.fromkeys(ids)))

    def notes(self, music: Music) -> tuple[Note, ...]:
        return _notes_of(self.note_ids, music)

    def carried_over(self, old: Music, new: Music) -> Self | None:
        return self if self.notes(new) else None

    @classmethod
    def from_notes(cls, notes: Iterable[Note], music: Music) -> Self:
        return cls(tuple(notes))

    def with_notes(self, notes: Iterable[Note], music: Music) -> Self:
        return replace(self, note_ids=[*self.note_ids, *notes])

    def without_notes(self, notes: Iterable[Note], music: Music) -> Self | None:
        gone = {id for note in notes for id in (note.id, *note.tied_ids)}
        left = [id for id in self.note_ids if id not in gone]
        return replace(self, note_ids=left) if left else None


@dataclass(frozen=True)
class _QueryFields:
    query: str = parameter("", help='For example: name == "C#" and beat == 1')
    label: str = ""


@dataclass(frozen=True)
class PropertySegment(_MemberSegment):
    """The notes that pass `test`: the text of a query, or a function of a note.

    A function cannot be saved, so a reopened segment has only the `note_ids` that passed it.
    """

    test: str | Callable[[Note], object] | None = None
    note_ids: tuple[str, ...] | None = field(default=None, kw_only=True, repr=False)

    def notes(self, music: Music) -> tuple[Note, ...]:
        return self._passing(music) if self.note_ids is None else _notes_of(self.note_ids, music)

    def placed(self, music: Music) -> Self:
        notes = self._passing(music)
        return replace(self, note_ids=tuple(note.id for note in notes))._around(notes, music)

    @classmethod
    def from_selection(cls, selection: Selection, analysis: Owner) -> Form:
        def accept(values: _QueryFields) -> None:
            analysis.select([analysis.add(cls(values.query, label=values.label or values.query))])

        name = selection.notes[0].pitch.name if selection.notes else "C"
        return cls._form(_QueryFields(f'name == "{name}"'), accept, analysis.music)

    def on_double_click(self, analysis: Owner, pointer: Pointer) -> None:
        def accept(values: _QueryFields) -> None:
            label = values.query if values.label in ("", self.test) else values.label
            analysis.update(self, test=values.query, label=label)

        if isinstance(self.test, str):
            analysis.show(self._form(_QueryFields(self.test, self.label), accept, analysis.music))
        else:
            super().on_double_click(analysis, pointer)

    def columns(self, music: Music) -> dict[str, Any]:
        return {"query": self.test} if isinstance(self.test, str) else super().columns(music)

    @classmethod
    def from_notes(cls, notes: Iterable[Note], music: Music) -> Self:
        return cls(note_ids=tuple(note.id for note in notes))

    @classmethod
    def from_row(cls, row: Mapping[str, Any], music: Music) -> Self:
        return cls(str(row["query"])) if row.get("query") else super().from_row(row, music)

    def draw(self, canvas: Canvas, music: Music) -> None:
        members = set(self.note_ids or ())
        here = [n for n in music.notes_between(canvas.start, canvas.end) if n.id in members]
        canvas.color_notes(here)
        y = canvas.place(0, 7).y + 3
        for onset in {note.onset for note in here if note.onset >= canvas.start}:
            canvas.circle(canvas.x(onset), y, 2.5, color=None, fill=canvas.color)

    def _passing(self, music: Music) -> tuple[Note, ...]:
        if isinstance(self.test, str):
            return tuple(Query(self.test).select(music))
        if self.test is None:
            return _notes_of(self.note_ids or (), music)
        return tuple(filter(self.test, music.notes))

    @classmethod
    def _form(cls, values: _QueryFields, accept: Callable[[Any], None], music: Music) -> Form:
        def count(values: _QueryFields) -> str:
            Query(values.query).check(music)
            matches = len(cls(values.query).notes(music))
            return "1 note matches." if matches == 1 else f"{matches} notes match."

        return Form("Property segment", values, accept, check=count)


SEGMENT_KINDS: tuple[type[Segment], ...] = (
    TimeSegment,
    MarkerSegment,
    ChordsSegment,
    NotesSegment,
    PropertySegment,
)


def in_order(segments: Iterable[Segment], music: Music) -> list[Segment]:
    """By start, enclosing segments first, with each marker's slice reaching the next marker."""
    ordered = sorted(segments, key=lambda segment: (float(segment.start), -float(segment.end)))
    following = music.end
    for index in reversed(range(len(ordered))):
        marker = ordered[index]
        if isinstance(marker, MarkerSegment) and not marker.instant:
            if marker.end != following:
                ordered[index] = replace(marker, end=max(following, marker.start))
            following = marker.start
    return ordered


def _notes_of(ids: Iterable[str], music: Music) -> tuple[Note, ...]:
    notes = {note.id: note for note in map(music.note, filter(music.has_note, ids))}
    return tuple(sorted(notes.values(), key=lambda note: (float(note.onset), note.pitch.midi)))


def _chords_of(notes: Iterable[Note], music: Music) -> list[int]:
    chords, indices = music.chords, []
    for note in notes:
        # A grace note goes with the chord that it leads to; a played note may lag its chord.
        if note.is_grace:
            index = bisect_left(chords, note.onset, key=lambda chord: chord.onset)
        else:
            index = bisect_right(chords, note.onset, key=lambda chord: chord.onset) - 1
        if 0 <= index < len(chords):
            indices.append(index)
    return indices
