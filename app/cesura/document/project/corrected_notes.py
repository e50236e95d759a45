"""Keeping the segments of a version 1 project on their notes, where those are now read better.

Version 1 knew no ties between notes that are apart, no harmonics, no linked tablature and no
pitches in MEI's tablature. Its segments name notes by id, and chords by their place in the score.
"""

from __future__ import annotations

from itertools import groupby
from typing import Any

from cesura.files import xml
from cesura.formats.scores.mei.tree import MEI, XML_ID
from cesura.music import Note, Score
from cesura.music.ties import merge_tied
from cesura.source import Source


def follow_corrections(project: dict[str, Any], source: Source) -> list[str]:
    """Change the records of `project` before they are migrated. Returns what the user is told."""
    score = source.music
    if project["version"] != 1 or not source.encoding or not isinstance(score, Score):
        return []
    fretted = _fretted(source)
    old = merge_tied(note for note in score.written_notes if note.id not in fretted)
    changed = {note.id for note in old} ^ {note.id for note in score.notes}
    if not (changed or source.stand_ins):
        return []
    for record in project["analyses"]:
        parts = set(range(len(score.parts))) - set(record.get("excluded_parts", ()))
        heard = (note for note in old if note.duration and note.part in parts)
        chords = [list(notes) for _, notes in groupby(heard, lambda note: note.onset)]
        places = {chord.onset: n for n, chord in enumerate(score.only_parts(parts).chords)}
        for segment in record["segments"]:
            fields = segment.get("fields", {})
            if fields.get("note_ids"):
                fields["note_ids"] = [source.stand_ins.get(id, id) for id in fields["note_ids"]]
            if segment["kind"] == "chords" and all(0 <= n < len(chords) for n in fields["indices"]):
                onsets = {t for n in fields["indices"] for t in _onsets(chords[n], score, places)}
                fields["indices"] = sorted(places[onset] for onset in onsets)
    ids = changed | set(source.stand_ins.values())
    times = sorted(note.onset for note in score.written_notes if note.id in ids)
    bars = list(dict.fromkeys(score.measure_at(time).label for time in times))
    return [
        "Ties, harmonics or tablature are now read more exactly than when this project was saved "
        f"(bars {', '.join(bars[:8])}{', …' * (len(bars) > 8)}). The segments are on the same "
        "music; what was computed from those notes is as it was saved."
    ]


def _onsets(chord: list[Note], score: Score, places: dict[Any, int]) -> set[Any]:
    """A chord that turns out to be only held is found where its notes are struck."""
    if chord[0].onset in places:
        return {chord[0].onset}
    return {score.note(note.id).onset for note in chord}


def _fretted(source: Source) -> set[str]:
    if not source.encoding or b"tab.course" not in source.encoding.data:
        return set()
    notes = xml.parse(source.encoding.data, source.name).iter(f"{MEI}note")
    return {note.get(XML_ID) for note in notes if not (note.get("pname") or note.get("pname.ges"))}
