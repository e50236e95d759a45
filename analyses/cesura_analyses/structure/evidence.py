"""What the fitted models are told about each moment. Changing it calls for fitting them again."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from cesura_analyses.structure.chords import DOMINANT, MAJOR, PROPOSED, Chords
from cesura_analyses.structure.returns import returns_of
from cesura_analyses.structure.surface import EPSILON, Array, Surface


def evidence(surface: Surface, chords: Chords) -> Array:
    """A row for each moment."""
    harmony = np.stack([*_harmony(surface, chords), *_voices(surface, chords)], 1)
    is_proposed = chords.standing[chords.of_moment, None] == PROPOSED
    return np.hstack([harmony, _without_harmony(surface), is_proposed], dtype=np.float32)


def distances(marks: Array, places: Array) -> tuple[Array, Array]:
    """From the last mark at or before each place, and to the next one. 99 where there is none."""
    edged = np.concatenate([[-np.inf], marks, [np.inf]])
    after = np.searchsorted(edged, places + EPSILON)
    return np.minimum(places - edged[after - 1], 99), np.minimum(edged[after] - places, 99)


@lru_cache(maxsize=2)
def _without_harmony(surface: Surface) -> Array:
    returns = returns_of(surface)
    beat, repeats = returns.beat_at(surface.time), returns.evidence
    soon = [np.minimum(beat + step, returns.count - 1) for step in (1, returns.beats_in_bar)]
    own = np.stack([*_metre(surface), *_rhythm(surface), *_texture(surface)], 1)
    return np.hstack([own, repeats[beat], *(repeats[at, :10] for at in soon)], dtype=np.float32)


def _metre(s: Surface) -> Iterator[Array]:
    yield from (s.strength, s.offset / s.bar, s.bar, s.beat, s.bar - s.offset)
    since, until = distances(s.position[s.at(s.signs)], s.position)
    left = s.position[-1] - s.position
    yield from (since, np.minimum(until, left), left, s.position, since % 1, since % 2, since % 4)
    yield from (since % 8, np.minimum(until, left) % 4, np.floor(s.position) % 2)
    yield np.abs((since + 2) % 4 - 2)
    yield np.abs((s.offset - s.offset[0] + s.bar / 2) % s.bar - s.bar / 2)
    for whole in (s.position[-1], s.count / (s.position[-1] + 2), s.voices.mean()):
        yield np.full(s.count, whole)


def _rhythm(s: Surface) -> Iterator[Array]:
    usual = s.end / s.count
    for values in (s.step / usual, s.silence / s.beat, s.top_length / usual, s.bass_length / usual):
        yield from (values, np.roll(values, 1))
        yield s.most(values, s.time - s.bar, s.time)
        yield s.most(values, s.time, s.time + s.bar)
    yield from (np.roll(s.step, -1) / usual, np.roll(s.step, 2) / usual, s.top_length / s.bar)
    yield from (s.top_moves, s.bass_moves)
    for moves in (s.top_moves, s.bass_moves):
        yield distances(s.time[moves], s.time - 2 * EPSILON)[0] / s.beat
        yield distances(s.time[moves], s.time)[1] / s.beat


def _texture(s: Surface) -> Iterator[Array]:
    yield from (s.attacks, s.voices, np.roll(s.voices, 1), np.roll(s.voices, -1))
    for line in (s.top, s.bass):
        yield from (line - np.roll(line, 1), np.roll(line, -1) - line, line - line.mean())
    for width in (s.beat, s.bar, 2 * s.bar):
        sides = (s.time - width, s.time), (s.time, s.time + width)
        before, after = (s.total(np.ones(s.count), *side) + EPSILON for side in sides)
        yield from (after / (before + 1), after / width * s.end / s.count)
        for values in (s.top, s.bass, s.voices, s.top_moves):
            yield s.total(values, *sides[1]) / after - s.total(values, *sides[0]) / before


def _harmony(s: Surface, c: Chords) -> Iterator[Array]:
    own = c.of_moment
    yield (s.time - c.start[own]) / s.beat
    yield (c.start[own] + c.length[own] - s.time) / s.bar
    for step in range(-3, 3):
        other = np.clip(own + step, 0, c.count - 1)
        yield _fifths(c.root[other] - (c.root[own] if step else c.home))
        yield _fifths(c.root[other] - c.tonic[own])
        yield _fifths(c.root[other] + c.inversion[other] - c.root[own])
        yield from (c.quality[other], c.length[other] / s.bar)
        if abs(step) < 2:
            yield from (c.inversion[other], s.strength[c.first[other]])
    yield from (c.minor[own], _fifths(c.tonic[own] - c.home), c.length[own] * c.count / s.end)
    for bars in (-2, 1, 4):
        yield _fifths(c.tonic[own[s.at(s.time + bars * s.bar)]] - c.root[own])
    begins = np.bincount(c.first, minlength=s.count)
    for start, end in ((-2, 0), (-1, 0), (0, 1), (0, 2)):
        yield (
            s.total(begins, s.time + start * s.bar, s.time + end * s.bar) * s.end / c.count / s.bar
        )
    after_dominant = np.isin(np.roll(c.quality, 1), (MAJOR, DOMINANT))
    falls = after_dominant & ((np.roll(c.root, 1) - c.root) % 12 == 7) & (c.inversion == 0)
    closes = falls & (np.roll(c.inversion, 1) == 0)
    yield from (falls[own], closes[own])
    arrivals = s.position[c.first[closes]]
    yield distances(arrivals, s.position - 2 * EPSILON)[0]
    yield distances(arrivals, s.position)[1]


def _voices(s: Surface, c: Chords) -> Iterator[Array]:
    own, now = c.of_moment, np.arange(s.count)
    root, before = c.root[own], c.first[np.maximum(own - 1, 0)]
    last = np.append(c.first[1:], s.count)[own] - 1
    for moment in (now, now - 1, s.at(s.time + s.beat), s.at(s.time - s.beat), before, last):
        yield from (_fifths(s.top[moment] - root), _fifths(s.bass[moment] - root))
    yield _fifths(s.top[np.minimum(now + 1, s.count - 1)] - root)
    yield _fifths(s.most(s.top, s.time, s.time + s.beat) - root)
    yield _fifths(-s.most(-s.bass, s.time - s.beat, s.time) - root)
    yield from (s.top - s.top[before], s.bass - s.bass[before], _fifths(s.top - c.tonic[own]))


def _fifths(semitones: Array) -> Array:
    """Related pitch classes become neighbours, which suits a tree's thresholds."""
    return np.asarray((7 * semitones + 5) % 12 - 5)
