"""One note of the built-in piano, as a sum of decaying partials."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

RATE = 44_100
Samples = NDArray[np.float32]

_LONGEST_SECONDS = 10.0
_HIGHEST_HERTZ = 9_000
_MOST_PARTIALS = 28
# The hammer strikes about an eighth of the way along, which weakens every eighth partial.
_HAMMER_PLACE = 0.118
# The strings of one key differ by a cent or so: (cents, share, how fast it dies).
_STRINGS = ((0.0, 0.68, 1.0), (1.1, 0.32, 0.24))
_STRIDE = 512


class _Key(NamedTuple):
    hertz: NDArray[np.floating]
    amplitudes: NDArray[np.complexfloating]
    exponents: NDArray[np.complexfloating]
    waves: Samples


def tone(midi: int, velocity: int, seconds: float) -> Samples:
    """The sound of a key that is damped after that many seconds."""
    key, force = _key(midi), velocity / 127
    damping = 0.035 + 0.03 * max(72 - midi, 0) / 36
    held = round(min(seconds, _LONGEST_SECONDS) * RATE)
    length = held + round(6 * damping * RATE)
    # A harder blow is brighter as well as louder.
    corner = key.hertz[0] + 350 + 3000 * force**2
    amplitudes = key.amplitudes * force**1.6 / (1 + (key.hertz / corner) ** 2)
    # exp(s(a + b)) = exp(sa) exp(sb), so one matrix product does the work of a million sines.
    states = amplitudes * np.exp(np.arange(0, length, _STRIDE)[:, None] * key.exponents)
    samples: Samples = (states.astype(np.complex64).view(np.float32) @ key.waves).ravel()[:length]
    knock, attack = _knock_and_attack()
    samples[: len(knock)] += np.float32(force**2) * knock
    samples[: len(attack)] *= attack
    samples[held:] *= np.exp(np.linspace(0, -6, length - held, dtype=np.float32))
    return samples


@lru_cache(maxsize=128)
def _key(midi: int) -> _Key:
    fundamental = 440 * 2 ** ((midi - 69) / 12)
    numbers = np.arange(1, min(max(_HIGHEST_HERTZ // fundamental, 1), _MOST_PARTIALS) + 1)
    # Stiff strings have sharp overtones, the short ones of the treble most of all.
    stiffness = 3e-4 * 2 ** (max(midi - 60, -18) / 10)
    hertz = fundamental * numbers * np.sqrt((1 + stiffness * numbers**2) / (1 + stiffness))
    shape = (0.1 + abs(np.sin(np.pi * numbers * _HAMMER_PLACE))) / numbers**1.35
    # A soundboard gives out little of the lowest frequencies.
    shape *= hertz**2 / (hertz**2 + 75**2)
    shape /= np.sqrt((shape**2).sum())
    decay = 1.9 * 2 ** ((midi - 60) / 22) + 0.9 * (hertz / 1000) ** 1.5
    phases = np.exp(2j * np.pi * np.random.default_rng(midi).random(len(numbers)))
    amplitudes = np.concatenate([share * shape * phases for _, share, _ in _STRINGS])
    exponents = np.concatenate(
        [2j * np.pi * hertz * 2 ** (cents / 1200) - decay * fast for cents, _, fast in _STRINGS]
    )
    waves = np.exp(np.arange(_STRIDE)[:, None] * exponents / RATE).conj().astype(np.complex64)
    rows = np.ascontiguousarray(waves.view(np.float32).T)
    return _Key(np.tile(hertz, len(_STRINGS)), amplitudes, exponents / RATE, rows)


@lru_cache(maxsize=1)
def _knock_and_attack() -> tuple[Samples, Samples]:
    """The dull knock of the hammer, and the few milliseconds in which a note swells."""
    noise = np.random.default_rng(0).normal(size=RATE // 25)
    knock = np.convolve(noise, np.hanning(48), "same") * np.exp(np.linspace(0, -6, len(noise)))
    attack = np.sin(np.linspace(0, np.pi / 2, RATE // 300)) ** 2
    return (0.03 * knock).astype(np.float32), attack.astype(np.float32)
