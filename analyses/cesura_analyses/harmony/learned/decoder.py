"""From the model's beliefs and the analyst's decisions to a label for each frame."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cesura_analyses.harmony.decisions import Decision
from cesura_analyses.harmony.frames import Array
from cesura_analyses.harmony.learned.beliefs import BASS, CHORD, KEY, Beliefs
from cesura_analyses.harmony.learned.echoes import Echoes
from cesura_analyses.harmony.learned.follower import Follower, Frontier, Walk
from cesura_analyses.harmony.learned.likeness import Likeness
from cesura_analyses.harmony.learned.network import Ensemble


class Decoded(NamedTuple):
    """For every frame of the piece: its label, the probability of a label that begins there, and
    the decided frame that it repeats, or -1. `walk` is the part that the follower made."""

    labels: Array
    chances: Array
    sources: Array
    walk: Walk | None


_Followed = tuple[Sequence[Decision], Array, tuple[Frontier | None, Decoded] | None]


class Decoder:
    """Call `follow` with the decisions, then `decode`.

    The frames just after a decision are the follower's. The others have the model's own labels,
    or those of a corrected passage that they repeat.
    """

    def __init__(self, beliefs: Beliefs, ensemble: Ensemble, lean: float, learning: bool) -> None:
        self._beliefs, self._learning = beliefs, learning
        likeness = Likeness(beliefs)
        self._follower = Follower(beliefs, likeness, ensemble, lean)
        self.echoes = Echoes(beliefs, likeness)
        self.decisions: Sequence[Decision] = ()
        self.answers = np.full((beliefs.frames.count, 3), -1)
        self._decoded: tuple[Frontier | None, Decoded] | None = None
        self._before: _Followed = self.decisions, self.answers, None

    def follow(self, decisions: Sequence[Decision]) -> None:
        """The ones before are kept too: a corrected label's other readings are judged by them."""
        if decisions == self.decisions:
            return
        before, self._before = self._before, (self.decisions, self.answers, self._decoded)
        if decisions != before[0]:
            before = decisions, answers_of(decisions, self._beliefs.frames.count), None
        self.decisions, self.answers, self._decoded = before

    def decision_before(self, frame: int) -> Decision | None:
        """The last one that begins at that frame or earlier."""
        index = bisect_right(self.decisions, frame, key=lambda decision: decision.first)
        return self.decisions[index - 1] if index else None

    def decode(self, first: int) -> Decoded:
        """Valid from that frame up to the next decision."""
        frontier = self._frontier(first)
        if self._decoded is None or self._decoded[0] != frontier:
            self._decoded = frontier, self._decode(frontier)
        return self._decoded[1]

    def _frontier(self, frame: int) -> Frontier | None:
        before = self.decision_before(frame)
        if before is None or before.last >= len(self.answers):
            return None
        if self._follower.horizon(before.last) <= frame:
            return None
        # If the first two of I V I are merged, their end does not say that the chord changes.
        own = self._beliefs.proposed[0][before.last - 1 : before.last + 1, :KEY]
        was, comes = (own == (before.chord, before.bass)).all(axis=1)
        changes = before.set_end and not (comes and not was)
        return Frontier(before.last, bool(changes), before.set_key is not None)

    def _decode(self, frontier: Frontier | None) -> Decoded:
        own, chances = self._beliefs.proposed
        taught = self.answers if self._learning else np.full_like(self.answers, -1)
        sources = self.echoes.sources(taught)
        labels = self.echoes.labels(taught, sources)
        overruled = (labels[:, CHORD] != own[:, CHORD]) | (labels[:, BASS] != own[:, BASS])
        chances = np.where(overruled, self._beliefs.tuning.echo_chance, chances)
        if frontier is None:
            return Decoded(labels, chances, sources, None)
        # A decision may lack a chord or a key; the follower needs both to go on from.
        answers = np.where(self.answers < 0, own, self.answers)
        last = self._follower.horizon(frontier.frame)
        coming = slice(frontier.frame, last)
        echoed = np.where(overruled[coming, None], labels[coming], -1)
        walk = self._follower.walk(answers, taught, frontier, echoed)
        labels[walk.first : walk.last] = walk.labels
        chances[walk.first : walk.last] = walk.confidences()
        # The key in which the walk ends lasts until the model hears a modulation.
        later = own[walk.last - 1 :, KEY]
        lasting = np.append(later != later[0], True).argmax()
        labels[walk.last : walk.last - 1 + lasting, KEY] = walk.labels[-1, KEY]
        return Decoded(labels, chances, sources, walk)


def answers_of(decisions: Sequence[Decision], count: int) -> Array:
    """The decided label of each frame, with -1 for what is not known."""
    answers = np.full((count, 3), -1)
    if decisions:
        table = np.array([decision[:5] for decision in decisions])
        lengths = table[:, 1] - table[:, 0]
        frames = np.arange(lengths.sum()) + np.repeat(table[:, 1] - lengths.cumsum(), lengths)
        answers[frames] = np.repeat(table[:, 2:], lengths, axis=0)
    return answers
