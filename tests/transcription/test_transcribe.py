import random
from collections import defaultdict
from fractions import Fraction as F
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

import cesura
import cesura_resources
from cesura.formats.scores.musicxml.read import score as musicxml
from cesura.music import Clef, KeySignature, Note, Pitch, build_score, make_measures
from cesura.notation import to_musicxml
from cesura.transcription import Fixed, spell, transcribe


def played(score, hold=lambda note, chance: chance.uniform(0.85, 1.05)):
    """The notes as MIDI would give them: no names, no staves, and loose lengths."""
    chance = random.Random(0)
    return [
        Note(n.id, n.onset, float(n.duration) * hold(n, chance), Pitch.from_midi(n.pitch.midi))
        for n in score.notes
    ]


def again(score, **options):
    return transcribe(played(score), score.measures, **options)


def values(score):
    return {note.id: note.duration for note in score.notes}


def signs(score, kind):
    return [sign for sign in score.signs if isinstance(sign, kind)]


SONATA = build_score(
    "E5:2 G#5:1 B5 D#5:3/2 E5:1/4 F#5 E5:2",
    "E3:1/2 B3 G#3 B3 E3 B3 G#3 B3 F#3 B3 A3 B3 E3 B3 G#3 B3",
)


def test_a_tune_over_an_alberti_bass_is_written_as_it_was_composed():
    score = again(SONATA)
    assert [(n.id, n.duration, n.pitch, n.staff, n.voice) for n in score.notes] == [
        (n.id, n.duration, n.pitch, n.part + 1, 4 * n.part + 1) for n in SONATA.notes
    ]
    assert [key.fifths for key in signs(score, KeySignature)] == [4]


def test_staccato_is_a_dot_and_not_a_rest():
    march = build_score("C5 E5 G5 E5 F5 D5 B4 G4", "C3 G3 E3 G3 D3 G3 F3 G3")
    score = transcribe(played(march, lambda _, chance: chance.uniform(0.12, 0.2)), march.measures)
    assert {(note.duration, note.articulations) for note in score.notes} == {(1, ("staccato",))}


def test_a_chord_that_is_let_go_unevenly_has_one_value():
    chords = build_score("[E4 G4 C5]:2 [F4 A4 C5] [D4 G4 B4] [E4 G4 C5]", "C3:2 F2 G2 C3")
    assert values(again(chords)) == values(chords)


def test_a_held_note_gets_a_voice_of_its_own():
    piece = build_score("C5:4 B4 C5", "r:1 G4 F4 E4 D4 E4 F4 D4 E4:4", "C3:4 G2 C3")
    score = again(piece)
    assert values(score) == values(piece)
    assert {(piece.note(n.id).part, n.voice) for n in score.attacks_between(0, 8)} == {
        (0, 1),
        (1, 2),
        (2, 5),
    }


def test_detached_eighths_under_running_sixteenths_are_a_voice_and_not_chords():
    upper = "C5:1/4 D5 E5 C5 F5 E5 D5 C5 B4 C5 D5 B4 E5 D5 C5 B4 " * 2
    piece = build_score(upper, "E4:1/2 G4 A4 F4 G4 F4 E4 G4 " * 2, "C3:1 F2 G2 C3 " * 2)
    keys = played(piece, lambda note, _: 0.5 if note.part == 1 else 0.95)
    hands = {note.id: Fixed(staff=1 + note.part // 2) for note in piece.notes}
    score = transcribe(keys, piece.measures, fixed=hands)
    written = {(piece.note(n.id).part, n.voice, n.duration) for n in score.notes if n.staff == 1}
    assert written == {(0, 1, F(1, 4)), (1, 2, F(1, 2))}


def test_the_weights_for_voices_are_not_read_for_commercial_work(monkeypatch):
    monkeypatch.delattr("cesura.transcription.voice_cues.weights")
    assert values(again(SONATA, noncommercial=False)) == values(SONATA)


@pytest.mark.parametrize("gate", [1, 0.9])
def test_mechanical_playing_keeps_its_rests(gate):
    piece = build_score("C5:1/2 r D5:1/4 r:3/4 E5:1/5 F5 G5 r r C5:1", "C3:1 r G2:1/2 r:3/2")
    assert values(transcribe(played(piece, lambda *_: gate), piece.measures)) == values(piece)


def test_grace_notes_keep_their_order_and_join_their_main_note():
    piece = build_score("C5:2 G5:0 F5:0 E5:2", "C3:2 B2:0 C3:2")
    graces = [(str(n.pitch), n.staff, n.voice) for n in again(piece).notes if n.is_grace]
    assert graces == [("G5", 1, 1), ("F5", 1, 1), ("B2", 2, 5)]


def test_the_left_hand_changes_clef_for_a_stay_in_the_treble():
    low, high = "C3:1/2 G3 E3 G3 " * 2, "E4:1/2 C5 G4 C5 " * 4
    clefs = signs(again(build_score("E5:4 G5 E6 G6 C5", low * 2 + high + low)), Clef)
    assert [(c.sign, c.onset) for c in clefs if c.staff == 2] == [("F", 0), ("G", 8), ("F", 16)]


def test_the_signature_changes_for_a_distant_key_but_not_for_the_dominant():
    home, dominant = "C4 E4 G4 F4 D4 B3 C4 G4 " * 8, "G4 B4 D5 C5 A4 F#4 G4 D5 " * 8
    distant = "Ab4 C5 Eb5 Db5 Bb4 G4 Ab4 Eb5 " * 8
    keys = signs(again(build_score(home + dominant + home + distant)), KeySignature)
    assert [key.fifths for key in keys] == [0, -4]
    assert [key.fifths for key in signs(again(SONATA, key=3), KeySignature)] == [3]


def test_chromatic_notes_are_named_by_key_and_direction():
    tune = build_score("D4 F4 A4 Bb4 A4 G#4 A4 G4 F4 E4 D4 C#4 D4 Eb4 D4")
    assert [note.pitch for note in spell(played(tune))] == [note.pitch for note in tune.notes]


def test_the_bundled_prelude_keeps_its_values():
    prelude = cesura.open(cesura_resources.path("examples", "prelude.musicxml")).music
    score = again(prelude, tempo=prelude.tempo)
    right = sum(note.duration == prelude.note(note.id).duration for note in score.notes)
    assert right > 0.85 * len(prelude.notes)


def test_no_notes_give_empty_staves_and_no_bars_an_error():
    assert [c.sign for c in signs(transcribe([], make_measures("4/4", F(4))), Clef)] == ["G", "F"]
    with pytest.raises(ValueError, match="first bar"):
        transcribe(played(SONATA), SONATA.measures[1:])


KEYS = st.tuples(
    st.integers(0, 9),
    st.sampled_from([F(0), F(0), F(1, 2), F(1, 3), F(3, 4), F(2, 5), F(1, 8)]),
    st.sampled_from([0, 0.001, 0.2, 0.9, 2.5, 40]),
    st.integers(12, 127),
)


@given(st.lists(KEYS, min_size=1, max_size=30), st.sampled_from(["4/4", "6/8", "3+2/8", "3/16"]))
def test_every_note_is_kept_and_can_be_written(keys, meter):
    notes = [
        Note(f"n{index}", quarter + part, length, Pitch.from_midi(midi))
        for index, (quarter, part, length, midi) in enumerate(keys)
    ]
    score = transcribe(notes, make_measures(meter, F(8)), pedal=[(1.5, 4.0)])
    facts = {(n.id, n.onset, n.pitch.midi, n.is_grace) for n in notes}
    assert {(n.id, n.onset, n.pitch.midi, n.is_grace) for n in score.notes} == facts
    lines = defaultdict(set)
    for note in score.notes:
        assert isinstance(note.duration, F) and note.onset <= note.end <= score.end
        if note.duration:
            lines[note.voice].add((note.onset, note.end))
    assert all(a[1] <= b[0] for line in lines.values() for a, b in pairwise(sorted(line)))
    assert values(musicxml.read(to_musicxml(score), "again").music) == values(score)
