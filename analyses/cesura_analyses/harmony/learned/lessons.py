"""What a finished analysis teaches the follower: each choice, as it stood when it was made."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from cesura_analyses.harmony.frames import Array
from cesura_analyses.harmony.learned.beliefs import KEY, Beliefs
from cesura_analyses.harmony.learned.choices import Situation, key_choices, label_choices
from cesura_analyses.harmony.learned.follower import Frontier, situation
from cesura_analyses.harmony.learned.likeness import Likeness
from cesura_analyses.harmony.learned.precedents import Precedents
from cesura_analyses.harmony.learned.ranker import Choices, Lessons

# How often the analyst is taken to stop after a label that the model had wrong, after one that
# it had right, and at any other frame, as when a segment is split to no purpose.
_STOPS_IF_WRONG, _STOPS_IF_RIGHT, _STOPS_WITHIN = 0.5, 0.06, 0.002


class Turn(NamedTuple):
    """The choices between one correction and the next, with the frames that they are about."""

    frames: Array
    labels: Lessons
    key_frames: Array
    keys: Lessons | None


def turns(beliefs: Beliefs, truth: Array, random: np.random.Generator) -> Iterator[Turn]:
    """`truth` has the analyst's label for each frame, or -1."""
    likeness, answers = Likeness(beliefs), np.full_like(truth, -1)
    for first, last in pairwise([*_stops(beliefs, truth, random), len(truth)]):
        answers[:first] = truth[:first]
        now = situation(answers, Frontier(first, set_end=True), truth[first:last])
        rows = np.flatnonzero((now.before.min(axis=1) >= 0) & (truth[first:last].min(axis=1) >= 0))
        if len(rows):
            past = Precedents(beliefs, likeness, answers, first, last)
            yield _turn(beliefs, past, now.only(rows), truth[first + rows])


def _turn(beliefs: Beliefs, past: Precedents, now: Situation, truth: Array) -> Turn:
    labels, choices = label_choices(beliefs, past, now)
    of_labels = _lessons(choices, (labels == truth[:, None])[..., :KEY].all(axis=2))
    new = np.flatnonzero((truth != now.before).any(axis=1) | now.cut)
    if not len(new):
        return Turn(now.frames, of_labels, new, None)
    keys, choices = key_choices(beliefs, past, now.only(new), truth[new])
    return Turn(now.frames, of_labels, now.frames[new], _lessons(choices, keys == truth[new, KEY:]))


def _lessons(choices: Choices, right: Array) -> Lessons:
    answers = np.where(right.any(axis=1), right.argmax(axis=1), -1)
    return Lessons(choices, answers, np.ones(len(answers), np.float32))


def _stops(beliefs: Beliefs, truth: Array, random: np.random.Generator) -> list[int]:
    firsts = np.flatnonzero(np.diff(truth, axis=0, prepend=-2).any(axis=1))
    wrong = np.add.reduceat((truth != beliefs.proposed[0])[:, :KEY].any(axis=1), firsts)[:-1] > 0
    odds = np.full(len(truth), _STOPS_WITHIN)
    odds[firsts[1:]] = np.where(wrong, _STOPS_IF_WRONG, _STOPS_IF_RIGHT)
    odds[0], odds[firsts[1:2]] = 0, 1
    return list(np.flatnonzero(random.random(len(truth)) < odds).tolist())
