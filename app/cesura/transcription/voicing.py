"""Giving every note its voice, and fitting the lengths of the notes to the lines that they form."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import groupby, pairwise

from cesura.music import Measure, Note
from cesura.transcription.fixed import OPEN, Fixed
from cesura.transcription.voice_cues import Odds
from cesura.transcription.voices import Staff

_VOICES_PER_STAFF = 4
_FURTHEST = 1  # beats by which a note is lengthened


def with_voices(
    notes: Sequence[Note],
    measures: Sequence[Measure],
    fixed: Mapping[str, Fixed] | None = None,
    odds: Mapping[str, Odds] | None = None,
) -> list[Note]:
    """Voices are 1 to 4 on the upper staff and 5 to 8 on the lower, then from 9 and 13.

    `notes` are in reading order. Given `odds` or a fixed voice, lengths are fitted to the voices.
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
        lines = Staff(
            [float(note.onset) for note in own],
            [float(note.end) for note in own],
            [note.pitch.midi for note in own],
            barlines,
            [odds[note.id] for note in own] if odds else (),
            frozenset(i for i, each in enumerate(settled) if each.length or own[i].ornament),
        ).voices([each.voice - 1 if each.voice else None for each in settled])
        if odds or any(each.voice for each in settled):
            own = _fitted(own, lines, settled, measures)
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


def _fitted(
    notes: list[Note], lines: Sequence[int], settled: Sequence[Fixed], measures: Sequence[Measure]
) -> list[Note]:
    """A note that overlaps its voice, or that the other cuts short, ends where its own goes on."""
    stems: dict[int, dict[Fraction, list[int]]] = defaultdict(lambda: defaultdict(list))
    struck: dict[int, list[Fraction]] = defaultdict(list)
    for index, (note, line) in enumerate(zip(notes, lines, strict=True)):
        stems[line][note.onset].append(index)
        struck[note.pitch.midi].append(note.onset)
    attacks, fitted = {note.onset for note in notes}, list(notes)
    bar_ends = [float(bar.end) for bar in measures]
    for voice in stems.values():
        for onset, following in pairwise([*voice, measures[-1].end]):
            stem, end = voice[onset], notes[voice[onset][0]].end
            if end == following or any(settled[index].length for index in stem):
                continue
            if end < following:
                bar = measures[bisect_left(bar_ends, float(end))]
                keys = (struck[notes[index].pitch.midi] for index in stem)
                again = [at for key in keys for at in key[bisect_right(key, onset) :][:1]]
                if end not in attacks or end == bar.end:
                    continue
                following = _reach(end, min([following, *again]), bar)
            for index in stem:
                fitted[index] = replace(notes[index], duration=following - onset)
    return fitted


def _reach(end: Fraction, following: Fraction, bar: Measure) -> Fraction:
    """Up to the next note if that is near, or else to the end of the beat."""
    beat = bar.time_signature.beat[0].duration
    if following <= bar.end and following - end <= _FURTHEST * beat:
        return following
    return min(end + -(end - bar.onset + bar.padding) % beat, following, bar.end)


def _with_graces(notes: list[Note], fixed: Mapping[str, Fixed]) -> list[Note]:
    """A run of grace notes stays together, in the voice of the note that its last one leads to."""
    attacks: dict[tuple[int, int, float], list[int]] = defaultdict(list)
    runs: dict[tuple[int, int, float], list[int]] = defaultdict(list)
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
