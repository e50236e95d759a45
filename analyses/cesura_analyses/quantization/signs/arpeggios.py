"""Finding the chords that are rolled."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction

from cesura_analyses.quantization.signs.placed import Placed

_FEWEST = 3  # keys
_SHORTEST_STEP, _SHORTEST_ROLL = 0.02, 0.09  # seconds


def find_arpeggios(placed: Sequence[Placed]) -> Iterator[list[Placed]]:
    """The notes of each chord whose keys go down one by one, from low to high.

    Some may have been taken for grace notes.
    """
    chords: dict[Fraction, list[Placed]] = defaultdict(list)
    for each in placed:
        chords[each.onset].append(each)
    for chord in (chord for chord in chords.values() if len(chord) >= _FEWEST):
        rolls: list[list[Placed]] = [[]]
        for each in sorted(chord, key=lambda each: each.note.pitch.midi):
            if rolls[-1] and not _goes_on(rolls[-1][-1], each):
                rolls.append([])
            rolls[-1].append(each)
        for roll in rolls:
            is_long = roll[-1].note.onset - roll[0].note.onset >= _SHORTEST_ROLL
            if len(roll) >= _FEWEST and is_long and not roll[-1].grace:
                yield roll


def _goes_on(lower: Placed, upper: Placed) -> bool:
    is_step = upper.note.pitch.midi - lower.note.pitch.midi <= 2
    is_later = upper.note.onset - lower.note.onset >= _SHORTEST_STEP
    # A grace note a step below is an ornament, and no note of the chord.
    return is_later and not (is_step and lower.grace)
