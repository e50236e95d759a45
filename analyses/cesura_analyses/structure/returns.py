"""Where music comes back, in any key or mode.

Each beat is described by the rhythm and the steps of its outer voices, and by the interval between
them. Two passages are as alike as their beats are on average, from 0 to 1.
"""

from __future__ import annotations

from functools import cache, cached_property, lru_cache
from typing import Any

import numpy as np

from cesura import report_progress
from cesura_analyses.structure.surface import EPSILON, Array, Surface

SAME = 0.8
"""Passages that are at least this alike are the same music."""
SIMILAR = 0.65
"""From here up, one passage is a variant of the other."""
CARRIED = 0.9
"""The confidence that is stated for a decision where its music returns."""
_BINS = 251
_BLOCK, _KEPT = 256, 1024


class Returns:
    def __init__(self, surface: Surface) -> None:
        self.surface, self.count = surface, len(surface.beats)
        self.beats_in_bar = max(round(float(np.median(surface.bar / surface.beat))), 1)
        beat = self.beat_at(surface.time)
        place = np.round(12 * (surface.time - surface.beats[beat]) / surface.beat).astype(int)
        everywhere = np.ones(surface.count, bool)
        traits = (
            (surface.top_moves, _steps(surface.top_step), 1.0),
            (surface.bass_moves, _steps(surface.bass_step), 0.6),
            (everywhere, (surface.top_step - surface.bass_step) % 7, 0.6),
            (surface.top_moves, np.round(4 * surface.top_length).astype(int), 0.6),
        )
        vectors = np.zeros((self.count, _BINS + 1), np.float32)
        for kind, (where, value, weight) in enumerate(traits):
            bins = (17 * place + 59 * kind + value * (2 * kind + 1)) % _BINS
            np.add.at(vectors, (beat[where], bins[where]), weight)
        vectors[~vectors.any(1), _BINS] = 1
        self._likeness = lru_cache(_KEPT)(self._compared)
        self._similar = cache(lambda *beats: np.flatnonzero(self._compared(*beats) >= SIMILAR))
        self._vectors = vectors / np.linalg.norm(vectors, axis=1, keepdims=True)
        self._bins = np.ascontiguousarray(self._vectors.T)

    def beat_at(self, times: Any) -> Any:
        return np.maximum(np.searchsorted(self.surface.beats, np.add(times, EPSILON)) - 1, 0)

    def likeness(self, start: float, end: float) -> Array:
        """For each beat, how like that passage the one is that begins there."""
        return self._likeness(*self._beats_of(start, end))

    def similar(self, start: float, end: float) -> Array:
        """The beats at which that passage or a variant of it begins."""
        return self._similar(*self._beats_of(start, end))

    def _beats_of(self, start: float, end: float) -> tuple[int, int]:
        first, last = self.beat_at([start, end - 2 * EPSILON]).tolist()
        return first, max(last + 1 - first, 1)

    def _compared(self, first: int, length: int) -> Array:
        report_progress(0, 0)
        total = np.zeros(self.count, np.float32)
        for step, vector in enumerate(self._vectors[first : first + length]):
            bins = np.flatnonzero(vector)  # They are few.
            total[: self.count - step] += np.einsum("i,ij", vector[bins], self._bins[bins, step:])
        return total / length

    def near(self, likeness: Array, times: Any, reach: int) -> Array:
        """The greatest likeness within so many beats of a time, or of each of several."""
        beats = np.add.outer(self.beat_at(times), np.arange(-reach, reach + 1))
        return np.asarray(likeness[beats.clip(0, self.count - 1)].max(axis=-1), float)

    def shifts(self, start: float, end: float) -> list[float]:
        """How much later, or earlier, the same music stands again."""
        start, end = max(start, 0.0), min(end, self.surface.end)
        likeness, beats = self.likeness(start, end), self.surface.beats
        own, found = float(beats[self.beat_at(start)]), [0.0]
        for beat in sorted(np.flatnonzero(likeness >= SAME), key=lambda beat: -likeness[beat]):
            shift = float(beats[beat]) - own
            if all(abs(shift - other) > (end - start) / 2 for other in found):
                found.append(shift)
        return found[1:]

    @cached_property
    def evidence(self) -> Array:
        """For each beat, signs that a repetition begins or ends there."""
        bar = self.beats_in_bar
        width = min(max(2 * bar, 6), 12)
        padded = np.pad(self._vectors, ((width, width), (0, 0)))
        blocks = range(0, self.count, _BLOCK)
        return np.concatenate([self._evidence_from(first, padded, width) for first in blocks])

    def _evidence_from(self, first: int, padded: Array, width: int) -> Array:
        """In blocks, since all pairs of beats of a long score would not fit in memory."""
        count, bar = self.count, self.beats_in_bar
        report_progress(first, count)
        rows = np.arange(first, min(first + _BLOCK, count))
        pairs = padded[first : rows[-1] + 1 + 2 * width] @ padded.T
        runs = np.zeros((len(rows) + width, count + width), np.float32)
        for k in range(width):
            runs += pairs[k : k + len(rows) + width, k : k + count + width]
        runs /= width
        ahead, behind = runs[width:, width:], runs[:-width, :-width]
        lag = np.arange(count) - rows[:, None]
        columns = []
        for side in (lag <= -2 * bar, lag >= 2 * bar):
            after, before = ahead * side, behind * side
            columns += [each.max(1) for each in (after, before, after - before, before - after)]
        openings = np.minimum(self.beat_at(self.surface.signs), count - 1)
        columns += [ahead[:, 0], ahead[:, openings].max(1)]
        for bars in (-8, -4, -2, -1, 1, 2, 4, 8):
            other = rows + bars * bar
            is_inside, at = (other >= 0) & (other < count), (rows - first, other % count)
            columns += [ahead[at] * is_inside, (ahead[at] - behind[at]) * is_inside]
        return np.stack(columns, 1)


def _steps(line: Array) -> Array:
    return np.asarray((np.diff(line, prepend=line[0]) + 3) % 7)


@lru_cache(maxsize=2)
def returns_of(surface: Surface) -> Returns:
    return Returns(surface)
