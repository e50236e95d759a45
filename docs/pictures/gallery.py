"""Makes the five pages of docs/guide/gallery.md: `python gallery.py [FOLDER [NAME…]]`.

With a folder, it writes PDFs there in place of the manual's pictures.
tests/editor/test_gallery.py makes the same pages with the mouse and the keys.
"""

import sys
from fractions import Fraction
from pathlib import Path

from cesura import MarkerSegment, PageTexts, ScoreLayout, TimeSegment
from cesura.testing import example

IMAGES = Path(__file__).parents[1] / "images"

# A place is a bar and a beat. Chords are given bar by bar, each after its beat if that is not 1.
THEME_CHORDS = """
    C: I | V43, 3 I | IV64, 3 I | V65, 3 I | IV | I6 | viio6 | I | ii6 | 3 IV6, 4.5 V65/V
    | V ped., 2 I64, 3 V, 4 I64 | V
"""
THEME_FORM = [
    (1, 2, "basic idea"),
    (3, 4, "contrasting idea"),
    (1, 4, "compound basic idea"),
    (5, 8, "sequence"),
    (9, (11, 1), "cadential"),
    (5, (11, 1), "continuation"),
    (11, (12, 3), "standing on the dominant"),
]
THEME_DEGREES = [(3, 1), (3, 3), (4, 2), (4, 3), (5, 3), (6, 3), (7, 3), (8, 3)]
THEME_CADENCES = [(11, "HC")]
THEME_TEXTS = PageTexts(
    title="Sonata in C major, K. 545, i",
    caption="Example 1. The melody falls from A to E twice: in two bars, and then in four.",
)

CHORALE_CHORDS = """
    G: I | 2 IV6, 3 V6 | I, 2 V6-5, 3 vi | IV, 2.5 viio6, 3 I | V, 3 I | V6, 2 vi65, 3 viio6
    | I6, 2 ii65, 3 V8-7 | I | I | 2 ii, 2.5 viio6, 3 I6 | 2.5 V43, 3 I | V, 3 vi
    | 2 iii6, 3 ii6 | I7-6, 3 V7 4-3 | G: I = C: V, 3 V7 | C: I = G: IV, 3 I
    | V6, 2 I9-8, 3 viio6 | I6, 2 I, 3 V8-7 | vi9-8, 2 IV, 2.5 viio6, 3 I | V, 3 I | V6, 3 IV6
    | vi, 2 ii65, 3 V8-7 | I
"""
CHORALE_CADENCES = [(4, "HC"), (7, "PAC"), (10, "HC"), (14, "IAC"), (18, "HC"), (21, "PAC")]
WORKSHEET_TEXTS = PageTexts(
    title="Week 3: Aus meines Herzens Grunde",
    instructions="Write a Roman numeral on each line, and name each cadence in its box.",
)

# The part, and the places of the first and the last note.
FUGUE_MOTIFS = {
    "subject": ("Alto", (1, 1.5), (3, 1)),
    "countersubject": ("Alto", (3, 1.5), (5, 1)),
}
FUGUE_ARROWS = {"subject": "a fifth higher", "countersubject": "to the soprano"}

PRELUDE_FORM = [
    (1, 4, "opening"),
    (5, 11, "to the dominant"),
    (12, 19, "back to the tonic"),
    (1, 19, "Descent through an octave"),
    (20, 23, "approach"),
    (24, 31, "dominant pedal"),
    (20, 31, "The dominant"),
    (32, 35, "tonic pedal"),
    (32, 35, "Coda"),
]
PRELUDE_KEY_CHANGES = [1, 5, 12]
PRELUDE_CADENCES = [(11, "IAC"), (19, "IAC"), (24, "HC"), (32, "IAC")]


def time_at(score, bar, beat=1):
    measure = next(each for each in score.measures if each.label == str(bar))
    return measure.onset + Fraction(beat) - 1


def span_of(score, first, last):
    """Whole bars, unless `last` is a place: then the span ends with the top note there."""
    if isinstance(last, tuple):
        return time_at(score, first), top_note(score, *last).end
    return time_at(score, first), score.measure_at(time_at(score, last)).end


def top_note(score, bar, beat=1, part=None):
    time = time_at(score, bar, beat)
    notes = score.melody(part) if part else score.notes
    return max((note for note in notes if note.onset == time), key=lambda note: note.pitch.midi)


def chords_in(score, text):
    """Each label with the time at which it ends."""
    starts, labels = [], []
    for measure, entries in zip(score.measures, text.split("|"), strict=True):
        for entry in map(str.strip, entries.split(",")):
            beat, label = entry.split(" ", 1) if entry[0].isdigit() else ("1", entry)
            starts.append(measure.onset + Fraction(beat) - 1)
            labels.append(label)
    return list(zip(labels, [*starts[1:], score.end], strict=True))


def add_harmony(document, text, **parameters):
    harmony = document.attach("harmony", **parameters)
    harmony.run()
    for label, end in chords_in(document.music, text):
        harmony.correct(end=end)
        harmony.enter(label)
        harmony.validate()


def add_form(document, units):
    form = document.attach("form-diagram")
    for first, last, label in units:
        form.add(TimeSegment(*span_of(document.music, first, last), label=label))
    return form


def add_cadences(document, cadences):
    labels = document.attach("cadence-labels")
    for bar, label in cadences:
        labels.add(MarkerSegment(time_at(document.music, bar), label=label))


def theme():
    document = example("theme.abc")
    add_harmony(document, THEME_CHORDS)
    marks = document.attach("marks")
    for place, degree in zip(THEME_DEGREES, "65436543", strict=True):
        marks.mark("degree", top_note(document.music, *place), degree)
    form = add_form(document, THEME_FORM)
    units = {each.label: each for each in form.segments}
    form.relate(units["contrasting idea"], units["sequence"], label="expanded")
    add_cadences(document, THEME_CADENCES)
    document.change_setting(ScoreLayout(forced_breaks=(4, 6)))
    document.change_setting(THEME_TEXTS)
    return document, {"style": "journal"}


def chorale():
    document = example("chorale.krn")
    document.change_setting(ScoreLayout(reduced=True))
    add_harmony(document, CHORALE_CHORDS, non_chord_tones=True)
    add_cadences(document, CHORALE_CADENCES)
    return document, {"style": "journal"}


def worksheet():
    document, _ = chorale()
    document.change_setting(WORKSHEET_TEXTS)
    return document, {"style": "worksheet"}


def fugue():
    document = example("fugue.abc")
    score, motifs = document.music, document.attach("motifs")
    for name, (part, first, last) in FUGUE_MOTIFS.items():
        start, end = time_at(score, *first), time_at(score, *last)
        found = motifs.find(note for note in score.melody(part) if start <= note.onset <= end)
        motifs.rename_motif(found[0].data, name)
    motifs.restyle(shape="boxes")
    for name, label in FUGUE_ARROWS.items():
        motifs.relate(*motifs.occurrences_of(name)[:2], label=label)
    return document, {"style": "journal"}


def movement():
    document = example("prelude.musicxml")
    add_form(document, PRELUDE_FORM)
    keys = document.attach("key")
    for bar in PRELUDE_KEY_CHANGES:
        keys.add(MarkerSegment(time_at(document.music, bar)))
    keys.analyse()
    add_cadences(document, PRELUDE_CADENCES)
    return document, {"style": "journal", "diagram": True}


PAGES = {page.__name__: page for page in (theme, chorale, worksheet, fugue, movement)}

if __name__ == "__main__":
    folder, *names = sys.argv[1:] or [None]
    for name in names or PAGES:
        document, options = PAGES[name]()
        if folder:
            document.export(Path(folder) / f"{name}.pdf", **options)
        else:
            picture = IMAGES / f"gallery-{name}.png"
            document.export(picture, dpi=130, paging="continuous", answers=False, **options)
