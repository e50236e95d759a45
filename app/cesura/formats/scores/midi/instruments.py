"""The General MIDI instrument of each part, and the channel that it gets."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from cesura.formats.scores.midi.drums import DRUM_CHANNEL

_CHANNELS = [channel for channel in range(16) if channel != DRUM_CHANNEL]
# General MIDI programs by a part's name. The first match counts, and the piano is the default.
_PROGRAMS = {
    r"harpsi|cembalo|clavecin": 6,
    r"pian|klav": 0,
    r"organ|orgel|orgue": 19,
    r"guitar|gitarre": 24,
    r"cell": 42,
    r"viol[io]n[oei]?s?\b": 40,
    r"viol[ae]|bratsche": 41,
    r"bassoon|fagott|basson": 70,
    r"contrab|kontrab|double bass": 43,
    r"harp|harfe": 46,
    r"timpan|pauke": 47,
    r"trombon|posaune": 57,
    r"trump|tromb|tromp": 56,
    r"tuba": 58,
    r"english horn|cor anglais": 69,
    r"horn|corn[oi]": 60,
    r"sax": 65,
    r"obo|hautbois": 68,
    r"[ck]larin": 71,
    r"fl[uûöa]|piccolo": 73,
    r"voi[cx]|voce|stimme|chant|sopran|alt|tenor|bariton|bass|choir": 52,
}


class Seat(NamedTuple):
    program: int
    port: int
    channel: int


def seats(names: Sequence[str]) -> list[Seat]:
    """Each part has a channel to itself, on a further port once the first is full.

    Many players ignore ports, so parts that then share a channel have the same instrument, as
    long as there are no more instruments than channels.
    """
    programs = [
        next((p for words, p in _PROGRAMS.items() if re.search(words, name.lower())), 0)
        for name in names
    ]
    spare = len(_CHANNELS) - len(set(programs))
    own: dict[int, list[int]] = {}
    users: Counter[int] = Counter()
    found = []
    for program in programs:
        if program not in own or spare > 0:
            spare -= program in own
            channel = min(_CHANNELS, key=users.__getitem__)
            own.setdefault(program, []).append(channel)
        else:
            channel = min(own[program], key=users.__getitem__)
        found.append(Seat(program, min(users[channel], 255), channel))
        users[channel] += 1
    return found


def needs_ports(taken: Sequence[Seat]) -> bool:
    return len({seat.program for seat in taken}) > len(_CHANNELS)
