"""What is heard in each frame of a recording: which pitches sound, and which begin."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from cesura.framework.tasks import stop_if_cancelled
from cesura.music import Music
from cesura.sound.decoding import Array

RATE, HOP = 16_000, 320
FRAME = HOP / RATE
LOWEST, PITCHES = 30, 84
"""The semitones that are listened to, from this MIDI number up."""

_WINDOW, _PER_SEMITONE = 1536, 3
_COMPRESSION = 30.0


@dataclass(frozen=True)
class Hearing:
    """What is `sounding` and what is `beginning`: a row for each frame, a column for each semitone.

    `partials` are the strengths of a note's harmonics in them. `tuning` is in semitones.
    """

    sounding: Array
    beginning: Array
    partials: tuple[float, ...]
    tuning: float = 0.0

    @property
    def seconds(self) -> float:
        return len(self.sounding) * FRAME

    def between(self, first: int, last: int) -> Hearing:
        return replace(
            self, sounding=self.sounding[first:last], beginning=self.beginning[first:last]
        )

    def retuned(self, semitones: int) -> Hearing:
        """The same, corrected for a recording that is that many semitones too high."""
        sounding, beginning = (np.roll(a, -semitones, 1) for a in (self.sounding, self.beginning))
        return replace(self, sounding=sounding, beginning=beginning, tuning=self.tuning + semitones)


def hear_audio(blocks: Iterable[Array]) -> Hearing:
    """The hearing of mono samples at `RATE`."""
    fine = list(_spectra(blocks))
    tuning = _tuning(np.sum([np.sqrt(each).sum(0) for each in fine], axis=0))
    to_semitones = _semitone_bands(tuning)
    spectrum = np.concatenate([each @ to_semitones for each in fine])
    del fine
    loudness = spectrum.max(1)
    floor = 0.02 * np.percentile(loudness, 95) + 1e-9
    level = _running_mean(_running_max(loudness, 25), 75) + floor
    spectrum = np.log1p(spectrum * (_COMPRESSION / level)[:, None].astype(np.float32))
    rise = np.zeros_like(spectrum)
    rise[2:-1] = np.maximum(spectrum[3:] - np.maximum(spectrum[1:-2], spectrum[:-3]), 0)
    partials = (1, 0.8, 0.6, 0.45, 0.35, 0.25)
    return _scaled(contrast(spectrum), contrast(rise), partials, tuning)


def hear_notes(played: Music) -> Hearing:
    """The hearing of the notes of a MIDI file."""
    frames = int(played.seconds(played.end) / FRAME) + 30
    sounding, beginning = np.zeros((2, frames + 2, PITCHES), np.float32)
    fading = np.exp(-np.arange(frames) * FRAME, dtype=np.float32) * 0.7 + 0.3
    for note in played.notes:
        start, column = round(played.seconds(note.onset) / FRAME), column_of(note.pitch.midi)
        end = max(round(played.seconds(note.end) / FRAME), start + 8)
        held = sounding[start:end, column]
        np.maximum(held, 2 * fading[: len(held)], out=held)
        for step, share in (-2, 0.35), (-1, 0.8), (0, 1), (1, 0.8), (2, 0.35):
            beginning[max(start + step, 0), column] += share
    return _scaled(contrast(sounding), contrast(beginning), (1,), 0.0)


def column_of(midi: int) -> int:
    """The column of a pitch. One beyond those that are listened to takes its nearest octave."""
    column = midi - LOWEST
    return column % 12 if column < 0 else min(column, PITCHES - 12 + column % 12)


def contrast(rows: Array) -> Array:
    """Each semitone less the mean of those around it, so that noise and timbre count for little."""
    result: Array = rows @ _contrast_matrix()
    return result


@cache
def _contrast_matrix() -> Array:
    distance = np.abs(np.subtract.outer(np.arange(PITCHES), np.arange(PITCHES)))
    around = np.maximum(8 - distance, 0)
    matrix: Array = (np.eye(PITCHES) - around / around.sum(0)).astype(np.float32)
    return matrix


def _scaled(
    sounding: Array, beginning: Array, partials: tuple[float, ...], tuning: float
) -> Hearing:
    """A hearing in which sounds have about length 1, and beginnings are relative to those near."""
    sounding /= np.hypot(np.linalg.norm(sounding, axis=1), 0.7)[:, None]
    strength = np.linalg.norm(beginning, axis=1)
    usual = _running_mean(_running_max(strength, 15), 50)
    beginning /= (0.5 * strength + 0.5 * usual + 0.15)[:, None]
    return Hearing(sounding, beginning, partials, tuning)


def _spectra(blocks: Iterable[Array]) -> Iterator[Array]:
    """The strength of each third of a semitone, in frames that are centred on their times."""
    window, bands = np.hanning(_WINDOW).astype(np.float32), _fine_bands()
    rest = np.zeros(_WINDOW // 2, np.float32)
    for block in _padded(blocks):
        stop_if_cancelled()
        rest = np.concatenate([rest, block])
        if len(rest) >= _WINDOW:
            frames = sliding_window_view(rest, _WINDOW)[::HOP]
            magnitudes = np.abs(np.fft.rfft(frames * window, 2048)[:, : len(bands)])
            yield magnitudes @ bands
            rest = rest[len(frames) * HOP :]


def _padded(blocks: Iterable[Array]) -> Iterator[Array]:
    yield from blocks
    yield np.zeros(4 * _WINDOW, np.float32)


def _fine_pitches() -> Array:
    return LOWEST - 1 + np.arange((PITCHES + 2) * _PER_SEMITONE) / _PER_SEMITONE


@cache
def _fine_bands() -> Array:
    """Triangles over the bins of the transform, never narrower than a bin."""
    centres = 440 * 2 ** ((_fine_pitches() - 69) / 12) * 2048 / RATE
    widths = np.maximum(centres * (2 ** (1 / 36) - 1), 1)
    bins = np.arange(int(centres[-1] + widths[-1]) + 1)[:, None]
    bands: Array = (np.maximum(1 - np.abs(bins - centres) / widths, 0) / np.sqrt(widths)).astype(
        np.float32
    )
    return bands


def _tuning(totals: Array) -> float:
    """How sharp the recording is, within half a semitone, from where its energy lies."""
    pitches = _fine_pitches()
    weights = np.clip((pitches - 55) / 12, 0, 1) * np.clip((pitches[-1] - pitches) / 12, 0, 1)
    return float(np.angle((totals * weights * np.exp(2j * np.pi * pitches)).sum()) / (2 * np.pi))


def _semitone_bands(tuning: float) -> Array:
    distance = _fine_pitches()[:, None] - (LOWEST + np.arange(PITCHES) + tuning)
    bands: Array = np.maximum(1 - np.abs(distance) / 0.67, 0).astype(np.float32)
    return bands


def _running_max(values: Array, reach: int) -> Array:
    result: Array = sliding_window_view(np.pad(values, reach, "edge"), 2 * reach + 1).max(1)
    return result


def _running_mean(values: Array, reach: int) -> Array:
    return np.convolve(
        np.pad(values, reach, "edge"), np.full(2 * reach + 1, 1 / (2 * reach + 1)), "valid"
    )
