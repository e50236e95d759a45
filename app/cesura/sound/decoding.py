"""Decoding audio files, a block at a time."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cesura.errors import FileError

Array = NDArray[Any]

MAX_HOURS = 3
_BLOCK = 2**17
_ADVICE = "convert it to WAV, FLAC, MP3 or Ogg Vorbis, for example with Audacity"
_KNOWN = {b"ftyp": "AAC or a video", b"OpusHead": "Opus", b"AIFC": "AIFF", b"\x1aE\xdf\xa3": "WebM"}


def blocks(path: Path, rate: int, channels: int = 1) -> Iterator[Array]:
    """Samples from -1 to 1, interleaved if there are several channels."""
    import miniaudio

    # Through our own file object, because miniaudio opens files by a narrow path.
    class File(miniaudio.StreamableSource):  # type: ignore[misc]
        def read(self, num_bytes: int) -> bytes:
            return stream.read(num_bytes)

        def seek(self, offset: int, origin: Any) -> bool:
            try:
                stream.seek(offset, origin.value)
            except OSError:
                return False
            return True

    try:
        stream = path.open("rb")
    except FileNotFoundError:
        raise FileError(path, "there is no such file") from None
    except OSError as error:
        raise FileError(path, f"cannot be read: {str(error.strerror).lower()}") from error
    with stream:
        head, count = stream.read(64), 0
        stream.seek(0)
        try:
            for block in miniaudio.stream_any(
                File(),
                output_format=miniaudio.SampleFormat.FLOAT32,
                nchannels=channels,
                sample_rate=rate,
                frames_to_read=_BLOCK,
            ):
                count += len(block)
                if count > MAX_HOURS * 3600 * rate * channels:
                    raise FileError(path, f"it lasts more than {MAX_HOURS} hours, the limit")
                yield np.nan_to_num(np.frombuffer(block, np.float32), posinf=0, neginf=0)
        except miniaudio.MiniaudioError:
            if count:
                raise FileError(path, f"the sound is damaged; {_ADVICE}") from None
        if not count:
            kind = next((name for sign, name in _KNOWN.items() if sign in head), "")
            what = f"this is {kind}, which cannot be decoded" if kind else "it cannot be decoded"
            raise FileError(path, f"{what}; {_ADVICE}" if head else "the file is empty")
