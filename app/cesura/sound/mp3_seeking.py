"""Jumping into an MP3 file, which the decoder would otherwise read from its very start."""

from __future__ import annotations

import mmap
from array import array
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import Any

import miniaudio

from cesura.sound.decoding import FileSource

_SAMPLES_PER_FRAME = 1152
_KILOBITS = (0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 0)
_RATES = (44_100, 48_000, 32_000, 0)
# A frame may keep its data in earlier ones, so this many are decoded before the first that counts.
_RUN_UP = 32
_FLOAT, _MP3 = miniaudio.SampleFormat.FLOAT32, miniaudio.FileFormat.MP3


def stream_from(path: Path, first: int, rate: int, block: int) -> Iterator[Any]:
    """Blocks of stereo samples from `first` on, in a file of any format."""
    status = path.stat()
    offsets, own_rate = frames_of(path, status.st_size, status.st_mtime_ns)
    frame = min(first * own_rate // rate // _SAMPLES_PER_FRAME - _RUN_UP, len(offsets) - 1)
    if frame < 2 * _RUN_UP:
        yield from miniaudio.stream_file(str(path), _FLOAT, 2, rate, block, seek_frame=first)
        return
    with path.open("rb") as file:

        def samples_in(start: int, end: int) -> int:
            file.seek(start)
            return int(miniaudio.decode(file.read(end - start), _FLOAT, 1, own_rate).num_frames)

        # The decoder drops some samples wherever it starts. Counting what it gives tells how many.
        reached = samples_in(0, offsets[_RUN_UP]) + (frame - _RUN_UP) * _SAMPLES_PER_FRAME
        start = offsets[frame - _RUN_UP]
        skipped = first - round((reached - samples_in(start, offsets[frame])) * rate / own_rate)
        source = FileSource(file, start)
        yield from miniaudio.stream_any(source, _MP3, _FLOAT, 2, rate, block, seek_frame=skipped)


@lru_cache(maxsize=4)
def frames_of(path: Path, size: int, date: int) -> tuple[array[int], int]:
    """Where each frame of MPEG-1 layer 3 begins, as far as they follow each other, and the rate.

    `date` is there for the cache, which must miss once the file has changed.
    """
    offsets, rate = array("Q"), 0
    if size < 10:
        return offsets, rate
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
        at = 0
        if data[:3] == b"ID3":
            at = 10 + sum(byte << 7 * place for place, byte in enumerate(reversed(data[6:10])))
        while at + 4 <= size and data[at] == 0xFF and data[at + 1] & 0xFE == 0xFA:
            flags = data[at + 2]
            kilobits, own = _KILOBITS[flags >> 4], _RATES[flags >> 2 & 3]
            if not (kilobits and own) or rate not in (0, own):
                break
            offsets.append(at)
            at, rate = at + 144_000 * kilobits // own + (flags >> 1 & 1), own
    return offsets, rate
