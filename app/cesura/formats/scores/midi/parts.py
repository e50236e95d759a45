"""Which tracks and channels make a part, and what it is called."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean, quantiles

from cesura.formats.scores.midi.sequence import Playback, Stream
from cesura.music import Part

# General MIDI's pianos, celesta, organs and harp.
_KEYBOARDS = {*range(9), *range(16, 21), 46}
_HAND = re.compile(
    r"\b(right|left|upper|lower|treble|rechte?s?|linke?s?|droite|gauche|hand|main|[rl]\.?h)\b\.?",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Player:
    """`streams` are the part's staves from the top, or one stream that is still to be split."""

    part: Part
    streams: tuple[Stream, ...]


def players(playback: Playback, track_names: Sequence[str]) -> list[Player]:
    pitches = defaultdict(list)
    for stroke in playback.strokes:
        pitches[stroke.stream].append(stroke.midi)
    found, streams = [], list(playback.programs)
    while streams:
        stream = streams.pop(0)
        name = track_names[stream.track]
        if streams and _are_hands(playback, stream, streams[0], track_names):
            hands = sorted((stream, streams.pop(0)), key=lambda hand: -fmean(pitches[hand]))
            found.append(Player(Part(_instrument(name) or "Piano", 2), tuple(hands)))
            continue
        if sum(other.track == stream.track for other in playback.programs) > 1:
            name = f"Channel {stream.channel + 1}"
        wide = playback.programs[stream] in _KEYBOARDS and _needs_two_staves(pitches[stream])
        found.append(Player(Part(name, 2 if wide else 1), (stream,)))
    return found


def decode_name(data: bytes) -> str:
    """MIDI names no encoding, and files use those of the computers that they were made on.

    >>> decode_name("Flûte".encode("cp1252")), decode_name("ピアノ".encode("shift_jis"))
    ('Flûte', 'ピアノ')
    """
    text = _decode(data.rstrip(b"\0"))
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


def _decode(data: bytes) -> str:
    text = data.decode("utf-8-sig", "replace")
    if "\ufffd" not in text[:-1] and not (text.endswith("\ufffd") and len(data) < 200):
        return text
    # Western words have an accent here and there; other scripts are all high bytes.
    if re.search(rb"[\x80-\xff]{3}|[\x81-\x9f].[\x81-\x9f]|^[\x81-\x9f].[\x80-\xff]", data):
        japanese = data.decode("cp932", "replace")
        if "\ufffd" not in japanese and re.search(rb"[\x81-\x9f]", data):
            return japanese
        return data.decode("cp1251", "replace")
    # Old Macs have their accented letters where Windows has rare signs.
    apple = re.search(rb"[\x86-\x90\x9a\x9d-\x9f]", data) and not re.search(rb"[\xe0-\xff]", data)
    return data.decode("mac_roman" if apple else "cp1252", "replace")


def _are_hands(
    playback: Playback, first: Stream, second: Stream, track_names: Sequence[str]
) -> bool:
    program = playback.programs[first]
    if (
        first.track == second.track
        or program != playback.programs[second]
        or program not in _KEYBOARDS
    ):
        return False
    one, other = track_names[first.track], track_names[second.track]
    if _HAND.search(one) and _HAND.search(other):
        return True
    alone = sum(each in _KEYBOARDS for each in playback.programs.values()) == 2
    shared = first.channel == second.channel
    return (one == other and (alone or (shared and bool(one)))) or (alone and shared and not other)


def _instrument(name: str) -> str:
    return _HAND.sub("", name).strip(" -_:,()[]")


def _needs_two_staves(pitches: list[int]) -> bool:
    if len(pitches) < 2:
        return False
    low, *_, high = quantiles(pitches, n=20, method="inclusive")
    return low < 55 and high > 64 and high - low > 19
