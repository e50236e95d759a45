import os
import tempfile
from fractions import Fraction
from itertools import pairwise
from pathlib import Path

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import cesura
from cesura import MarkerSegment, NotesSegment, TimeSegment
from cesura.testing import example
from cesura.tonal import Key, Roman
from tests.formats.labels.pieces import awkward, column

SCORE = awkward()
PERFORMANCE = example("performance.mid").music
EVERYTHING = [".tsv", ".csv", ".json", ".dez", ".jams", ".musicxml", ".mxl", ".mei"]
FIGURES = [
    "I",
    "i6",
    "V7",
    "V65/V",
    "viio7/ii",
    "viiø43",
    "Cad64",
    "Cad64/V",
    "N6",
    "It6",
    "Ger65",
    "Fr43",
    "Ger7/V",
    "bVI",
    "III+",
    "IVM7",
    "V9",
    "Vb9",
    "V7[b5]",
    "I[no3][add4]",
    "ii6[add9]",
    "V54",
    "#ivo42",
    "V42/V/V",
    "vi64",
    "VII",
    "Id7",
]

# Shrinking a failure would write and read thousands of files.
some = settings(max_examples=int(os.environ.get("CESURA_FUZZ", 5)), phases=[Phase.generate])
times = st.sampled_from([1, 2, 3, 4, 5, 8]).flatmap(
    lambda division: st.integers(0, 19 * division).map(lambda count: Fraction(count, division))
)
chords = st.tuples(st.sampled_from(["C", "c", "F#", "bb", "g#", "Db"]), st.sampled_from(FIGURES))
words = st.text("AB=+@-'\"<&>;,#é♭ 1", max_size=6).map(lambda text: " ".join(text.split()))


def there_and_back(document, extension):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"out{extension}")
        document.export(path)
        return cesura.Document(document.music).import_annotations(path)[0]


@pytest.mark.parametrize("extension", [*EVERYTHING, ".rntxt", ".harmonies.tsv", ".lab"])
@some
@given(st.sets(times, min_size=2, max_size=9), st.lists(chords, min_size=8, max_size=8))
def test_harmony(extension, cuts, labels):
    document = cesura.Document(SCORE)
    harmony = document.attach("harmony")
    harmony.load_rows(
        {"start": start, "end": end, "key": key, "roman": figure}
        | {"chord": str(Roman.parse(figure).chord(Key.parse(key)))}
        for (start, end), (key, figure) in zip(pairwise(sorted(cuts)), labels, strict=False)
    )
    names = ("start", "end", "chord") + ("key", "roman") * (extension != ".lab")
    assert column(there_and_back(document, extension), *names) == column(harmony, *names)


@pytest.mark.parametrize("extension", EVERYTHING)
@some
@given(st.lists(st.tuples(times, times, words, words), min_size=1, max_size=5))
def test_segments_of_every_kind(extension, spans):
    document = cesura.Document(SCORE)
    form = document.attach("segmentation")
    form.rename("My <form>")
    for one, other, label, comment in spans:
        form.add(TimeSegment(*sorted((one, other)), label=label, comment=comment))
    form.add(MarkerSegment(Fraction(1, 7), instant=True, label="here", color="#112233"))
    form.add(NotesSegment(SCORE.notes[3:8:2], label="line"))
    again = there_and_back(document, extension)
    assert (again.title, again.rows()) == (form.title, form.rows())


@pytest.mark.parametrize("extension", [".tsv", ".json", ".jams", ".lab"])
@some
@given(st.sets(st.sampled_from(PERFORMANCE.boundaries), min_size=2, max_size=5), words)
def test_segments_of_a_performance(extension, cuts, label):
    document = cesura.Document(PERFORMANCE)
    form = document.attach("segmentation")
    form.set_segments(TimeSegment(*span, label=f"{label}z") for span in pairwise(sorted(cuts)))
    assert there_and_back(document, extension).rows() == form.rows()
