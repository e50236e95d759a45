"""From the bytes of a MIDI file to tracks of timed messages.

mido decodes the messages, but the file is cut into them here, because `mido.MidiFile` gives up
on much that sequencers play: a RIFF wrapper, an unknown chunk, running status after a system
exclusive message, an impossible key signature, a download that was cut short.
"""

from __future__ import annotations

import struct
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import mido

from cesura.errors import FileError
from cesura.files import limits

# Music with as many notes as a file may hold takes a fifth of this.
MAX_MEGABYTES = 12
_MAX_TRACKS = 2_000
# Status bytes, without their channel, of notes, controllers and programs.
_WANTED = (0x80, 0x90, 0xB0, 0xC0)
_LONGEST_SETTING = 12  # Of the system exclusive messages, only those that choose drums matter.
_SYSTEM_LENGTHS = {0xF1: 1, 0xF2: 2, 0xF3: 1}
_TRACK_NAME, _INSTRUMENT_NAME, _END_OF_TRACK = 0x03, 0x04, 0x2F
_META_LENGTHS = {0x21: 1, 0x51: 3, 0x58: 4, 0x59: 2}  # port, tempo, meter, key
_FRAMES_PER_SECOND = {24: 24.0, 25: 25.0, 29: 30_000 / 1001, 30: 30.0}


@dataclass
class Track:
    """`messages` are (tick, mido message). `damaged` says that reading stopped before the end."""

    name: bytes = b""
    messages: list[tuple[int, Any]] = field(default_factory=list)
    end: int = 0
    damaged: bool = False


@dataclass(frozen=True)
class File:
    """A file that is timed by SMPTE frames has `ticks_per_second`, and no tempo."""

    type: int
    ticks_per_quarter: int
    ticks_per_second: float | None
    tracks: tuple[Track, ...]
    missing_tracks: int


def parse(data: bytes, name: str) -> File:
    limits.check_count(-(-len(data) // limits.MEGABYTE), MAX_MEGABYTES, "MB of MIDI", name)
    limits.check_count(data.count(b"MTrk"), _MAX_TRACKS, "tracks", name)
    # RIFF and MacBinary wrappers put a few bytes of their own first.
    start = data.find(b"MThd", 0, 4096)
    if start < 0:
        raise FileError(name, "this is not a MIDI file: it has no MThd header")
    if len(data) < start + 14:
        raise FileError(name, "the MIDI header is cut short")
    size, type, count, division = struct.unpack_from(">LHHH", data, start + 4)
    if type > 2:
        raise FileError(name, f"there is no MIDI file type {type}, only 0, 1 and 2")
    tracks = tuple(_tracks(data, start + 8 + max(size, 6)))
    if not tracks:
        raise FileError(name, "the MIDI file has no track")
    ticks, per_second = division, None
    if division & 0x8000:
        per_second = _FRAMES_PER_SECOND.get(256 - (division >> 8), 0) * (division & 0xFF)
        ticks = round(per_second / 2)
    if not ticks:
        raise FileError(name, "the MIDI header gives no valid unit of time")
    return File(type, ticks, per_second, tracks, max(count - len(tracks), 0))


def _tracks(data: bytes, position: int) -> Iterator[Track]:
    while (position := data.find(b"MTrk", position)) >= 0:
        start = position + 8
        track = Track()
        # Some programs get a track's length wrong, so its closing event counts first.
        stated = start + int.from_bytes(data[position + 4 : start])
        end = min(stated, len(data))
        if data[end - 3 : end] != b"\xff\x2f\x00" and data[end : end + 4] != b"MTrk":
            following = data.find(b"MTrk", start)
            end = following if following >= 0 else len(data)
        try:
            position = start + _fill(track, data[start:end], whole=stated <= len(data))
        except (IndexError, ValueError):
            track.damaged, position = True, max(start, end)
        yield track


def _fill(track: Track, data: bytes, whole: bool) -> int:
    """Read events into `track`, and return the number of bytes that they took."""
    position = tick = running = 0
    while position < len(data):
        delta, position = _quantity(data, position)
        tick += delta
        status = data[position]
        if status < 0x80:
            status = running
        else:
            position += 1
        if not status:
            raise ValueError("data without a status byte")
        if status < 0xF0:
            running, length = status, 1 if 0xC0 <= status < 0xE0 else 2
            if status & 0xF0 in _WANTED:
                track.messages.append((tick, _message(status, data[position : position + length])))
        elif status == 0xFF:
            kind = data[position]
            length, position = _quantity(data, position + 1)
            if kind == _END_OF_TRACK:
                track.end = tick
                return position
            _add_meta(track, tick, kind, data[position : position + length])
        elif status in (0xF0, 0xF7):
            length, position = _quantity(data, position)
            if status == 0xF0 and length <= _LONGEST_SETTING:
                setting = [byte for byte in data[position : position + length] if byte < 0x80]
                track.messages.append((tick, mido.Message("sysex", data=setting)))
        else:
            length = _SYSTEM_LENGTHS.get(status, 0)
        position += length
        track.end = tick
    if position > len(data):
        raise IndexError("the last event is cut short")
    track.damaged = not whole
    return position


def _quantity(data: bytes, position: int) -> tuple[int, int]:
    value = 0
    for index in range(position, position + 4):
        value = value << 7 | data[index] & 0x7F
        if data[index] < 0x80:
            return value, index + 1
    raise ValueError("a number of more than four bytes")


@lru_cache(maxsize=16384)
def _message(status: int, data: bytes) -> Any:
    return mido.Message.from_bytes([status, *(min(byte, 127) for byte in data)])


def _add_meta(track: Track, tick: int, kind: int, data: bytes) -> None:
    if kind in (_TRACK_NAME, _INSTRUMENT_NAME):
        track.name = track.name or data[:200]
    elif _META_LENGTHS.get(kind) == len(data):
        try:
            message = mido.MetaMessage.from_bytes([0xFF, kind, len(data), *data])
        except (ValueError, mido.KeySignatureError):
            return
        track.messages.append((tick, message))
