"""From the file of a recording, audio or MIDI, to its alignment with a score."""

from __future__ import annotations

from pathlib import Path

from cesura.errors import CesuraError, FileError
from cesura.files.disk import read_file
from cesura.formats.opening import read_music
from cesura.music import Music, Score
from cesura.sound.alignment.aligner import Aligner
from cesura.sound.alignment.result import Alignment


def score_of(music: Music) -> Score:
    if not isinstance(music, Score):
        raise CesuraError("a recording is aligned with a score, and this is a performance")
    return music


def listen(score: Score, path: Path) -> Aligner:
    if _is_midi(path):
        return Aligner(score, read_music(read_file(path), str(path), midi_as="performance").music)
    return Aligner(score, path)


def align(score: Score, path: Path) -> Alignment:
    aligner = listen(score, path)
    try:
        return aligner.align()
    except CesuraError as error:
        raise FileError(path, str(error)) from None


def _is_midi(path: Path) -> bool:
    """Audio may be far larger than any score, so it is told by its first bytes alone."""
    try:
        with path.open("rb") as stream:
            return b"MThd\0\0\0" in stream.read(512)
    except OSError:
        return False  # Decoding says why.
