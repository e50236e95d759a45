"""From terms to scores, and from notes to terms."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from statistics import mean

from cesura.music import KeySignature, Note, Part, Score, TimeSignature, best_clef, make_measures
from cesura.terms.evaluation import Played, perform
from cesura.terms.syntax import Mix, Seq, Silence, Term, Tone
from cesura.terms.values import TermError

_QUARTERS = 4
_MIDDLE_C = 60
_MOST_LINES = 8


def to_score(
    term: Term | Played,
    meter: TimeSignature | str = "4/4",
    *,
    key: int = 0,
    pickup: Fraction | int = 0,
) -> Score:
    """A term as a score: on one staff, or on two if the notes need them.

    `key` counts sharps, and `pickup` is in quarters.
    """
    sounds, length = term if isinstance(term, Played) else perform(term)
    notes = [
        Note(
            f"term{number}",
            sound.onset * _QUARTERS,
            sound.duration * _QUARTERS,
            sound.pitch,
            velocity=min(max(sound.intensity, 1), 127),
        )
        for number, sound in enumerate(sounds, 1)
    ]
    notes = _on_staves(notes)
    staves = sorted({1, *(note.staff for note in notes)})
    clefs = [replace(best_clef([n.pitch for n in notes if n.staff == s]), staff=s) for s in staves]
    measures = make_measures(meter, length * _QUARTERS, Fraction(pickup))
    return Score(tuple(notes), (Part(staves=len(staves)),), measures, (*clefs, KeySignature(key)))


def _on_staves(notes: list[Note]) -> list[Note]:
    """Give notes staves and voices. Each chord goes on the nearest line that is free."""
    heights = [note.pitch.midi for note in notes]
    is_wide = bool(notes) and min(heights) < _MIDDLE_C - 5 and max(heights) > _MIDDLE_C + 7
    chords: dict[tuple[Fraction, Fraction, bool], list[Note]] = {}
    for note in notes:
        is_low = is_wide and note.pitch.midi < _MIDDLE_C
        chords.setdefault((note.onset, note.end, is_low), []).append(note)
    lines: list[list[Note]] = []
    for (onset, _, _), chord in chords.items():

        def distance(line: list[Note], first: Note = chord[0]) -> tuple[bool, int]:
            return line[-1].duration != first.duration, abs(line[-1].pitch.midi - first.pitch.midi)

        free = [line for line in lines if line[-1].end <= onset]
        if not free and len(lines) < _MOST_LINES:
            lines.append(chord)
        else:
            min(free or lines, key=distance).extend(chord)
    lines.sort(key=lambda line: -mean(note.pitch.midi for note in line))
    if len(lines) == 1:
        return [
            replace(note, staff=1 + (is_wide and note.pitch.midi < _MIDDLE_C)) for note in notes
        ]
    placed = []
    for rank, line in enumerate(lines):
        is_low = 2 * rank >= len(lines) - 1 and (is_wide or len(lines) > 2)
        placed += [replace(note, staff=1 + is_low, voice=rank + 1) for note in line]
    return placed


def from_notes(notes: Iterable[Note]) -> Term:
    """The notes of a score as a term that begins with the first of them. Grace notes are left out.

    >>> from cesura.music import build_score
    >>> print(from_notes(build_score("C4:1/2 D4 r [E4 G4]:1").notes))
    [C, D, _, {E, G}*2]/8
    """
    chords: dict[tuple[Fraction, int, int, Fraction], list[Note]] = {}
    for note in notes:
        if note.duration:
            stem = Fraction(note.onset), note.part, note.voice, Fraction(note.duration)
            chords.setdefault(stem, []).append(note)
    if not chords:
        raise TermError("there are no notes to make a term of")
    start = min(chords)[0]
    unit = Counter(length for *_, length in chords).most_common(1)[0][0]
    lines: list[_Line] = []
    for (onset, part, voice, length), members in sorted(chords.items()):
        line = next(
            (each for each in lines if each.voice == (part, voice) and each.end <= onset), None
        )
        if line is None:
            lines.append(line := _Line((part, voice), start))
        if line.end < onset:
            line.terms.append(_times(Silence(), (onset - line.end) / unit))
        tones = [Tone(note.pitch) for note in sorted(members, key=lambda note: note.pitch.midi)]
        line.terms.append(_times(_joined(Mix, tones), length / unit))
        line.end = onset + length
    return _times(_joined(Mix, [_joined(Seq, line.terms) for line in lines]), unit / _QUARTERS)


class _Line:
    def __init__(self, voice: tuple[int, int], end: Fraction) -> None:
        self.voice, self.end = voice, end
        self.terms: list[Term] = []


def _joined(kind: type[Seq | Mix], terms: Sequence[Term]) -> Term:
    return terms[0] if len(terms) == 1 else kind(*terms)


def _times(term: Term, factor: Fraction) -> Term:
    return term if factor == 1 else term * factor
