"""Writing a score or a performance as a type 1 MIDI file."""

from __future__ import annotations

import io
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import groupby
from typing import Any

import mido

from cesura.formats.labels.common.report import Report
from cesura.formats.labels.layer import Layer
from cesura.formats.scores.midi.instruments import needs_ports, seats
from cesura.formats.scores.midi.sequence import SUSTAIN
from cesura.music import KeySignature, Measure, Music, Note, Pitch, Score, Time
from cesura.music.events import as_played, grace_chords
from cesura.sound.touch import Touch, pedalling
from cesura.source import Source

# A grace note takes this much of a quarter before its main note: a place on no usual grid.
_GRACE = 0.077
# At one tick, keys come up first, so that a repeated note is not cut off by its predecessor.
_RELEASE, _SETTING, _ATTACK = range(3)

_Event = tuple[int, int, Any]


def export(source: Source, layers: Sequence[Layer], report: Report) -> bytes:
    """A marker at the start of each segment, named after its analysis if there are several."""
    markers = [
        (row["start"], f"{layer.title}: " * (len(layers) > 1) + str(row["label"] or number))
        for layer in layers
        for number, row in enumerate(layer.rows, 1)
    ]
    if any(not 0 <= note.pitch.midi < 128 for note in source.music.notes):
        report.say("Notes that are too high or too low for MIDI were left out.")
    if needs_ports(seats(_names(source.music))):
        report.say(
            "There are more instruments than MIDI has channels; a player that ignores "
            "MIDI ports will give some parts the wrong sound."
        )
    return write(source.music, markers)


def write(music: Music, markers: Iterable[tuple[Time, str]] = ()) -> bytes:
    """A track of tempos, meters, keys and `markers` (time, text), then one for each staff."""
    clock = _Clock(music)
    conductor = [(0, _SETTING, mido.MetaMessage("track_name", name=music.title))]
    if isinstance(music, Score):
        conductor += [*_tempos(music, clock), *_meters(music, clock), *_keys(music, clock)]
    else:
        conductor.append((0, _SETTING, mido.MetaMessage("set_tempo", tempo=500_000)))
    conductor += [(clock.tick(t), _ATTACK, mido.MetaMessage("marker", text=x)) for t, x in markers]
    file = mido.MidiFile(type=1, ticks_per_beat=clock.ticks_per_quarter, charset="utf-8")
    end = clock.tick(music.end)
    file.tracks += [_track(events, end) for events in (conductor, *_staves(music, clock))]
    buffer = io.BytesIO()
    file.save(file=buffer)
    return buffer.getvalue()


class _Clock:
    """Ticks that are fine enough for every tuplet of a score, or for half a millisecond."""

    def __init__(self, music: Music) -> None:
        self.ticks_per_quarter, self._per_unit = 960, 1920
        if isinstance(music, Score):
            units = {time.denominator for note in music.notes for time in (note.onset, note.end)}
            exact = math.lcm(480, *units)
            self.ticks_per_quarter = self._per_unit = exact if exact < 2**15 else 10_080

    def tick(self, time: Time) -> int:
        return max(round(float(time) * self._per_unit), 0)


def _tempos(score: Score, clock: _Clock) -> Iterator[_Event]:
    for onset, tempo in {Fraction(0): score.tempo.tempo_at(0), **dict(score.tempo.changes)}.items():
        microseconds = min(max(round(60e6 / tempo), 1), 0xFFFFFF)
        yield clock.tick(onset), _SETTING, mido.MetaMessage("set_tempo", tempo=microseconds)


def _meters(score: Score, clock: _Clock) -> Iterator[_Event]:
    for (count, unit), bars in groupby(score.measures, _real_meter):
        message = mido.MetaMessage("time_signature", numerator=count, denominator=unit)
        yield clock.tick(next(bars).onset), _SETTING, message


def _real_meter(bar: Measure) -> tuple[int, int]:
    """MIDI has only full bars, so a pickup gets a meter of its own."""
    units = [unit for unit in (1, 2, 4, 8, 16, 32, 64) if unit >= bar.time_signature.denominator]
    unit = next((unit for unit in units if (bar.duration * unit / 4).denominator == 1), 16)
    return min(max(math.ceil(bar.duration * unit / 4), 1), 255), unit


def _keys(score: Score, clock: _Clock) -> Iterator[_Event]:
    signs = [sign for sign in score.signs if isinstance(sign, KeySignature)]
    first = min((sign.part for sign in signs), default=0)
    for onset, sign in {sign.onset: sign for sign in signs if sign.part == first}.items():
        fifths = sign.fifths if abs(sign.fifths) <= 7 else (sign.fifths + 6) % 12 - 6
        minor = sign.mode == "minor"
        key = Pitch.from_fifths(fifths + 3 * minor).name + "m" * minor
        yield clock.tick(onset), _SETTING, mido.MetaMessage("key_signature", key=key)


def _names(music: Music) -> list[str]:
    return [
        part.name or ("Piano" if part.staves > 1 else f"Part {number}")
        for number, part in enumerate(music.parts, 1)
    ]


def _staves(music: Music, clock: _Clock) -> Iterator[list[_Event]]:
    touch, notated = Touch(music), isinstance(music, Score)
    staves: dict[int, dict[int, list[Note]]] = defaultdict(lambda: defaultdict(list))
    for note in music.notes:
        if 0 <= note.pitch.midi < 128:
            staves[note.part][note.staff if notated else 1].append(note)
    names = _names(music)
    taken = seats(names)
    has_ports = any(seat.port for seat in taken)
    for index, (name, (program, port, channel)) in enumerate(zip(names, taken, strict=True)):
        ports = [(0, _RELEASE, mido.MetaMessage("midi_port", port=port))] * has_ports
        setup = [(0, _RELEASE, mido.Message("program_change", channel=channel, program=program))]
        for down, up in pedalling(music, index):
            for time, order, value in ((down, _SETTING, 127), (up, _RELEASE, 0)):
                pedal = mido.Message(
                    "control_change", channel=channel, control=SUSTAIN, value=value
                )
                setup.append((clock.tick(time), order, pedal))
        for _, notes in sorted(staves[index].items()):
            title = (0, _RELEASE, mido.MetaMessage("track_name", name=name))
            yield [title, *ports, *setup, *_notes(notes, channel, clock, touch)]
            setup = setup[:1]


def _notes(notes: list[Note], channel: int, clock: _Clock, touch: Touch) -> Iterator[_Event]:
    for note, start, end in _spans(notes, clock):
        key = {"channel": channel, "note": note.pitch.midi, "skip_checks": True}
        yield start, _ATTACK, mido.Message("note_on", velocity=touch.velocity(note), **key)
        yield end, _RELEASE, mido.Message("note_off", **key)


def _spans(notes: list[Note], clock: _Clock) -> Iterator[tuple[Note, int, int]]:
    """Ticks of attack and release. Grace notes come between their beat and the attack before."""
    previous = 0
    for tick, together in groupby(notes, lambda note: clock.tick(note.onset)):
        runs = defaultdict(list)
        for note in together:
            if note.is_grace:
                runs[note.voice].append(note)
            else:
                for each in as_played(note):
                    start = clock.tick(each.onset)
                    yield each, start, max(clock.tick(each.end), start + 1)
        for run in map(grace_chords, runs.values()):
            usual = round(_GRACE * clock.ticks_per_quarter)
            step = min(usual, (tick - previous) // (len(run) + 1) - 1)
            for place, chord in enumerate(run):
                start = tick - max(step, 0) * (len(run) - place)
                for note in chord:
                    yield note, start, start + (step if step > 0 else usual)
        previous = tick


def _track(events: list[_Event], end: int) -> Any:
    track, now = mido.MidiTrack(), 0
    for tick, _, message in sorted(events, key=lambda event: event[:2]):
        message.time, now = tick - now, tick
        track.append(message)
    track.append(mido.MetaMessage("end_of_track", time=max(end - now, 0)))
    return track
