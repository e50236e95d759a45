"""What the network is told of each key: how it was played, and what is known of the count."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from cesura.music import TimeSignature
from cesura.transcription.arrays import Floats, Ints
from cesura.transcription.listening.answers import KINDS, Hearing, pulse_of
from cesura.transcription.listening.harmony import changes

_TOGETHER, _SNAP = 0.025, 0.035  # seconds between the keys of a chord, and from them to a marker
_REACH = 8  # chords on either side that are the surroundings
_LAGS = np.array([2, 3, 4, 6, 8, 9, 12, 16, 18, 24, 32])


@dataclass(frozen=True)
class Keys:
    """Columns of played notes, by onset, in seconds. `pedal` has rows of down and up."""

    onset: Floats
    held: Floats
    pitch: Ints
    velocity: Floats
    pedal: Floats


@dataclass(frozen=True)
class Count:
    """From `start` to the next count, the meter is `signature` and the tempo about `tempo`.

    With an `offset`, `start` is a marker that lies so many quarters into a bar. With `bars` as
    well, the next marker is so many bars on, and `tempo` is the exact mean up to it.
    """

    start: float
    signature: TimeSignature
    tempo: float
    offset: float | None = None
    bars: float | None = None


def chords_of(keys: Keys, strict: bool) -> Ints:
    """For each key, the number of its group of keys struck together."""
    chords: Ints = np.cumsum(np.diff(keys.onset, prepend=-np.inf) > _TOGETHER * (not strict) + 1e-6)
    return chords - 1


def cues(keys: Keys, counts: Sequence[Count], strict: bool) -> tuple[Floats, Ints]:
    """A row for each key, by chord and then from low to high, and the index of each row's key."""
    chord = chords_of(keys, strict)
    order = np.lexsort((keys.pitch, chord))
    onset, pitch, velocity = keys.onset[order], keys.pitch[order], keys.velocity[order]
    held = np.maximum(keys.held[order], 0.01)
    first = np.flatnonzero(np.diff(chord, prepend=-1))
    time = np.add.reduceat(onset, first) / np.bincount(chord)
    gaps = np.log(np.clip(np.diff(time, prepend=time[0] - 6, append=time[-1] + 6), 0.01, 20))
    pace = np.median(_around(gaps[1:]), axis=1)
    of_chords = np.column_stack(
        [
            _bumps(gaps[:-1], -3.6, 1.4, 11),
            *(gaps[:-1] + 1.5, gaps[1:] + 1.5, pace + 1.5, gaps[:-1] - pace, gaps[1:] - pace),
            _bumps(np.diff(gaps), -1.4, 1.4, 9),
            np.tanh(3 * np.diff(gaps)),
            _texture(pitch, chord, first),
            _pedalling(keys.pedal, time),
        ]
    )
    columns = [
        of_chords[chord],
        _pitches(pitch, chord),
        _touch(onset, held, pitch, velocity, chord, time, keys.pedal),
        np.log(held) - gaps[1:][chord],
        np.log(held) - pace[chord],
        np.full(len(chord), strict),
        _counting(counts, time, gaps, chord, held, pitch),
    ]
    return np.column_stack(columns).astype(np.float32), order


def _pitches(pitch: Ints, chord: Ints) -> Floats:
    leap = np.diff(pitch, prepend=pitch[0])
    columns = [
        _bumps(pitch, 30, 96, 8),
        (pitch - 64) / 12,
        (pitch - _around(pitch).mean(1)) / 8,
        np.eye(12)[pitch % 12],
        np.eye(12)[leap % 12],
        *(np.tanh(leap / 3), leap / 12, abs(leap) / 12),
        *(np.diff(chord, prepend=-1), np.diff(chord, append=chord[-1] + 1)),
    ]
    for name in (pitch, pitch % 12):
        order = np.argsort(name, kind="stable")
        apart = np.where(np.diff(name[order]), 40, np.minimum(np.diff(chord[order]), 40))
        since, until = np.full((2, len(pitch)), 40)
        since[order[1:]], until[order[:-1]] = apart, apart
        for chords in (since, until):
            columns += [np.log1p(chords) - 2, chords == 1, chords == 2]
    return np.column_stack(columns)


def _touch(
    onset: Floats,
    held: Floats,
    pitch: Ints,
    velocity: Floats,
    chord: Ints,
    time: Floats,
    pedal: Floats,
) -> Floats:
    """How hard and how long each key is played, and which others are down meanwhile."""
    release = onset + held
    reached = np.searchsorted(time, release)
    before, after = (time.take(reached + shift, mode="clip") - release for shift in (-1, 0))
    passed = np.log1p(np.maximum(np.searchsorted(time, release - 0.04) - chord - 1, 0))
    lift = _pedal_lift(pedal, release)
    higher, later = (_around(column) - column[:, None] for column in (pitch, chord))
    sounding = (later < 0) & (_around(release) > onset[:, None] + 0.05)
    covered = (later > 0) & (_around(onset) < release[:, None] - 0.05)
    columns = [
        _bumps(np.log(held), -3.4, 1.4, 7),
        np.log(held) + 1.5,
        _bumps(passed, 0, 2.8, 7),
        *(np.tanh(before / 0.1), np.tanh(after / 0.1), lift > release, np.log1p(lift - release)),
        (onset - time[chord]) / 0.015,
        (velocity - 64) / 20,
        (velocity - _around(velocity).mean(1)) / 10,
    ]
    for those in (later == 0, sounding, covered):
        for side in (higher, -higher):
            distances = np.where(those & (side > 0), side, 0)
            columns += [distances.max(1) / 12, np.where(distances, distances, 24).min(1) / 12 - 2]
    return np.column_stack(columns)


def _texture(pitch: Ints, chord: Ints, first: Ints) -> Floats:
    """The size and outline of each chord, the change of harmony, and figures that come again."""
    count = len(first)
    size = np.log(np.bincount(chord))
    low, high = np.minimum.reduceat(pitch, first), np.maximum.reduceat(pitch, first)
    columns = [size]
    for outline in (low, -high):
        near = (_around(outline) - outline[:, None]) / 6
        columns += [np.tanh(near[:, :_REACH].min(1)), np.tanh(near[:, _REACH + 1 :].min(1))]

    classes = np.bincount(chord * 12 + pitch % 12, minlength=12 * count).reshape(count, 12)
    sums = np.cumsum(np.pad(classes, ((_REACH + 1, _REACH), (0, 0))), axis=0)
    here = np.arange(count) + _REACH
    for width in (1, 2, 4, 8):
        before, after = sums[here] - sums[here - width], sums[here + width] - sums[here]
        norms = np.sqrt((before**2).sum(1) * (after**2).sum(1))
        columns.append(1.5 - 3 * (before * after).sum(1) / np.maximum(norms, 1))

    leaps = [np.diff(outline, prepend=outline[0]) for outline in (low, high)]
    others = np.arange(count)[:, None] + np.append(-_LAGS, _LAGS)
    alike = np.zeros(others.shape)
    for trait in (size, *(np.sign(leap) * np.log1p(abs(leap)) for leap in leaps), low):
        alike += np.exp(-2 * abs(trait.take(others, mode="clip") - trait[:, None]))
    return np.column_stack([*columns, (alike / 2 - 0.7) * ((others >= 0) & (others < count))])


def _pedalling(pedal: Floats, time: Floats) -> Floats:
    """Pianists lift the pedal on a new harmony, and press it just after."""
    edges = np.append(time, time[-1] + 1)
    downs = np.diff(np.searchsorted(pedal[:, 0], edges)) > 0
    ups = np.diff(np.searchsorted(pedal[:, 1], edges - 0.04)) > 0
    return np.column_stack([downs, ups, _pedal_lift(pedal, time) > time])


def _pedal_lift(pedal: Floats, times: Floats) -> Floats:
    if not len(pedal):
        return times
    index = np.searchsorted(pedal[:, 0], times, side="right") - 1
    return np.where(index >= 0, np.maximum(pedal[index, 1], times), times)


def _counting(
    counts: Sequence[Count], time: Floats, gaps: Floats, chord: Ints, held: Floats, pitch: Ints
) -> Floats:
    meters = {each: _meter_row(each) for each in {count.signature for count in counts}}
    rows = [(c.start, c.tempo, c.offset, c.bars, *meters[c.signature]) for c in counts]
    table = np.array(rows, float)
    which = np.maximum(np.searchsorted(table[:, 0], time + _SNAP) - 1, 0)
    start, tempo, offset, bars, kind, pulse, pulses, beat = table[which].T
    seconds = 60 / tempo * pulse
    elapsed = (time - start) / seconds
    marked = (abs(time - start) < _SNAP) & ~np.isnan(offset)
    closed = ~np.isnan(bars)
    place = np.nan_to_num(offset) / pulse + elapsed
    turns = np.column_stack(
        [
            np.outer(place / pulses, (1, 2, 3, 4)),
            np.outer(place, (1 / 3, 1 / 2, 1, 2, 3, 4, 6, 8)),
        ]
    )
    progress = np.where(closed, elapsed / pulses / np.maximum(np.nan_to_num(bars), 0.1), 0)
    of_chords = [
        np.eye(len(KINDS) + 1)[kind.astype(int)],
        *(np.ones(len(time)), np.log2(pulse), beat / pulse == 2, np.log(seconds) + 0.7),
        _bumps(gaps[:-1] - np.log(seconds), np.log(1 / 22.6), np.log(8), 21),
        gaps[1:] - np.log(seconds) + 1,
        *(2 * marked, closed, np.log(np.clip(np.where(closed, bars, 1), 0.5, 16))),
        np.clip(progress, -0.2, 1.2),
        np.cos(2 * np.pi * turns) * (closed | marked)[:, None],
        np.sin(2 * np.pi * turns) * (closed | marked)[:, None],
    ]
    length = _bumps(np.log(held / seconds[chord]), np.log(1 / 22.6), np.log(16), 20)
    group = np.where((pulses % 3 == 0) & (pulses > 3), 3, 2)
    harmony = changes(pitch, held, chord, time, [seconds, seconds * group, seconds * pulses])
    return np.column_stack([np.column_stack(of_chords)[chord], length, harmony[chord]])


def _meter_row(signature: TimeSignature) -> tuple[float, ...]:
    pulse = pulse_of(signature)
    pulses, beat = float(signature.bar_duration) / pulse, float(signature.beat[0].duration)
    return Hearing.kind_of(signature), pulse, pulses, beat


def _bumps(values: Floats | Ints, low: float, high: float, count: int) -> Floats:
    """Each value shared between the two nearest of `count` evenly spaced marks."""
    place = np.clip((values - low) / (high - low), 0, 1) * (count - 1)
    shares: Floats = 1.5 * np.maximum(1 - abs(place[:, None] - np.arange(count)), 0)
    return shares


def _around(column: Floats | Ints) -> Floats:
    """Each value with its neighbours on either side."""
    return sliding_window_view(np.pad(column.astype(float), _REACH, "edge"), 2 * _REACH + 1)
