"""Opening a MIDI file as a score or as a performance."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

from cesura.errors import FileError
from cesura.files import limits
from cesura.formats.scores.midi.chunks import File, Track, parse
from cesura.formats.scores.midi.grid import Grid
from cesura.formats.scores.midi.parts import Player, decode_name, players
from cesura.formats.scores.midi.sequence import Playback, play
from cesura.music import (
    Measure,
    Music,
    Note,
    Part,
    Performance,
    Pitch,
    Score,
    Spanner,
    TimeSignature,
)
from cesura.source import Source
from cesura.transcription import arrange, spell

READINGS = ("auto", "score", "performance")
MAX_HOURS = 24
# No key is down for less, and a note of no length would be taken for a grace note.
_SHORTEST_SECONDS = 0.005


def read(data: bytes, name: str, movement: int = 1, *, midi_as: str = "auto") -> Source:
    """A `Score` if the notes lie on a grid and a `Performance` if not, or as `midi_as` says.

    The sequences of a type 2 file are its movements.
    """
    if midi_as not in READINGS:
        raise FileError(name, f"MIDI opens as auto, score or performance, not as {midi_as!r}")
    file = parse(data, name)
    tracks, movements = _choose(file, name, movement)
    playback = play(file, tracks)
    limits.check_count(len(playback.strokes), limits.MAX_NOTES, "notes", name)
    limits.check_count(len(playback.programs), limits.MAX_STAVES, "staves", name)
    names = [decode_name(track.name) for track in tracks]
    title = ""
    if len(tracks) == 1 or all(stream.track for stream in playback.programs):
        title, names[0] = names[0], ""
    ensemble = players(playback, names)
    notices = list(_notices(file, tracks, playback))
    timed_in_beats = file.ticks_per_second is None or not playback.strokes
    music: Music | None = None
    own_bars = None
    if midi_as == "score" or timed_in_beats:
        grid = Grid(playback.strokes, playback.ticks_per_quarter)
        if midi_as == "score" or (grid.fits and midi_as == "auto"):
            music = _score(playback, grid, ensemble, title, name)
            notices += _score_notices(playback, grid)
        elif grid.fits and playback.strokes:
            end = max(sum(grid.times(stroke), Fraction(0)) for stroke in playback.strokes)
            own_bars = Score(measures=_measures(playback, end, name), tempo=playback.tempo_map())
    if music is None:
        music = _performance(playback, ensemble, title)
    if music.seconds(music.end) > MAX_HOURS * 3600:
        raise FileError(name, f"the music lasts more than {MAX_HOURS} hours, the limit")
    return Source(music, name, data, None, movements, movement, tuple(notices), own_bars=own_bars)


def _choose(file: File, name: str, movement: int) -> tuple[Sequence[Track], tuple[str, ...]]:
    count = len(file.tracks) if file.type == 2 else 1
    if not 1 <= movement <= count:
        raise FileError(name, f"there is no movement {movement}: the file has {count}")
    if count == 1:
        return file.tracks, ()
    titles = (decode_name(t.name) or f"Sequence {n}" for n, t in enumerate(file.tracks, 1))
    return [file.tracks[movement - 1]], tuple(titles)


def _performance(playback: Playback, ensemble: Sequence[Player], title: str) -> Performance:
    tempo = playback.tempo_map()

    def seconds(tick: int) -> float:
        return round(tempo.seconds(tick / playback.ticks_per_quarter), 6)

    part_of = {stream: index for index, player in enumerate(ensemble) for stream in player.streams}
    notes = []
    for number, stroke in enumerate(playback.strokes, 1):
        onset, pitch = seconds(stroke.start), Pitch.from_midi(stroke.midi)
        length = max(round(seconds(stroke.end) - onset, 6), _SHORTEST_SECONDS)
        part, staff = part_of[stroke.stream], 1 if stroke.midi >= 60 else 2
        notes.append(
            Note(f"n{number}", onset, length, pitch, part, staff, velocity=stroke.velocity)
        )
    parts = tuple(replace(player.part, staves=2) for player in ensemble) or (Part(staves=2),)
    pedal = tuple((seconds(down), seconds(up)) for down, up in playback.pedal)
    return Performance(spell(notes), parts, pedal, title)


def _score(
    playback: Playback, grid: Grid, ensemble: Sequence[Player], title: str, name: str
) -> Score:
    seats = {
        stream: (index, staff)
        for index, player in enumerate(ensemble)
        for staff, stream in enumerate(player.streams, 1)
    }
    notes = []
    for number, stroke in enumerate(playback.strokes, 1):
        onset, duration = grid.times(stroke)
        pitch, seat = Pitch.from_midi(stroke.midi), seats[stroke.stream]
        notes.append(Note(f"n{number}", onset, duration, pitch, *seat, velocity=stroke.velocity))
    end = max((note.end for note in notes), default=Fraction(1))
    score = Score(
        tuple(notes),
        tuple(player.part for player in ensemble) or (Part(),),
        _measures(playback, end, name),
        tuple(playback.key_signatures()),
        tempo=playback.tempo_map(),
        title=title,
    )
    return arrange(replace(score, spanners=tuple(_pedal_marks(playback, score))))


def _pedal_marks(playback: Playback, score: Score) -> Iterator[Spanner]:
    """Each from the attack nearest to where the pedal goes down, in the part of the lowest note."""
    for down, up in playback.pedal:
        start, end = (score.snap(playback.quarters(tick)) for tick in (down, up))
        if notes := score.attacks_between(start, end):
            part = notes[0].part
            ids = tuple(note.id for note in notes if note.part == part)
            yield Spanner("pedal", notes[0].onset, end, ids, part)


def _measures(playback: Playback, end: Fraction, name: str) -> tuple[Measure, ...]:
    """Bars up to `end`. A change of meter in the middle of a bar cuts that bar short."""
    meters = {Fraction(0): (4, 4)}
    for tick, meter in sorted(playback.meters.items()):
        meters[Fraction(round(playback.quarters(tick) * 48), 48)] = meter
    changes = [onset for onset in meters if onset < end]
    bars: list[Measure] = []
    for onset, stop in pairwise([*changes, None]):
        assert onset is not None
        signature = TimeSignature("{}/{}".format(*meters[onset]))
        length = signature.bar_duration
        count = len(bars) + ((stop or end) - onset) // length
        limits.check_count(count, limits.MAX_BARS, "bars", name)
        while onset < (stop or end):
            duration = min(length, stop - onset) if stop else length
            bars.append(Measure(len(bars), len(bars) + 1, onset, duration, signature))
            onset += duration
    return _with_pickup(bars)


def _with_pickup(bars: list[Measure]) -> tuple[Measure, ...]:
    """MIDI has no pickups: notation programs write a first bar in a shorter meter."""
    if len(bars) < 2 or bars[0].duration >= bars[1].duration:
        return tuple(bars)
    meter = bars[1].time_signature
    if len(bars) > 2 and bars[2].time_signature == bars[0].time_signature != meter:
        return tuple(bars)
    bars[0] = replace(bars[0], time_signature=meter, padding=meter.bar_duration - bars[0].duration)
    return tuple(replace(bar, number=bar.index) for bar in bars)


def _notices(file: File, tracks: Sequence[Track], playback: Playback) -> Iterator[str]:
    damaged = [str(number) for number, track in enumerate(tracks, 1) if track.damaged]
    if damaged:
        which = f"Track {damaged[0]} is" if len(damaged) == 1 else f"{len(damaged)} tracks are"
        yield f"{which} damaged or cut short; what comes before the damage was read."
    if file.missing_tracks:
        yield f"The file lacks {_count(file.missing_tracks, 'track')} that its header announces."
    if playback.drum_notes:
        numbers = ", ".join(str(channel + 1) for channel in sorted(playback.drum_channels))
        channels = f"channel{'s' * (len(playback.drum_channels) > 1)} ({numbers})"
        yield f"Left out {_count(playback.drum_notes, 'unpitched note')} of the drum {channels}."
    if playback.unfinished_notes:
        yield (
            f"Found no release for {_count(playback.unfinished_notes, 'note')}; such a note ends "
            "when its key is struck again, or with its track."
        )
    if not playback.strokes:
        yield "The file has no pitched notes."


def _score_notices(playback: Playback, grid: Grid) -> Iterator[str]:
    if playback.strokes and 0 not in playback.meters:
        yield "The file gives no time signature at its start; 4/4 was assumed."
    if moved := sum(map(grid.is_moved, playback.strokes)):
        advice = "" if grid.fits else " Quantizing it as a performance gives a better score."
        yield f"Moved {_count(moved, 'note')} onto the grid.{advice}"


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
