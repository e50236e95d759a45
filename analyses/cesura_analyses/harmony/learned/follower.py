"""Going on from the analyst's last decision, label by label, as they would."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cesura_analyses.harmony.frames import Array
from cesura_analyses.harmony.learned import ranker
from cesura_analyses.harmony.learned.beliefs import KEY, Beliefs
from cesura_analyses.harmony.learned.choices import Situation, key_choices, label_choices
from cesura_analyses.harmony.learned.likeness import Likeness
from cesura_analyses.harmony.learned.network import Ensemble
from cesura_analyses.harmony.learned.precedents import Precedents

# The follower goes on for about so many labels, within these numbers of frames.
_LABELS, _FEWEST_FRAMES, _MOST_FRAMES = 14, 32, 144
_LOOKING_BACK, _MOST_ATTEMPTS, _LEFT = 384, 6, 0.1
ALWAYS = 100.0
"""A bonus for changing with which the first candidate is never the best."""


class Frontier(NamedTuple):
    """The first undecided frame, and whether the analyst set the end and the key before it."""

    frame: int
    set_end: bool = False
    set_key: bool = False


class Walk(NamedTuple):
    """For each frame from `first` on: its label, and the candidates with their probabilities."""

    first: int
    labels: Array
    candidates: Array
    chances: Array

    @property
    def last(self) -> int:
        return self.first + len(self.labels)

    def confidences(self) -> Array:
        chosen = (self.candidates == self.labels[:, None])[..., :KEY].all(axis=2)
        return np.asarray((self.chances * chosen).sum(axis=1))


def situation(answers: Array, frontier: Frontier, labels: Array) -> Situation:
    """What is known at each frame from the frontier on, if they get these `labels`."""
    first = frontier.frame
    start = max(first - _LOOKING_BACK, 0)
    path = np.concatenate([answers[start:first], labels[:-1]])
    new = np.diff(path, axis=0, prepend=path[:1]) != 0
    chord_since, key_since = (
        start + np.maximum.accumulate(np.arange(len(path)) * each)[-len(labels) :]
        for each in (new[:, :KEY].any(axis=1), new[:, KEY])
    )
    frames = first + np.arange(len(labels))
    return Situation(
        frames, path[-len(labels) :], chord_since, key_since, (frames == first) & frontier.set_end
    )


class Follower:
    """Each label depends on the one before it. All frames are judged at once, on a guess at their
    predecessors, and again where that guess turns out wrong."""

    def __init__(
        self, beliefs: Beliefs, likeness: Likeness, ensemble: Ensemble, lean: float
    ) -> None:
        self._beliefs, self._likeness, self._ensemble = beliefs, likeness, ensemble
        self._change = beliefs.tuning.next_change + lean
        # Published analysts are not always consistent, but a user expects a correction to carry.
        self._echo_odds = np.log(beliefs.tuning.echo_chance / (1 - beliefs.tuning.echo_chance))

    def horizon(self, first: int) -> int:
        """The frame at which a walk from `first` ends."""
        firsts, count = self._beliefs.firsts, self._beliefs.frames.count
        by_labels = max(
            firsts.searchsorted(first) + _LABELS, firsts.searchsorted(first + _FEWEST_FRAMES)
        )
        last = int(firsts[by_labels]) if by_labels < len(firsts) else count
        return min(last, first + _MOST_FRAMES)

    def walk(self, answers: Array, taught: Array, frontier: Frontier, echoed: Array) -> Walk:
        """`taught` are those of the `answers` that may serve as precedents. `echoed` has a row for
        each frame of the walk: the correction of a passage that it repeats, or -1."""
        first, before = frontier.frame, answers[frontier.frame - 1]
        last = first + len(echoed)
        past = Precedents(self._beliefs, self._likeness, taught, first, last)
        labels = self._beliefs.proposed[0][first:last].copy()
        labels[:, KEY] = before[KEY]
        # `news` has -1 for what goes on, and for each new label the likeliest other key.
        news, judged = np.full_like(labels, -1), np.full((len(labels), 4), -1)
        stays, modulates = np.ones(len(labels)), np.zeros(len(labels), bool)
        for attempt in range(_MOST_ATTEMPTS):
            now = situation(answers, frontier, labels)
            known = np.column_stack([now.before, now.label_since])
            if not len(rows := np.flatnonzero((known != judged).any(axis=1))):
                break
            judged, now = known, now.only(rows)
            offered, odds, ranks = self._next_labels(past, now, echoed[rows])
            if not attempt:
                candidates, chances = offered, odds
            candidates[rows], chances[rows], news[rows] = offered, odds, -1
            if len(new := np.flatnonzero((ranks > 0) | now.cut)):
                at, chosen = rows[new], offered[new, ranks[new]]
                news[at, :KEY] = chosen[:, :KEY]
                news[at, KEY], stays[at], modulates[at] = self._next_keys(
                    past, now.only(new), chosen
                )
            keys = _modulations(news[:, KEY], stays, modulates, frontier.set_key)
            labels = _held(before, np.column_stack([news[:, :KEY], keys]))
        return Walk(first, labels, candidates, chances)

    def _next_labels(
        self, past: Precedents, now: Situation, echoed: Array
    ) -> tuple[Array, Array, Array]:
        candidates, choices = label_choices(self._beliefs, past, now)
        ensemble = self._ensemble
        scores = ensemble.mean([ranker.scores(n.next_label, choices) for n in ensemble.networks])
        is_echo = (candidates == echoed[:, None])[..., :KEY].all(axis=2)
        scores[:, :-1] += self._echo_odds * is_echo
        chances = ranker.chances(self._beliefs.tuning.next_sharpness * scores)[:, :-1]
        return candidates, chances, best(scores, self._change)

    def _next_keys(self, past: Precedents, now: Situation, labels: Array) -> tuple[Array, ...]:
        """The likeliest other key, the chance that the old one goes on, and whether it ends."""
        keys, choices = key_choices(self._beliefs, past, now, labels)
        ensemble = self._ensemble
        scores = ensemble.mean([ranker.scores(n.next_key, choices) for n in ensemble.networks])
        others = keys[np.arange(len(keys)), best(scores, ALWAYS)]
        ranks = best(scores, self._beliefs.tuning.next_key_change)
        return others, ranker.chances(scores)[:, 0], ranks > 0


def _modulations(others: Array, stays: Array, modulates: Array, just_stated: bool) -> Array:
    """The keys that begin, and -1 elsewhere.

    A key also ends once it has almost surely been left, though no one chord is the likely place.
    """
    keys, lasting = np.full_like(others, -1), 1.0
    for frame in np.flatnonzero(others >= 0)[int(just_stated) :]:
        lasting *= stays[frame]
        if modulates[frame] or lasting < _LEFT:
            keys[frame], lasting = others[frame], 1.0
    return keys


def best(scores: Array, change: float) -> Array:
    """The rank of the best candidate, when `change` is added to all but the first."""
    return np.asarray(
        (scores[:, :-1] + change * (np.arange(scores.shape[1] - 1) > 0)).argmax(axis=1)
    )


def _held(before: Array, news: Array) -> Array:
    """Each -1 becomes the last value above it."""
    table = np.vstack([before, news])
    rows = np.maximum.accumulate(np.arange(len(table))[:, None] * (table >= 0))
    return np.take_along_axis(table, rows, axis=0)[1:]
