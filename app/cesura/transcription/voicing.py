"""Giving every note its voice, and fitting the lengths of the notes to the lines that they form."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import groupby, pairwise

from cesura.music import Measure, Note
from cesura.transcription.fixed import OPEN, Fixed
from cesura.transcription.voices import voices

_VOICES_PER_STAFF = 4


def with_voices(
    notes: Sequence[Note],
    measures: Sequence[Measure],
    fixed: Mapping[str, Fixed] | None = None,
    *,
    adjust_lengths: bool = False,
) -> list[Note]:
    """Voices are 1 to 4 on the upper staff and 5 to 8 on the lower, then from 9 and 13.

    `notes` are in reading order. Their lengths change only with `adjust_lengths`.
    """
    fixed = fixed or {}
    barlines = [*(float(bar.onset) for bar in measures), float(measures[-1].end)] if notes else []
    staves = defaultdict(list)
    for index, note in enumerate(notes):
        if note.duration:
            staves[note.part, note.staff].append(index)
    voiced = list(notes)
    for indices in staves.values():
        own = [notes[index] for index in indices]
        settled = [fixed.get(note.id, OPEN) for note in own]
        own = _in_one_line(own, settled)
        lines = voices(
            [float(note.onset) for note in own],
            [float(note.end) for note in own],
            [note.pitch.midi for note in own],
            barlines,
            [each.voice - 1 if each.voice else None for each in settled],
        )
        if adjust_lengths:
            own = _sustained(own, lines, settled, barlines)
        for index, note, line in zip(indices, own, lines, strict=True):
            voiced[index] = replace(note, voice=_number(note.staff, line))
    return _with_graces(voiced, fixed)


def _number(staff: int, line: int) -> int:
    return _VOICES_PER_STAFF * (staff - 1 + line // _VOICES_PER_STAFF) + line + 1


def _in_one_line(notes: list[Note], settled: Sequence[Fixed]) -> list[Note]:
    """Notes that are put into one voice end together, and no later than the next begins."""
    notes = list(notes)
    for voice in {each.voice for each in settled if each.voice}:
        members = [index for index, each in enumerate(settled) if each.voice == voice]
        chords = [list(chord) for _, chord in groupby(members, lambda i: notes[i].onset)]
        for chord, following in pairwise([*chords, []]):
            stated = [notes[i].end for i in chord if settled[i].length]
            end = min(stated or [notes[i].end for i in chord])
            end = min(end, notes[following[0]].onset) if following else end
            for index in chord:
                notes[index] = replace(notes[index], duration=end - notes[index].onset)
    return notes


def _sustained(
    notes: list[Note], lines: Sequence[int], settled: Sequence[Fixed], barlines: Sequence[float]
) -> list[Note]:
    """A note that only the other voice has cut short lasts until its own voice goes on."""
    attacks: dict[int, list[float]] = defaultdict(list)
    struck: dict[int, list[float]] = defaultdict(list)
    for note, line in zip(notes, lines, strict=True):
        attacks[line].append(float(note.onset))
        struck[note.pitch.midi].append(float(note.onset))
    exact = {float(note.onset): note.onset for note in notes}
    stems = defaultdict(list)
    for index, (note, line) in enumerate(zip(notes, lines, strict=True)):
        stems[line, float(note.onset)].append(index)
    notes = list(notes)
    for (line, onset), stem in stems.items():
        end, following = float(notes[stem[0]].end), bisect_right(attacks[line], onset)
        if end not in exact or following == len(attacks[line]):
            continue
        until, barline = attacks[line][following], barlines[bisect_right(barlines, end - 1e-9)]
        again = (
            time
            for i in stem
            for times in [struck[notes[i].pitch.midi]]
            for time in times[bisect_right(times, onset) :][:1]
        )
        is_free = not any(settled[i].length for i in stem) and min(again, default=until) >= until
        if is_free and end < until <= barline:
            for index in stem:
                notes[index] = replace(notes[index], duration=exact[until] - exact[onset])
    return notes


def _with_graces(notes: list[Note], fixed: Mapping[str, Fixed]) -> list[Note]:
    """A run of grace notes stays together, in the voice of the note that its last one leads to."""
    attacks, runs = defaultdict(list), defaultdict(list)
    for index, note in enumerate(notes):
        (attacks if note.duration else runs)[note.part, note.staff, float(note.onset)].append(index)
    for attack, run in runs.items():
        last = notes[run[-1]]
        mains = (notes[index] for index in attacks.get(attack, ()))
        main = min(mains, key=lambda note: abs(note.pitch.midi - last.pitch.midi), default=None)
        for index in run:
            voice = main.voice if main else _number(last.staff, 0)
            if stated := fixed.get(notes[index].id, OPEN).voice:
                voice = _number(last.staff, stated - 1)
            notes[index] = replace(notes[index], voice=voice)
    return notes
