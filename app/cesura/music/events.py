"""Notes, rests and chords. They are values, and do not know what contains them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any, ClassVar, TypeAlias

from cesura.music.pitch import Pitch

if TYPE_CHECKING:
    # Which of the two it is depends on the music at hand, which a type checker cannot follow.
    Time: TypeAlias = Any
else:
    Time = Fraction | float
"""Quarter notes in a `Score`, always a `Fraction`; seconds in a `Performance`, a `float`."""


@dataclass(frozen=True, slots=True)
class Lyric:
    """One syllable of a `verse`. `syllabic` is `single`, `begin`, `middle` or `end`."""

    text: str
    verse: int = 1
    syllabic: str = "single"


@dataclass(frozen=True, slots=True)
class Ornament:
    """A sign: `trill`, `turn`, `inverted-turn`, `mordent` or `inverted-mordent` (the upper one).

    These are the `KINDS`. `played` has the keys that it stands for, if they are known: for each,
    the share of the note's length at which it is struck, and its semitones above the note.
    """

    kind: str
    played: tuple[tuple[float, int], ...] = ()

    KINDS: ClassVar = ("trill", "turn", "inverted-turn", "mordent", "inverted-mordent")

    def __post_init__(self) -> None:
        if self.kind not in self.KINDS:
            raise ValueError(f"there is no ornament {self.kind!r}")


@dataclass(frozen=True, slots=True)
class Note:
    """A pitched note at sounding pitch. A grace note has duration 0.

    `part` is an index into `music.parts`. `staff` (where the note is printed) and `voice` count
    from 1 within the part. `tie_start` and `tie_stop` say that a tie leaves or reaches a notehead,
    and `tied_ids` are the further noteheads of a note whose ties are merged. `articulations` are
    names such as `staccato`. `velocity` is MIDI's, if the note has one. `joins_grace` says that a
    grace note is struck together with the one before it in its voice. A note with `arpeggio`
    belongs to a chord that is rolled. That and `ornament` are set by a transcription; the readers
    leave such signs to the engraver.
    """

    id: str
    onset: Time
    duration: Time
    pitch: Pitch
    part: int = 0
    staff: int = 1
    voice: int = 1
    tie_start: bool = False
    tie_stop: bool = False
    tied_ids: tuple[str, ...] = ()
    lyrics: tuple[Lyric, ...] = ()
    articulations: tuple[str, ...] = ()
    fermata: bool = False
    velocity: int | None = None
    joins_grace: bool = False
    ornament: Ornament | None = None
    arpeggio: bool = False

    @property
    def end(self) -> Time:
        """When the note stops sounding."""
        return self.onset + self.duration

    @property
    def is_grace(self) -> bool:
        """Whether this is a grace note, which takes no time."""
        return not self.duration

    @property
    def lyric(self) -> str:
        """The syllable of the first verse that has one here, or an empty string."""
        return self.lyrics[0].text if self.lyrics else ""


@dataclass(frozen=True, slots=True)
class Rest:
    """A written silence in one voice."""

    id: str
    onset: Fraction
    duration: Fraction
    part: int = 0
    staff: int = 1
    voice: int = 1
    fermata: bool = False

    @property
    def end(self) -> Fraction:
        """When the rest is over."""
        return self.onset + self.duration


@dataclass(frozen=True, slots=True)
class Chord:
    """Notes that are attacked together, lowest first."""

    onset: Time
    notes: tuple[Note, ...]

    @property
    def end(self) -> Time:
        """When the last of the notes stops sounding."""
        return max(note.end for note in self.notes)

    @property
    def duration(self) -> Time:
        """The time from the attack until the last of the notes stops."""
        return self.end - self.onset

    @property
    def pitches(self) -> tuple[Pitch, ...]:
        """The pitches of the notes, lowest first."""
        return tuple(note.pitch for note in self.notes)


def grace_chords(graces: Iterable[Note]) -> list[list[Note]]:
    """The grace notes of one voice and onset, gathered into what is struck at once."""
    chords: list[list[Note]] = []
    for note in graces:
        if note.joins_grace and chords:
            chords[-1].append(note)
        else:
            chords.append([note])
    return chords


def as_played(note: Note) -> Iterator[Note]:
    """The note itself, or the notes that its ornament stands for."""
    if not (note.ornament and note.ornament.played):
        yield note
        return
    played = note.ornament.played
    ends = [*(share for share, _ in played[1:]), 1]
    for (share, semitones), end in zip(played, ends, strict=True):
        onset, duration = note.onset + share * note.duration, (end - share) * note.duration
        yield Note(
            note.id,
            onset,
            duration,
            note.pitch.transpose(semitones),
            note.part,
            note.staff,
            note.voice,
            velocity=note.velocity,
        )
