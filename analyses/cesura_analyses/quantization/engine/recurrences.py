"""Music that comes again, in any key, and how it was written where the analyst has decided it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from cesura.music import TimeSignature
from cesura_analyses.quantization.engine.grid import Floats, Meter
from cesura_analyses.quantization.engine.key_presses import KeyPresses

_FIGURE = 12  # keys in a row that must lie at the same intervals
_CHORD = 0.05  # seconds within which the order of keys is chance
_SAME_PACE = 0.3  # the logarithm of how much longer a figure may take
_MOST_TWINS = 24


class Precedent(NamedTuple):
    """In pulses: the place in the bar and the step that leads there, or NaN where they vary."""

    signature: TimeSignature
    place: float
    step: float


class Decided(NamedTuple):
    """Keys with their quarters from a downbeat. Ornaments are left out."""

    signature: TimeSignature
    keys: Sequence[int]
    positions: Floats


class Recurrences:
    def __init__(self, keys: KeyPresses) -> None:
        self._strokes = keys.strokes()
        self._twins: dict[int, set[int]] = defaultdict(set)
        if len(keys) <= _FIGURE:
            return
        chord = np.cumsum(np.diff(keys.onset, prepend=-np.inf) > _CHORD)
        order = np.lexsort((keys.pitch, chord))
        moves = 2 * np.diff(keys.pitch[order]) + np.diff(chord)
        onsets = keys.onset[order]
        paces = np.log(abs(onsets[_FIGURE - 1 :] - onsets[: 1 - _FIGURE]) + 0.1).tolist()
        times = keys.onset[np.unique(chord, return_index=True)[1]]
        self._gaps: list[float] = np.log(np.diff(times, prepend=times[0] - 1))[chord - 1].tolist()
        starts = defaultdict(list)
        for start, figure in enumerate(sliding_window_view(moves, _FIGURE - 1)):
            starts[figure.tobytes()].append(start)
        self._order, self._paces = order.tolist(), paces
        self._rank: list[int] = np.argsort(order).tolist()
        self._alike = {
            start: group
            for group in starts.values()
            if 1 < len(group) <= _MOST_TWINS
            for start in group
        }

    def twins(self, key: int) -> set[int]:
        """The keys that have the same place in the same figure."""
        if key not in self._twins and len(self._strokes) > _FIGURE:
            rank, paces = self._rank[key], self._paces
            alike = {
                self._order[other + rank - start]
                for start in range(rank - _FIGURE + 1, rank + 1)
                for other in self._alike.get(start, ())
                if other != start and abs(paces[other] - paces[start]) < _SAME_PACE
            }
            gaps = self._gaps
            self._twins[key] = {
                twin for twin in alike if abs(gaps[twin] - gaps[key]) < 2 * _SAME_PACE
            }
        return self._twins[key]

    def precedents(self, decided: Iterable[Decided]) -> dict[int, Precedent]:
        """For each key that has twins among the decided ones, what these agree on."""
        votes: dict[int, list[Precedent]] = defaultdict(list)
        for signature, keys, positions in decided:
            meter = Meter.of(signature)
            pulses = (positions / float(meter.pulse)).tolist()
            stroke, step, last = -1, np.nan, np.nan
            for key, at in zip(keys, pulses, strict=True):
                if self._strokes[key] != stroke:
                    stroke, step, last = self._strokes[key], round(at - last, 6), at
                vote = Precedent(signature, round(at % meter.pulses, 6), step)
                for twin in self.twins(key):
                    votes[twin].append(vote)
        return {key: _agreed(cast) for key, cast in votes.items()}


def _agreed(votes: list[Precedent]) -> Precedent:
    signature = votes[-1].signature
    places = {vote.place for vote in votes if vote.signature == signature}
    # Chords are spread differently each time, so a step within one says nothing.
    steps = {vote.step for vote in votes if vote.signature == signature and vote.step > 0}
    return Precedent(
        signature, *(each.pop() if len(each) == 1 else np.nan for each in (places, steps))
    )
