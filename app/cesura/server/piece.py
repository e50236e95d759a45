"""The notes that a patch has sent, checked as they come."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from cesura.errors import CesuraError
from cesura.music import Music, Note, Performance, Pitch, Score, Time, TimeSignature, make_measures
from cesura.transcription import spell

MAX_NOTES = 10_000
# In quarter notes with a meter, and in seconds without.
MAX_TIME = 7_200
MAX_DURATION = 64

_METER = re.compile(r"[1-9]\d?/(1|2|4|8|16)", re.ASCII)
_FINEST_DIVISION = 96


class Piece:
    """The notes sent so far. Times come in quarter notes given a `meter`, else in milliseconds."""

    def __init__(self, meter: object = "", pickup: object = 0) -> None:
        if meter != "" and not _METER.fullmatch(str(meter)):
            raise CesuraError(f"{meter!r} is not a meter such as 3/4")
        self.meter = TimeSignature(str(meter)) if meter else None
        self.pickup = self.time(pickup)
        if self.pickup and not (self.meter and self.pickup < self.meter.bar_duration):
            raise CesuraError("a pickup must be shorter than a bar")
        self.notes: list[Note] = []
        self._spelled: dict[str, Pitch] = {}

    def time(self, value: object) -> Time:
        """A time from the patch, as the music counts it."""
        number = _number(value, "a time") / (1 if self.meter else 1000)
        if not 0 <= number <= MAX_TIME:
            limit = f"{MAX_TIME} quarter notes" if self.meter else f"{1000 * MAX_TIME} ms"
            raise CesuraError(f"a time must be from 0 to {limit}, not {value}")
        # OSC's floats have 32 bits, so a third of a beat arrives rounded.
        return Fraction(number).limit_denominator(_FINEST_DIVISION) if self.meter else number

    def outgoing(self, time: Time) -> float:
        """A time in the music, as the patch counts it."""
        return float(time) if self.meter else round(1000 * float(time), 3)

    def add(self, values: Sequence[object]) -> None:
        """Add notes, each as an onset, a duration and a pitch. If one is wrong, none is added."""
        if not values or len(values) % 3:
            raise CesuraError("each note needs an onset, a duration and a pitch")
        if len(self.notes) + len(values) // 3 > MAX_NOTES:
            raise CesuraError(f"a piece may have {MAX_NOTES} notes at most")
        notes: list[Note] = []
        spelled = {}
        for onset, length, pitch in zip(values[::3], values[1::3], values[2::3], strict=True):
            id = f"n{len(self.notes) + len(notes) + 1}"
            duration = self.time(length)
            if not duration:
                raise CesuraError("a note must last some time")
            duration = min(duration, type(duration)(MAX_DURATION))
            notes.append(Note(id, self.time(onset), duration, _pitch(pitch)))
            if isinstance(pitch, str):
                spelled[id] = notes[-1].pitch
        self.notes += notes
        self._spelled |= spelled

    def music(self) -> Music:
        if not self.notes:
            raise CesuraError("there are no notes yet; send /cesura/notes first")
        notes = tuple(replace(n, pitch=self._spelled.get(n.id, n.pitch)) for n in spell(self.notes))
        if self.meter is None:
            return Performance(notes)
        end = max(note.end for note in notes)
        return Score(notes, measures=make_measures(self.meter, end, self.pickup))


def _pitch(value: object) -> Pitch:
    """A name, a MIDI number or, from 128 up, OpenMusic's midicents."""
    if isinstance(value, str):
        if not re.fullmatch(r"[A-G](#{0,2}|b{0,2})[0-8]", value):
            raise CesuraError(f"{value!r} is not a pitch such as C#4")
        return Pitch.parse(value)
    number = _number(value, "a pitch")
    midi = round(number / 100 if number >= 128 else number)
    if not 0 <= midi <= 127:
        raise CesuraError(f"{value} is neither a MIDI number nor midicents")
    return Pitch.from_midi(midi)


def _number(value: object, what: str) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not math.isfinite(value):
        raise CesuraError(f"{what} must be a number, not {value!r}")
    return float(value)
