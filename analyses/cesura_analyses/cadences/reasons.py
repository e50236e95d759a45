"""What an analyst would point to at a cadence: chords, bass, soprano, metre and what follows."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from cesura import Note, ParseError, Score, Time
from cesura.tonal import ChordLabel, Key, Roman
from cesura_analyses.structure.voices import accompanied_voices

_MAJOR_SCALE = (0, 2, 4, -1, 1, 3, 5)
_MINOR_SCALE = (0, 2, -3, -1, 1, -4, 5)


def reasons(score: Score, harmony: Sequence[Mapping[str, Any]], time: Time, kind: str) -> list[str]:
    """`harmony` has the rows of the arrival and of up to two chords before it."""
    arrival = _heard(score, time, time + score.time(1) / 64)
    found, height = [], partial(_height, score)
    if harmony and (key := _key(harmony[-1])):
        chord = ChordLabel.parse(harmony[-1]["chord"])
        if kind in ("PAC", "IAC") and chord.root is not None and "/" in harmony[-2:][0]["label"]:
            # It closes in a key that is only touched.
            key = Key(chord.root, chord.quality == "min")
        found.append(f"{'–'.join(_numeral(row, key) for row in harmony)} in {key.name}")
        before = [n for row in harmony[-2:-1] for n in _heard(score, row["start"], time)]
        if arrival and before:
            last = max(note.onset for note in before)
            ending = [note for note in before if note.end > last]
            bass = (min(notes, key=height) for notes in (before, arrival))
            top = (max(notes, key=height) for notes in (ending, arrival))
            for name, line in (("bass", bass), ("soprano", top)):
                found.append(f"{name} {'–'.join(_degree(note, key) for note in line)}")
    bar = score.measure_at(time)
    beat = bar.time_signature.beat_at(time - bar.onset + bar.padding)
    place = "the downbeat" if beat == 1 else f"beat {beat}"
    found.append(f"on {place}" if beat == int(beat) else f"after beat {int(beat)}")
    return [*found, _what_follows(score, time, arrival)]


def _what_follows(score: Score, time: Time, arrival: Sequence[Note]) -> str:
    bar = score.measure_at(time)
    end = min(time + bar.time_signature.bar_duration, score.end)
    if end == score.end:
        return "the music ends"
    if any(note.fermata for note in arrival):
        return "a fermata holds it"
    if bar.repeat_end:
        return "a repeat sign follows"
    sounding = time
    for note in sorted(score.notes_between(time, end), key=lambda note: note.onset):
        if note.onset <= sounding:
            sounding = max(sounding, note.end)
    if sounding < end or not arrival:
        return "a rest follows"
    top = max(arrival, key=partial(_height, score))
    is_held = 2 * (top.end - time) >= bar.time_signature.bar_duration
    return "the soprano holds its note" if is_held else "the music goes straight on"


def _heard(score: Score, start: Time, end: Time) -> list[Note]:
    return [note for note in score.notes_between(start, end) if not note.is_grace]


def _numeral(row: Mapping[str, Any], key: Key) -> str:
    """A chord from before the modulation is read in the key of the arrival."""
    if _key(row) != key and (chord := ChordLabel.parse(row["chord"])).root is not None:
        return str(Roman.of(chord, key))
    return str(row.get("roman") or row["label"])


def _key(row: Mapping[str, Any]) -> Key | None:
    try:
        return Key.parse(str(row.get("key")))
    except ParseError:
        return None


def _height(score: Score, note: Note) -> int:
    return note.pitch.midi + 12 * (note.part in accompanied_voices(score))


def _degree(note: Note, key: Key) -> str:
    """In minor, the seventh degree is the leading tone."""
    fifths = note.pitch.fifths - key.tonic
    step = 4 * fifths % 7
    alteration = (fifths - (_MINOR_SCALE if key.minor else _MAJOR_SCALE)[step]) // 7
    return f"{'♯' * alteration}{'♭' * -alteration}{step + 1}"
