"""Carrying the analyst's corrections to the distant repeats of a passage, at any pitch."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from cesura_analyses.harmony.frames import Array
from cesura_analyses.harmony.learned.beliefs import KEY, Beliefs, decided_frames
from cesura_analyses.harmony.learned.likeness import REACH, Likeness, transposed

# A key is carried only to a repeat that is this long, or the keys would flicker.
_SHORTEST_KEY_BARS = 2


class Echoes:
    def __init__(self, beliefs: Beliefs, likeness: Likeness) -> None:
        self._beliefs, self._likeness = beliefs, likeness
        self._repeats: dict[int, Array] = {}

    def sources(self, answers: Array) -> Array:
        """For each frame, the last decided frame that it repeats, or -1.

        Only decisions against the model count, and those that have since overruled them.
        """
        sources, decided = np.full(len(answers), -1), decided_frames(answers)
        chosen = (answers[decided] != self._beliefs.proposed[0][decided]).any(axis=1)
        for _ in range(2):
            if not len(frames := decided[chosen]):
                break
            repeats = self.repeats(frames.tolist())
            sources[np.concatenate(repeats)] = frames.repeat([len(each) for each in repeats])
            chosen |= sources[decided] >= 0
        return sources

    def labels(self, answers: Array, sources: Array) -> Array:
        """The model's own labels, but for those of the frames that have a source."""
        own, time = self._beliefs.proposed[0], self._beliefs.frames
        labels, echoing = own.copy(), np.flatnonzero(sources >= 0)
        if len(echoing):
            labels[echoing] = transposed(
                answers[sources[echoing]], self.shifts(echoing, sources[echoing])
            )
            runs = np.cumsum(np.diff(echoing, prepend=0) > 1)
            bars = np.bincount(runs, time.length[echoing] / time.bar[echoing])
            short = echoing[bars[runs] < _SHORTEST_KEY_BARS]
            labels[short, KEY] = own[short, KEY]
        return labels

    def shifts(self, frames: Array, sources: Array) -> Array:
        anchor = self._likeness.passage.anchor
        return np.asarray(anchor[frames] - anchor[sources])

    def repeats(self, frames: Sequence[int]) -> list[Array]:
        vectors = self._likeness.passage.vectors
        unknown = np.array([frame for frame in frames if frame not in self._repeats], int)
        for block in np.split(unknown, np.flatnonzero(np.diff(unknown // 256)) + 1):
            if len(block):
                start = max(block[0] - REACH, 0)
                cosines = vectors[block] @ vectors[start : block[-1] + REACH].T
                for frame, alike in zip(
                    block.tolist(), cosines > self._beliefs.tuning.echo, strict=True
                ):
                    self._repeats[frame] = start + np.flatnonzero(alike)
        return [self._repeats[frame] for frame in frames]
