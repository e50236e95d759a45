"""Measuring the waveform and the loudness of a recording, a block at a time."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from cesura.framework.tasks import stop_if_cancelled
from cesura.music import Music
from cesura.sound.alignment.hearing import RATE
from cesura.sound.decoding import Array, blocks
from cesura.sound.recording import LEVELS_PER_DECIBEL, SILENCE, STEPS_PER_SECOND, Envelope
from cesura.sound.touch import Touch

_STEP = RATE // STEPS_PER_SECOND
# A MIDI note: its amplitude at full velocity, and the seconds in which that falls to a third.
_LOUDEST_NOTE, _DECAY = 0.3, 0.6


class EnvelopeMeter:
    """Measures sound on its way to something else, so that the file is decoded only once."""

    def __init__(self) -> None:
        self._peaks: list[Array] = []
        self._powers: list[Array] = []

    def measured(self, path: Path) -> Iterator[Array]:
        """The file's samples at `RATE`, each block measured as it is handed on."""
        rest = np.zeros(0, np.float32)
        for block in blocks(path, RATE):
            samples = np.concatenate([rest, block.clip(-4, 4)])
            whole = len(samples) // _STEP * _STEP
            steps, rest = samples[:whole].reshape(-1, _STEP), samples[whole:]
            self._peaks.append(np.abs(steps).max(axis=1))
            self._powers.append(np.square(steps).mean(axis=1))
            yield block

    def envelope(self) -> Envelope:
        return _packed(np.concatenate(self._peaks), np.concatenate(self._powers))


def envelope_of_audio(path: Path) -> Envelope:
    meter = EnvelopeMeter()
    for _ in meter.measured(path):
        stop_if_cancelled()
    return meter.envelope()


def envelope_of_notes(music: Music) -> Envelope:
    """The envelope of a MIDI file, in which each note counts as a tone that dies away."""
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
