"""From timed messages to keys going down and up, and what else the tracks say."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from operator import itemgetter
from typing import Any, NamedTuple

from cesura.formats.scores.midi.chunks import File, Track
from cesura.formats.scores.midi.drums import Drums
from cesura.music import KeySignature, Pitch, TempoMap

SUSTAIN = 64
_SILENCERS = (120, 123)  # all sound off, all notes off


class Stream(NamedTuple):
    """One channel of one track."""

    track: int
    channel: int


@dataclass(slots=True)
class Stroke:
    """One note, in ticks."""

    start: int
    end: int
    midi: int
    velocity: int
    stream: Stream


@dataclass
class Playback:
    """What tracks that sound together play and set. Times are ticks."""

    ticks_per_quarter: int
    strokes: list[Stroke] = field(default_factory=list)
    pedal: list[tuple[int, int]] = field(default_factory=list)
    tempos: dict[int, float] = field(default_factory=dict)
    meters: dict[int, tuple[int, int]] = field(default_factory=dict)
    keys: dict[int, str] = field(default_factory=dict)
    programs: dict[Stream, int] = field(default_factory=dict)
    drum_notes: int = 0
    drum_channels: set[int] = field(default_factory=set)
    unfinished_notes: int = 0

    def quarters(self, tick: int) -> Fraction:
        return Fraction(tick, self.ticks_per_quarter)

    def tempo_map(self) -> TempoMap:
        return TempoMap(tuple((self.quarters(t), qpm) for t, qpm in sorted(self.tempos.items())))

    def key_signatures(self) -> list[KeySignature]:
        signatures = []
        for tick, key in sorted(self.keys.items()):
            minor = key.endswith("m")
            fifths = Pitch.parse(key.removesuffix("m")).fifths - 3 * minor
            signatures.append(KeySignature(fifths, "minor" * minor, self.quarters(tick)))
        return signatures


def play(file: File, tracks: Sequence[Track]) -> Playback:
    playback = Playback(file.ticks_per_quarter)
    drums = Drums(tracks)
    for index, track in enumerate(tracks):
        _TrackReader(playback, index, drums).play(track)
    playback.strokes.sort(key=lambda stroke: (stroke.start, stroke.midi, stroke.stream))
    playback.pedal = _sustained(tracks)
    if file.ticks_per_second:
        playback.tempos = {0: 60 * file.ticks_per_second / file.ticks_per_quarter}
    # A program may be set in one track for the notes of another.
    by_channel = {stream.channel: program for stream, program in playback.programs.items()}
    playback.programs = {
        stream: playback.programs.get(stream, by_channel.get(stream.channel, 0))
        for stream in sorted({stroke.stream for stroke in playback.strokes})
    }
    return playback


class _TrackReader:
    """Follows the keys of one track. Of two notes on one key, the first down is the first up."""

    def __init__(self, playback: Playback, track: int, drums: Drums) -> None:
        self.playback, self.track, self.drums = playback, track, drums
        # By channel and key: each press, and the tick of each release.
        self.moves: dict[tuple[int, int], list[Stroke | int]] = defaultdict(list)
        self.heard: set[int] = set()

    def play(self, track: Track) -> None:
        for tick, message in track.messages:
            if message.type == "note_on" and message.velocity:
                self._press(tick, message)
            elif message.type in ("note_on", "note_off"):
                self.moves[message.channel, message.note].append(tick)
            else:
                self._other(tick, message)
        for key in list(self.moves):
            self._finish(key, track.end)

    def _press(self, tick: int, message: Any) -> None:
        if self.drums.at(tick, self.track, message.channel):
            self.playback.drum_channels.add(message.channel)
            self.playback.drum_notes += 1
            return
        stream = Stream(self.track, message.channel)
        stroke = Stroke(tick, tick, message.note, message.velocity, stream)
        self.playback.strokes.append(stroke)
        self.moves[message.channel, message.note].append(stroke)
        self.heard.add(message.channel)

    def _other(self, tick: int, message: Any) -> None:
        playback = self.playback
        if message.type == "control_change" and message.control in _SILENCERS:
            for key in [key for key in self.moves if key[0] == message.channel]:
                self._finish(key, tick, silenced=True)
        elif message.type == "program_change" and message.channel not in self.heard:
            playback.programs[Stream(self.track, message.channel)] = message.program
        elif message.type == "set_tempo" and message.tempo:
            playback.tempos[tick] = round(60e6 / message.tempo, 6)
        elif message.type == "time_signature" and message.numerator and message.denominator <= 64:
            playback.meters[tick] = (message.numerator, message.denominator)
        elif message.type == "key_signature":
            playback.keys.setdefault(tick, message.key)

    def _finish(self, key: tuple[int, int], end: int, silenced: bool = False) -> None:
        """Pair the presses and releases of a key.

        The presses that no release is left for end when the key is struck again, or at `end`.
        """
        moves = self.moves.pop(key)
        lost: list[int] = []
        for place, move in enumerate(moves):
            if isinstance(move, Stroke):
                lost.append(place)
            elif lost:
                lost.pop()
        unreleased, held, last = set(lost), deque[Stroke](), None
        for place, move in enumerate(moves):
            if not isinstance(move, Stroke):
                if held:
                    held.popleft().end = move
                continue
            if last and move.start > last.start:
                last.end, last = move.start, None
            if place in unreleased:
                late = silenced or end > move.start
                move.end, last = end if late else end + self.playback.ticks_per_quarter, move
            else:
                held.append(move)
        self.playback.unfinished_notes += 0 if silenced else len(lost)


def _sustained(tracks: Sequence[Track]) -> list[tuple[int, int]]:
    """The stretches in which the sustain pedal is down on some channel."""
    changes = [
        (tick, message.channel, message.value >= 64)
        for track in tracks
        for tick, message in track.messages
        if message.type == "control_change" and message.control == SUSTAIN
    ]
    stretches, down, since = [], set[int](), 0
    for tick, channel, pressed in sorted(changes, key=itemgetter(0)):
        if pressed:
            since = since if down else tick
            down.add(channel)
        elif down == {channel}:
            stretches.append((since, tick))
        if not pressed:
            down.discard(channel)
    if down:
        stretches.append((since, max(track.end for track in tracks)))
    return [(start, end) for start, end in stretches if end > start]
