"""Small scores with awkward bars, and shortcuts for importing text."""

from dataclasses import replace
from fractions import Fraction

import cesura
from cesura.music import Measure, TempoMap, TimeSignature, build_score

NOTES = {
    "I": "[C3 E4 G4]",
    "ii": "[D3 F4 A4]",
    "iii": "[E3 G4 B4]",
    "IV": "[F3 A4 C5]",
    "V": "[G3 B4 D5]",
    "vi": "[A3 C4 E4]",
}
PROGRESSION = [
    "I",
    "IV",
    "V",
    "vi",
    "ii",
    "V",
    "iii",
    "vi",
    "ii",
    "I",
    "V",
    "IV",
    "iii",
    "ii",
    "I",
    "V",
    "vi",
    "V",
    "IV",
    "iii",
    "ii",
    "V",
    "I",
    "ii",
]


def block_chords(figures=PROGRESSION, meter="4/4"):
    """One chord to a bar."""
    length = TimeSignature(meter).bar_duration
    return build_score(" ".join(f"{NOTES[figure]}:{length}" for figure in figures), meter=meter)


def awkward(second_ending=3):
    """A pickup, a split bar, two endings, then 6/8 and 3/8, with I V IV ii V vi IV V I."""
    bars = [
        (0, "3/4", 1, {"padding": Fraction(2)}, "I"),
        (1, "3/4", 3, {}, "V"),
        (2, "3/4", 2, {}, "IV"),
        (2, "3/4", 1, {"padding": Fraction(2), "repeat_start": True}, "ii"),
        (3, "3/4", 3, {"ending": "1", "repeat_end": True}, "V"),
        (second_ending, "3/4", 3, {"ending": "2"}, "vi"),
        (second_ending + 1, "6/8", 3, {}, "IV"),
        (second_ending + 2, "3/8", Fraction(3, 2), {}, "V"),
        (second_ending + 3, "3/8", Fraction(3, 2), {}, "I"),
    ]
    measures, onset = [], Fraction(0)
    for index, (number, meter, length, more, _) in enumerate(bars):
        measures.append(
            Measure(index, number, onset, Fraction(length), TimeSignature(meter), **more)
        )
        onset += length
    notes = build_score(" ".join(f"{NOTES[bar[4]]}:{bar[2]}" for bar in bars))
    tempo = TempoMap(((Fraction(0), 84.0), (Fraction(13), 131.0)))
    return replace(notes, measures=tuple(measures), tempo=tempo)


def imported(folder, music, content, name="labels.txt"):
    """A document with that file imported."""
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    document = cesura.Document(music)
    document.import_annotations(path)
    return document


def column(analysis, *names):
    return [" ".join(str(row.get(name, "")) for name in names) for row in analysis.rows()]
