"""What the network sees. Nothing here names a pitch class, so transposing only rotates it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cesura_analyses.harmony.frames import EPSILON, Array, Frames


class Features(NamedTuple):
    """Evidence about each sounding, each pitch class of each frame (a cell), and each frame."""

    soundings: Array
    sounding_cells: Array
    cells: Array
    frames: Array


def features(frames: Frames) -> Features:
    meter = _metrical_levels(frames)
    groups = _metrical_groups(frames)
    return Features(
        _stack(_sounding_features(frames, meter, groups)),
        frames.cell,
        _stack(_cell_features(frames, groups)),
        _stack(_frame_features(frames, meter, groups)),
    )


def metrical_weight(frames: Frames) -> Array:
    """From 0 off every beat and half beat to 4 on a downbeat."""
    return np.asarray(sum(_metrical_levels(frames)))


def _stack(columns: list[Array]) -> Array:
    return np.ascontiguousarray(np.moveaxis(np.array(columns, dtype=np.float32), 0, -1))


def _log(ratio: Array) -> Array:
    return np.asarray(np.clip(np.log2(np.maximum(ratio, EPSILON)), -4, 4) / 2)


def _periods(frames: Frames) -> list[Array]:
    """The bar, the half bar (or the beat where there is none), the beat and its division."""
    beats = np.round(frames.bar / frames.beat)
    compound = np.isclose(np.log2(frames.beat / 3) % 1, 0)
    half = np.where((beats % 2 == 0) & (beats > 2), frames.bar / 2, frames.beat)
    return [frames.bar, half, frames.beat, frames.beat / np.where(compound, 3, 2)]


def _metrical_levels(frames: Frames) -> list[Array]:
    return [
        ((frames.offset + EPSILON) % period < 2 * EPSILON) * float(frames.notated)
        for period in _periods(frames)
    ]


def _metrical_groups(frames: Frames) -> list[tuple[Array, Array]]:
    """For each period, the times between which it encloses each frame."""
    groups = []
    for period in _periods(frames):
        elapsed = (frames.offset + EPSILON) % period - EPSILON if frames.notated else period / 2
        groups.append((frames.start - elapsed, frames.start - elapsed + period))
    return groups


def _lowest_between(frames: Frames, start: Array, end: Array) -> Array:
    first = np.minimum(np.searchsorted(frames.start, start - 1e-4), np.arange(frames.count))
    last = np.maximum(np.searchsorted(frames.start, end - 1e-4), first + 1)
    padded = np.append(frames.lowest, 0)
    return np.asarray(np.minimum.reduceat(padded, np.stack([first, last], 1).ravel())[::2])


def _mean_between(frames: Frames, values: Array, start: Array, end: Array) -> Array:
    """The mean over time of the rows of `values`, one for each frame, in each window."""
    total = np.cumsum(values * frames.length[:, None], axis=0)

    def until(time: Array) -> Array:
        frame = np.clip(np.searchsorted(frames.start, time, "right") - 1, 0, frames.count - 1)
        return np.asarray(total[frame] - values[frame] * (frames.edges[frame + 1] - time)[:, None])

    start, end = (np.clip(time, frames.edges[0], frames.edges[-1]) for time in (start, end))
    return np.asarray((until(end) - until(start)) / np.maximum(end - start, 1e-3)[:, None])


def _melodic_motion(frames: Frames) -> list[Array]:
    """Whether a note of the same staff, up to a tone away, leads to each note or follows it."""

    def place(frame: Array) -> Array:
        return np.asarray((frames.staff * (frames.count + 1) + frame) * 256 + frames.midi)

    begins, ends = place(frames.first), place(frames.after)
    motion = []
    for own, others in ((begins, np.sort(ends)), (ends, np.sort(begins))):
        for step in (-2, -1, 0, 1, 2):
            found = np.minimum(np.searchsorted(others, own + step), len(others) - 1)
            motion.append(others[found] == own + step)
    return motion


def _spelling(frames: Frames) -> list[Array]:
    """How sharp each note is beside its key signature, and beside the notes around it."""
    total = np.append(0, np.cumsum(frames.fifths))
    index = np.arange(len(frames.fifths))
    first, last = np.maximum(index - 12, 0), np.minimum(index + 13, len(index))
    local = frames.fifths - (total[last] - total[first]) / (last - first)
    signed = frames.fifths - frames.signature[frames.first] - 2
    columns = [np.clip(local / 4, -2, 2), np.clip(signed / 4, -3, 3), signed > 3, signed < -3]
    return [column * frames.notated for column in columns]


def _sounding_features(
    frames: Frames, meter: list[Array], groups: list[tuple[Array, Array]]
) -> list[Array]:
    first, note, frame = frames.first, frames.note, frames.frame
    duration = frames.note_end - frames.start[first]
    _, stroke, sizes = np.unique(
        frames.staff * frames.count + first, return_inverse=True, return_counts=True
    )
    of_note = [
        _log(duration / frames.beat[first]),
        _log(4 * duration / frames.bar[first]),
        (frames.midi - 60) / 12,
        frames.sung,
        (frames.staff == frames.staff.max()) & frames.notated,
        sizes[stroke] == 1,
        sizes[stroke] > 2,
        *(level[first] for level in meter),
        *_melodic_motion(frames),
        *_spelling(frames),
    ]
    midi = frames.midi[note]
    nearby = _lowest_between(frames, frames.start - frames.bar / 2, frames.start + frames.bar / 2)
    return [
        *(column[note] for column in of_note),
        first[note] == frame,
        frames.after[note] == frame + 1,
        frames.coverage,
        midi == frames.lowest[frame],
        midi == frames.highest[frame],
        np.minimum(midi - frames.lowest[frame], 24) / 12,
        np.minimum(midi - nearby[frame], 24) / 12,
        *(midi == _lowest_between(frames, *group)[frame] for group in groups[:3]),
    ]


def _cell_features(frames: Frames, groups: list[tuple[Array, Array]]) -> list[Array]:
    one_hot, now, bar = np.eye(12), frames.start, frames.bar
    bass = one_hot[frames.lowest % 12]
    reaches = [frames.beat, bar, 3 * bar, 10 * bar]
    windows = [*groups, *((now - r, now) for r in reaches), *((now, now + r) for r in reaches)]
    whole = (now * 0, now * 0 + frames.edges[-1])
    floor = one_hot[_lowest_between(frames, *groups[0]) % 12]
    return [
        frames.presence,
        bass,
        *(_mean_between(frames, frames.presence, *window) for window in (*windows, whole)),
        *(one_hot[_lowest_between(frames, *group) % 12] for group in groups[:3]),
        _mean_between(frames, floor, now - 4 * bar, now + 4 * bar),
        _mean_between(frames, floor, *whole),
        one_hot[7 * frames.signature % 12] * frames.notated,
        floor[-1] * (frames.signature == frames.signature[-1])[:, None],
    ]


def _frame_features(
    frames: Frames, meter: list[Array], groups: list[tuple[Array, Array]]
) -> list[Array]:
    beats, index = np.round(frames.bar / frames.beat), np.arange(frames.count)
    silence = 1 - frames.presence.max(axis=1)
    in_bar = np.searchsorted(frames.start, groups[0][1]) - np.searchsorted(
        frames.start, groups[0][0]
    )
    return [
        *meter,
        frames.offset / frames.bar,
        (frames.offset >= frames.bar - frames.beat - EPSILON),
        beats == 2,
        beats == 3,
        _log(frames.length / frames.beat),
        _log(4 * frames.length / frames.bar),
        _log(in_bar / 6),
        _log(np.bincount(frames.first) / 2),
        np.bincount(frames.frame, frames.first[frames.note] < frames.frame) > 0,
        (frames.presence > 0).sum(axis=1) / 3,
        np.clip(np.diff(frames.lowest, prepend=frames.lowest[0]) / 12, -1, 1),
        silence,
        np.roll(silence, 1),
        np.exp(-(frames.start - frames.start[0]) / frames.bar),
        np.exp((frames.start - frames.start[-1]) / frames.bar),
        np.diff(frames.signature, prepend=frames.signature[0]) != 0,
        np.full_like(index, frames.notated),
    ]
