from dataclasses import replace
from fractions import Fraction as F

import pytest

import cesura
from cesura import CesuraError, ParseError
from cesura.formats.scores.musicxml.read import score as musicxml
from cesura.music import KEY_PROFILES, Chord, Distribution, ScoreBuilder, build_score
from cesura.notation import to_musicxml
from cesura.testing import example


@pytest.fixture(scope="module")
def piece():
    """Two parts in 3/4, read from a file, so that the ties and rests are written out."""
    builder = ScoreBuilder("3/4", key=-1, pickup=1, tempo=60)
    voice = builder.part("Voice")
    voice.dynamic("p")
    builder.spanner("slur", voice.add("C4 F4:4 G4:1 A4", "Glo- ri- _ a")[1:3])
    voice.key_signature(2)
    voice.dynamic("f")
    voice.add("F#4:3")
    right = builder.part("Piano", staves=2)
    right.add("r [A3 C4 F4]:3")
    left = right.voice(2)
    left.add("r F2:3")
    left.clef("treble")
    left.add("C4:3 D4")
    return musicxml.read(to_musicxml(builder.build()), "piece").music


def heard(score):
    return sorted((note.id, note.onset, note.duration, note.pitch.midi) for note in score.notes)


def test_the_hierarchy_holds_the_same_objects_as_the_flat_view(piece):
    assert {id(note) for note in piece.flat.notes} == {id(note) for note in piece.written_notes}
    chord = piece.hierarchy.find("part", 2).find("staff", 1).find("measure", 1)[0][0]
    assert isinstance(chord, Chord)
    assert piece.hierarchy.containers_of(chord.notes[0])[0] is chord
    assert piece.hierarchy.offset_of(piece.note("n2")) == 1


def test_contexts(piece):
    pickup, late = piece.context(piece.note("n1")), piece.context(piece.note("n5"))
    assert (pickup.beat, pickup.offset, pickup.accent, pickup.dynamic.mark) == (3, 0, 0.5, "p")
    assert (late.measure.number, late.key_signature.fifths, late.dynamic.mark) == (3, 2, "f")
    assert (late.part.name, str(late.time_signature)) == ("Voice", "3/4")
    assert [piece.context(n).clef.sign for n in piece.notes if n.staff == 2] == ["F", "G", "G"]


def test_spanners_and_lyrics(piece):
    held = piece.note("n2")
    slur, tie = piece.spanners_of(held)
    assert (slur.kind, slur.onset, slur.end) == ("slur", 1, 6)
    assert (tie.kind, [note.duration for note in piece.notes_of(tie)]) == ("tie", [3, 1])
    assert [(note.lyric, note.lyrics[0].syllabic) for note in piece.notes if note.lyrics] == [
        ("Glo", "begin"),
        ("ri", "middle"),
        ("a", "end"),
    ]


def test_an_excerpt_keeps_what_is_in_force(piece):
    last = piece.take_measures(3)
    assert (last.start, last.end, last.measures[0].index) == (7, 10, 0)
    assert last.note("n5") is piece.note("n5")
    again = musicxml.read(to_musicxml(last), "excerpt").music
    assert (again.clef_at(0, 1, 2).sign, again.key_signature_at(0).fifths) == ("G", 2)
    assert heard(again) == heard(last.shift(-7))
    assert last.take_parts("piano").derivation_chain == [last, piece]


def test_a_window_cuts_held_notes(piece):
    window = piece.take_parts(0).take_time(2, F(11, 2))
    assert [(note.id, note.onset, note.end) for note in window.notes] == [
        ("n2", 2, 5),
        ("n3", 5, 5.5),
    ]


@pytest.mark.parametrize(
    ("take", "complaint"),
    [
        (lambda score: score.take_parts("Oboe"), r"the parts are 0 \(Voice\), 1 \(Piano\)"),
        (lambda score: score.take_measures(9, 12), "no bars numbered from 9 to 12"),
        (lambda score: score.take_time(3, 3), "nothing from 3 to 3"),
        (lambda score: score.melody("Piano"), "Piano has more than one voice at bar 1, beat 1"),
    ],
)
def test_what_the_score_lacks_is_said(piece, take, complaint):
    with pytest.raises(CesuraError, match=complaint):
        take(piece)


@pytest.mark.parametrize(
    ("simplify", "test", "before"),
    [
        ("merge_ties", "has_ties", True),
        ("remove_rests", "has_rests", True),
        ("expand_chords", "has_chords", True),
        ("collapse_staves", "has_staves", True),
        ("flatten", "is_flat", False),
        ("collapse_parts", "is_collapsed", False),
    ],
)
def test_simplifications_keep_the_notes_and_the_original(piece, simplify, test, before):
    simple = getattr(piece, simplify)()
    assert (getattr(piece, test)(), getattr(simple, test)()) == (before, not before)
    assert heard(simple) == heard(piece) == heard(musicxml.read(to_musicxml(simple), "x").music)
    assert simple.derived_from is piece
    assert simple.note("n2-t1").id == "n2"


def test_transpose_and_stretch(piece):
    for by, fifths, name in [("M2", 1, "D4"), (1, 6, "C#4"), (6, 5, "F#4"), (-4, -5, "Ab3")]:
        moved = piece.transpose(by)
        assert abs(moved.key_signature_at(0).fifths) == abs(fifths)
        assert moved.note("n1").pitch.midi == cesura.Pitch.parse(name).midi
    slow = piece.stretch(2)
    assert (str(slow.measures[1].time_signature), slow.end, slow.seconds(20)) == ("3/2", 20, 20)
    assert [slow.beat_at(n.onset) for n in slow.notes] == [
        piece.beat_at(n.onset) for n in piece.notes
    ]
    assert str(piece.stretch("3/2").measures[0].time_signature) == "9/8"


def test_melodies(piece):
    assert piece.is_monophonic("Voice") and not piece.is_monophonic()
    assert [str(note.pitch) for note in piece.melody(1, "lowest")] == ["F2", "C4", "D4"]
    assert [note.id for note in build_score("C5:2 D5", "C4 D4 E4").melody(take="highest")] == [
        "n1",
        "n2",
    ]
    assert piece.next_note(piece.note("n2")).id == "n3"
    assert piece.previous_note(piece.note("n1")) is None


def test_results_for_each_note_and_arrays(piece):
    octaves = piece.map_notes(lambda note: note.pitch.octave)
    assert octaves["n2-t1"] == octaves[piece.transpose(12).note("n2")] == 4
    array = piece.note_array()
    assert list(array["midi"] // 12 - 1) == list(octaves.to_array())
    assert array[0][["id", "onset", "measure", "beat"]].item() == ("n1", 0, 0, 3)
    assert len(example("performance.mid").music.note_array()["velocity"].nonzero()[0]) > 100
    assert len(build_score("r").note_array()) == 0


def test_distributions():
    score = build_score("Db4:2 F4:1 Db4:1/2 C6")
    classes = Distribution.of_pitch_classes(score.notes)
    assert (classes["Db"], classes.commonest, classes.entropy) == (2, "Db", 1.5)
    assert Distribution.of_pitch_classes(score.notes, during=(1, 4))["Db"] == 1.5
    assert str(Distribution.of_durations(score.notes)) == "1/2:2 1:1 2:1"
    intervals = Distribution.of_intervals(score, score.notes)
    assert (intervals["4"], intervals["-4"], intervals["12"], intervals.total) == (1, 1, 1, 3)
    assert Distribution.of_intervals(score, score.notes, directed=False)["M3"] == 2


def test_building():
    builder = ScoreBuilder(["2/4", "3/4"], key=-3)
    line = builder.part()
    line.rhythm("((2 4) (1 (1 (1 -1 1))))", "C4 D4")
    assert str(line.note(68, "1/2").pitch) == "Ab4"
    score = builder.build()
    assert [note.onset for note in score.notes] == [0, 1, F(5, 3), 2]
    assert (score.end, score.windows()) == (5, [(0, 2), (2, 5)])
    assert replace(score.flatten()).derived_from is None
    for text, position in ("C4 H4", 3), ("C4:1/0", 3), ("[C4 E4", 0):
        with pytest.raises(ParseError) as caught:
            build_score(text)
        assert caught.value.position == position


def test_a_score_without_measures_is_counted_in_common_time():
    bare = cesura.Score(build_score("C4:5 D4").events)
    assert bare.describe(bare.notes[1].onset) == "bar 2, beat 2"


def test_the_key_profiles_are_those_that_music21_has():
    discrete = pytest.importorskip("music21").analysis.discrete
    names = "KrumhanslSchmuckler TemperleyKostkaPayne AardenEssen BellmanBudge SimpleWeights"
    for name, (major, minor) in zip(names.split(), KEY_PROFILES.values(), strict=True):
        theirs = getattr(discrete, name)()
        assert major == pytest.approx(theirs.getWeights("major"), abs=0.006)
        assert minor == pytest.approx(theirs.getWeights("minor"), abs=0.006)


def test_an_excerpt_has_each_boundary_once():
    assert build_score("C4:4 D4 E4 F4").take_measures(3, 4).boundaries == (8, 12, 16)
