"""Finding the chords that are rolled."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction

from cesura_analyses.quantization.signs.limits import LIMITS
from cesura_analyses.quantization.signs.placed import Placed

_FEWEST = 3  # keys
_LONGEST_STEP = 0.35  # seconds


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
            is_long = roll[-1].note.onset - roll[0].note.onset >= LIMITS.arpeggio
            if len(roll) >= _FEWEST and is_long and not roll[-1].grace:
                yield roll


def gathered(notes: Sequence[Placed]) -> list[list[Placed]]:
    """Notes that the user wants rolled, in chords. The quantizer may have spread one in time."""
    chords: list[list[Placed]] = []
    for each in notes:
        last = chords[-1][-1] if chords else None
        rises = last and all(each.note.pitch.midi > one.note.pitch.midi for one in chords[-1])
        is_soon = last and each.note.onset - last.note.onset < _LONGEST_STEP
        if last and (each.onset == last.onset or (rises and is_soon)):
            chords[-1].append(each)
        else:
            chords.append([each])
    return chords


def _goes_on(lower: Placed, upper: Placed) -> bool:
    is_step = upper.note.pitch.midi - lower.note.pitch.midi <= 2
    is_later = upper.note.onset - lower.note.onset >= LIMITS.arpeggio_step
    # A grace note a step below is an ornament, and no note of the chord.
    return is_later and not (is_step and lower.grace)
