"""Measuring the waveform and the loudness of a recording, a block at a time."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from cesura.framework.tasks import stop_if_cancelled
from cesura.music import Music
from cesura.sound.decoding import Array, blocks
from cesura.sound.recording import LEVELS_PER_DECIBEL, SILENCE, STEPS_PER_SECOND, Envelope
from cesura.sound.touch import Touch

_RATE = 44_100
_STEP = _RATE // STEPS_PER_SECOND
# A MIDI note: its amplitude at full velocity, and the seconds in which that falls to a third.
_LOUDEST_NOTE, _DECAY = 0.3, 0.6


def envelope_of_audio(path: Path) -> Envelope:
    peaks, powers, rest = [], [], np.zeros(0, np.float32)
    for block in blocks(path, _RATE):
        stop_if_cancelled()
        samples = np.concatenate([rest, block.clip(-4, 4)])
        whole = len(samples) // _STEP * _STEP
        steps, rest = samples[:whole].reshape(-1, _STEP), samples[whole:]
        peaks.append(np.abs(steps).max(axis=1))
        powers.append(np.square(steps).mean(axis=1))
    return _packed(np.concatenate(peaks), np.concatenate(powers))


def envelope_of_notes(music: Music) -> Envelope:
    """MIDI has no sound to measure, so each note counts as a tone that dies away."""
    touch, power = Touch(music), np.zeros(int(music.seconds(music.end) * STEPS_PER_SECOND) + 2)
    for note in music.notes:
        first, last = (int(music.seconds(t) * STEPS_PER_SECOND) for t in (note.onset, note.end))
        held = power[first : last + 1]
        fading = np.exp(-np.arange(len(held)) / (_DECAY * STEPS_PER_SECOND))
        held += (_LOUDEST_NOTE * (touch.velocity(note) / 127) ** 2 * fading) ** 2
    return _packed(np.sqrt(power), power)


def _packed(peaks: Array, powers: Array) -> Envelope:
    heights = 255 * peaks / (peaks.max(initial=0) or 1)
    levels = (10 * np.log10(powers + 1e-12) - SILENCE) * LEVELS_PER_DECIBEL
    return Envelope(*(x.round().clip(0, 255).astype(np.uint8).tobytes() for x in (heights, levels)))
