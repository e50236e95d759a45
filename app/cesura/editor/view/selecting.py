"""Changing the selection of notes, by mouse and by key."""

from __future__ import annotations

from collections.abc import Iterable

from cesura.editor.view.navigation import Direction, Navigator
from cesura.editor.view.page_view import PageView
from cesura.framework import Selection, SupervisedAnalysis
from cesura.framework.relations import Relation
from cesura.music import Note, Time
from cesura.music.base import in_reading_order


class Selector:
    """A range grows from its anchor, and the keys move its head, as in a text."""

    def __init__(self, view: PageView) -> None:
        self._view, self._document = view, view.document
        self._anchor: Note | None = None
        self._head: Note | None = None

    @property
    def head(self) -> Note | None:
        notes = self._document.selection.notes
        if self._head and self._head.id in self._view.highlights.heads:
            return self._head
        return notes[-1] if notes else None

    def choose(self, note: Note) -> None:
        self._anchor = self._head = note
        self.set_notes([note])

    def forget_range(self) -> None:
        self._anchor = self._head = None

    def toggle(self, note: Note) -> None:
        notes = self._document.selection.notes
        others = [other for other in notes if other.id != note.id]
        self._anchor = self._head = note
        self.set_notes(others if len(others) < len(notes) else [*notes, note])

    def extend_to(self, note: Note) -> None:
        notes = self._document.selection.notes
        if not (self._anchor and self._anchor.id in self._view.highlights.heads):
            self._anchor = notes[0] if notes else note
        self._head = note
        self.set_notes(self._navigator.between(self._anchor, note) or [note])

    def set_notes(self, notes: Iterable[Note]) -> None:
        """Segments stay selected, so that the notes can be added to them.

        Not so in a supervised analysis, where a forgotten selection would take the keys.
        """
        supervised = isinstance(self._document.front, SupervisedAnalysis)
        segments = frozenset() if supervised else self._document.selection.segment_ids
        self._document.select(Selection(in_reading_order(notes), segments))

    def choose_relation(self, relation: Relation, extend: bool = False) -> None:
        kept = self._document.selection.relation_ids if extend else frozenset[int]()
        self._document.select(Selection(relation_ids=kept ^ {relation.id}))

    def set_cursor(self, time: Time | None) -> None:
        self._document.select(Selection(cursor=time))

    def move(self, direction: Direction, extend: bool) -> Note | None:
        """With no note selected, take the first at the cursor, in the segment or in sight."""
        navigator, head = self._navigator, self.head
        if head:
            note: Note | None = navigator.step(head, direction)
        else:
            note = navigator.first_from(self._starting_time())
            if note and direction in ("home", "end"):
                note = navigator.step(note, direction)
        if note:
            (self.extend_to if extend else self.choose)(note)
        return note

    @property
    def _navigator(self) -> Navigator:
        return Navigator(self._document.music, self._view.hidden_parts)

    def _starting_time(self) -> Time:
        front, cursor = self._document.front, self._document.selection.cursor
        start, end = self._view.visible_span()
        if cursor is not None:
            return cursor
        if front and front.selected_segments:
            return front.selected_segments[0].start
        current = front.current if isinstance(front, SupervisedAnalysis) else None
        return current.start if current and start <= current.start < end else start
