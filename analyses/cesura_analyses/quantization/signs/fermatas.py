"""Finding the chords on which the pianist pauses."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from cesura import Note
from cesura_analyses.quantization.signs.limits import LIMITS

_AROUND = 16  # chords on either side, which give the tempo


def find_fermatas(written: Sequence[Note], seconds: dict[str, float]) -> set[str]:
    """The ids of the notes that sound last before a pause. `seconds` has when each was struck."""
    struck: dict[Fraction, float] = {}
    for note in (note for note in written if note.duration):
        struck[note.onset] = max(struck.get(note.onset, 0), seconds[note.id])
    onsets = sorted(struck)
    quarters = np.diff([float(onset) for onset in onsets])
    taken = np.diff([struck[onset] for onset in onsets])
    found = set()
    for index in np.flatnonzero(taken > LIMITS.fermata_seconds).tolist():
        near = slice(max(index - _AROUND, 0), index + _AROUND + 1)
        due = quarters[index] * np.median(taken[near] / quarters[near])
        # In a ritardando, the chord before is drawn out as well.
        slowed = quarters[index] * taken[index - 1] / quarters[index - 1] if index else due
        is_long = taken[index] > max(LIMITS.fermata_times * due, due + LIMITS.fermata_seconds)
        if is_long and taken[index] > 1.3 * min(slowed, 2 * due):
            at = onsets[index]
            found |= _outermost([note for note in written if note.onset <= at < note.end])
    return found


def _outermost(chord: Sequence[Note]) -> set[str]:
    """One sign over the right hand, and one under the left."""
    upper = sorted((note for note in chord if note.staff == 1), key=lambda n: -n.pitch.midi)
    lower = sorted((note for note in chord if note.staff == 2), key=lambda n: n.pitch.midi)
    return {note.id for note in (*upper[:1], *lower[:1])}
