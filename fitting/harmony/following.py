"""Fitting the follower, and choosing how readily it begins a new label or key."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from tuning import Case, climb

from cesura_analyses.harmony.frames import Array
from cesura_analyses.harmony.learned import ranker
from cesura_analyses.harmony.learned.follower import ALWAYS, best
from cesura_analyses.harmony.learned.layers import Weights
from cesura_analyses.harmony.learned.lessons import turns
from cesura_analyses.harmony.learned.network import Network
from cesura_analyses.harmony.learned.ranker import Lessons

_RATE = 4e-3


class Course(NamedTuple):
    """The lessons of many pieces, in order. `starts` are the rows of `labels` at which a published
    label begins; `keys` has a row for each."""

    labels: Lessons
    keys: Lessons
    starts: Array

    @classmethod
    def of(cls, cases: Iterable[Case]) -> Course:
        random, labels, keys, starts = np.random.default_rng(0), [], [], []
        for case in cases:
            if made := list(turns(*case, random)):
                labels.append(Lessons.joined([turn.labels for turn in made]))
                keys.append(Lessons.joined([turn.keys for turn in made if turn.keys]))
                starts += [np.isin(turn.frames, turn.key_frames) for turn in made]
        return cls(
            Lessons.joined(labels), Lessons.joined(keys), np.flatnonzero(np.concatenate(starts))
        )


def slower(case: Case, parts: int) -> Case:
    """The piece as an analyst would have it who keeps to one chord in each part of a bar.

    The corpora have few such analysts, and the follower has to learn to notice one.
    """
    time = case.beliefs.frames
    part = np.floor(parts * time.offset / time.bar + 1e-3)
    begins = (np.diff(part, prepend=-1) != 0) | (np.diff(time.offset, prepend=0) <= 0)
    return case._replace(truth=case.truth[np.flatnonzero(begins)[begins.cumsum() - 1]])


def with_follower(network: Network, courses: list[Course], passes: float) -> Network:
    def fitted(start: Weights, many: list[Lessons]) -> Weights:
        lessons = Lessons.joined([each.thinned() for each in many])
        rate = _RATE / 3 if start else _RATE
        return ranker.trained(start or ranker.untrained(lessons.choices), lessons, passes, rate)

    return network._replace(
        next_label=fitted(network.next_label, [course.labels for course in courses]),
        next_key=fitted(network.next_key, [course.keys for course in courses]),
    )


def with_follower_tuned(network: Network, course: Course) -> Network:
    labels, keys = (
        _scores(network.next_label, course.labels),
        _scores(network.next_key, course.keys),
    )
    change = climb(lambda lean: -edits(course, labels, keys, lean, 0), 0, 0.25)
    key_change = climb(lambda lean: -edits(course, labels, keys, change, lean), 0, 0.25)
    scored, answers = labels[course.starts], course.labels.answers[course.starts]

    def likelihood(sharpness: float) -> float:
        return float(np.log(ranker.chances(sharpness * scored)[range(len(scored)), answers]).mean())

    print(f"about {100 * edits(course, labels, keys, change, key_change):.1f} edits per 100 labels")
    constants = {"next_change": change, "next_key_change": key_change}
    tuning = network.tuning._replace(**constants, next_sharpness=climb(likelihood, 1, 0.05))
    return network._replace(tuning=tuning)


def edits(course: Course, labels: Array, keys: Array, change: float, key_change: float) -> float:
    """The share of labels that are wrong, are cut short, or run into the next, under those scores.

    A correction tells where its label ends, so the next one is then known to be new.
    """
    starts, answers = course.starts, course.labels.answers
    chosen = best(labels, change)
    wrong = chosen != answers
    wrong[starts] = (best(labels[starts], ALWAYS) != answers[starts]) & (answers[starts] != 0)
    wrong[starts] |= best(keys, key_change) != course.keys.answers
    wrong[starts[1:] - 1] |= ((chosen == 0) & (answers != 0))[starts[1:]]
    return float(np.logical_or.reduceat(wrong, starts).mean())


def _scores(weights: Weights, lessons: Lessons) -> Array:
    """As they are before the analyst has told where a label ends."""
    parts = []
    for rows in np.array_split(np.arange(len(lessons.answers)), len(lessons.answers) // 500 + 1):
        choices = lessons.only(rows).choices
        choices.shared[:, 0] = 0
        parts.append(ranker.scores(weights, choices))
    return np.concatenate(parts)
