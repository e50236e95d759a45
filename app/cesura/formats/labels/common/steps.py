"""A chord with moving figures as a chord for each move, which is how RomanText and DCML say it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby

from cesura.formats.labels.dcml.chords import merged_changes, replacing
from cesura.music import Music, Time
from cesura.tonal import Key, Numeral
from cesura.tonal.numeral import figure_number
from cesura.tonal.spelling import SHARP, accidentals, interval_number

_WITHOUT_SEVENTH = {("7",): (), ("b7",): (), ("6", "5"): ("6",), ("4", "3"): ("6", "4")}


@dataclass(frozen=True)
class Step:
    """`numeral` has no moving figures."""

    start: Time
    numeral: Numeral


def steps(numeral: Numeral, key: Key, start: Time, end: Time, music: Music) -> list[Step]:
    """Each starts where a note of its figures is struck or, if none is, after an equal share."""
    if not numeral.figures:
        return [Step(start, numeral)]
    stages = [next(same) for _, same in groupby(_stages(numeral, key), lambda stage: stage[0])]
    found = [Step(start, stages[0][0])]
    for index, (stage, letters) in enumerate(stages[1:], 1):
        last = found[-1].start
        struck = (
            note.onset
            for note in music.attacks_between(last, end)
            if note.onset > last and note.pitch.fifths % 7 in letters
        )
        found.append(
            Step(min(struck, default=last + (end - last) / (len(stages) - index + 1)), stage)
        )
    return found


def _stages(numeral: Numeral, local: Key) -> Iterator[tuple[Numeral, set[int]]]:
    """Each stage as a numeral with changes, and the letters of the notes that it brings in.

    >>> [str(stage) for stage, _ in _stages(Numeral.parse("V864-753"), Key.parse("C"))]
    ['V(64)', 'V7']
    """
    roman = numeral.roman
    key = roman.target.tonicized(local) if roman.target else local
    chord = roman.chord(local)
    if chord.root is None or chord.bass_tone is None:
        yield Numeral(roman), set()
        return
    if numeral.figures == "2-3":  # The bass is the voice that moves.
        yield Numeral(roman, changes="4"), set()
        yield Numeral(roman), {chord.bass_tone % 7}
        return
    root, bass = (interval_number(tone - key.tonic) for tone in (chord.root, chord.bass_tone))
    members = {interval_number(tone - chord.root) for tone in chord.tones}
    for index, stack in enumerate(numeral.stages):
        changes, plain = [], roman
        for voice in numeral.voices:
            figure = next(filter(None, reversed(voice[: index + 1])), "")
            goal = figure_number(next(filter(None, reversed(voice))))
            if not figure:
                continue
            step, last = ((bass - root + n - 1) % 7 + 1 for n in (figure_number(figure), goal))
            if last == 7 != step and roman.figures in _WITHOUT_SEVENTH:
                sign = roman.sign.replace("ø", "o").strip("Md")
                plain = replace(roman, figures=_WITHOUT_SEVENTH[roman.figures], sign=sign)
            if step not in members:
                changes.append(_change(figure, step, goal, key.degree(root + step - 1)))
        stage = Numeral(plain, changes=merged_changes(*changes))
        yield (
            Numeral.parse(str(stage)) if stage.changes else stage,
            {key.degree(bass + figure_number(figure) - 1) % 7 for figure in stack},
        )


def _change(figure: str, step: int, goal: int, in_scale: int) -> str:
    number = figure_number(figure)
    sign = accidentals(-((in_scale + 1) // SHARP)) if "n" in figure else figure.rstrip("0123456789")
    if number > 8 and step == 2:
        return f"{sign}9"
    return f"{sign}7" if step == 7 else replacing(sign, step, upward=goal > number)
