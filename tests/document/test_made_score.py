"""Analyses go along when a score is written again."""

from dataclasses import replace
from fractions import Fraction

import pytest

from cesura import AbstractAnalysis, ChordsSegment, Document, Note, NotesSegment, Pitch, Score
from cesura.document.made_score import later_version
from cesura.music import make_measures

NOTES = tuple(Note(f"n{i}", Fraction(i), Fraction(1), Pitch(s)) for i, s in enumerate("CDEF"))


class NoteNames(AbstractAnalysis):
    def analyse_one_segment(self, segment, music):
        return " ".join(note.pitch.name for note in segment.notes(music))


def score(notes):
    return Score(tuple(notes), measures=make_measures("4/4", Fraction(4)))


def analysed(segment):
    document = Document(score(NOTES))
    document.attach(NoteNames).add(segment)
    return document


def test_a_segment_stays_on_its_chord_when_an_earlier_one_goes():
    new = later_version(analysed(ChordsSegment([2])), score(NOTES[1:]))
    (segment,) = new.front.segments
    assert (segment.start, segment.notes(new.music), segment.data) == (2, (NOTES[2],), "E")
    assert not new.undo()


def test_a_segment_whose_notes_are_respelled_is_analysed_again():
    respelled = (*NOTES[:2], replace(NOTES[2], pitch=Pitch("F", -1)), NOTES[3])
    new = later_version(analysed(ChordsSegment([1, 2])), score(respelled))
    assert new.front.segments[0].data == "D Fb"


@pytest.mark.parametrize("segment", [ChordsSegment([0]), NotesSegment(["n0"])])
def test_work_on_notes_that_are_gone_does_not_fit(segment):
    assert later_version(analysed(segment), score(NOTES[1:])) is None
