"""How likely each next step is, given the place in the bar and the rhythm so far.

Two things are mixed. *Habit* is a log-linear model of scores in general. *Echo* is the piece
itself: each recent step votes for its own return, the more so the more its context was like the
present one. The weights come from `fitting/rhythm/`.
"""

from __future__ import annotations

from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

import cesura_resources
from cesura_analyses.quantization.engine.constants import FITTED as c
from cesura_analyses.quantization.engine.grid import Floats, Grid, Ints, Meter

MEMORY = 64  # steps that may echo
TERNARY_RATE = 0.15  # how fast the share of triplets follows the steps taken
TERNARY_BANDS = np.array([0.01, 0.1, 0.3, 0.7])
ECHO_TEMPER = 0.35  # the power of habit that an echo is weighed by

_DENOMINATORS = (1, 2, 4, 8, 16, 3, 6, 12)
_RATIOS = np.log([1 / 8, 1 / 6, 1 / 4, 1 / 3, 1 / 2, 2 / 3, 3 / 4, 1, 4 / 3, 3 / 2, 2, 3, 4, 6, 8])
_RATIO_KINDS = len(_RATIOS) + 4
_FITS = 7

SHAPES = {
    "levels": (11, 11),
    "length": (14, 4),
    "numerator": (8, 4),
    "fit": (_FITS, _FITS, 4),
    "syncopation": (3, 4, _FITS),
    "ratio": (_FITS, _RATIO_KINDS),
    "family": (4, 4),
    "ternary": (len(TERNARY_BANDS) + 1, 4),
    "likeness": (4, 3),
    "age": (MEMORY,),
}


@cache
def weights() -> dict[str, Floats]:
    with np.load(cesura_resources.path("rhythm", "steps.npz")) as stored:
        return dict(stored)


class Features:
    """For each table of `SHAPES`, the cell that a step falls in."""

    def __init__(self, grid: Grid) -> None:
        steps, spans = grid.steps, grid.spans
        step_parts = grid.pulse // np.gcd(steps, grid.pulse)
        self.family = family = _family(step_parts)
        self.fit = _fit(steps / spans[:, None])
        self.ratio = _ratio_kind(np.log(steps / steps[:, None]))

        parts = grid.pulse // np.gcd(grid.places, grid.pulse)
        level = np.full(len(parts), len(_DENOMINATORS))
        for index, denominator in enumerate(_DENOMINATORS):
            level[parts == denominator] = index
        level[spans > grid.pulse] = 9
        level[0] = 10

        landing = grid.landing
        arrival = _fit(steps / spans[landing])
        length = np.clip(np.round(1.5 * np.log2(steps / grid.pulse)) + 7, 0, 13).astype(int)
        numerator = np.minimum(steps // np.gcd(steps, grid.pulse), 8) - 1
        self.by_place: dict[str, tuple[Ints, ...]] = {
            "levels": (level[:, None], level[landing]),
            "length": (length, family),
            "numerator": (numerator, family),
            "fit": (self.fit, arrival, family),
            "syncopation": (_skipped(grid), _family(parts)[landing], arrival),
        }


def _family(parts: Ints) -> Ints:
    """0 for whole pulses, 1 for halvings, 2 for triplets, 3 for other tuplets."""
    halved = parts // np.gcd(parts, 64)
    return np.select([parts == 1, halved == 1, halved == 3], [0, 1, 2], 3)


def _fit(ratio: Floats) -> Ints:
    """How a step compares with a metrical unit: 3 is equal, less is shorter."""
    return np.searchsorted([0.2, 0.4, 0.99, 1.01, 2.01, 4.01], ratio)


def _ratio_kind(log_ratio: Floats) -> Ints:
    distance = np.abs(log_ratio[..., None] - _RATIOS)
    irregular = len(_RATIOS) + np.searchsorted([-1, 0, 1], log_ratio)
    return np.where(distance.min(-1) < 1e-6, distance.argmin(-1), irregular)


def _skipped(grid: Grid) -> Ints:
    """1 where a step passes over a place as strong as its goal; 2 over a stronger one."""
    goal, arrival = grid.places[:, None] + grid.steps, grid.spans[grid.landing]
    passed = np.zeros_like(goal)
    for span in np.unique(grid.spans):
        strong = grid.places[grid.spans >= span]
        following = np.append(strong, grid.bar)[np.searchsorted(strong, grid.places, "right")]
        passed[following[:, None] < goal] = span
    return np.sign(passed - arrival) + 1


def context(grid: Grid, place: Ints, step: Ints, earlier: Ints) -> Ints:
    """All that an echo compares, packed so that one exclusive or tells what two have in common."""
    return _place_code(grid)[place] | (step << 24) | (earlier << 40)


def likeness(differences: Ints) -> Ints:
    """The cell of the `likeness` table for the exclusive or of two contexts."""
    same_phase = (differences & 0xFF) == 0
    place = (
        same_phase.view(np.int8) + ((differences & 0xFFF) == 0) + ((differences & 0xFFFFFF) == 0)
    )
    steps = (differences >> 24 == 0).view(np.int8) + ((differences & 0xFFFF000000) == 0)
    cell: Ints = place * 3 + steps
    return cell


@lru_cache(64)
def _place_code(grid: Grid) -> Ints:
    pulse, phase = np.divmod(np.arange(len(grid.places)), len(grid.places) // grid.meter.pulses)
    starts = [index for index, span in enumerate(grid.meter.spans) if span > 1 or not index]
    in_group = pulse - np.array(starts)[np.searchsorted(starts, pulse, "right") - 1]
    code: Ints = phase | (in_group << 8) | (pulse << 12)
    return code


class Prior:
    """The fitted model, laid out for one grid."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        features, fitted = Features(grid), weights()
        score = sum(fitted[name][cells] for name, cells in features.by_place.items())
        self._by_place = (np.exp(score) * (grid.landing >= 0)).astype(np.float32)
        self._fit = features.fit
        family = features.family
        self._by_last = np.exp(
            fitted["ratio"][:, features.ratio] + fitted["family"][family][:, family]
        )
        self._by_share = np.exp(fitted["ternary"][:, family])
        self._likeness = np.exp(fitted["likeness"]).ravel()
        self._age = np.exp(fitted["age"])
        self.ternary = (family == 2).astype(float)
        self._divides = family > 0
        self.other_tuplet = (family == 3).astype(np.float32)
        self._off_grid = np.where(grid.landing >= 0, 0, np.inf).astype(np.float32)

    def habit(self, place: Ints, last: Ints, share: Floats) -> Floats:
        """For each row of the arguments, the chance of every step."""
        chance = self._by_place[place] * self._by_last[self._fit[place, last], last]
        chance *= self._by_share[np.searchsorted(TERNARY_BANDS, share)]
        chance /= chance.sum(1, keepdims=True)
        result: Floats = chance
        return result

    def costs(
        self, place: Ints, last: Ints, share: Floats, now: Ints, contexts: Ints, taken: Ints
    ) -> Floats:
        """The cost of every step, given the steps `taken` in earlier `contexts`, latest first.

        An empty slot holds the index after that of the last step.
        """
        habit = self.habit(place, last, share)
        rows, width = len(habit), habit.shape[1] + 1
        votes = self._likeness.take(likeness(contexts ^ now[:, None])) * (c.echo * self._age)
        slots = taken + np.arange(0, rows * width, width)[:, None]
        echo = np.bincount(slots.ravel(), votes.ravel(), rows * width).reshape(rows, width)
        log_habit = np.log(habit + np.float32(1e-30))
        chance = habit + np.exp(ECHO_TEMPER * log_habit) * echo[:, :-1].astype(np.float32)
        chance /= chance.sum(1, keepdims=True)
        costs: Floats = -c.prior * np.log(chance + c.surprise * np.exp(log_habit / 2))
        costs -= c.habit * log_habit
        costs += self._off_grid[place]
        return costs

    def share_after(self, share: Floats, step: Ints) -> Floats:
        """The recent share of triplets among the steps that divide a pulse."""
        result: Floats = share + TERNARY_RATE * self._divides[step] * (self.ternary[step] - share)
        return result


@lru_cache(32)
def prior_for(meter: Meter, divisions: tuple[int, ...]) -> Prior:
    return Prior(Grid(meter, divisions))


class Recollection(NamedTuple):
    """What the prior needs to know of the rhythm so far."""

    last: int
    earlier: int
    share: float
    contexts: Ints
    taken: Ints


def recollect(prior: Prior, ticks: Ints) -> Recollection:
    """The state after chords at `ticks`, which count from any downbeat."""
    grid = prior.grid
    ticks = ticks[grid.place_of(ticks) >= 0][-MEMORY - 1 :]
    steps = np.concatenate([grid.step_of(np.full(2, grid.pulse)), grid.step_of(np.diff(ticks))])
    share = np.full(1, 0.05)
    for step in steps:
        share = prior.share_after(share, step)
    contexts, taken = np.zeros(MEMORY, int), np.full(MEMORY, len(grid.steps))
    count = len(steps) - 2
    contexts[:count] = context(grid, grid.place_of(ticks[:-1]), steps[1:-1], steps[:-2])[::-1]
    taken[:count] = steps[2:][::-1]
    return Recollection(steps[-1], steps[-2], share[0], contexts, taken)
