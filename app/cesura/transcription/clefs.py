"""Choosing clefs that spare the reader ledger lines."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from cesura.music import Clef, Measure, Note, cheapest_path
from cesura.transcription.bars import Bars
from cesura.transcription.roll import ticks

# Treble and bass: the sign, its line, and the height of the middle line of the staff.
_CLEFS = (("G", 2, 34), ("F", 4, 22))
_AT_A_BARLINE, _ON_A_BEAT, _WITHIN_A_BEAT = 5.0, 9.0, 40.0
_BAR_AWAY_FROM_HOME = 0.8
# A singer or a flute keeps to one clef much more than a pianist's hand does.
_SINGLE_STAFF = 8


def clefs(
    notes: Sequence[Note],
    measures: Sequence[Measure],
    bars: Bars,
    part: int,
    staff: int,
    staves: int,
) -> list[Clef]:
    """The clefs of one staff, whose notes are in order. They change at barlines if they can."""
    away = 1 if staff == 1 else 0
    if not notes:
        return [Clef(*_CLEFS[1 - away][:2], onset=measures[0].onset, part=part, staff=staff)]
    heights = np.array([note.pitch.diatonic for note in notes])[:, None]
    ledger_lines = np.maximum(abs(heights - [middle for *_, middle in _CLEFS]) - 4, 0) / 2
    attacks, first = np.unique([ticks(note.onset) for note in notes], return_index=True)
    bar = bars.index(attacks)
    in_bar = np.bincount(bar)[bar]
    costs = np.maximum.reduceat(np.maximum(ledger_lines - 1, 0) ** 2, first)
    costs /= np.sqrt(in_bar)[:, None]
    opens_bar = np.append(True, np.diff(bar) > 0)
    opens_beat = np.append(True, np.diff(bars.offset(attacks) // bars.beat(attacks)) != 0)
    changes = np.select([opens_bar, opens_beat], [_AT_A_BARLINE, _ON_A_BEAT], _WITHIN_A_BEAT) / 2
    if staves > 1:
        costs[:, away] += _BAR_AWAY_FROM_HOME / in_bar
        costs[0, away] += changes[0] / 2
    else:
        changes *= _SINGLE_STAFF
    path = cheapest_path(costs, changes[1:, None, None] * (1 - np.eye(len(_CLEFS))))
    found = []
    for step, state in enumerate(path):
        if not step or state != path[step - 1]:
            barline = measures[bar[step] if step else 0].onset
            onset = barline if opens_bar[step] else notes[first[step]].onset
            found.append(Clef(*_CLEFS[state][:2], onset=onset, part=part, staff=staff))
    return found
