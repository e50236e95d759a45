import os
from collections import Counter
from fractions import Fraction as F

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

import cesura
from cesura.formats.scores.mei.read import score as mei
from cesura.formats.scores.musicxml.read import score as musicxml
from cesura.music import Note, Part, Pitch, Score, build_score, make_measures
from cesura.notation import to_mei, to_musicxml
from cesura.testing import example

FORMATS = [(to_musicxml, musicxml.read), (to_mei, mei.read)]
times = st.builds(F, st.integers(0, 16), st.sampled_from([1, 2, 2, 4, 4, 3, 6, 5, 7]))
pitches = st.builds(Pitch, st.sampled_from("BCF"), st.integers(-2, 2), st.integers(3, 4))


@st.composite
def scores(draw):
    fields = times, times, pitches, st.integers(0, 1), st.integers(1, 2), st.integers(1, 2)
    rows = draw(st.lists(st.tuples(*fields), max_size=10))
    notes = tuple(Note(f"n{index}", *row) for index, row in enumerate(rows))
    meters = draw(st.lists(st.sampled_from(["4/4", "3/4", "6/8", "3+2/8", "2/2"]), min_size=1))
    pickup = draw(st.sampled_from([0, 0, 1, F(1, 3)]))
    measures = make_measures(meters, max((note.end for note in notes), default=0), pickup)
    return Score(notes, (Part("Upper", 2), Part("Lower", 2)), measures)


def notes_of(score):
    return Counter((n.id, n.onset, n.duration, n.pitch, n.part, n.staff) for n in score.notes)


@pytest.mark.parametrize(("write", "read"), FORMATS)
@settings(max_examples=int(os.environ.get("CESURA_FUZZ", 40)))
@given(score=scores())
def test_any_notes_come_back(write, read, score):
    back = read(write(score), "written").music
    assert notes_of(back) == notes_of(score)
    assert [(m.onset, m.duration) for m in back.measures] == [
        (m.onset, m.duration) for m in score.measures
    ]


@pytest.mark.parametrize(("write", "read"), FORMATS)
def test_lengths_that_no_tuplet_reaches_stay_exact(write, read):
    score = build_score("C4:1/101 D4:100/101 E4:3 r:1/2 F4:1/512", "C3:1/64 D3:63/32")
    assert notes_of(read(write(score), "written").music) == notes_of(score)


@pytest.mark.parametrize(("write", "read"), FORMATS)
@pytest.mark.parametrize("name", ["song.musicxml", "chorale.krn"])
def test_the_marks_come_back(write, read, name):
    def marks(score):
        return (
            (score.title, score.composer, score.parts, score.measures, score.tempo),
            {(n.id, n.tied_ids, n.lyrics, n.articulations, n.fermata) for n in score.notes},
            {(s.kind, s.onset, s.end) for s in score.spanners},
            {
                (c.clef.sign, c.clef.octave_change, c.key_signature.fifths, c.dynamic)
                for c in contexts(score)
            },
        )

    def contexts(score):
        return map(score.context, score.notes)

    score = example(name).music
    assert marks(read(write(score), "written").music) == marks(score)


@pytest.mark.parametrize(("write", "read"), FORMATS)
def test_a_sample_of_the_corpus_comes_back(write, read, corpus):
    for path in sorted((corpus / "harmony/fit").rglob("score.mxl"))[::60]:
        score = cesura.open(path).music
        assert notes_of(read(write(score), "written").music) == notes_of(score), path


@pytest.mark.parametrize(("write", "read"), FORMATS)
def test_ids_that_xml_cannot_hold_are_replaced(write, read):
    ids = ["1", "a b", "m0", "P1", "x", "x", "x-t1"]
    notes = tuple(Note(id, F(3 * n), F(3), Pitch("C")) for n, id in enumerate(ids))
    data = write(Score(notes, title="\x00"))
    written = etree.fromstring(data).xpath("//@xml:id | //*[not(self::part)]/@id")
    assert len(written) == len(set(written))
    assert [note.duration for note in read(data, "written").music.notes] == [3] * len(ids)
