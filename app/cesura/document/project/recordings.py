"""A recording as a JSON record, and back. Its file is named relative to the project."""

from __future__ import annotations

import base64
import math
import os
from dataclasses import replace
from pathlib import Path
from typing import Any

from cesura.document.project.codec import CodecError, read_fraction
from cesura.music import Music
from cesura.sound.alignment.result import Alignment, Anchor, Pass
from cesura.sound.recording import Envelope, Recording


def recording_record(recording: Recording, folder: Path) -> dict[str, Any]:
    alignment = recording.alignment
    try:
        path = Path(os.path.relpath(recording.path, folder.resolve()))
    except ValueError:  # It is on another drive.
        path = recording.path
    return {
        "name": recording.name,
        "path": path.as_posix(),
        "sha256": recording.checksum,
        "tuning": alignment.tuning,
        "passes": [
            {"onsets": [*map(str, one.onsets)], "times": one.times, "confidence": one.confidence}
            for one in alignment.passes
        ],
        "anchors": [[each.index, str(each.onset), each.time] for each in alignment.anchors],
        "peaks": base64.b64encode(recording.envelope.peaks).decode(),
        "levels": base64.b64encode(recording.envelope.levels).decode(),
    }


def read_recording(record: dict[str, Any], folder: Path, music: Music) -> Recording:
    """A file that is not where it was is looked for beside the project."""
    passes = tuple(_pass(each, music) for each in record["passes"])
    anchors = tuple(
        Anchor(int(index), read_fraction(onset), _number(time))
        for index, onset, time in record["anchors"]
    )
    if not passes or not all(0 <= each.index < len(passes) for each in anchors):
        raise CodecError("the alignment of a recording lacks a pass")
    path = Path(os.path.normpath(folder.resolve() / record["path"]))
    recording = Recording(
        str(record["name"]),
        path,
        str(record["sha256"]),
        Alignment(passes, anchors, _number(record["tuning"])),
        Envelope(base64.b64decode(record["peaks"]), base64.b64decode(record["levels"])),
    )
    beside = replace(recording, path=folder.resolve() / path.name)
    return beside if recording.trouble and not beside.trouble else recording


def notice_of_loss(recording: Recording) -> str:
    if not (trouble := recording.trouble):
        return ""
    return f"{recording.name} cannot be played from {recording.path}: {trouble}. All else works."


def _pass(record: dict[str, Any], music: Music) -> Pass:
    onsets = tuple(map(read_fraction, record["onsets"]))
    times, confidence = (tuple(map(_number, record[name])) for name in ("times", "confidence"))
    is_whole = 2 <= len(onsets) == len(times) and len(confidence) in (0, len(times))
    if not is_whole or list(onsets) != sorted(onsets) or list(times) != sorted(times):
        raise CodecError("the alignment of a recording is out of order")
    if onsets[0] >= music.end:
        raise CodecError("the alignment of a recording lies outside the score")
    return Pass(onsets, times, confidence)


def _number(saved: float) -> float:
    if not math.isfinite(saved):
        raise CodecError("a time is not a number")
    return float(saved)
