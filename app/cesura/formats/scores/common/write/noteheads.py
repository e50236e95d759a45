"""Giving every notehead its id and its ties."""

from __future__ import annotations

import re
from itertools import pairwise

from cesura.formats.scores.common.write.written import Head
from cesura.music import Note, Rest, Score

_XML_NAME = re.compile(r"[A-Za-z_][\w.-]*", re.ASCII)


class Heads:
    """The noteheads written so far. The first that a note is cut into keeps the note's id."""

    def __init__(self, score: Score) -> None:
        self._reserved = {event.id for event in score.events}
        self._used: set[str] = set()
        self._by_id: dict[str, list[Head]] = {}
        self._by_note: dict[int, list[Head]] = {}
        self.tied_from = {
            later: earlier for tie in score.ties for earlier, later in pairwise(tie.note_ids)
        }

    def reserve(self, ids: list[str]) -> None:
        self._used.update(ids)

    def add(self, note: Note, voice: int) -> Head:
        """The next notehead of `note`, tied to the one before."""
        earlier = self._by_note.setdefault(id(note), [])
        self._by_id.setdefault(note.id, earlier)
        names = (note.id, *note.tied_ids)
        wanted = names[len(earlier)] if len(earlier) < len(names) else ""
        head = Head(self._unique(wanted, f"{note.id}-t{len(earlier)}"), note, not earlier, voice)
        if earlier:
            earlier[-1].tied_to, head.tied_from = head, True
        earlier.append(head)
        return head

    def rest_id(self, rest: Rest) -> str:
        return self._unique(rest.id, "rest")

    def other_id(self, wanted: str) -> str:
        """An id for something that is no note, and that no note has."""
        return self._unique("", wanted)

    def join_written_ties(self) -> None:
        for later, earlier in self.tied_from.items():
            if earlier in self._by_id and later in self._by_id:
                head = self._by_id[later][0]
                self._by_id[earlier][-1].tied_to, head.tied_from = head, True

    def of(self, note_id: str) -> list[Head]:
        return self._by_id.get(note_id, [])

    def _unique(self, wanted: str, otherwise: str) -> str:
        name = wanted
        if name in self._used or not _XML_NAME.fullmatch(name):
            name = re.sub(r"[^\w.-]", "_", otherwise, flags=re.ASCII)
            while name in self._used or name in self._reserved or not _XML_NAME.fullmatch(name):
                name = f"_{name}" if len(name) < 4 else f"n{len(self._used)}-{name}"
        self._used.add(name)
        return name
