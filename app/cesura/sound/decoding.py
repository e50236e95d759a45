"""Decoding audio files, a block at a time."""

from __future__ import annotations

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO

import miniaudio
import numpy as np
from numpy.typing import NDArray

from cesura.errors import FileError

Array = NDArray[Any]

MAX_HOURS = 3
_BLOCK = 2**17
_ADVICE = "convert it to WAV, FLAC, MP3 or Ogg Vorbis, for example with Audacity"
# Formats that miniaudio cannot decode, by what their first bytes hold.
_OTHER = {b"ftyp": "AAC or a video", b"OpusHead": "Opus", b"AIFC": "AIFF", b"\x1aE\xdf\xa3": "WebM"}


class FileSource(miniaudio.StreamableSource):  # type: ignore[misc]
    """An open file for miniaudio to read, as if it began at `start`."""

    def __init__(self, file: BinaryIO, start: int = 0) -> None:
        self._file, self._start = file, start
        file.seek(start)

    def read(self, num_bytes: int) -> bytes:
        return self._file.read(num_bytes)

    def seek(self, offset: int, origin: Any) -> bool:
        try:
            self._file.seek(offset + self._start * (origin.value == os.SEEK_SET), origin.value)
        except OSError:
            return False
        return True


def blocks(path: Path, rate: int) -> Iterator[Array]:
    """The sound of a file as mono samples from -1 to 1. Raises `FileError`."""
    try:
        stream = path.open("rb")
    except FileNotFoundError:
        raise FileError(path, "there is no such file") from None
    except OSError as error:
        raise FileError(path, f"cannot be read: {str(error.strerror).lower()}") from error
    with stream:
        head, count = stream.read(64), 0
        try:
            for block in miniaudio.stream_any(
                FileSource(stream),
                output_format=miniaudio.SampleFormat.FLOAT32,
                nchannels=1,
                sample_rate=rate,
                frames_to_read=_BLOCK,
            ):
                count += len(block)
                if count > MAX_HOURS * 3600 * rate:
                    raise FileError(path, f"it lasts more than {MAX_HOURS} hours, the limit")
                yield np.nan_to_num(np.frombuffer(block, np.float32), posinf=0, neginf=0)
        except miniaudio.MiniaudioError:
            if count:
                raise FileError(path, f"the sound is damaged; {_ADVICE}") from None
        if not count:
            kind = next((name for sign, name in _OTHER.items() if sign in head), "")
            what = f"this is {kind}, which cannot be decoded" if kind else "it cannot be decoded"
            raise FileError(path, f"{what}; {_ADVICE}" if head else "the file is empty")
