"""Fitting the profile to an analyst's own finished analyses. It needs numpy alone."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from cesura import CesuraError, report_progress
from cesura_analyses.harmony.decisions import Decisions
from cesura_analyses.harmony.finished_analyses import Finished, Learned, finished_analyses
from cesura_analyses.harmony.frames import Array, Frames
from cesura_analyses.harmony.learned import ranker
from cesura_analyses.harmony.learned.beliefs import Beliefs
from cesura_analyses.harmony.learned.decoder import answers_of
from cesura_analyses.harmony.learned.features import features
from cesura_analyses.harmony.learned.habits import habits_of, leaning
from cesura_analyses.harmony.learned.layers import Weights
from cesura_analyses.harmony.learned.lessons import turns
from cesura_analyses.harmony.learned.network import Ensemble, shipped_ensemble
from cesura_analyses.harmony.learned.profile import Profile, keep_followers
from cesura_analyses.harmony.learned.ranker import Lessons
from cesura_analyses.harmony.learned.threads import one_thread
from cesura_analyses.harmony.speller import Speller

# Each rate is tried on all but the last quarter of the lessons, and judged on that quarter.
_RATES, _PASSES, _FEWEST_LESSONS = (1e-3, 4e-3), 6, 20
_FEWEST_STEPS = 60


class _Piece(NamedTuple):
    beliefs: Beliefs
    ensemble: Ensemble
    answers: Array
    profile: Profile
    labels: int


def learn_from(paths: Sequence[Path], noncommercial: bool = True) -> Learned:
    """Add those pieces' habits to the profile, and replace its followers."""
    passed_over: list[str] = []
    with one_thread():
        heard = (_heard(each, noncommercial) for each in finished_analyses(paths, passed_over))
        pieces = [piece for piece in heard if piece.labels]
        if not pieces:
            where = ", ".join(map(str, paths))
            raise CesuraError(" ".join([f"No finished harmony is in {where}.", *passed_over[:1]]))
        for piece in pieces:
            piece.profile.record(habits_of(piece.beliefs, piece.answers))
        labels, keys = _lessons(pieces)
        ensemble = pieces[0].ensemble
        networks = [
            each._replace(
                next_label=_fitted(each.next_label, labels), next_key=_fitted(each.next_key, keys)
            )
            for each in ensemble.networks
        ]
    keep_followers(ensemble._replace(networks=networks))
    return Learned(len(pieces), sum(piece.labels for piece in pieces), passed_over)


def _heard(finished: Finished, noncommercial: bool) -> _Piece:
    frames = Frames(finished.music)
    ensemble, evidence = shipped_ensemble(frames, noncommercial), features(frames)
    beliefs = Beliefs(frames, evidence, ensemble.hear(evidence, frames), ensemble.tuning)
    decisions = Decisions(frames, Speller(frames)).of(finished.segments)
    answers, named = answers_of(decisions, frames.count), sum(d.chord >= 0 for d in decisions)
    # Chord symbols come without keys.
    answers = np.where((answers < 0) & (answers[:, :1] >= 0), beliefs.proposed[0], answers)
    return _Piece(beliefs, ensemble, answers, Profile(frames), named)


def _lessons(pieces: list[_Piece]) -> tuple[list[Lessons], list[Lessons]]:
    random, labels, keys = np.random.default_rng(0), [], []
    for number, piece in enumerate(pieces):
        report_progress(number, len(pieces))
        beliefs = leaning(piece.beliefs, piece.profile.elsewhere())
        for turn in turns(beliefs, piece.answers, random):
            labels.append(turn.labels)
            keys += [turn.keys] if turn.keys else []
    return labels, keys


def _fitted(start: Weights, many: list[Lessons]) -> Weights:
    """The weights stay as they are unless changing them helps on lessons that were kept back."""
    if sum(len(each.answers) for each in many) < _FEWEST_LESSONS:
        return start
    lessons = Lessons.joined(many).thinned()
    rows = np.arange(len(lessons.answers))
    taught, kept_back = (lessons.only(part) for part in np.split(rows, [3 * len(rows) // 4]))

    def trained(on: Lessons, rate: float) -> Weights:
        return ranker.trained(start, on, _PASSES, rate, _FEWEST_STEPS) if rate else start

    rate = min((0, *_RATES), key=lambda rate: ranker.loss(trained(taught, rate), kept_back))
    return trained(lessons, rate)
