"""Pedal marks, where the pedal holds what the fingers have let go."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Mapping

from cesura import Note, Score
from cesura.music import Spanner

_EARLY = 0.04  # seconds by which the foot may come before the key, or lift after the next
_HELD = 0.2  # seconds that a note must ring on


def pedal_marks(
    score: Score, played: Mapping[str, Note], pedal: Iterable[tuple[float, float]]
) -> Iterator[Spanner]:
    """A mark runs from the chord that the pedal catches to the chord at which it is lifted.

    Dabs that only join one note to the next are left out, as a composer would leave them.
    """
    chords = [[played[note.id] for note in chord.notes] for chord in score.chords]
    struck: list[float] = []
    for chord in chords:
        struck.append(max([min(note.onset for note in chord), *struck[-1:]]))
    free = 0
    for down, up in pedal:
        first = max(bisect_right(struck, down + _EARLY) - 1, free)
        if first < len(chords) and all(note.end < down for note in chords[first]):
            first += 1
        # The pedal is changed just after a new chord, which it does not hold.
        stop = bisect_left(struck, up - _EARLY)
        if stop and any(note.end > up for note in chords[stop - 1]) and up - struck[stop - 1] < 0.3:
            stop -= 1
        if stop - first < 2 or not any(
            note.end < min(up - _HELD, struck[stop - 1])
            for chord in chords[first : stop - 1]
            for note in chord
        ):
            continue
        under = score.chords[first:stop]
        onset = under[0].onset
        end = score.chords[stop].onset if stop < len(chords) else under[-1].end
        if end - onset >= score.measure_at(onset).time_signature.beat[0].duration:
            ids = tuple(note.id for chord in under for note in chord.notes)
            yield Spanner("pedal", onset, end, ids)
            free = stop
