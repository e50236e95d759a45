"""The network's answers for any stretch of one performance."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from cesura.transcription import Count, Hearing, Keys, listen
from cesura_analyses.quantization.engine.constants import FITTED as c
from cesura_analyses.quantization.engine.grid import Floats, Ints, Meter
from cesura_analyses.quantization.engine.key_presses import KeyPresses
from cesura_analyses.quantization.engine.recurrences import Precedent

_MOST = 9.0  # no answer costs more, so that the other evidence can always overrule the network
_DOUBT = 0.05


@dataclass(frozen=True)
class Heard:
    """The costs of `Hearing`, with a row for each key or for each group of keys."""

    pulse: Floats
    part: Floats
    step: Floats

    def __getitem__(self, rows: slice) -> Heard:
        return Heard(self.pulse[rows], self.part[rows], self.step[rows])

    def pooled(self, group: Ints, count: int) -> Heard:
        """The mean of each of `count` groups, or nothing for one that has no key."""
        present, first, sizes = np.unique(group, return_index=True, return_counts=True)

        def mean(costs: Floats) -> Floats:
            means = np.zeros((count, costs.shape[1]), np.float32)
            means[present] = np.add.reduceat(costs, first) / sizes[:, None]
            return means

        return Heard(mean(self.pulse), mean(self.part), mean(self.step))

    def places(self, pulses: Floats, meter: Meter, weights: tuple[float, float]) -> Floats:
        """For each row, the cost of lying at each of `pulses` from a downbeat."""
        part = Hearing.part_class(pulses)
        costs: Floats = weights[1] * self.part[:, part]
        if meter.pulses <= self.pulse.shape[1]:
            costs += weights[0] * self.pulse[:, pulses.astype(int)]
        return costs


@dataclass(frozen=True)
class Ear:
    """`precedents` tell, for keys of music that returns, how it was validated elsewhere.

    The `doubted` keys follow a rhythm on which the analyst has overruled the network.
    `settled` are the counts of the bars that lead up to the keys that will be asked about.
    Unless it `knows_places`, only its opinion on the steps between chords counts.
    """

    keys: KeyPresses
    pedal: Floats
    noncommercial: bool = True
    precedents: Mapping[int, Precedent] = field(default_factory=dict)
    doubted: range = range(0)
    settled: Sequence[Count] = ()
    knows_places: bool = True

    @property
    def trust(self) -> float:
        return 1.0 if self.noncommercial else c.open_trust

    def listen(self, keys: Sequence[int], counts: Sequence[Count]) -> Hearing:
        some = self.keys[np.array(keys, int)]
        columns = Keys(some.onset, some.length, some.pitch, some.velocity, self.pedal)
        return listen(columns, counts, noncommercial=self.noncommercial)

    def hear(self, keys: range, counts: Sequence[Count], context: int) -> Heard:
        """The answers for `keys`, which are heard among `context` more on either side."""
        first = max(keys.start - context, 0)
        before = [count for count in self.settled if count.start < counts[0].start]
        if before and abs(_end_of(before[-1]) - counts[0].start) > 1e-3:
            before = []
        around = range(first, min(keys.stop + context, len(self.keys)))
        hearing = self.listen(around, [*before, *counts])
        answers = (hearing.pulse, hearing.part, hearing.step)
        heard = Heard(*(np.minimum(each, _MOST) for each in answers))
        heard = heard[keys.start - first : keys.stop - first]
        rows = slice(*(max(key - keys.start, 0) for key in (self.doubted.start, self.doubted.stop)))
        heard.part[rows] *= _DOUBT
        heard.step[rows, 1:-1] *= _DOUBT
        if not self.knows_places:
            heard.pulse[:] = heard.part[:] = 0
        if self.precedents:
            self._recall(heard, keys, counts)
        return heard

    def _recall(self, heard: Heard, keys: range, counts: Sequence[Count]) -> None:
        starts = [count.start for count in counts[1:]]
        which = np.searchsorted(starts, self.keys.onset[keys.start : keys.stop] + 0.05)
        known = [
            (row, *precedent[1:])
            for row, key in enumerate(keys)
            if (precedent := self.precedents.get(key))
            and precedent.signature == counts[which[row]].signature
        ]
        rows, places, steps = np.array(known, float).reshape(-1, 3).T
        for costs, classes, given in (
            (heard.pulse, np.nan_to_num(places).astype(int), places < heard.pulse.shape[1]),
            (heard.part, Hearing.part_class(places), places >= 0),
            (heard.step, Hearing.length_class(steps), steps >= 0),
        ):
            chosen = rows[given].astype(int)
            costs[chosen] += c.recalled
            costs[chosen, classes[given]] = 0


def _end_of(count: Count) -> float:
    return count.start + 60 * (count.bars or 0) * float(count.signature.bar_duration) / count.tempo
