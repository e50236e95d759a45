"""Carrying what was marked in the first bars of a score over to the whole of it.

The two are read apart, so the same note has another id in each.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from cesura.errors import CesuraError
from cesura.framework.segment import Segment
from cesura.framework.segment_kinds import NotesSegment, PropertySegment, in_order
from cesura.framework.state import AnalysisState
from cesura.music import Music, Note, Score

MADE_BY_HAND = ("segmentation", "marks")
"""The analyses that can begin on the first bars, since they keep nothing but their segments."""


class StillReadingError(CesuraError):
    """What was asked needs all of the music. The editor asks again when that is there."""

    def __init__(self) -> None:
        super().__init__("The rest of the score is still being read.")


def ids_in_the_whole(first: Score, whole: Score) -> dict[str, str]:
    """By its id in the first bars, each notehead's id in the whole score."""

    def place(note: Note) -> object:
        return note.onset, note.part, note.staff, note.voice, note.pitch

    end, ids = float(first.end), defaultdict(list)
    for note in reversed(whole.written_notes):
        if float(note.onset) <= end:
            ids[place(note)].append(note.id)
    return {note.id: same.pop() for note in first.written_notes if (same := ids[place(note)])}


def carried_over(state: AnalysisState, ids: Mapping[str, str], whole: Music) -> AnalysisState:
    def renamed(segment: Segment) -> Segment:
        if isinstance(segment, NotesSegment | PropertySegment) and segment.note_ids:
            segment = replace(segment, note_ids=tuple(ids[n] for n in segment.note_ids if n in ids))
        return segment.placed(whole)

    # A mark on a note is nudged under a name that has the note's id as a word.
    nudges = {
        (owner, " ".join(ids.get(word, word) for word in part.split(" "))): by
        for (owner, part), by in state.nudges.items()
    }
    segments = tuple(in_order(map(renamed, state.segments), whole))
    return state.altered(segments=segments, nudges=nudges)
