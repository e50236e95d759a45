"""The readings that the search keeps alive, each with a tempo and a recent rhythm of its own."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cesura_analyses.quantization.engine import prior as priors
from cesura_analyses.quantization.engine.constants import FITTED as c
from cesura_analyses.quantization.engine.grid import Floats, Ints
from cesura_analyses.quantization.engine.prior import Prior


@dataclass
class Beam:
    """One row for each reading. Tempos are logarithms of the seconds that a tick takes."""

    cost: Floats
    tick: Ints
    clock: Floats  # when the last chord was due
    tempo: Floats
    looseness: Floats
    leading: NDArray[np.bool_]  # whether the last event belongs to the chord to come
    trace: Ints  # a hash of the way here
    last: Ints
    earlier: Ints
    share: Floats
    contexts: Ints
    taken: Ints

    @staticmethod
    def opening(prior: Prior, past: Ints, time: float, tick: int, tempo: float) -> Beam:
        """The one reading of the first marker, after chords at the ticks `past`."""
        recalled = priors.recollect(prior, past)
        return Beam(
            cost=np.zeros(1),
            tick=np.full(1, tick),
            clock=np.full(1, time),
            tempo=np.full(1, tempo),
            looseness=np.ones(1),
            leading=np.zeros(1, bool),
            trace=np.zeros(1, int),
            last=np.full(1, recalled.last),
            earlier=np.full(1, recalled.earlier),
            share=np.full(1, recalled.share),
            contexts=recalled.contexts[None],
            taken=recalled.taken[None],
        )

    def __len__(self) -> int:
        return len(self.cost)

    def __getitem__(self, rows: Ints) -> Beam:
        return Beam(*(column[rows] for column in vars(self).values()))

    def tempo_after(self, seconds: Floats, mean: float) -> Floats:
        tempo: Floats = mean + c.keep * np.exp(-seconds / c.keep_seconds) * (self.tempo - mean)
        return tempo

    def follow(self, rows: Ints, time: float, tempo: Floats, miss: Floats, scale: Floats) -> None:
        """Learn from an event that came `miss` times the `scale` later than `tempo` had it."""
        seconds = np.maximum(time - self.clock[rows], 1e-3)
        pull = _within(miss, c.follow_most) * scale
        self.tempo[rows] = tempo + pull * (0.08 + 0.92 * seconds / (seconds + c.follow))
        # Some of a small error is the finger's, and the next note will make up for it.
        self.clock[rows] = time - 0.35 * _within(pull * seconds, c.jitter)
        looser = 1 + c.looseness_rate * (np.minimum(np.abs(miss), 3) - 1)
        self.looseness[rows] = np.minimum(np.maximum(self.looseness[rows] * looser, 0.3), 2)

    def remember(self, rows: Ints, prior: Prior, context: Ints, step: Ints) -> None:
        self.share[rows] = prior.share_after(self.share[rows], step)
        self.earlier[rows], self.last[rows] = self.last[rows], step
        self.contexts[rows, 1:], self.contexts[rows, 0] = self.contexts[rows, :-1], context
        self.taken[rows, 1:], self.taken[rows, 0] = self.taken[rows, :-1], step


def _within(values: Floats, limit: float) -> Floats:
    return np.minimum(np.maximum(values, -limit), limit)  # np.clip is slow on small arrays
