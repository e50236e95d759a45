"""The places where each played note might end in writing, and what speaks for each."""

from __future__ import annotations

import numpy as np

from cesura.transcription.arrays import Floats, Ints
from cesura.transcription.bars import Bars
from cesura.transcription.roll import QUARTER, Roll, stack

_PLAIN = np.array([3, 6, 12, 24, 48, 96]) * QUARTER // 24
_DOTTED = _PLAIN[1:] * 3 // 2
_TRIPLET = _PLAIN[:5] * 2 // 3
_VALUES = np.concatenate([_PLAIN, _DOTTED[1:4], _TRIPLET[1:3]])
_LOOKAHEAD = 12


class Endings:
    """The choices for the notes of one hand, whose indices in the roll are `own`.

    Choice `i` lets note `note[i]` of that hand last until `end[i]`. They are sorted by note and
    end, and every note has at least one.
    """

    def __init__(self, roll: Roll, own: Ints, bars: Bars, left: bool) -> None:
        self._roll, self._bars, self._left = roll, bars, left
        self._midi, self._onset, self._release = roll.midi[own], roll.onset[own], roll.release[own]
        self._played = roll.played[own]
        attacks, self._first, self._chord, self._sizes = np.unique(
            self._onset, return_index=True, return_inverse=True, return_counts=True
        )
        self._attacks = np.append(attacks, bars.end)
        self._other_attacks = np.unique(np.append(np.delete(roll.onset, own), bars.end))
        # For each chord of the hand and each key, the distance to the nearest note of the chord.
        self._distances = np.full((len(self._attacks), 128), 24, dtype=np.int8)
        keys = np.minimum(abs(self._midi[:, None] - np.arange(128)), 24).astype(np.int8)
        self._distances[:-1] = np.minimum.reduceat(keys, self._first)
        self.note, self.end = self._choices()

    def features(self) -> Floats:
        return np.hstack([self._note_features()[self.note], self._end_features()])

    def gates(self) -> Floats:
        """For each choice, the share of that written value for which the key was down."""
        onset = self._onset[self.note]
        return (self._release[self.note] - onset) / (self.end - onset)

    def _choices(self) -> tuple[Ints, Ints]:
        bars, onset = self._bars, self._onset
        released = np.searchsorted(self._attacks, self._release)
        elsewhere = np.searchsorted(self._other_attacks, self._release)
        beat, step = bars.beat(onset), self._steps(self._release)
        rounded = self._release + step // 2
        ends = np.column_stack(
            [
                self._attack(self._chord[:, None] + np.arange(1, 5)),
                self._attack(released[:, None] + np.arange(-1, 3)),
                self._other_attacks.take(elsewhere[:, None] + np.arange(-1, 1), mode="clip"),
                onset[:, None] + _VALUES,
                rounded - self._inside(rounded) % step,
                onset + beat - bars.offset(onset) % beat,
                bars.lines.take(bars.index(onset) + 1, mode="clip"),
                bars.lines.take(bars.index(self._release) + 1, mode="clip"),
            ]
        )
        ends.sort(axis=1)
        following = self._attack(self._chord + 1)[:, None]
        seconds = self._roll.seconds(ends) - self._roll.seconds(onset)[:, None]
        sounding = self._roll.seconds(self._roll.pedal_lift(self._release))
        sounding -= self._roll.seconds(onset)
        allowed = (ends > onset[:, None]) & (ends <= bars.end)
        allowed &= (self._inside(ends) % self._steps(ends) == 0) | np.isin(ends, bars.lines)
        allowed &= seconds > self._played[:, None] / 4
        allowed &= seconds < 2 * sounding[:, None] + 1.2
        allowed |= ends == following
        allowed[:, 1:] &= ends[:, 1:] != ends[:, :-1]
        return np.nonzero(allowed)[0], ends[allowed]

    def _steps(self, ends: Ints) -> Ints:
        """What an end must be a multiple of, to suit the way this hand divides its quarter."""
        within = self._inside(self._attacks)
        quarters, first = np.unique(self._attacks - within, return_index=True)
        steps = np.gcd(np.gcd.reduceat(within, first), QUARTER)
        # Tuplets and 32nds are not divided further; longer values may be halved by a rest.
        steps = np.where(steps % (QUARTER // 4), steps, np.minimum(steps // 2, QUARTER // 4))
        quarter = ends - self._inside(ends)
        index = np.minimum(np.searchsorted(quarters, quarter), len(quarters) - 1)
        return np.where(quarters[index] == quarter, steps[index], QUARTER // 4)

    def _inside(self, times: Ints) -> Ints:
        return self._bars.offset(times) % QUARTER

    def _note_features(self) -> Floats:
        roll, chord, played = self._roll, self._chord, self._played
        gaps = np.maximum(np.diff(roll.seconds(self._attacks)), 0.01)
        lengths = np.log(played)
        shortest = np.minimum.reduceat(lengths, self._first)
        longest = np.maximum.reduceat(lengths, self._first)
        legato = np.clip(shortest - np.log(gaps), -3, 1.5)
        place = np.arange(len(chord)) - self._first[chord]
        columns = [
            np.full(len(chord), self._left),
            lengths + 1.5,
            np.log(gaps[chord]) + 1.5,
            lengths - shortest[chord],
            lengths - longest[chord],
            place == 0,
            place == self._sizes[chord] - 1,
            self._sizes[chord] > 1,
            roll.pedal_lift(self._release) > self._release,
            self._bars.level(self._onset) / 2 - 1,
            np.isin(self._bars.beat(self._onset), _DOTTED),
            _smoothed(legato, 6)[chord],
            _smoothed(np.log(gaps), 6)[chord] + 1.5,
        ]
        tops = self._midi[self._first + self._sizes - 1]
        for step in (-1, 1, 2):
            other = np.clip(chord + step, 0, len(gaps) - 1)
            columns += [legato[other], np.log(gaps[other] / gaps[chord])]
            columns += [self._distances[other, self._midi] / 6, self._sizes[other] > 1]
            columns.append(np.tanh((tops[other] - self._midi) / 6))
        return stack(columns)

    def _end_features(self) -> Floats:
        roll, bars, note, end = self._roll, self._bars, self.note, self.end
        onset, release, chord = self._onset[note], self._release[note], self._chord[note]
        value, seconds = end - onset, roll.seconds(end)
        written = np.maximum(seconds - roll.seconds(onset), 0.01)
        early = written - self._played[note]
        reached = np.searchsorted(self._attacks, end)
        attacked = self._attack(reached) == end
        passed = reached - chord - 1
        ahead = np.minimum(self._chord[:, None] + 1 + np.arange(_LOOKAHEAD), len(self._sizes))
        nearest = np.minimum.accumulate(self._distances[ahead, self._midi[:, None]], axis=1)
        nearest = np.where(passed, nearest[note, np.clip(passed - 1, 0, _LOOKAHEAD - 1)], 24)
        distance = np.where(attacked, self._distances[reached, self._midi[note]], 24)
        following = self._attack(chord + 1)
        others = np.searchsorted(self._other_attacks, end)
        level, own_level = bars.level(end), bars.level(self._onset)[note]
        beat = bars.beat(onset)
        return stack(
            [
                np.log(value / QUARTER),
                np.log(value / beat),
                np.log(written) + 1.5,
                np.log(self._played[note] / written),
                np.tanh(early / 0.12),
                np.tanh(early / 0.6),
                np.tanh((seconds - roll.seconds(roll.pedal_lift(release))) / 0.2),
                np.isin(value, _PLAIN),
                np.isin(value, _DOTTED),
                np.isin(value, _TRIPLET),
                attacked,
                end == following,
                np.log(value / (following - onset)),
                np.log1p(passed),
                np.tanh((reached - np.searchsorted(self._attacks, release)) / 2),
                np.log1p(distance) - 2,
                np.log1p(nearest) - 2,
                nearest == 0,
                self._other_attacks.take(others, mode="clip") == end,
                np.log1p(others - np.searchsorted(self._other_attacks, onset, side="right")),
                value == onset - self._attack(chord - 1),
                value == self._attack(reached + 1) - end,
                level / 2 - 1,
                np.sign(level - own_level),
                bars.offset(end) % beat == 0,
                bars.offset(onset) % value == 0,
                bars.index(end - 1) > bars.index(onset),
                (bars.offset(onset) % beat > 0) & (bars.offset(onset) % beat + value > beat),
            ]
        )

    def _attack(self, index: Ints) -> Ints:
        return self._attacks.take(index, mode="clip")


def _smoothed(values: Floats, reach: int) -> Floats:
    window = np.full(2 * reach + 1, 1 / (2 * reach + 1))
    return np.convolve(np.pad(values, reach, mode="edge"), window, mode="valid")
