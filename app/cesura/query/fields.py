"""What a query can ask about a note."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import Enum
from types import MappingProxyType
from typing import Any

from cesura.music import Interval, Note
from cesura.query.scope import Scope

Getter = Callable[[Scope, Note], Any]
"""Gives `None` where a note lacks the value, as the first of a voice lacks an interval."""


class Kind(Enum):
    """The type of a value, as error messages call it."""

    NUMBER = "a number"
    TEXT = "text"
    PITCH = "a pitch"
    TRUTH = "true or false"
    LIST = "a list"


@dataclass(frozen=True)
class Field:
    """One thing to ask about a note. `as_text` is the field that stands in to compare with text."""

    kind: Kind
    help: str
    get: Getter
    needs_score: bool = False
    as_text: str = ""


def _interval(scope: Scope, note: Note) -> Interval | None:
    previous = scope.music.previous_note(note)
    return previous.pitch.interval_to(note.pitch) if previous else None


def _semitones(scope: Scope, note: Note) -> int | None:
    previous = scope.music.previous_note(note)
    return note.pitch.midi - previous.pitch.midi if previous else None


def _interval_name(scope: Scope, note: Note) -> str | None:
    interval = _interval(scope, note)
    return str(interval).removeprefix("-") if interval else None


def _dynamic(scope: Scope, note: Note) -> str:
    dynamic = scope.score.dynamic_at(note.onset, note.part)
    return dynamic.mark if dynamic else ""


def _held_accent(scope: Scope, note: Note) -> float:
    measure, end = scope.score.measure_at(note.onset), note.end
    if end > measure.end:
        return scope.score.accent_at(measure.end)
    accents, barline = measure.time_signature.accent.flat, measure.onset - measure.padding
    first = bisect_right(accents.offsets, note.onset - barline)
    last = bisect_left(accents.offsets, end - barline)
    return max(accents.weights[first:last], default=0)


def _slurred(scope: Scope, note: Note) -> bool:
    return any(spanner.kind == "slur" for spanner in scope.score.spanners_of(note))


NUMBER, TEXT, PITCH, TRUTH, LIST = Kind

TABLE: Mapping[str, Field] = {
    "pitch": Field(PITCH, "the sounding pitch: pitch >= C5", lambda _, n: n.pitch),
    "name": Field(TEXT, 'letter and accidental: name == "C#"', lambda _, n: n.pitch.name),
    "step": Field(TEXT, 'the letter alone: step == "C"', lambda _, n: n.pitch.step),
    "alter": Field(NUMBER, "1 for a sharp, -1 for a flat", lambda _, n: n.pitch.alter),
    "octave": Field(NUMBER, "4 from middle C upwards", lambda _, n: n.pitch.octave),
    "midi": Field(NUMBER, "the MIDI number; middle C is 60", lambda _, n: n.pitch.midi),
    "pitch_class": Field(NUMBER, "0 for C to 11 for B", lambda _, n: n.pitch.pitch_class),
    "degree": Field(NUMBER, "the scale degree, 1 to 7", lambda s, n: s.degree(n)[0]),
    "raised": Field(
        TRUTH, "above the major or natural minor scale", lambda s, n: s.degree(n)[1] > 0
    ),
    "lowered": Field(TRUTH, "below the scale", lambda s, n: s.degree(n)[1] < 0),
    "key": Field(TEXT, 'the key of the degrees: "Eb", "c#"', lambda s, n: str(s.key_at(n))),
    "mode": Field(TEXT, '"major" or "minor"', lambda s, n: s.key_at(n).mode),
    "interval": Field(
        NUMBER,
        'semitones from the previous note of the voice, or a name: interval == "m6"',
        _semitones,
        as_text="interval_name",
    ),
    "interval_name": Field(TEXT, 'the same by name, up or down: "P5", "A2"', _interval_name),
    "onset": Field(NUMBER, "quarters from the start; seconds in MIDI", lambda _, n: n.onset),
    "duration": Field(NUMBER, "in quarters, ties merged; seconds in MIDI", lambda _, n: n.duration),
    "end": Field(NUMBER, "onset plus duration", lambda _, n: n.end),
    "seconds": Field(NUMBER, "when the note is heard", lambda s, n: s.music.seconds(n.onset)),
    "measure": Field(
        NUMBER, "the printed bar number", lambda s, n: s.score.measure_at(n.onset).number, True
    ),
    "beat": Field(
        NUMBER, "from 1; 5/2 is halfway through beat 2", lambda s, n: s.score.beat_at(n.onset), True
    ),
    "accent": Field(
        NUMBER,
        "metrical stress: 1 on the downbeat, then 1/2, 1/4…",
        lambda s, n: s.score.accent_at(n.onset),
        True,
    ),
    "held_accent": Field(
        NUMBER, "the stress of the strongest later pulse that it is held over", _held_accent, True
    ),
    "meter": Field(
        TEXT,
        'the time signature: meter == "6/8"',
        lambda s, n: str(s.score.measure_at(n.onset).time_signature),
        True,
    ),
    "part": Field(
        NUMBER,
        'from 1 at the top, or a name: part == "Alto"',
        lambda _, n: n.part + 1,
        as_text="part_name",
    ),
    "part_name": Field(TEXT, '"violin" in part_name', lambda s, n: s.music.parts[n.part].name),
    "staff": Field(NUMBER, "from 1 within the part", lambda _, n: n.staff),
    "voice": Field(NUMBER, "from 1 within the part", lambda _, n: n.voice),
    "lyric": Field(TEXT, 'the syllable, or "" if there is none', lambda _, n: n.lyric),
    "dynamic": Field(TEXT, 'the latest mark in the part: dynamic == "pp"', _dynamic, True),
    "velocity": Field(NUMBER, "1 to 127, in MIDI", lambda _, n: n.velocity),
    "articulations": Field(LIST, '"staccato" in articulations', lambda _, n: n.articulations),
    "fermata": Field(TRUTH, "under a fermata", lambda _, n: n.fermata),
    "grace": Field(TRUTH, "a grace note", lambda _, n: n.is_grace),
    "tied": Field(TRUTH, "written as several tied noteheads", lambda _, n: bool(n.tied_ids)),
    "slurred": Field(TRUTH, "under a slur", _slurred, True),
    "highest": Field(
        TRUTH,
        "nothing sounds above it when it is struck",
        lambda s, n: n.pitch.midi >= max(s.sounding(n), default=0),
    ),
    "lowest": Field(
        TRUTH,
        "nothing sounds below it when it is struck",
        lambda s, n: n.pitch.midi <= min(s.sounding(n), default=127),
    ),
}

ALIASES = {"bar": "measure", "pc": "pitch_class"}

FIELDS: Mapping[str, str] = MappingProxyType({name: field.help for name, field in TABLE.items()})
"""Each field's name, and one line about it. `previous.` or `next.` may go before any of them."""


def needs_score(name: str) -> bool:
    return TABLE[name].needs_score
