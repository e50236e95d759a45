"""Following a voice from note to note."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise

from cesura.music.events import Chord, Note

LEGATO = 0.1  # seconds


def melodic_neighbours(chords: Iterable[Chord]) -> tuple[dict[str, Note], dict[str, Note]]:
    """For each note's id, the note before it and the note after it in its voice."""
    voices: dict[tuple[int, int], list[list[Note]]] = {}
    for chord in chords:
        attacks: dict[tuple[int, int], list[Note]] = {}
        for note in chord.notes:
            attacks.setdefault((note.part, note.voice), []).append(note)
        for voice, notes in attacks.items():
            voices.setdefault(voice, []).append(notes)
    before: dict[str, Note] = {}
    after: dict[str, Note] = {}
    for line in voices.values():
        for left, right in pairwise(line):
            before.update(_led_to(right, left))
            after.update(_led_to(left, right))
    return before, after


def outer_line(chords: Iterable[Chord], highest: bool) -> list[Note]:
    """The highest or lowest attack of each chord, unless a held note lies beyond it."""
    line: list[Note] = []
    sign = 1 if highest else -1
    for chord in chords:
        note = chord.notes[-1 if highest else 0]
        if line and overlaps(line[-1], note):
            if sign * note.pitch.midi < sign * line[-1].pitch.midi:
                continue
            line[-1] = replace(line[-1], duration=note.onset - line[-1].onset)
        line.append(note)
    return line


def overlaps(earlier: Note, later: Note) -> bool:
    """Whether a note still sounds when a later one begins.

    In a performance, legato keeps a key down a little after the next is struck; that is allowed.
    """
    slack = min(LEGATO, earlier.duration / 2) if isinstance(earlier.duration, float) else 0
    return bool(earlier.end > later.onset + slack)


def _led_to(notes: list[Note], others: list[Note]) -> dict[str, Note]:
    """Which of `others` each note goes to: in parallel if they are as many, else the nearest."""
    if len(notes) == len(others):
        return {note.id: other for note, other in zip(notes, others, strict=True)}
    return {
        note.id: min(others, key=lambda other: abs(other.pitch.midi - note.pitch.midi))
        for note in notes
    }
