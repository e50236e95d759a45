"""Recordings that are named on the command line."""

from pathlib import Path
from typing import Any

from cesura import Document
from cesura.document.timing import TIMED
from cesura.formats.registry import format_for
from cesura.sound.recording import Recording, checksum_of


def recording_for(document: Document, given: str | Path, beats: Path | None = None) -> Recording:
    """The project's own, with its corrections, by its name or its file. Another file is aligned."""
    recordings = document.recordings
    if str(given) not in recordings.names:
        checksum = checksum_of(Path(given))
        if not (known := next((each for each in recordings if each.checksum == checksum), None)):
            return recordings.add(given, beats=beats)
        given = (recordings.locate(known, given) if known.trouble else known).name
    return recordings.use_beats(str(given), beats) if beats else recordings[str(given)]


def timing_option(recording: Recording | None, out: Path | None) -> dict[str, Any]:
    """The option for `Document.export`, if that is a file of labels in seconds."""
    return {"recording": recording} if recording and out and format_for(out).name in TIMED else {}
