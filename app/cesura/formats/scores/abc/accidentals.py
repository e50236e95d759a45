"""Restating the notes that would not sound right if they were printed as they are typed.

In print, an accidental holds in its own octave, and an instrument changes at a barline.
"""

from dataclasses import replace
from fractions import Fraction

from cesura.formats.labels.common.dialects import transposed_symbol
from cesura.formats.scores.abc.tune import Bar, Head, Item, Key, Voice
from cesura.formats.scores.common.read import values
from cesura.formats.scores.mei.read.marks import ALTERS
from cesura.formats.scores.mei.write.elements import ACCIDENTALS

_Line = tuple[str, int]


def changes_instrument(bar: Bar) -> bool:
    items = (item for row in bar.layers for item in row if isinstance(item, Item))
    return any(item.heads and item.transposition != bar.transposition for item in items)


def restate(voice: Voice, reach: str) -> None:
    """`reach` is the value of `%%propagate-accidentals`: `not`, `octave` or `pitch`."""
    if reach == "octave" and not any(map(changes_instrument, voice.bars)):
        return
    key = voice.key
    held: dict[Head, int] = {}
    for bar in voice.bars:
        key = next((sign for sign in reversed(bar.changes) if isinstance(sign, Key)), key)
        meant: dict[_Line, int] = {}
        shown: dict[_Line, int] = {}
        for item in (item for row in bar.layers for item in row):
            if isinstance(item, Key):
                key, meant, shown = item, {}, {}
            if not isinstance(item, Item):
                continue
            usual = values.key_alters(key.fifths) | {s: _alter(name) for s, name in key.extra}
            own, printed = (
                values.transposition(None, semitones or 0)
                for semitones in (item.transposition, bar.transposition)
            )
            steps, semitones = own.steps - printed.steps, own.semitones - printed.semitones
            for head in item.heads:
                line = head.step, head.octave if reach == "octave" else 0
                alter = held.get(head, meant.get(line, usual[head.step.upper()]))
                if head.accidental:
                    alter = _alter(head.accidental)
                    meant |= {} if reach == "not" else {line: alter}
                if head.tied_to:
                    held[head.tied_to] = alter
                if semitones:
                    pitch = values.sounding(head.step.upper(), alter, head.octave, steps, semitones)
                    head.step, head.octave, alter = pitch.step.lower(), pitch.octave, pitch.alter
                    head.accidental = ""
                _show(head, alter, shown, usual[head.step.upper()])
            item.marks = [
                replace(mark, text=transposed_symbol(mark.text, own.fifths - printed.fifths))
                if mark.element == "harm"
                else mark
                for mark in item.marks
            ]


def _show(head: Head, alter: int, shown: dict[_Line, int], usual: int) -> None:
    if head.accidental or alter != shown.get((head.step, head.octave), usual):
        head.accidental = head.accidental or ACCIDENTALS.get(alter, "")
        shown[head.step, head.octave] = alter


def _alter(accidental: str) -> int:
    return values.nearest_semitone(Fraction(ALTERS[accidental]))
