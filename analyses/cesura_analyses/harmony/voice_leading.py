"""Suspensions in the notes, and the moments at which a numeral's figures sound."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from cesura import ParseError
from cesura.music import Music, Note, Time
from cesura.tonal import Numeral
from cesura_analyses.harmony.reading import Reading

# Figures above the bass that textbooks name, with the resolution that each one delays.
_SUSPENSIONS = {4: 3, 7: 6, 9: 8, 6: 5}
# A shorter dissonance is an ornament. It is a share of the chord's length.
_SHORTEST = 0.24


def sounding(music: Music, time: Time, end: Time) -> list[Note]:
    """The notes that are heard at `time`, from the bass up."""
    heard = (n for n in music.notes_between(time, end) if n.onset <= time and not n.is_grace)
    return sorted(heard, key=lambda note: note.pitch.midi)


def is_prepared(music: Music, note: Note, time: Time) -> bool:
    """Whether the note was sounding just before `time`: it is held, or struck again."""
    before = note if note.onset < time else music.previous_note(note)
    return before is not None and before.pitch == note.pitch and before.end >= time


def suspended_figures(music: Music, start: Time, end: Time, reading: Reading) -> str:
    """Such as `4-3`, if the span begins with notes that fall by a step into its chord."""
    numeral, chord = reading.numeral, reading.label
    notes = sounding(music, start, end)
    if not numeral or not notes or chord.bass_tone is None or numeral.roman.brackets:
        return ""
    bass, tones = notes[0], chord.pitch_classes
    if (bass.pitch.fifths - chord.bass_tone) % 12:
        return ""
    moving = set()
    for note in notes[1:]:
        if note.pitch.pitch_class in tones:
            continue
        after = _next_pitch(music, note, end)
        figure = (note.pitch.diatonic - bass.pitch.diatonic - 2) % 7 + 3
        if (
            after
            and figure in _SUSPENSIONS
            and after.pitch.diatonic == note.pitch.diatonic - 1
            and after.pitch.pitch_class in tones
            and after.onset - start >= _SHORTEST * (end - start)
            and is_prepared(music, note, start)
        ):
            moving.add(figure)
    return _figures(numeral, sorted(moving, reverse=True)) if moving else ""


def stage_times(music: Music, start: Time, end: Time, numeral: Numeral) -> list[Time | None]:
    """When each stage of the figures begins; `None` for one that the notes do not show."""
    times: list[Time | None] = [start]
    notes = sounding(music, start, end) or music.attacks_between(start, end)
    if not notes:
        return times + [None] * (len(numeral.stages) - 1)
    bass, last = notes[0].pitch.diatonic, start
    for index in range(1, len(numeral.stages)):
        moved = [row[index] for row in numeral.voices if row[index] not in row[index - 1 : index]]
        steps = {(bass + int(figure.lstrip("#bn")) - 1) % 7 for figure in moved if figure}
        if numeral.stages[0][-1] == "2" and numeral.stages[index][-1] == "3":
            steps = {(bass - 1) % 7}  # The bass is the voice that moves.
        later = (n for n in music.attacks_between(last, end) if n.onset > last and not n.is_grace)
        times.append(next((n.onset for n in later if n.pitch.diatonic % 7 in steps), None))
        last = times[-1] or last
    return times


def resolution_of_changes(music: Music, start: Time, end: Time, reading: Reading) -> Numeral | None:
    """`V7(4)` as `V74-3`, if the suspension resolves before the span ends."""
    numeral = reading.numeral
    if not numeral or numeral.roman.figures not in ((), ("7",)):
        return None
    figures = [int(sign) for sign in numeral.changes if sign in "469"]
    if not figures or len(figures) < len(numeral.changes):
        return None
    if not (moving := _figures(numeral, sorted(set(figures), reverse=True))):
        return None
    resolved = Numeral(numeral.roman, moving)
    return resolved if all(stage_times(music, start, end, resolved)[1:]) else None


def _next_pitch(music: Music, note: Note, end: Time) -> Note | None:
    after = music.next_note(note)
    while after and after.pitch == note.pitch and after.onset < end:
        after = music.next_note(after)
    return after if after and after.onset < end else None


def _figures(numeral: Numeral, moving: Sequence[int]) -> str:
    """The figures of those suspensions, if they are read back as the numeral's chord."""
    resolved = [_SUSPENSIONS[figure] for figure in moving]
    held = [int(f) for f in numeral.roman.figures if f.isdigit() and int(f) not in resolved]
    first = sorted({*moving, *held}, reverse=True)
    figures = f"{''.join(map(str, first))}-{''.join(map(str, resolved))}"
    try:
        read = Numeral.parse(str(replace(numeral, figures=figures, changes="", written="")))
    except ParseError:
        return ""
    return figures if read.roman == numeral.roman else ""
