"""A small network that scores a few candidates. It is trained with numpy alone."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cesura import report_progress
from cesura_analyses.harmony.frames import Array
from cesura_analyses.harmony.learned.layers import Weights

_WIDTHS, _BATCH, _DECAY = (64, 32), 192, 0.05
# The score of "none of these", before anything is learned.
_NONE = -4.0
_BEYOND_DOUBT, _THINNING = 0.96, 4


class Choices(NamedTuple):
    """For each question: the features of `each` candidate, those `shared` by them, and the score
    that each starts from, which is minus infinity for one that is ruled out."""

    each: Array
    shared: Array
    prior: Array


class Lessons(NamedTuple):
    """Choices with the right `answers`, -1 for none of the candidates, and how much each counts."""

    choices: Choices
    answers: Array
    weights: Array

    @classmethod
    def joined(cls, many: list[Lessons]) -> Lessons:
        choices, answers, weights = zip(*many, strict=True)
        columns = (np.concatenate(c, dtype=np.float16) for c in zip(*choices, strict=True))
        return cls(Choices(*columns), np.concatenate(answers), np.concatenate(weights))

    def only(self, rows: Array) -> Lessons:
        choices = Choices(*(column[rows].astype(np.float32) for column in self.choices))
        return Lessons(choices, self.answers[rows], self.weights[rows])

    def thinned(self) -> Lessons:
        """Of the questions that the prior answers beyond doubt, a few stand for all."""
        prior, rows = self.choices.prior.astype(np.float32), np.arange(len(self.answers))
        plain = (self.answers >= 0) & (prior[rows, self.answers] > np.log(_BEYOND_DOUBT))
        kept = ~plain | (rows % _THINNING == 0)
        weights = np.where(plain, _THINNING * self.weights, self.weights)
        choices = Choices(*(column[kept] for column in self.choices))
        return Lessons(choices, self.answers[kept], weights[kept])


def scores(weights: Weights, choices: Choices) -> Array:
    """Log odds by question and candidate. A last column is for none of them."""
    return _forward(weights, choices)[0]


def chances(scored: Array) -> Array:
    odds = np.exp(np.maximum(scored - scored.max(axis=1, keepdims=True), -30))
    return np.asarray(odds / odds.sum(axis=1, keepdims=True))


def untrained(sample: Choices) -> Weights:
    """Weights that leave the prior as it is."""
    random, (wide, narrow) = np.random.default_rng(0), _WIDTHS
    each, shared = sample.each.shape[2], sample.shared.shape[1]
    weights = {
        "each": random.normal(0, each**-0.5, (each, wide)),
        "shared": random.normal(0, 0.5 * shared**-0.5, (shared, wide)),
        "bias": np.zeros(wide),
        "middle": random.normal(0, wide**-0.5, (wide, narrow)),
        "middle_bias": np.zeros(narrow),
        "out": np.zeros(narrow),
        "direct": np.zeros(each),
        "none": np.zeros(shared),
    }
    return {name: array.astype(np.float32) for name, array in weights.items()}


def trained(
    start: Weights, lessons: Lessons, passes: float, rate: float, fewest_steps: int = 1
) -> Weights:
    """Adam, with a falling rate, and a pull back to `start`."""
    weights = {name: array.copy() for name, array in start.items()}
    means, squares = ({n: np.zeros_like(a) for n, a in start.items()} for _ in range(2))
    steps = max(round(passes * len(lessons.answers) / _BATCH), fewest_steps)
    for step, rows in zip(range(1, steps + 1), _batches(len(lessons.answers)), strict=False):
        report_progress(step, steps)
        pace = rate * min(step / 20, 1.02 - step / steps)
        for name, gradient in gradients(weights, lessons.only(rows)).items():
            means[name] += 0.1 * (gradient - means[name])
            squares[name] += max(0.01, 1 / step) * (gradient**2 - squares[name])
            pull = _DECAY * (weights[name] - start[name])
            weights[name] -= pace * (means[name] / (np.sqrt(squares[name]) + 1e-7) + pull)
    return weights


def loss(weights: Weights, lessons: Lessons) -> float:
    """The mean cross-entropy."""
    right = chances(scores(weights, lessons.choices))[range(len(lessons.answers)), lessons.answers]
    return float(np.mean(-np.log(right) * lessons.weights))


def gradients(weights: Weights, lessons: Lessons) -> dict[str, Array]:
    """Those of the loss."""
    each, shared, _ = lessons.choices
    scored, wide, narrow = _forward(weights, lessons.choices)
    error = chances(scored)
    error[np.arange(len(error)), lessons.answers] -= 1
    error *= lessons.weights[:, None] / len(error)
    of_each, each = error[:, :-1].ravel(), each.reshape(len(wide), -1)
    at_narrow = of_each[:, None] * weights["out"] * (narrow > 0)
    at_wide = at_narrow @ weights["middle"].T * (wide > 0)
    by_question = at_wide.reshape(len(shared), -1, wide.shape[1]).sum(axis=1)
    return {
        "each": each.T @ at_wide,
        "shared": shared.T @ by_question,
        "bias": by_question.sum(axis=0),
        "middle": wide.T @ at_narrow,
        "middle_bias": at_narrow.sum(axis=0),
        "out": of_each @ narrow,
        "direct": of_each @ each,
        "none": error[:, -1] @ shared,
    }


def _forward(weights: Weights, choices: Choices) -> tuple[Array, Array, Array]:
    each = choices.each.reshape(-1, choices.each.shape[2])
    wide = each @ weights["each"]
    by_question = wide.reshape(*choices.prior.shape, -1)
    by_question += (choices.shared @ weights["shared"] + weights["bias"])[:, None]
    np.maximum(wide, 0, out=wide)
    narrow = np.maximum(wide @ weights["middle"] + weights["middle_bias"], 0)
    added = (narrow @ weights["out"] + each @ weights["direct"]).reshape(choices.prior.shape)
    none = _NONE + choices.shared @ weights["none"]
    return np.column_stack([choices.prior + added, none]), wide, narrow


def _batches(count: int) -> Iterator[Array]:
    random = np.random.default_rng(0)
    while True:
        yield from np.array_split(random.permutation(count), -(-count // _BATCH))
