"""Storing the user's decisions about notes in an analysis."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from cesura import CesuraError, Note, SupervisedAnalysis
from cesura_analyses.quantization.finishing import deciding
from cesura_analyses.quantization.finishing.decisions import Decisions
from cesura_analyses.quantization.proposer import Proposer
from cesura_analyses.quantization.writer import Writer

Notes = Note | str | Iterable[Note | str]


class Finisher:
    def __init__(self, analysis: SupervisedAnalysis, proposer: Proposer, writer: Writer) -> None:
        self._analysis, self._proposer, self._writer = analysis, proposer, writer

    @property
    def decisions(self) -> Decisions:
        return self._proposer.markers.decisions

    def played(self, notes: Notes) -> list[Note]:
        """The notes of the performance that have these ids, in the order of playing."""
        music = self._analysis.music
        listed = [notes] if isinstance(notes, Note | str) else notes
        ids = {each if isinstance(each, str) else each.id for each in listed}
        if unknown := sorted(id for id in ids if not music.has_note(id)):
            raise CesuraError(f"There is no note {unknown[0]!r} in this performance.")
        if not ids:
            raise CesuraError("Select some notes first.")
        return [music.note(id) for id in sorted(ids, key=self._proposer.playing.key_of.__getitem__)]

    def write(self, notes: Notes, wishes: Mapping[str, Any], alike: bool) -> int:
        """Returns how many other notes have followed."""
        played = self.played(notes)
        new = deciding.stated(played, wishes)
        decisions = deciding.overruled(self.decisions, new)
        # Someone who mends validated music is finishing the score, and means all of it.
        anywhere = any(map(self._is_validated, played))
        learner = deciding.Learner(
            self._proposer.playing, lambda note: anywhere or not self._is_validated(note)
        )
        learned = learner.learned(new, decisions) if alike else []
        self._store(decisions.with_(learned))
        return len({each.note for each in learned})

    def set_key(self, fifths: int, note: Note | str | None) -> None:
        chain = self._writer.chain()
        if not chain.placed:
            raise CesuraError("Run the analysis first.")
        written = chain.score.notes[0]
        if note is not None:
            (played,) = self.played(note)
            self._writer.segment_with(played)
            written = chain.score.note(chain.notation.written_as(played.id))
        self._store(deciding.with_key(self.decisions, chain.score, written, fifths))

    def forget(self, notes: Notes | None, *, keep_own: bool = False) -> None:
        ids = self.decisions.by_note if notes is None else [n.id for n in self.played(notes)]
        left = deciding.forgotten(self.decisions, set(ids), keep_own=keep_own)
        if left.own_keys == self.decisions.own_keys:
            self._store(left)
            return
        # Where a key is taken back, the estimated one returns. The others are set again over that.
        self._store(left.without(lambda each: each.aspect == "key"))
        for key in left.own_keys:
            self.set_key(key.value, key.note)

    def _is_validated(self, note: Note) -> bool:
        near = self._analysis.segments_between(note.onset - 1, note.onset + 1)
        return any(each.validated and note.id in each.data.ids for each in near if each.data)

    def _store(self, decisions: Decisions) -> None:
        if decisions != self.decisions:
            self._analysis.memory = replace(self._proposer.markers, decisions=decisions)
