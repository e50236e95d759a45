"""Near matches of a melody: a tonal answer, an anticipation, a note changed or left out.

The melody is laid where most of its notes fall on notes of the score. What the voice does between
those is then counted against it.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from cesura import Note
from cesura_analyses.motifs.texture import (
    HEIGHT_OF,
    HEIGHTS,
    Height,
    Texture,
    placings,
    transposition_at,
    voice_of,
)

_SHORTEST = 6
_NOTES_PER_DIFFERENCE = 5
_MOST_DIFFERENCES = 4
_LONGEST_HEAD = 7


def near_matches(
    motif: Sequence[Note], texture: Texture, within: str, height: Height, *, inverted: bool
) -> Iterator[tuple[list[Note], int, int]]:
    """The notes, transposition and count of differences of each near match of sorted notes."""
    if len(motif) < _SHORTEST or len({note.onset for note in motif}) < len(motif):
        return
    height_of, first = HEIGHT_OF[height], motif[0]
    ticks = [texture.tick[note.id] - texture.tick[first.id] for note in motif]
    sign = -1 if inverted else 1
    heights = [height_of(first) + sign * (height_of(note) - height_of(first)) for note in motif]
    steps = [tick * HEIGHTS + each for tick, each in zip(ticks, heights, strict=True)]
    allowed = min(len(motif) // _NOTES_PER_DIFFERENCE, _MOST_DIFFERENCES)
    points = texture.points(within, height)
    most_missed = min(len(motif) * 2 // 5, max(allowed, _LONGEST_HEAD))
    for origin in placings(steps, points, most_missed):
        shift = transposition_at(origin)
        hits = _in_one_voice([points.get(origin + step, []) for step in steps])
        placing = _Placing(texture, height, ticks, [each + shift for each in heights], hits)
        notes, differences, slack = placing.read()
        if 0 < differences <= allowed + slack:
            yield notes, shift, differences


def _in_one_voice(candidates: list[list[Note]]) -> list[Note | None]:
    """Of notes in unison, the one in the voice that has most of the others."""
    voices = [voice_of(note) for notes in candidates for note in notes]
    return [max(each, key=lambda n: voices.count(voice_of(n)), default=None) for each in candidates]


class _Placing:
    """A melody laid on the score. `hits` has the note that each of its own falls on, if any."""

    def __init__(
        self,
        texture: Texture,
        height: Height,
        ticks: list[int],
        heights: list[int],
        hits: list[Note | None],
    ) -> None:
        self._texture, self._height_of, self._heights = texture, HEIGHT_OF[height], heights
        self._step = 1 if height == "diatonic" else 2
        self._hits = [(index, note) for index, note in enumerate(hits) if note]
        start = texture.tick[self._hits[0][1].id] - ticks[self._hits[0][0]]
        self._ticks = [start + tick for tick in ticks]

    def read(self) -> tuple[list[Note], int, int]:
        """Its notes, its differences, and how many of those a tonal answer's head excuses."""
        (first, opening), (last, closing) = self._hits[0], self._hits[-1]
        notes = self._beyond(opening, range(first - 1, -1, -1))[::-1]
        differences = first + len(self._ticks) - 1 - last
        for (before, note), (after, following) in pairwise(self._hits):
            between = min(
                (self._between(each, before, after) for each in (note, following)),
                key=lambda found: abs(len(found) - (after - before - 1)),
            )
            notes += [note, *between]
            differences += max(len(between), after - before - 1)
        notes += [closing, *self._beyond(closing, range(last + 1, len(self._ticks)))]
        # A line that hops from voice to voice is a chance pattern.
        if len(list(groupby(map(voice_of, notes)))) > 3:
            return [], 0, 0
        return notes, differences, max(self._off_by_a_step(notes) - 1, 0)

    def _between(self, note: Note, before: int, after: int) -> list[Note]:
        chords = self._texture.chords_between(note, self._ticks[before], self._ticks[after])
        return [self._nearest(chord, before + 1) for chord in chords]

    def _beyond(self, note: Note, indices: range) -> list[Note]:
        """What the voice plays in place of the first or last notes, on time or not."""
        found = []
        for index in indices:
            chord = self._texture.attacks[voice_of(note)].get(self._ticks[index])
            if not (chord := chord or self._displaced(note, index, indices.step)):
                break
            found.append(note := self._nearest(chord, index))
        return found

    def _displaced(self, note: Note, index: int, direction: int) -> list[Note]:
        """The voice's next chord in that direction, if it is near the melody's note in pitch."""
        tick = self._texture.tick[note.id]
        reach = tick + 2 * (self._ticks[index] - tick) + direction
        chords = self._texture.chords_between(note, min(tick, reach), max(tick, reach))
        chord = chords[::direction][0] if chords else []
        return [n for n in chord if abs(self._height_of(n) - self._heights[index]) <= self._step]

    def _nearest(self, chord: list[Note], index: int) -> Note:
        return min(chord, key=lambda note: abs(self._height_of(note) - self._heights[index]))

    def _off_by_a_step(self, notes: list[Note]) -> int:
        """How many notes of the first half lie a step off, all to the same side."""
        wanted = dict(zip(self._ticks[: len(self._ticks) // 2], self._heights, strict=False))
        ticks = (self._texture.tick[note.id] for note in notes)
        offsets = [
            self._height_of(n) - wanted[t] for n, t in zip(notes, ticks, strict=True) if t in wanted
        ]
        return max(offsets.count(self._step), offsets.count(-self._step))
