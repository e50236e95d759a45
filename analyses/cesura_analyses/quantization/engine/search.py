"""A beam search over metrical positions.

An event either takes a step, trails the chord before it, or leads into the next one. A step is
judged by what the network hears, by the prior, and by how near it comes to being on time.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cesura import report_progress
from cesura.transcription import Hearing
from cesura_analyses.quantization.engine import prior as priors
from cesura_analyses.quantization.engine.beam import Beam
from cesura_analyses.quantization.engine.constants import FITTED as c
from cesura_analyses.quantization.engine.events import Events
from cesura_analyses.quantization.engine.grid import Floats, Ints
from cesura_analyses.quantization.engine.prior import Prior

WIDTH = 40  # readings that are kept at most,
MARGIN = 12.0  # and by how much they may be behind the best
STEP, TRAIL, LEAD = range(3)
FREE = -(2**62)


@dataclass(frozen=True)
class Problem:
    """Events to place on a prior's grid.

    `pins` has the tick of each event that is fixed, as the first one is, else `FREE`. `guide` is
    the mean tempo before each event, as the logarithm of the seconds that a tick takes. `past` has
    the ticks of the chords that came before. `tolerance` widens what passes for on time,
    `plainness` weighs what is known of scores, and `trust` what the network hears.
    """

    events: Events
    prior: Prior
    pins: Ints
    guide: Floats
    past: Ints
    tolerance: float
    plainness: float
    trust: float


@dataclass(frozen=True)
class Path:
    """For each event: its tick, whether it steps, trails or leads, and the cost up to it."""

    ticks: Ints
    moves: Ints
    costs: Floats


def search(problem: Problem, readings: int = 1, until: int | None = None) -> list[Path]:
    """The best paths, best first. Asking for several keeps paths apart that would else merge.

    With `until`, only so many events are placed.
    """
    searcher = _Search(problem, distinct=readings > 1)
    beam = searcher.opening()
    trail = [(np.arange(len(beam)), beam.tick, np.full(len(beam), STEP), beam.cost)]
    for event in range(1, len(problem.events))[:until]:
        if event % 32 == 0:
            report_progress(event, len(problem.events))
        beam, parents, moves = searcher.advance(beam, event)
        trail.append((parents, beam.tick, moves, beam.cost))

    rows = np.argsort(beam.cost)[: 1 if readings == 1 else None]
    ticks, moves = np.zeros((2, len(trail), len(rows)), int)
    costs = np.zeros(ticks.shape)
    following = beam.tick[rows]
    for event, (parents, reached, made, spent) in reversed(list(enumerate(trail))):
        moves[event], costs[event] = made[rows], spent[rows]
        following = ticks[event] = np.where(moves[event] == LEAD, following, reached[rows])
        rows = parents[rows]
    paths: dict[bytes, Path] = {}
    for path in map(Path, ticks.T, moves.T, costs.T):
        paths.setdefault(path.ticks.tobytes(), path)
    return list(paths.values())[:readings]


class _Steps(NamedTuple):
    """The likeliest steps to an event, each from the reading `parent`."""

    parent: Ints
    step: Ints
    tick: Ints
    cost: Floats
    miss: Floats
    scale: Floats
    context: Ints


class _Search:
    def __init__(self, problem: Problem, distinct: bool) -> None:
        self.problem, self.distinct = problem, distinct
        self.events, self.prior, self.grid = problem.events, problem.prior, problem.prior.grid
        self.log_steps = np.log(self.grid.steps).astype(np.float32)
        pulses, heard = self.grid.places / self.grid.pulse, self.events.heard
        trust = problem.trust
        weights = c.heard_pulse * trust, c.heard_part * trust
        self.step_costs = c.heard_step * trust * heard.step
        self.place_costs = heard.places(pulses, self.grid.meter, weights)
        self.place_costs -= self.place_costs.min(1, keepdims=True)
        self.step_classes = Hearing.length_class(self.grid.steps / self.grid.pulse)
        # The network has heard few quintuplets and septuplets, so steady timing may overrule it.
        unusual = Hearing.length_class(np.array([1 / 5, 1 / 7]))
        self.step_costs[:, unusual] *= min(problem.tolerance, 1) ** 2
        lingering = c.lingering * (self.grid.places == 0)[:, None]
        self.expected = (self.log_steps + lingering * min(problem.tolerance, 1)).astype(np.float32)
        # Uneven notes pass for quintuplets too easily, unless the playing is steady.
        self.tuplet_costs = c.other_tuplet * min(problem.tolerance, 1) * self.prior.other_tuplet
        pinned = np.flatnonzero(problem.pins != FREE)
        following = np.searchsorted(pinned, np.arange(len(self.events)))
        self.next_pin: list[int] = np.append(pinned, -1)[following].tolist()

    def opening(self) -> Beam:
        problem, time = self.problem, self.events.time[0]
        return Beam.opening(self.prior, problem.past, time, problem.pins[0], problem.guide[0])

    def advance(self, beam: Beam, event: int) -> tuple[Beam, Ints, Ints]:
        """The readings after an event, with the row that each comes from and its move."""
        problem, time, count = self.problem, self.events.time[event], len(beam)
        elapsed, place = np.maximum(time - beam.clock, 1e-3), self.grid.place_of(beam.tick)
        tempo = beam.tempo_after(elapsed, problem.guide[event])
        steps = self._steps(beam, event, place, elapsed, tempo)

        trailing = beam.cost + self.events.trails[event] + self.place_costs[event, place]
        leading = beam.cost + self.events.leads[event]
        trailing[beam.leading] = np.inf
        if self.next_pin[event] == event:
            trailing[beam.tick != problem.pins[event]] = leading[:] = np.inf
        rows = np.arange(count)
        parents = np.concatenate([steps.parent, rows, rows])
        moves = np.repeat([STEP, TRAIL, LEAD], [len(steps.cost), count, count])
        cost = np.concatenate([steps.cost, trailing, leading])
        tick = np.concatenate([steps.tick, beam.tick, beam.tick])
        if cost.min() == np.inf:
            # No step of the usual lengths leads on, so the way to the pin is taken at a price.
            cost[: len(steps.cost)] = beam.cost[steps.parent] + 20
            tick[:] = problem.pins[self.next_pin[event]]

        # Of readings that will fare alike from here on, only the best is kept.
        leads = moves == LEAD
        trace = beam.trace[parents] * 1_000_003 + tick if self.distinct else tick
        state = trace if self.distinct or self.next_pin[event] >= 0 else tick % self.grid.bar
        state = (state * 512 + np.concatenate([steps.step, beam.last, beam.last])) * 2 + leads
        clock = np.where(leads, beam.clock[parents], time)
        outlook = cost + self._outlook(event, tick, clock, tempo[parents])
        order = outlook.argsort()
        order = order[
            : outlook[order].searchsorted(outlook[order[0]] + MARGIN * (1 + self.distinct))
        ]
        kept = order[np.sort(np.unique(state[order], return_index=True)[1])[:WIDTH]]

        parents, moves = parents[kept], moves[kept]
        new = beam[parents]
        new.cost, new.tick, new.trace = cost[kept], tick[kept], trace[kept]
        new.leading = leads[kept]
        new.clock += (moves == TRAIL) * 0.6 * (time - new.clock)
        moved = np.flatnonzero(moves == STEP)
        taken = kept[moved]
        new.follow(moved, time, tempo[parents[moved]], steps.miss[taken], steps.scale[taken])
        new.remember(moved, self.prior, steps.context[taken], steps.step[taken])
        return new, parents, moves

    def _steps(self, beam: Beam, event: int, place: Ints, elapsed: Floats, tempo: Floats) -> _Steps:
        problem, grid, pin = self.problem, self.grid, self.next_pin[event]
        context = priors.context(grid, place, beam.last, beam.earlier)
        cost = self.prior.costs(place, beam.last, beam.share, context, beam.contexts, beam.taken)

        cost += self.tuplet_costs
        cost *= problem.plainness
        cost += self.step_costs[event].take(self.step_classes)
        cost += self.place_costs[event].take(grid.landing[place])

        seconds = np.exp(tempo)
        idle = self._idle(beam, elapsed / seconds, pin)
        heard = np.log(np.maximum(elapsed / seconds - idle, 1)).astype(np.float32)
        late = heard[:, None] - self.expected[place]
        usual = problem.tolerance * beam.looseness * np.hypot(c.rubato, c.jitter / elapsed)
        scale = np.empty(cost.shape, np.float32)
        scale[:] = (usual * c.new_value)[:, None]
        scale[np.arange(len(beam)), beam.last] = usual
        miss = late / scale
        cost += (c.tails + 1) / 2 * np.log1p(miss * miss / c.tails) + np.log(scale)
        cost += late * late * np.where(late < 0, np.float32(c.too_early), np.float32(c.too_late))
        total = cost + beam.cost[:, None]
        if pin >= 0:
            room = (problem.pins[pin] - beam.tick - idle)[:, None]
            total[grid.steps != room if pin == event else grid.steps > room] = np.inf

        flat = total.ravel()
        best = np.argpartition(flat, min(4 * WIDTH, len(flat) - 1))[: 4 * WIDTH]
        parent, step = np.divmod(best, len(grid.steps))
        tick = (beam.tick + idle)[parent] + grid.steps[step]
        misses, scales = miss.take(best), scale.take(best)
        return _Steps(parent, step, tick, flat[best], misses, scales, context[parent])

    def _idle(self, beam: Beam, ticks: Floats, pin: int) -> Ints:
        """Whole bars of a silence that is longer than any step, in ticks."""
        grid = self.grid
        excess = ticks - 0.75 * grid.steps[-1]
        if excess.max() <= 0:
            return np.zeros(len(beam), int)
        bars = np.ceil(np.maximum(excess, 0) / grid.bar).astype(int)
        bars = np.minimum(bars, (ticks // grid.bar).astype(int))
        if pin >= 0:
            bars = np.minimum(
                bars, np.maximum(self.problem.pins[pin] - beam.tick - 1, 0) // grid.bar
            )
        result: Ints = bars * grid.bar
        return result

    def _outlook(self, event: int, tick: Ints, clock: Floats, tempo: Floats) -> Floats | float:
        """What it will cost to reach the next pin in time. It ranks readings, and is not kept."""
        problem, pin = self.problem, self.next_pin[event]
        if pin in (-1, event):
            return 0.0
        left, mean = self.events.time[pin] - clock, problem.guide[event]
        tempo = mean + 0.5 * np.exp(-left / c.keep_seconds) * (tempo - mean)
        needed = np.maximum(problem.pins[pin] - tick, 0) * np.exp(tempo)
        result: Floats = 2 * np.log1p((np.log((left + 0.1) / (needed + 0.1)) / c.outlook) ** 2 / 3)
        return result
