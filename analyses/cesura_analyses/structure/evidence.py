"""What the fitted models are told about each moment. Changing it calls for fitting them again."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from itertools import chain

import numpy as np

from cesura import report_progress
from cesura_analyses.structure.chords import DOMINANT, MAJOR, PROPOSED, Chords
from cesura_analyses.structure.returns import returns_of
from cesura_analyses.structure.surface import EPSILON, Array, Surface


def evidence(surface: Surface, chords: Chords) -> Array:
    """A row for each moment."""
    columns = []
    for column in chain(_harmony(surface, chords), _voices(surface, chords)):
        report_progress(0, 0)
        columns.append(column)
    harmony = np.array(columns, np.float32).T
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


def _metre(surface: Surface) -> Iterator[Array]:
    yield from (
        surface.strength,
        surface.offset / surface.bar,
        surface.bar,
        surface.beat,
        surface.bar - surface.offset,
    )
    since, until = distances(surface.position[surface.at(surface.signs)], surface.position)
    left = surface.position[-1] - surface.position
    yield from (
        since,
        np.minimum(until, left),
        left,
        surface.position,
        since % 1,
        since % 2,
        since % 4,
    )
    yield from (since % 8, np.minimum(until, left) % 4, np.floor(surface.position) % 2)
    yield np.abs((since + 2) % 4 - 2)
    yield np.abs(
        (surface.offset - surface.offset[0] + surface.bar / 2) % surface.bar - surface.bar / 2
    )
    for whole in (
        surface.position[-1],
        surface.count / (surface.position[-1] + 2),
        surface.voices.mean(),
    ):
        yield np.full(surface.count, whole)


def _rhythm(surface: Surface) -> Iterator[Array]:
    usual = surface.end / surface.count
    for values in (
        surface.step / usual,
        surface.silence / surface.beat,
        surface.top_length / usual,
        surface.bass_length / usual,
    ):
        yield from (values, np.roll(values, 1))
        yield surface.most(values, surface.time - surface.bar, surface.time)
        yield surface.most(values, surface.time, surface.time + surface.bar)
    yield from (
        np.roll(surface.step, -1) / usual,
        np.roll(surface.step, 2) / usual,
        surface.top_length / surface.bar,
    )
    yield from (surface.top_moves, surface.bass_moves)
    for moves in (surface.top_moves, surface.bass_moves):
        yield distances(surface.time[moves], surface.time - 2 * EPSILON)[0] / surface.beat
        yield distances(surface.time[moves], surface.time)[1] / surface.beat


def _texture(surface: Surface) -> Iterator[Array]:
    yield from (
        surface.attacks,
        surface.voices,
        np.roll(surface.voices, 1),
        np.roll(surface.voices, -1),
    )
    for line in (surface.top, surface.bass):
        yield from (line - np.roll(line, 1), np.roll(line, -1) - line, line - line.mean())
    for width in (surface.beat, surface.bar, 2 * surface.bar):
        sides = (surface.time - width, surface.time), (surface.time, surface.time + width)
        before, after = (surface.total(np.ones(surface.count), *side) + EPSILON for side in sides)
        yield from (after / (before + 1), after / width * surface.end / surface.count)
        for values in (surface.top, surface.bass, surface.voices, surface.top_moves):
            yield (
                surface.total(values, *sides[1]) / after - surface.total(values, *sides[0]) / before
            )


def _harmony(surface: Surface, chords: Chords) -> Iterator[Array]:
    own = chords.of_moment
    yield (surface.time - chords.start[own]) / surface.beat
    yield (chords.start[own] + chords.length[own] - surface.time) / surface.bar
    for step in range(-3, 3):
        other = np.clip(own + step, 0, chords.count - 1)
        yield _fifths(chords.root[other] - (chords.root[own] if step else chords.home))
        yield _fifths(chords.root[other] - chords.tonic[own])
        yield _fifths(chords.root[other] + chords.inversion[other] - chords.root[own])
        yield from (chords.quality[other], chords.length[other] / surface.bar)
        if abs(step) < 2:
            yield from (chords.inversion[other], surface.strength[chords.first[other]])
    yield from (
        chords.minor[own],
        _fifths(chords.tonic[own] - chords.home),
        chords.length[own] * chords.count / surface.end,
    )
    for bars in (-2, 1, 4):
        yield _fifths(
            chords.tonic[own[surface.at(surface.time + bars * surface.bar)]] - chords.root[own]
        )
    begins = np.bincount(chords.first, minlength=surface.count)
    for start, end in ((-2, 0), (-1, 0), (0, 1), (0, 2)):
        yield (
            surface.total(
                begins, surface.time + start * surface.bar, surface.time + end * surface.bar
            )
            * surface.end
            / chords.count
            / surface.bar
        )
    after_dominant = np.isin(np.roll(chords.quality, 1), (MAJOR, DOMINANT))
    falls = (
        after_dominant
        & ((np.roll(chords.root, 1) - chords.root) % 12 == 7)
        & (chords.inversion == 0)
    )
    closes = falls & (np.roll(chords.inversion, 1) == 0)
    yield from (falls[own], closes[own])
    arrivals = surface.position[chords.first[closes]]
    yield distances(arrivals, surface.position - 2 * EPSILON)[0]
    yield distances(arrivals, surface.position)[1]


def _voices(surface: Surface, chords: Chords) -> Iterator[Array]:
    own, now = chords.of_moment, np.arange(surface.count)
    root, before = chords.root[own], chords.first[np.maximum(own - 1, 0)]
    last = np.append(chords.first[1:], surface.count)[own] - 1
    for moment in (
        now,
        now - 1,
        surface.at(surface.time + surface.beat),
        surface.at(surface.time - surface.beat),
        before,
        last,
    ):
        yield from (_fifths(surface.top[moment] - root), _fifths(surface.bass[moment] - root))
    yield _fifths(surface.top[np.minimum(now + 1, surface.count - 1)] - root)
    yield _fifths(surface.most(surface.top, surface.time, surface.time + surface.beat) - root)
    yield _fifths(-surface.most(-surface.bass, surface.time - surface.beat, surface.time) - root)
    yield from (
        surface.top - surface.top[before],
        surface.bass - surface.bass[before],
        _fifths(surface.top - chords.tonic[own]),
    )


def _fifths(semitones: Array) -> Array:
    """Related pitch classes become neighbours, which suits a tree's thresholds."""
    return np.asarray((7 * semitones + 5) % 12 - 5)
