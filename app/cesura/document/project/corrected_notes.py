"""Keeping the segments of a version 1 project on their notes, where those are now read better.

Version 1 knew no ties between notes that are apart, no harmonics, no linked tablature and no
pitches in MEI's tablature, and it let MusicXML's rounded tuplets lengthen a bar. Its segments name
notes by id, chords by their place in the score, and everything else by time.
"""

from __future__ import annotations

from bisect import bisect_right
from fractions import Fraction
from itertools import groupby
from typing import Any

from cesura.document.project.codec import read_fraction
from cesura.files import xml
from cesura.formats.scores.mei.tree import MEI, XML_ID
from cesura.formats.scores.musicxml.read.score import read
from cesura.music import Note, Score
from cesura.music.ties import merge_tied
from cesura.source import Encoding, Source

Record = dict[str, Any]


def follow_corrections(project: Record, source: Source) -> list[str]:
    """Change the records of `project` before they are migrated. Returns what the user is told."""
    score, encoding = source.music, source.encoding
    if project["version"] != 1 or not encoding or not isinstance(score, Score):
        return []
    before = _as_it_was_timed(score, encoding, source.name)
    fretted = _fretted(encoding, source.name)
    old = merge_tied(note for note in before.written_notes if note.id not in fretted)
    changed = {note.id for note in old} ^ {note.id for note in score.notes}
    changed |= {*source.stand_ins.values()} | _retimed(before, score)
    clock = _Clock(before, score)
    if not (changed or clock.differs):
        return []
    for record in project["analyses"]:
        parts = set(range(len(score.parts))) - set(record.get("excluded_parts", ()))
        heard = (note for note in old if note.duration and note.part in parts)
        chords = [list(notes) for _, notes in groupby(heard, lambda note: note.onset)]
        places = {chord.onset: n for n, chord in enumerate(score.only_parts(parts).chords)}
        clock.correct(record, "pending")
        for segment in record["segments"]:
            clock.correct(segment, "start", "end")
            fields = segment.get("fields", {})
            if fields.get("note_ids"):
                fields["note_ids"] = [source.stand_ins.get(id, id) for id in fields["note_ids"]]
            if segment["kind"] == "chords" and all(0 <= n < len(chords) for n in fields["indices"]):
                found = (_struck(chords[n], score) for n in fields["indices"])
                fields["indices"] = sorted({places[onset] for onsets in found for onset in onsets})
    times = [note.onset for note in score.written_notes if note.id in changed]
    bars = list(dict.fromkeys(score.measure_at(time).label for time in times))
    where = f" (bars {', '.join(bars[:8])}{', …' * (len(bars) > 8)})" if bars else ""
    return [
        "Ties, tuplets, harmonics or tablature are now read more exactly than when this project "
        f"was saved{where}. The segments are on the same music; what was computed from those "
        "notes is as it was saved."
    ]


class _Clock:
    """From the old times to the new, by way of the notes and barlines."""

    def __init__(self, before: Score, score: Score) -> None:
        heads = {note.id: note for note in score.written_notes}
        pairs = [(n, heads[n.id]) for n in before.written_notes if n.id in heads]
        bars = list(zip(before.measures, score.measures, strict=True))
        self._new = {old.end: new.end for old, new in pairs}
        self._new |= {old.onset: new.onset for old, new in pairs}
        self._new |= {old.end: new.end for old, new in bars} | {Fraction(0): Fraction(0)}
        self._old = sorted(self._new)
        self.differs = any(old != new for old, new in self._new.items())

    def correct(self, record: Record, *names: str) -> None:
        for name in names:
            if self.differs and isinstance(record.get(name), str):
                time = read_fraction(record[name])
                known = self._old[max(bisect_right(self._old, time) - 1, 0)]
                record[name] = str(time + self._new[known] - known)


def _struck(chord: list[Note], score: Score) -> set[Fraction]:
    """A chord that turns out to be only held is found where its notes are struck."""
    notes = [score.note(note.id) for note in chord]
    anew = [new for old, new in zip(chord, notes, strict=True) if new.id == old.id]
    return {note.onset for note in anew or notes}


def _retimed(before: Score, score: Score) -> set[str]:
    """The notes that have another place in their bar."""
    if before is score:
        return set()
    old, new = (
        {(n.id, n.onset - each.measure_at(n.onset).onset) for n in each.written_notes}
        for each in (before, score)
    )
    return {id for id, _ in new - old}


def _as_it_was_timed(score: Score, encoding: Encoding, name: str) -> Score:
    if encoding.format != "musicxml":
        return score
    before = read(encoding.data, name, mends_rounding=False).music
    assert isinstance(before, Score)
    return before


def _fretted(encoding: Encoding, name: str) -> set[str]:
    if b"tab.course" not in encoding.data:
        return set()
    notes = xml.parse(encoding.data, name).iter(f"{MEI}note")
    return {note.get(XML_ID) for note in notes if not (note.get("pname") or note.get("pname.ges"))}
