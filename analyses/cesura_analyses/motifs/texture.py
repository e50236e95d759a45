"""A score's notes as whole numbers, indexed for searching."""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Collection
from functools import lru_cache
from operator import attrgetter
from typing import Literal

from cesura import Music, Note, Time

Voice = tuple[int, int]
Height = Literal["midi", "diatonic", "none"]

# Heights are packed under times in one integer, so that a step in both is one addition.
HEIGHTS = 2048
HEIGHT_OF: dict[Height, Callable[[Note], int]] = {
    "midi": attrgetter("pitch.midi"),
    "diatonic": attrgetter("pitch.diatonic"),
    "none": lambda note: 0,
}


def voice_of(note: Note) -> Voice:
    return note.part, note.voice


class Texture:
    """The notes of a score, without grace notes, with their times in whole ticks."""

    def __init__(self, music: Music) -> None:
        self.notes = [note for note in music.notes if note.duration]
        denominators = {time.denominator for n in self.notes for time in (n.onset, n.duration)}
        # Twelve times finer, so that every time scale gives whole numbers too.
        self._per_quarter = 12 * math.lcm(*denominators)
        self.tick = {note.id: self.ticks(note.onset) for note in self.notes}
        self._span = 16 * self.ticks(music.end) + 1
        self.attacks: dict[Voice, dict[int, list[Note]]] = {}
        for note in self.notes:
            chords = self.attacks.setdefault(voice_of(note), {})
            chords.setdefault(self.tick[note.id], []).append(note)
        self._ticks = {voice: list(chords) for voice, chords in self.attacks.items()}
        self._points: dict[tuple[str, Height], dict[int, list[Note]]] = {}

    def ticks(self, time: Time) -> int:
        return int(time.numerator * self._per_quarter // time.denominator)

    def points(self, within: str, height: Height) -> dict[int, list[Note]]:
        """The notes at each point. Points of different voices or parts may lie far apart."""
        if (within, height) not in self._points:
            points: dict[int, list[Note]] = {}
            for number, (voice, chords) in enumerate(self.attacks.items()):
                base = {"voice": number, "part": voice[0], "score": 0}[within] * self._span
                for tick, chord in chords.items():
                    for note in reversed(chord):
                        point = (base + tick) * HEIGHTS + HEIGHT_OF[height](note)
                        points.setdefault(point, []).append(note)
            self._points[within, height] = points
        return self._points[within, height]

    def attacks_after(self, note: Note, ticks: int) -> int:
        """How often the note's voice is struck again in less than that time."""
        line, tick = self._ticks[voice_of(note)], self.tick[note.id]
        return max(bisect_left(line, tick + ticks) - bisect_left(line, tick) - 1, 0)

    def chords_between(self, note: Note, after: int, before: int) -> list[list[Note]]:
        """What the note's voice strikes between two ticks, and at neither."""
        line, chords = self._ticks[voice_of(note)], self.attacks[voice_of(note)]
        return [chords[t] for t in line[bisect_right(line, after) : bisect_left(line, before)]]


def transposition_at(origin: int) -> int:
    """By how much a pattern is moved up or down, if it is laid at that point."""
    return (origin + HEIGHTS // 2) % HEIGHTS - HEIGHTS // 2


def placings(steps: list[int], points: Collection[int], changes: int) -> dict[int, int]:
    """Where the pattern can be laid, with how many of its points then fall on no note."""
    if not changes:
        origins = [p - steps[0] for p in points if p + steps[-1] - steps[0] in points]
        for step in steps[1:-1]:
            origins = [origin for origin in origins if origin + step in points]
        return dict.fromkeys(origins, 0)
    # With k notes changed, one of any k + 1 is still in its place.
    misses = {point - step: 0 for step in steps[: changes + 1] for point in points}
    for step in reversed(steps):
        misses = {
            origin: now
            for origin, before in misses.items()
            if (now := before + (origin + step not in points)) <= changes
        }
    return misses


texture_of = lru_cache(maxsize=2)(Texture)
