"""Adding notes up into a stream of stereo sound, in a small room."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from cesura.sound.passage import Strike
from cesura.sound.piano import RATE, Samples, tone

_BLOCK = 16_384
_FFT_SIZE = 65_536
_ECHO = _FFT_SIZE - _BLOCK
_GAIN, _ROOM_SHARE = 0.3, 0.22
# A chord of more notes than a piano has keys would only take longer to mix.
_MOST_STRIKES_PER_BLOCK = 256


def mix(strikes: Iterable[Strike]) -> Iterator[bytes]:
    """Blocks of 16-bit little-endian stereo frames, until the last note has died away."""
    ringing = np.zeros((2, _FFT_SIZE), dtype=np.float32)
    for block in _without_room(iter(strikes)):
        ringing += np.fft.irfft(np.fft.rfft(block, _FFT_SIZE) * _room())
        yield _frames(ringing[:, :_BLOCK])
        ringing = np.hstack([ringing[:, _BLOCK:], np.zeros((2, _BLOCK), dtype=np.float32)])
    yield _frames(ringing[:, :_ECHO])


def _without_room(strikes: Iterator[Strike]) -> Iterator[Samples]:
    """The notes added up in blocks of mono samples."""
    sounding: list[Samples] = []
    strike, position = next(strikes, None), 0
    while strike or sounding:
        block, count = np.zeros(_BLOCK, dtype=np.float32), 0
        for samples in sounding:
            block[: len(samples)] += samples[:_BLOCK]
        sounding = [samples[_BLOCK:] for samples in sounding if len(samples) > _BLOCK]
        while strike and (offset := max(round(strike.start * RATE) - position, 0)) < _BLOCK:
            if (count := count + 1) <= _MOST_STRIKES_PER_BLOCK:
                samples = tone(strike.midi, strike.velocity, strike.end - strike.start)
                block[offset : offset + len(samples)] += samples[: _BLOCK - offset]
                sounding.append(samples[_BLOCK - offset :])
            strike = next(strikes, None)
        position += _BLOCK
        yield block


def _frames(channels: Samples) -> bytes:
    # The curve is straight for all but the loudest chords, which it rounds instead of clipping.
    return bytes((32_767 * np.tanh(_GAIN * channels.T)).astype("<i2").tobytes())


@lru_cache(maxsize=1)
def _room() -> NDArray[np.complexfloating]:
    """For each ear, the spectrum of the direct sound and a second of dark echoes."""
    noise = np.random.default_rng(1).normal(size=(2, _ECHO))
    echoes = np.array([np.convolve(ear, np.hanning(9), "same") for ear in noise])
    echoes *= np.exp(np.linspace(0, -7, _ECHO)) * np.clip(np.arange(_ECHO) / 900 - 0.7, 0, 1)
    # Smoothing has gathered the energy in the lowest sixth of the spectrum, where the notes are.
    echoes *= _ROOM_SHARE / np.sqrt(6 * (echoes**2).sum(axis=1, keepdims=True))
    echoes[:, 0] = 1
    return np.fft.rfft(echoes, _FFT_SIZE).astype(np.complex64)
