"""Choosing where systems break, so that they are filled evenly."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, pairwise

# What a system costs is the square of the share of it that is blank. These are on that scale.
_PER_SQUEEZE, _DISOBEYED = 60.0, 100.0
_WELL_FILLED = 0.75
SNUG = 1.1
"""How much music a system can hold, as a share of its width, without looking tight."""


@dataclass(frozen=True)
class Breaker:
    """Shares out units, which are bars or the notes of one long bar. A break is a unit's index.

    `widths` are what the units would like and `least` what they cannot do without. `rooms` has
    the width of a system that starts with each unit. If `open_ended`, more units follow.
    """

    widths: Sequence[float]
    least: Sequence[float]
    rooms: Sequence[float]
    forced: Collection[int] = ()
    forbidden: Collection[int] = ()
    penalties: Mapping[int, float] = field(default_factory=dict)
    open_ended: bool = False

    def fill(self, units: range) -> float:
        return sum(self.widths[units.start : units.stop]) / self.rooms[units.start]

    def best(self) -> list[range]:
        """The units of each system.

        >>> Breaker([3] * 7, [2] * 7, [18] * 7).best()
        [range(0, 4), range(4, 7)]
        """
        count = len(self.widths)
        wanted, needed = (list(accumulate(w, initial=0.0)) for w in (self.widths, self.least))
        costs, previous = [0.0] + [math.inf] * count, [0] * (count + 1)
        for stop in range(1, count + 1):
            for start in reversed(range(stop)):
                room = self.rooms[start]
                if start < stop - 1 and needed[stop] - needed[start] > room:
                    break
                fill = (wanted[stop] - wanted[start]) / room
                cost = costs[start] + self._cost(range(start, stop), fill)
                if cost < costs[stop] - 1e-9:
                    costs[stop], previous[stop] = cost, start
                if start in self.forced:
                    break
        breaks = [count]
        while breaks[-1]:
            breaks.append(previous[breaks[-1]])
        return [range(*ends) for ends in pairwise(reversed(breaks))]

    def is_even(self, systems: Sequence[range]) -> bool:
        """Whether these are allowed, and none of them looks sparse or tight."""
        return all(
            _WELL_FILLED <= self.fill(units) <= SNUG
            and sum(self.least[units.start : units.stop]) <= self.rooms[units.start]
            and not (units.start and units.start in self.forbidden)
            and units.start not in self.penalties
            for units in systems
        )

    def _cost(self, units: range, fill: float) -> float:
        if fill > 1:
            # A unit that is too wide alone is broken up later.
            cost = min(_PER_SQUEEZE * (fill - 1) ** 2, _DISOBEYED / 4) if len(units) > 1 else 0.0
        else:
            cost = 0.0 if self.open_ended and units.stop == len(self.widths) else (1 - fill) ** 2
        if units.start:
            cost += _DISOBEYED * (units.start in self.forbidden)
            cost += self.penalties.get(units.start, 0.0)
        return cost
