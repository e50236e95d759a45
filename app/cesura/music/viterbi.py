"""The cheapest path through a sequence of choices."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


def cheapest_path(costs: ArrayLike, changes: ArrayLike) -> list[int]:
    """The state at each step for which the total cost is least, by Viterbi's algorithm.

    `costs[step][state]` is the cost of being in a state. `changes` is that of going on to the next
    step: one number for any change of state, a table `[from][to]`, or a table for each step.
    With one number, a change that gains nothing is not made.

    >>> costs = [[0, 2], [1, 0], [0, 2], [3, 0], [3, 0]]
    >>> cheapest_path(costs, 1), cheapest_path(costs, 0)
    ([0, 0, 0, 1, 1], [0, 1, 0, 1, 1])
    """
    import numpy as np

    costs, changes = np.asarray(costs), np.asarray(changes)
    if not len(costs):
        return []
    total, origins = costs[0], []
    for step in range(1, len(costs)):
        if changes.ndim:
            ways = total[:, None] + (changes if changes.ndim == 2 else changes[step - 1])
            origin, total = ways.argmin(axis=0), ways.min(axis=0)
        else:
            changed = total.min() + changes
            origin = np.where(total <= changed, np.arange(len(total)), total.argmin())
            total = np.minimum(total, changed)
        origins.append(origin)
        total = total + costs[step]
    path = [int(total.argmin())]
    for origin in reversed(origins):
        path.append(int(origin[path[-1]]))
    return path[::-1]
