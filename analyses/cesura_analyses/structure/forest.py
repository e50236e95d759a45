"""Boosted trees, as fitting/structure/fit.py stores them, and the peaks that they find."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable, Mapping
from functools import cache
from importlib.resources import files

import numpy as np

from cesura import report_progress
from cesura_analyses.structure.surface import EPSILON, Array, Surface

_BLOCK = 64


@cache
def shipped() -> dict[str, Array]:
    """The non-commercial weights, and the constants that were chosen with them."""
    path = files("cesura_resources") / "structure" / "noncommercial.npz"
    with path.open("rb") as file, np.load(file) as stored:
        return dict(stored)


class Forest:
    """Each node has a `feature`, a `threshold` and two children; a leaf is its own child."""

    def __init__(self, weights: Mapping[str, Array], name: str) -> None:
        self._feature, self._children, self._roots = (
            weights[f"{name}.{part}"].astype(np.intp) for part in ("feature", "children", "roots")
        )
        self._threshold, self._value = weights[f"{name}.threshold"], weights[f"{name}.value"]
        self._depth = int(weights[f"{name}.depth"])
        self._cuts = cache(self._thresholds_of)
        self._last: tuple[Array, Array] | None = None

    def scores(self, rows: Array) -> Array:
        """A column for each class."""
        blocks = [np.zeros((0, self._roots.shape[1]))]
        for first in range(0, len(rows), _BLOCK):
            report_progress(first, len(rows))
            blocks.append(self._descend(rows[first : first + _BLOCK]))
        return np.concatenate(blocks)

    def scores_again(self, rows: Array) -> Array:
        """The same, at no cost for a row in which nothing has since crossed a threshold."""
        if (last := self._last) and last[0].shape == rows.shape:
            scores, differs = last[1].copy(), last[0] != rows
            crossed = np.zeros(len(rows), bool)
            for column in np.flatnonzero(differs.any(0)).tolist():
                at, cuts = np.flatnonzero(differs[:, column]), self._cuts(column)
                before, now = (cuts.searchsorted(each[at, column]) for each in (last[0], rows))
                crossed[at[before != now]] = True
            scores[crossed] = self.scores(rows[crossed])
        else:
            scores = self.scores(rows)
        self._last = rows, scores
        return scores

    def _thresholds_of(self, feature: int) -> Array:
        return np.unique(self._threshold[self._feature == feature])

    def _descend(self, rows: Array) -> Array:
        cells, starts = rows.ravel(), rows.shape[1] * np.arange(len(rows))[:, None, None]
        node = np.broadcast_to(self._roots, (len(rows), *self._roots.shape))
        for _ in range(self._depth):
            goes_right = cells[starts + self._feature[node]] > self._threshold[node]
            node = self._children[2 * node + goes_right]
        return np.asarray(self._value[node].sum(1))


def logistic(scores: Array) -> Array:
    return np.asarray(1 / (1 + np.exp(-scores)))


def pooled(surface: Surface, chances: Array) -> Array:
    """The chance of an event within a quarter of each moment, if that moment is its best place."""
    near = surface.time - 1, surface.time + 1 + 2 * EPSILON
    is_best = (chances > 0) & (chances >= surface.most(chances, *near))
    return np.where(is_best, np.minimum(surface.total(chances, *near), 0.99), chances / 2)


def calibrated(chances: Array, line: Array) -> Array:
    """`line` is a slope and an intercept for the log odds."""
    chances = np.clip(chances, 1e-6, 0.99)
    return logistic(np.polyval(line, np.log(chances / (1 - chances))))


def peaks(
    surface: Surface, chances: Array, least: float, apart: float, given: Iterable[int] = ()
) -> list[int]:
    """The likeliest moments that are `apart` bars from each other and from the `given` ones."""
    taken = sorted(surface.position[list(given)].tolist())
    found = []
    for moment in sorted(np.flatnonzero(chances >= least), key=lambda each: -chances[each]):
        place = float(surface.position[moment])
        index = bisect_left(taken, place)
        if all(
            abs(place - other) > apart - EPSILON for other in taken[max(index - 1, 0) : index + 1]
        ):
            taken.insert(index, place)
            found.append(int(moment))
    return sorted(found)
