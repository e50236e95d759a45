"""Choosing the constants of decoding and calibration, on pieces that the networks have not seen."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from examples import Example, widened

from cesura_analyses.harmony.frames import Array
from cesura_analyses.harmony.learned.beliefs import CHORD, KEY, Beliefs
from cesura_analyses.harmony.learned.echoes import Echoes
from cesura_analyses.harmony.learned.likeness import Likeness
from cesura_analyses.harmony.learned.network import Ensemble, Tuning

START = Tuning(chain=0.7, alone=0.15, key_chain=0.7, key_alone=0.05)
# The number of labels at the other levels of detail, against the usual one.
_LABEL_SHARES = {"structural": 0.6, "fine": 1.25}
# The slowest searches make do with pieces of up to so many frames.
_SHORT = 450


class Case(NamedTuple):
    """The model's beliefs about a piece, and the published label of each frame."""

    beliefs: Beliefs
    truth: Array

    @classmethod
    def of(cls, example: Example, ensemble: Ensemble) -> Case:
        frames, evidence = example.frames, widened(example.features)
        assert frames
        heard = ensemble.hear(evidence, frames)
        return cls(Beliefs(frames, evidence, heard, ensemble.tuning), example.targets[:, : KEY + 1])

    @property
    def time(self) -> Array:
        return np.asarray(self.beliefs.frames.length * (self.truth[:, CHORD] >= 0))

    def retuned(self, tuning: Tuning, rhythm: float = 0.0) -> Case:
        old = self.beliefs
        new = Beliefs(old.frames, old.evidence, old.heard, tuning, rhythm=rhythm)
        for chain, constants in (("chords", slice(0, 3)), ("keys", slice(3, 6))):
            if chain in vars(old) and not rhythm and old.tuning[constants] == tuning[constants]:
                vars(new)[chain] = vars(old)[chain]
        return Case(new, self.truth)


Measure = Callable[[Case], Array]


def chord_likelihood(case: Case) -> Array:
    chances = case.beliefs.chords.chances
    return np.asarray(np.log(chances[np.arange(len(chances)), case.truth[:, CHORD]] + 1e-2))


def key_likelihood(case: Case) -> Array:
    beliefs = case.beliefs
    return np.asarray(np.log(beliefs.keys.chances[beliefs.stretch, case.truth[:, KEY]] + 1e-2))


def right_label(case: Case) -> Array:
    return np.asarray((case.beliefs.proposed[0] == case.truth)[:, :KEY].all(axis=1))


def calibration(case: Case) -> Array:
    chances = case.beliefs.proposed[1]
    return np.asarray(np.log(np.where(right_label(case), chances, 1 - chances) + 1e-3))


def mean(measure: Measure, cases: Sequence[Case]) -> float:
    return float(sum(measure(c) @ c.time for c in cases) / sum(c.time.sum() for c in cases))


def climb(merit: Callable[[float], float], value: float, step: float) -> float:
    """Go up, or else down, for as long as it gets better."""
    best = merit(value)
    for direction in (step, -step):
        start = value
        while (better := merit(value + direction)) > best:
            best, value = better, value + direction
        if value != start:
            break
    return round(value, 3)


def chosen(tuning: Tuning, cases: list[Case], measure: Measure, **steps: float) -> Tuning:
    """Those constants, one after another, at the values that do best by the measure."""

    def merit(start: Tuning, name: str, value: float) -> float:
        return mean(measure, [case.retuned(start._replace(**{name: value})) for case in cases])

    for name, step in steps.items():
        value = climb(partial(merit, tuning, name), getattr(tuning, name), step)
        tuning = tuning._replace(**{name: value})
    return tuning


def tuned(cases: list[Case]) -> Tuning:
    short = [case for case in cases if len(case.truth) <= _SHORT]
    tuning = chosen(START, short, chord_likelihood, chain=0.1, alone=0.1, change=0.4)
    tuning = chosen(tuning, cases, key_likelihood, key_chain=0.1, key_alone=0.04, key_change=0.5)
    cases = [case.retuned(tuning) for case in cases]
    mean(right_label, cases)  # Solves the chains, once for all that follows.
    tuning = chosen(tuning, cases, right_label, cut=0.5)
    tuning = chosen(tuning, cases, calibration, chord_sharpness=0.1, bass_sharpness=0.1)
    leans = {name: _lean(short[::3], tuning, share) for name, share in _LABEL_SHARES.items()}
    return _with_echo([case.retuned(tuning) for case in cases], tuning._replace(**leans))


def _lean(cases: list[Case], tuning: Tuning, share: float) -> float:
    def labels(lean: float) -> int:
        return sum(len(case.retuned(tuning, lean).beliefs.firsts) for case in cases)

    wanted = share * labels(0)
    return climb(lambda lean: -abs(labels(lean) - wanted), 3.0 if share > 1 else -4.0, 0.5)


def _with_echo(cases: list[Case], tuning: Tuning) -> Tuning:
    """The likeness at which copying from the first half of a piece mends most of the second."""
    outcomes = {likeness: np.zeros(3) for likeness in (0.8, 0.85, 0.9, 0.93, 0.96, 0.98)}
    for case in cases:
        half, alike = len(case.truth) // 2, Likeness(case.beliefs)
        answers, own = case.truth.copy(), case.beliefs.proposed[0]
        answers[half:] = -1
        for likeness, outcome in outcomes.items():
            case.beliefs.tuning = tuning._replace(echo=likeness)
            echoes = Echoes(case.beliefs, alike)
            labels = echoes.labels(answers, echoes.sources(answers))
            moved = (labels != own)[:, :KEY].any(axis=1) * case.time
            mended = (labels == case.truth)[:, :KEY].all(axis=1)
            outcome += [(moved * each)[half:].sum() for each in (mended, right_label(case), 1)]
    # Spoiling a label is taken to be twice as bad as mending one is good.
    echo = max(outcomes, key=lambda likeness: outcomes[likeness] @ (1, -2, 0))
    return tuning._replace(echo=echo, echo_chance=round(outcomes[echo][0] / outcomes[echo][2], 2))
