"""The sound of a stretch of an audio file, decoded only as it is needed."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, cycle, repeat
from pathlib import Path

import miniaudio
import numpy as np

from cesura.errors import FileError
from cesura.sound.decoding import Array
from cesura.sound.mp3_seeking import stream_from
from cesura.sound.piano import RATE
from cesura.sound.stretching import at_speed

_BLOCK = 16_384
_FADE = 220
# A loop up to this many seconds is kept, so that no turn waits for the disk.
_LONGEST_KEPT = 90


def replayed(
    path: Path, start: float, end: float, since: float = 0, speed: float = 1, loop: bool = False
) -> Iterator[bytes]:
    """Blocks of 16-bit stereo frames, from `since` seconds into the stretch."""
    first, last = round(start * RATE), round(end * RATE)
    sound = _frames(path, first + round(since * RATE), last)
    if loop and end - start <= _LONGEST_KEPT:
        sound = chain(sound, cycle(_frames(path, first, last)))
    elif loop:
        sound = chain(sound, chain.from_iterable(_frames(path, first, last) for _ in repeat(0)))
    for block in at_speed(sound, speed):
        yield (32_767 * block.clip(-1, 1)).astype("<i2").tobytes()


def _frames(path: Path, first: int, last: int) -> Iterator[Array]:
    """The sound from frame `first` up to `last`, faded at both ends.

    It is padded to exactly that length, so that a loop keeps time with the cursor.
    """
    try:
        decoded = stream_from(path, first, RATE, _BLOCK)
        for at in range(first, last, _BLOCK):
            samples = np.frombuffer(next(decoded, b""), np.float32).reshape(-1, 2)[: last - at]
            block = np.zeros((min(_BLOCK, last - at), 2), np.float32)
            block[: len(samples)] = np.nan_to_num(samples)
            frames = np.arange(at, at + len(block))
            yield block * (np.minimum(frames - first, last - frames) / _FADE).clip(0, 1)[:, None]
    except miniaudio.MiniaudioError:
        raise FileError(path, "it cannot be played from there") from None
