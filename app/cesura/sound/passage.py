"""Which keys go down when, to play a stretch of music."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from heapq import merge
from itertools import chain, count, groupby, takewhile
from operator import itemgetter
from typing import NamedTuple

from cesura.music import Music, Note, Score, Time
from cesura.music.base import in_reading_order
from cesura.music.events import as_played, grace_chords
from cesura.sound.touch import Touch, pedalling

_GRACE_SECONDS = 0.06
_SHORTEST_SECONDS = 0.03
# Even an instant lasts long enough to be heard, and to be looped.
_SHORTEST_PASSAGE = 0.25


class Strike(NamedTuple):
    """A piano key, by its `midi` number, that sounds from `start` to `end`, in seconds."""

    start: float
    end: float
    midi: int
    velocity: int


class Passage:
    """A stretch of music to be played, from `start` to `end`. It lasts `seconds`.

    Given `notes`, only those are heard; `extra` notes are laid over the rest. Notes that are held
    from before `start` are struck there, and all are damped at `end`.

    >>> from cesura.music import build_score
    >>> passage = Passage(build_score("C4:2 E4:2"), start=1, end=3)
    >>> [(strike.start, strike.end, strike.midi) for strike in passage.strikes()]
    [(0.0, 0.5, 60), (0.5, 1.0, 64)]
    """

    def __init__(
        self,
        music: Music,
        start: Time | None = None,
        end: Time | None = None,
        notes: Iterable[Note] | None = None,
        extra: Iterable[Note] = (),
    ) -> None:
        self.music = music
        self.start = music.start if start is None else start
        self.end = max(music.end if end is None else end, self.start)
        self._notes = None if notes is None else in_reading_order(notes)
        self._extra = in_reading_order(each for note in extra for each in as_played(note))
        self._origin = music.seconds(self.start)
        self.seconds = max(music.seconds(self.end) - self._origin, _SHORTEST_PASSAGE)

    def time_at(self, seconds: float) -> Time:
        """The time in the music that is heard that long after the start."""
        heard = self._origin + seconds
        time = self.music.tempo.quarters(heard) if isinstance(self.music, Score) else heard
        return self.music.time(min(max(time, self.start), self.end))

    def strikes(self, since: float = 0, speed: float = 1, loop: bool = False) -> Iterator[Strike]:
        """The keys to play, in order, made as they are asked for.

        They begin `since` seconds into the passage. With `loop` they never end.
        """
        for turn in count() if loop else [0]:
            shift, silent = turn * self.seconds - since, True
            for start, end, midi, velocity in self._one_time_through():
                silent = False
                if end + shift > 0:
                    yield Strike(
                        max(start + shift, 0) / speed, (end + shift) / speed, midi, velocity
                    )
            if silent:
                return

    def _one_time_through(self) -> Iterator[Strike]:
        touch = Touch(self.music)
        pedals = [pedalling(self.music, part) for part in range(len(self.music.parts))]
        own = self._sounding() if self._notes is None else self._within(self._notes)
        if any(note.ornament for note in self.music.notes):
            own = self._within(in_reading_order(each for note in own for each in as_played(note)))
        return merge(
            self._played(own, touch, pedals), self._played(self._within(self._extra), touch, [])
        )

    def _sounding(self) -> Iterator[Note]:
        notes = self.music.notes
        first = bisect_left(notes, self.start, key=lambda note: note.onset)
        later = (notes[index] for index in range(first, len(notes)))
        held = self.music.notes_between(self.start, self.start)
        return chain(held, takewhile(self._has_begun, later))

    def _within(self, notes: Iterable[Note]) -> Iterator[Note]:
        begun = takewhile(self._has_begun, notes)
        return (note for note in begun if note.end > self.start or note.onset >= self.start)

    def _has_begun(self, note: Note) -> bool:
        return bool(note.onset < self.end or note.onset == self.start)

    def _played(
        self, notes: Iterable[Note], touch: Touch, pedals: list[list[tuple[Time, Time]]]
    ) -> Iterator[Strike]:
        earliest = 0.0
        for onset, together in groupby(notes, lambda note: note.onset):
            chord = [note for note in together if 0 <= note.pitch.midi < 128]
            start = max(self.music.seconds(onset) - self._origin, 0.0)
            strikes = list(_graces(chord, earliest, start, touch))
            for note in chord:
                if not note.is_grace:
                    end = self._damped_at(
                        note, pedals[note.part] if note.part < len(pedals) else []
                    )
                    end = max(end, start + _SHORTEST_SECONDS)
                    strikes.append(Strike(start, end, note.pitch.midi, touch.velocity(note)))
            yield from sorted(strikes)
            earliest = start

    def _damped_at(self, note: Note, pedal: list[tuple[Time, Time]]) -> float:
        short = any(mark.startswith("stacc") for mark in note.articulations)
        end = note.onset + note.duration / 2 if short else note.end
        if index := bisect_right(pedal, float(end) - 1e-6, key=itemgetter(0)):
            end = max(end, pedal[index - 1][1])
        return min(self.music.seconds(end) - self._origin, self.seconds)


def _graces(chord: list[Note], earliest: float, start: float, touch: Touch) -> Iterator[Strike]:
    """The strikes of grace notes: just before the beat, and after the attack that precedes it."""
    graces = sorted((note for note in chord if note.is_grace), key=lambda n: (n.part, n.voice))
    for _, voice in groupby(graces, lambda note: (note.part, note.voice)):
        run = grace_chords(voice)
        step = min(_GRACE_SECONDS, (start - earliest) / (len(run) + 1))
        for place, struck in enumerate(run):
            at = start - step * (len(run) - place)
            for note in struck:
                velocity = touch.velocity(note) * 7 // 8 + 1
                yield Strike(at, at + _GRACE_SECONDS, note.pitch.midi, velocity)
