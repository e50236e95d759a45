"""The quantized notes as a table and as sound."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from cesura import Audition, Note, Pitch, Score, Segment
from cesura.music import Interval
from cesura_analyses.quantization.score_writing import Chain


def note_rows(chain: Chain, marker: float | None) -> list[dict[str, Any]]:
    """Onsets count from the slice that starts at `marker`, or else from the first downbeat."""
    if not chain.placed:
        return []
    score, origin = chain.score, chain.slices[0].reading.pickup
    for each, start in zip(chain.slices, chain.starts, strict=False):
        if each.start == marker:
            origin = start
    rows = []
    for played, at, _ in chain.placed:
        figure = chain.notation.figures.get(played.id)
        bearer = note = score.note(chain.notation.written_as(played.id))
        if figure and bearer.id != played.id:
            pitch = _neighbour(bearer.pitch, played.pitch.midi - bearer.pitch.midi)
            note = replace(bearer, onset=at, duration=figure.length_of(played), pitch=pitch)
        rows.append(
            {
                "onset_s": round(played.onset, 4),
                "midi": note.pitch.midi,
                "onset": note.onset - origin,
                "duration": note.duration,
                "id": played.id,
                "name": str(note.pitch),
                "staff": note.staff,
                "voice": note.voice,
                "measure": score.measure_at(note.onset).label,
                "beat": score.beat_at(note.onset),
                "sign": " ".join(_signs(bearer)),
                "written_as": bearer.id,
            }
        )
    return rows


def _neighbour(pitch: Pitch, semitones: int) -> Pitch:
    steps = (abs(semitones) + 1) // 2
    return pitch.transpose(Interval(steps if semitones > 0 else -steps, semitones))


def _signs(note: Note) -> list[str]:
    ornament = [note.ornament.kind] if note.ornament else []
    return ornament + ["arpeggio"] * note.arpeggio + ["fermata"] * note.fermata


def in_strict_time(segment: Segment, written: Score) -> Audition:
    seconds, heard = 60 / segment.data.tempo, []
    for note in written.notes:
        early = 0.06 * note.is_grace
        onset = max(segment.start + float(note.onset) * seconds - early, segment.start)
        heard.append(replace(note, onset=onset, duration=early or float(note.duration) * seconds))
    end = max([segment.end, *(note.onset + 0.2 for note in heard)])
    return Audition(segment.start, end, notes=(), extra=tuple(heard))
