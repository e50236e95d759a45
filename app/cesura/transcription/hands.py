"""Sharing notes between the hands.

One network judges each note by the notes around it. A second looks again, knowing where the first
has put the hands, and the listener may add its opinion. Each chord is then cut in two where they
agree best and the hands can reach.
"""

from __future__ import annotations

from itertools import accumulate, pairwise

import numpy as np

from cesura.music import cheapest_path
from cesura.transcription.arrays import Floats, Ints
from cesura.transcription.listening.answers import Hearing
from cesura.transcription.roll import Roll, stack
from cesura.transcription.weights import apply_network, weights

_NEIGHBOURS = np.array([step for step in range(-14, 15) if step])
# Each semitone that a hand must stretch beyond a ninth, and each finger that it lacks.
_REACH, _STRETCH, _SIXTH_FINGER = 14, 1.0, 4.0
# Notes that follow each other within a fifth are a line, which is better kept in one hand.
_ONE_LINE, _HANDOVER = 7, 1.5
# The weights of the small networks and of the listener; see fitting/rhythm/fit_constants.py.
_UNHEARD, _HEARD = 0.5, 2.0


def staves(roll: Roll, hearing: Hearing | None = None) -> Ints:
    """1 for the right hand and 2 for the left."""
    around = Surroundings(roll)
    first = apply_network(weights("hands"), around.features)
    leftness = apply_network(weights("hands_again"), around.second_look(first))
    if hearing:
        leftness = _UNHEARD * leftness + _HEARD * (hearing.staff[:, 0] - hearing.staff[:, 1])
    return cut_chords(roll, leftness)


def cut_chords(roll: Roll, leftness: Floats) -> Ints:
    """`leftness` is the log-odds for each note that the left hand plays it."""
    midi, odds = roll.midi.tolist(), leftness.tolist()
    starts = np.unique(roll.onset, return_index=True)[1].tolist()
    chords, cuts, costs = [], [], []
    for start, stop in pairwise([*starts, len(roll)]):
        chord = midi[start:stop]
        losses = [
            _strain(chord[:cut]) + _strain(chord[cut:]) - gain
            for cut, gain in enumerate(accumulate(odds[start:stop], initial=0.0))
        ]
        best = sorted(range(len(losses)), key=losses.__getitem__)[:2]
        chords.append(chord)
        cuts.append(best)
        costs.append([losses[cut] for cut in best])
    changes = list(map(_handovers, pairwise(chords), pairwise(cuts)))
    path = cheapest_path(np.array(costs), _HANDOVER * np.array(changes))
    return np.array(
        [
            2 if place < best[choice] else 1
            for chord, best, choice in zip(chords, cuts, path, strict=True)
            for place in range(len(chord))
        ]
    )


def _handovers(chords: tuple[list[int], ...], cuts: tuple[list[int], ...]) -> list[list[int]]:
    """For each way to cut two chords, whether their closest notes are in different hands."""
    before, after = chords
    step, one, other = min(
        (abs(a - b), i, j) for i, a in enumerate(before) for j, b in enumerate(after)
    )
    return [[step <= _ONE_LINE and (one < a) != (other < b) for b in cuts[1]] for a in cuts[0]]


def _strain(chord: list[int]) -> float:
    if len(chord) < 2:
        return 0.0
    stretch = max(chord[-1] - chord[0] - _REACH, 0)
    return _STRETCH * stretch + _SIXTH_FINGER * max(len(chord) - 5, 0)


class Surroundings:
    """For each note, a row of its neighbours: how many octaves higher and seconds later."""

    def __init__(self, roll: Roll) -> None:
        places = np.arange(len(roll))[:, None] + _NEIGHBOURS
        self._others = others = np.clip(places, 0, len(roll) - 1)
        self._real = places == others
        seconds = roll.seconds(roll.onset)
        self._higher = ((roll.midi[others] - roll.midi[:, None]) / 12).astype(np.float32)
        self._later = (seconds[others] - seconds[:, None]).astype(np.float32)
        chord = np.unique(roll.onset, return_inverse=True)[1].astype(np.int32)
        self._chords = chord[others] - chord[:, None]
        self._together = self._real & (self._chords == 0)
        played = roll.played.astype(np.float32)
        self._held = self._real & (self._chords < 0) & (self._later + played[others] > 0.06)
        self._covered = self._real & (self._chords > 0) & (self._later < played[:, None] - 0.06)
        self._unlike = abs(np.log(played[others] / played[:, None]))
        self.features = self._first_look(roll)

    def _first_look(self, roll: Roll) -> Floats:
        higher, real = self._higher, self._real
        columns = [(roll.midi - 60) / 12, np.log(roll.played) + 1]
        for group in (self._together, self._held, self._covered):
            for side in (higher, -higher):
                those = group & (side > 0)
                columns += [those.sum(axis=1) / 2, _most(side, those), _least(side, those)]
        for side in (higher, -higher):
            those = self._together & (side > 0)
            columns += [_least(self._unlike, those), (those & (side == 1)).any(axis=1)]
        for step in (-2, -1, 1, 2):
            those = real & (self._chords == step)
            columns += [_most(higher, those), _most(-higher, those), _least(abs(higher), those)]
            columns += [np.log(_least(abs(self._later), those) + 0.05) + 1, those.sum(axis=1) / 3]
        for those in (real & (_NEIGHBOURS < 0), real & (_NEIGHBOURS > 0)):
            columns += [_most(higher, those), _most(-higher, those), _mean(np.sign(higher), those)]
        columns.append(_mean(higher, np.exp(-abs(self._later) / 0.5) * real))
        return stack(columns)

    def second_look(self, leftness: Floats) -> Floats:
        """The same features, and where each hand is before, with and after the note."""
        left = (0.5 + 0.5 * np.tanh(leftness / 2))[self._others]
        higher, distance = self._higher, abs(self._higher)
        recent = self._real * np.exp(-abs(self._later) / 0.7 - 0.3 * abs(self._chords))
        columns = [np.tanh(leftness / 4) * 2]
        for those in (self._chords < 0, self._chords > 0):
            near = recent * those
            columns += [_mean(2 * left - 1, near * np.exp(-k * distance)) for k in (2, 6)]
            for hand in (left, 1 - left):
                columns += [_mean(higher, near * hand), np.tanh((near * hand).sum(axis=1))]
        for group in (self._together, self._held, self._covered):
            for hand in (left, 1 - left):
                columns += [_most(hand, group), _most(distance, group & (hand > 0.5))]
        return np.hstack([self.features, stack(columns)])


def _most(values: Floats, those: Floats) -> Floats:
    most: Floats = np.where(those, values, -9).max(axis=1)
    return np.where(most == -9, 0, most)


def _least(values: Floats, those: Floats) -> Floats:
    least: Floats = np.where(those, values, 3).min(axis=1)
    return least


def _mean(values: Floats, shares: Floats) -> Floats:
    mean: Floats = (values * shares).sum(axis=1) / (shares.sum(axis=1) + 0.01)
    return mean
