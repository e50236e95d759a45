from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtWidgets import QPushButton

import cesura
from cesura import CesuraError, Document, Note, Pitch, Score
from cesura.music import Part, build_score, make_measures
from cesura.testing import example
from tests.editor.driver import SHIFT

MOTIF = "C4:1 D4 E4:2 G4:1 r:3"


def labels(*parts, **freedom):
    motifs = Document(build_score(f"{MOTIF} {parts[0]}", *parts[1:])).attach("motifs")
    head = [note for note in motifs.music.notes if note.part == 0][:4]
    return [segment.label for segment in motifs.find(head, **freedom)][1:]


@pytest.mark.parametrize(
    ("passage", "strict", "freedom", "label"),
    [
        ("G4:1 A4 B4:2 D5:1", {"pitch": "fixed"}, {"pitch": "chromatic"}, "a+7"),
        ("D4:1 E4 F4:2 A4:1", {"pitch": "chromatic"}, {}, "a+1d"),
        ("C4:2 D4 E4:4 G4:2", {}, {"rhythm": "scaled"}, "a*2"),
        ("C5:1/2 D5 E5:1 G5:1/2", {}, {"rhythm": "scaled"}, "a+12/2"),
        ("C4:1 Bb3 Ab3:2 F3:1", {}, {"inversion": True}, "a inv"),
        ("G4:1 E4:2 D4:1 C4", {}, {"retrograde": True}, "a retro"),
        ("A4:1 A4 B3:2 A4:1", {}, {"pitch": "free"}, "a rhythm"),
        ("D4:3 E4:1/2 F#4:1 A4:1/2", {}, {"rhythm": "free"}, "a+2 pitches"),
        ("C4:1 A4 E4:2 G4:1", {}, {"changed": 1}, "a ~1"),
        ("A4:1 D4 E4:2 G4:1", {}, {"changed": 1}, "a ~1"),
        ("C4:1 D4 E4 F4 G4", {}, {"inserted": 1}, "a ~1"),
        (
            "C4:3 D4:1 B4 E4 G4",
            {"rhythm": "free"},
            {"rhythm": "free", "inserted": 1},
            "a pitches ~1",
        ),
    ],
)
def test_what_is_variable_decides_what_is_found(passage, strict, freedom, label):
    assert labels(passage, **strict) == []
    assert labels(passage, **freedom) == [label]


def test_it_is_found_in_other_parts_inside_chords_and_across_parts():
    assert labels("", "r:8 [C3 F3 A3]:1 [G3 B3] [C3 A3 E4]:2 [C4 G4]:1") == ["a-7"]
    shared = "C4:1 D4", "r:10 E4:2 G4:1"
    assert (labels(*shared), labels(*shared, within="score")) == ([], ["a"])


POINTS = st.lists(
    st.tuples(st.integers(0, 11), st.integers(60, 64), st.integers(0, 1)),
    min_size=4,
    max_size=40,
    unique_by=lambda point: point[:2],
)


@given(POINTS, st.data(), st.booleans(), st.sampled_from(["fixed", "scaled"]))
def test_exact_matching_agrees_with_brute_force(points, data, inversion, rhythm):
    places = {(Fraction(tick, 2), midi): part for tick, midi, part in sorted(points)}
    # A voice to each note, so that none counts as inserted in another's line.
    notes = [
        Note(f"n{i}", time, Fraction(1, 2), Pitch.from_midi(midi), part, voice=i + 1)
        for i, ((time, midi), part) in enumerate(places.items())
    ]
    score = Score(tuple(notes), (Part(), Part()), make_measures("4/4", 6))
    motif = data.draw(st.lists(st.sampled_from(notes), min_size=2, max_size=4, unique=True))
    shape = [(n.onset - motif[0].onset, n.pitch.midi - motif[0].pitch.midi) for n in motif]
    scales = (
        ["1", "2", "1/2", "3/2", "2/3", "3", "1/3", "4", "1/4", "4/3", "3/4"]
        if rhythm == "scaled"
        else ["1"]
    )
    images = {
        frozenset((time + Fraction(scale) * later, midi + sign * higher) for later, higher in shape)
        for scale in scales
        for sign in ((1, -1) if inversion else (1,))
        for time, midi in places
    }
    motifs = Document(score).attach("motifs", pitch="chromatic", within="score")
    found = [each.notes(score) for each in motifs.find(motif, rhythm=rhythm, inversion=inversion)]
    assert {frozenset((n.onset, n.pitch.midi) for n in each) for each in found} == {
        image for image in images if image <= places.keys()
    }


@given(
    st.lists(st.tuples(st.integers(60, 62), st.integers(1, 2)), min_size=3, max_size=40),
    st.integers(2, 4),
)
def test_exact_matching_in_a_melody_agrees_with_brute_force(melody, size):
    def shape(notes):
        return [(n.onset - notes[0].onset, n.pitch.midi - notes[0].pitch.midi) for n in notes]

    score = build_score(" ".join(f"{Pitch.from_midi(midi)}:{length}" for midi, length in melody))
    runs = [score.notes[i : i + size] for i in range(len(melody))]
    found = Document(score).attach("motifs").find(runs[0], pitch="chromatic")
    assert [each.notes(score) for each in found] == [
        run for run in runs if shape(run) == shape(runs[0])
    ]


def test_decisions_outlast_a_new_search_and_saving(tmp_path):
    document = Document(build_score(f"{MOTIF} " * 3))
    motifs = document.attach("motifs")
    first, second, _ = motifs.find(document.music.notes[:4])
    motifs.accept(first)
    motifs.remove(second)
    document.save(tmp_path / "a.cesura")
    again = cesura.open(tmp_path / "a.cesura").front
    again.vary("a", inversion=True)
    assert [(segment.start, segment.validated) for segment in again.segments] == [
        (0, True),
        (16, False),
    ]


def test_a_search_that_cannot_be_made_leaves_no_motif():
    motifs = example().attach("motifs")
    with pytest.raises(CesuraError, match="two notes"):
        motifs.find(motifs.music.notes[:1])
    with pytest.raises(CesuraError, match="everything would match"):
        motifs.find(motifs.music.notes[:4], pitch="free", rhythm="free")
    assert motifs.motifs == ()


def test_with_no_selection_the_repeated_pattern_is_proposed():
    theme = "G4:1/2 C5 B4 C5 E5:1 D5:1 r:1"
    score = build_score(f"{theme} F4:3 A4:1 Bb3:2 r:1 {theme} E4:2 r:1", f"C3:4 r:2 {theme} G2:4")
    motifs = Document(score).attach("motifs")
    motifs.run()
    assert [(s.label, s.start, len(s.note_ids)) for s in motifs.segments] == [
        ("a", 0, 6),
        ("a", 6, 6),
        ("a", 12, 6),
    ]


def test_one_key_finds_the_selection_and_others_step_and_chart(user, tmp_path):
    melody = [note for note in user.open("song.musicxml").music.notes if note.part == 0]
    motifs = user.add("Motifs")
    user.press("R")
    user.click_note(melody[1])
    user.click_note(melody[4], SHIFT)
    notes = user.document.selection.notes
    user.press("f")
    first, second, *others = motifs.segments
    assert first.notes(motifs.music) == notes
    user.press("y", "x")
    assert [segment.id for segment in motifs.segments] == [first.id, *(each.id for each in others)]
    assert motifs.segments[0].validated
    user.press("v")
    user.dialog.fields["inversion"].widget.click()
    user.answer()
    assert motifs.motifs[0].freedom.inversion
    assert second.note_ids not in [segment.note_ids for segment in motifs.segments]
    user.press("g")
    assert "Motif a" in user.dialog.drawing.illustration.texts
    next(b for b in user.dialog.findChildren(QPushButton) if b.text() == "Export…").click()
    user.pick_file(tmp_path / "chart.svg")
    assert "Motif a" in (tmp_path / "chart.svg").read_text("utf-8")


def test_what_is_variable_in_one_motif_outlasts_other_parameters():
    motifs = Document(build_score(f"{MOTIF} C4:1 Bb3 Ab3:2 F3:1", "C3:4")).attach("motifs")
    motifs.find(motifs.music.melody(0)[:4], inversion=True)
    motifs.configure(proposals=5, retrograde=True)
    motifs.leave_out([1])
    assert [segment.label for segment in motifs.segments] == ["a", "a inv"]
    assert motifs.motifs[0].freedom.retrograde


def test_a_rhythm_in_longer_values_says_so():
    motifs = Document(build_score(f"{MOTIF} A4:2 A4 A4:4 A4:2")).attach("motifs")
    motifs.find(motifs.music.notes[:4], pitch="free", rhythm="scaled")
    assert motifs.rows()[-1]["derivation"] == "the rhythm alone, note values × 2"
