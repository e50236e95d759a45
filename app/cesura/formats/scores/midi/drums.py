"""Which channels play drums: the tenth, and any that GS, XG or General MIDI 2 messages name."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from operator import itemgetter
from typing import Any

from cesura.formats.scores.midi.chunks import Track

DRUM_CHANNEL = 9
_BANK_SELECT = 0
_GM2_DRUMS, _GM2_MELODY, _XG_DRUMS = 120, 121, (126, 127)
_GS_CHANNELS = (DRUM_CHANNEL, *range(9), *range(10, 16))


class Drums:
    """A setting in one track holds for all the tracks on its port, from its tick on."""

    def __init__(self, tracks: Sequence[Track]) -> None:
        self._ports = [
            next((m.port for _, m in track.messages if m.type == "midi_port"), 0)
            for track in tracks
        ]
        self._changes: dict[tuple[int, int], list[tuple[int, bool]]] = defaultdict(list)
        self._banks: dict[tuple[int, int], int] = {}
        self._is_xg = False
        self._is_reset = False
        settings = [
            (tick, port, message)
            for port, track in zip(self._ports, tracks, strict=True)
            for tick, message in track.messages
            if message.type in ("sysex", "program_change") or message.is_cc(_BANK_SELECT)
        ]
        for tick, port, message in sorted(settings, key=itemgetter(0)):
            for channel, drums in self._declared(port, message).items():
                self._changes[port, channel].append((tick, drums))

    def at(self, tick: int, track: int, channel: int) -> bool:
        changes = self._changes.get((self._ports[track], channel), [])
        index = bisect_right(changes, tick, key=itemgetter(0))
        return changes[index - 1][1] if index else channel == DRUM_CHANNEL

    def _declared(self, port: int, message: Any) -> dict[int, bool]:
        if message.type == "sysex":
            return self._exclusive(message.data)
        if message.type == "control_change":
            self._banks[port, message.channel] = message.value
            return {}
        # A bank counts only once a program is chosen from it. In GS and GM, bank 127 is melodic.
        bank = self._banks.get((port, message.channel))
        if bank == _GM2_DRUMS or (bank in _XG_DRUMS and (self._is_xg or not self._is_reset)):
            return {message.channel: True}
        leaves_kit = self._is_xg and bank is not None and message.channel != DRUM_CHANNEL
        return {message.channel: False} if bank == _GM2_MELODY or leaves_kit else {}

    def _exclusive(self, data: tuple[int, ...]) -> dict[int, bool]:
        match data:
            case (0x41, _, 0x42, 0x12, 0x40, part, 0x15, kit, *_) if part >> 4 == 1:
                return {_GS_CHANNELS[part & 15]: kit > 0}
            case (0x43, _, 0x4C, 0x08, part, 0x07, mode) if part < 16:
                return {part: mode > 0}
            case (0x43, _, 0x4C, 0, 0, 0x7E, 0):
                self._is_xg = True
            # Like the one above, these reset the instrument.
            case (0x7E, _, 0x09, 1 | 3) | (0x41, _, 0x42, 0x12, 0x40, 0, 0x7F, 0, *_):
                self._is_reset = True
            case _:
                return {}
        return {channel: channel == DRUM_CHANNEL for channel in range(16)}
