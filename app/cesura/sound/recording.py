"""A recording of a score, as a value: where its file is, its alignment, and how loud it is."""

from __future__ import annotations

import hashlib
import math
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from stat import S_ISREG

from cesura.errors import FileError
from cesura.sound.alignment.result import Alignment

STEPS_PER_SECOND = 100
SILENCE = -100.0
LEVELS_PER_DECIBEL = 2.5

_POWERS = [10 ** ((SILENCE + level / LEVELS_PER_DECIBEL) / 10) for level in range(256)]


@dataclass(frozen=True)
class Envelope:
    """For each hundredth of a second, a byte for its peak and a byte for its level."""

    peaks: bytes
    levels: bytes


@dataclass(frozen=True, eq=False)
class Recording:
    """An audio file or a played MIDI file, with its `alignment` to a score. It never changes.

    Times are seconds in the file at `path`, which is recognised by its `checksum`. The waveform and
    the loudness are kept in the project, so only playing needs the file.
    """

    name: str
    path: Path
    checksum: str = field(repr=False)
    alignment: Alignment = field(repr=False)
    envelope: Envelope = field(repr=False)

    @property
    def seconds(self) -> float:
        """How long the recording lasts."""
        return len(self.envelope.peaks) / STEPS_PER_SECOND

    @property
    def trouble(self) -> str:
        """Why the file cannot be played, or nothing if it is there and has not changed."""
        try:
            return "" if checksum_of(self.path) == self.checksum else "the file has changed"
        except FileError as error:
            return error.cause

    def peak(self, start: float, end: float) -> float:
        """The height of the waveform between those times, from 0 to 1 for the file's highest."""
        return max(self.envelope.peaks[_steps(start, end)], default=0) / 255

    def waveform(self, start: float, end: float, count: int) -> list[float]:
        """The `peak` of each of `count` equal slices between those times."""
        step = (end - start) / max(count, 1)
        return [self.peak(start + n * step, start + (n + 1) * step) for n in range(count)]

    def loudness(self, start: float, end: float) -> float:
        """The mean power between those times, in decibels: from -100 for silence to about 0."""
        if not (levels := self.envelope.levels[_steps(start, end)]):
            return SILENCE
        return 10 * math.log10(sum(map(_POWERS.__getitem__, levels)) / len(levels))


def checksum_of(path: Path) -> str:
    """The SHA-256 of a file, which is read again only once its size or its date has changed."""
    try:
        status = path.stat()
        if not S_ISREG(status.st_mode):
            raise FileError(path, "this is not a file")
        return _digest(path.resolve(), status.st_size, status.st_mtime_ns)
    except (FileNotFoundError, ValueError):
        raise FileError(path, "there is no such file") from None
    except OSError as error:
        raise FileError(path, f"cannot be read: {str(error.strerror).lower()}") from error


@lru_cache(maxsize=64)
def _digest(path: Path, size: int, date: int) -> str:
    """`size` and `date` are there for the cache, which must miss once the file has changed."""
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def _steps(start: float, end: float) -> slice:
    first = round(start * STEPS_PER_SECOND)
    return slice(max(first, 0), max(round(end * STEPS_PER_SECOND), first + 1, 0))
