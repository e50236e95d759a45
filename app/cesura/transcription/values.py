"""Written note values from the times at which keys come up.

A written note mostly ends where a later one begins, however it is played, and the notes of a
chord tend to end together. A network scores the possible ends of each note, and each chord then
settles on one or two.
"""

from __future__ import annotations

from collections import defaultdict
from itertools import pairwise

import numpy as np

from cesura.transcription.arrays import Floats, Ints
from cesura.transcription.bars import Bars
from cesura.transcription.endings import Endings
from cesura.transcription.listening.answers import Hearing, end_class
from cesura.transcription.roll import QUARTER, Roll
from cesura.transcription.weights import apply_network, weights

# The evidence (in log-odds) that a note needs to leave its chord, to be held under the next
# attack of its hand, and to be followed by a rest. Each makes the page harder to read.
_OWN_STEM, _HELD, _REST = 1.5, 1.2, 0.3
_MOST_VOICES = 3
# The weights of that network and of the listener; see fitting/rhythm/fit_constants.py.
_UNHEARD, _BY_LENGTH, _BY_CHORDS = 0.5, 1.0, 0.3
_GATES, _GATE_ERROR, _CERTAIN = (1.0, 0.98, 0.95, 0.9, 0.85, 0.8), 0.016, 50.0


def written_ends(roll: Roll, staves: Ints, bars: Bars, hearing: Hearing | None = None) -> Ints:
    hands = {staff: np.flatnonzero(staves == staff) for staff in np.unique(staves).tolist()}
    choices = [Endings(roll, own, bars, left=staff == 2) for staff, own in hands.items()]
    gate = _mechanical_gate(choices, len(roll))
    ends = np.zeros(len(roll), dtype=int)
    for own, endings in zip(hands.values(), choices, strict=True):
        scores = apply_network(weights("values"), endings.features())
        if hearing:
            scores = _UNHEARD * scores - _costs(roll, own[endings.note], endings.end, bars, hearing)
        if gate:
            scores += _CERTAIN * (abs(endings.gates() - gate) < _GATE_ERROR)
        ends[own] = _choose(roll.onset[own], roll.midi[own], endings, scores, bars.end)
    return ends


def staccatos(roll: Roll, staves: Ints, ends: Ints) -> list[bool]:
    """Which notes get a dot: those of two or more chords in a row that are short and dry."""
    written = roll.seconds(ends) - roll.seconds(roll.onset)
    short = (roll.played < np.minimum(0.4 * written, 0.14)) & (written > 0.2)
    short &= (ends - roll.onset <= QUARTER) & (roll.pedal_lift(roll.release) == roll.release)
    for staff in np.unique(staves):
        own = np.flatnonzero(staves == staff)
        _, first, chord = np.unique(roll.onset[own], return_index=True, return_inverse=True)
        dry = np.pad(np.logical_and.reduceat(short[own], first), 1)
        short[own] = (dry[1:-1] & (dry[:-2] | dry[2:]))[chord]
    return list(short.tolist())


def _costs(roll: Roll, notes: Ints, ends: Ints, bars: Bars, hearing: Hearing) -> Floats:
    """Of letting each of `notes` last until its end: by that length, and by the chords it spans."""
    onsets = roll.onset[notes]
    lengths = hearing.length_class((ends - onsets) / bars.pulse(onsets))
    chords = end_class(np.unique(roll.onset) / QUARTER, onsets / QUARTER, ends / QUARTER)
    costs: Floats = _BY_LENGTH * hearing.value[notes, lengths]
    return costs + _BY_CHORDS * hearing.end[notes, chords]


def _mechanical_gate(choices: list[Endings], count: int) -> float | None:
    """A machine holds every note for the same share of its value, which leaves nothing to guess."""
    hands = [(endings.note, endings.gates()) for endings in choices]

    def explained(gate: float) -> int:
        return sum(len(np.unique(note[abs(gates - gate) < _GATE_ERROR])) for note, gates in hands)

    best = max(_GATES, key=explained)
    return best if explained(best) >= 0.9 * count else None


def _choose(onsets: Ints, midi: Ints, endings: Endings, scores: Floats, last: int) -> list[int]:
    attacks, starts, chords = np.unique(onsets, return_index=True, return_inverse=True)
    following = np.append(attacks, last)[chords + 1][endings.note]
    scores = scores - _HELD * (endings.end > following) - _REST * (endings.end < following)
    best = np.maximum.reduceat(scores, np.unique(endings.note, return_index=True)[1])
    margins = scores - best[endings.note] + _OWN_STEM
    choices: list[dict[int, float]] = [{} for _ in onsets]
    kept = margins > 0
    for note, end, margin in zip(
        endings.note[kept].tolist(), endings.end[kept].tolist(), margins[kept].tolist(), strict=True
    ):
        choices[note][end] = margin
    ends: list[int] = []
    sounding: list[int] = []
    keys, times = midi.tolist(), onsets.tolist()
    for attack, (start, stop) in zip(
        attacks.tolist(), pairwise([*starts.tolist(), len(onsets)]), strict=True
    ):
        ends += _agree(choices[start:stop])
        sounding = [note for note in sounding if ends[note] > attack]
        _make_room(ends, sounding, range(start, stop), keys, times)
        sounding += range(start, stop)
    return ends


def _agree(chord: list[dict[int, float]]) -> list[int]:
    """An end for each note of a chord: that which most can share, and a second for the rest."""
    first = _favourite(chord)
    others = [choices for choices in chord if first not in choices]
    if not others:
        return [first] * len(chord)
    second = _favourite(others)

    def pick(choices: dict[int, float]) -> int:
        wish = _favourite([choices])
        return first if first in choices else min(second, first, key=lambda end: abs(end - wish))

    return [pick(choices) for choices in chord]


def _favourite(chord: list[dict[int, float]]) -> int:
    votes: dict[int, float] = defaultdict(float)
    for choices in chord:
        for end, margin in choices.items():
            votes[end] += margin
    return max(votes, key=votes.__getitem__)


def _make_room(
    ends: list[int], held: list[int], new: range, keys: list[int], onsets: list[int]
) -> None:
    """End held notes whose key is struck again, and those that would make too many voices."""
    now, struck = onsets[new[0]], {keys[note] for note in new}
    stems = sorted({(ends[note], onsets[note]) for note in held if keys[note] not in struck})
    staying = stems[::-1][: _MOST_VOICES - len({ends[note] for note in new})]
    for note in held:
        if keys[note] in struck or (ends[note], onsets[note]) not in staying:
            ends[note] = now
