"""What the learned method makes of the labels that the analyst has decided."""

from dataclasses import replace

import pytest

import cesura
from cesura import Pitch
from cesura.testing import example
from cesura_analyses.harmony.learned import network

from .pieces import CADENCE, analysed, at, chorale, column, tiles_the_music

THEME = [
    *("C3 G3 E4 C5", "F3 A3 D4 C5", "G3 G3 D4 B4", "C3 G3 E4 C5"),
    *("A2 A3 E4 C5", "D3 A3 F#4 C5", "G2 G3 D4 B4", "E3 G3 E4 B4"),
    *("C3 A3 E4 C5", "D3 G3 D4 B4", "D3 F#3 C4 A4", "G2 G3 B3 G4"),
]
# An unusual reading: added sixths, and the six-four as a plain dominant.
LABELS = [
    *("C: I", "C: IV[add6]", "C: V", "C: I"),
    *("G: ii", "G: V7", "G: I", "G: vi"),
    *("G: IV[add6]", "G: V", "G: V7", "G: I"),
]
MIDDLE = ["A2 A3 C#4 E4", "D3 A3 D4 F4", "G2 Bb3 D4 G4", "A2 G3 C#4 E4"]


def moved(chords, interval):
    return [" ".join(str(Pitch.parse(n).transpose(interval)) for n in c.split()) for c in chords]


def go_through(harmony, wanted):
    """One label for each half note. Returns how many had to be corrected."""
    corrected = 0
    for key, roman in wanted:
        segment = harmony.current
        if (segment.data.key, segment.data.roman) != (
            key,
            roman,
        ) or segment.end > segment.start + 2:
            harmony.correct(key=key, roman=roman, end=segment.start + 2)
            corrected += 1
        harmony.validate()
    return corrected


@pytest.mark.parametrize(("interval", "keys"), [("P4", "F C"), ("m3", "Eb Bb")])
def test_a_corrected_exposition_makes_the_recapitulation_nearly_free(interval, keys):
    opening = ["C3 G3 E4 C5", "G2 G3 D4 B4"] * 2
    section = opening + THEME + THEME[-2:] * 2
    labels = ["C: I", "C: V"] * 2 + LABELS + LABELS[-2:] * 2
    harmony = analysed(chorale(section + MIDDLE * 20 + moved(section, interval)))
    wanted = [label.split(": ") for label in labels]
    assert go_through(harmony, wanted) >= 3
    harmony.validate(at(harmony, 2 * (len(section) + 20 * len(MIDDLE)) - 1))
    new_key = dict(zip("CG", keys.split(), strict=True))
    assert go_through(harmony, [(new_key[key], roman) for key, roman in wanted[:-1]]) <= 1


@pytest.mark.parametrize("key", ["G", "a", "F", "Eb", "f#", "Gb"])
def test_a_key_that_was_just_stated_goes_on_in_the_next_chord(key):
    harmony = analysed(chorale(CADENCE * 3))
    harmony.correct(at(harmony, 6), key=key)
    assert at(harmony, 8).data.key == key


def test_a_key_typed_with_a_numeral_goes_on_too():
    harmony = analysed(chorale([*CADENCE, "F#3 A3 D4 C5", "G3 G3 D4 B4", *CADENCE]))
    harmony.enter("G: V65", at(harmony, 10))
    assert (at(harmony, 12).data.key, at(harmony, 12).data.roman) == ("G", "I")
    assert harmony.segments[-1].data.key == "C"


def test_the_first_reading_of_the_next_segment_is_its_label():
    harmony = analysed(example("chorale.krn"))
    for _ in range(12):
        harmony.correct(end=harmony.current.end)
        harmony.validate()
        label, best = harmony.current.data, harmony.proposals(harmony.current, harmony.music)[0]
        assert best.data.chord == label.chord or label.confidence < 0.5


def test_validating_far_past_a_correction_is_one_step_to_undo():
    harmony = analysed(example("chorale.krn"))
    harmony.correct(chord="Em")
    before = harmony.rows()
    harmony.validate(harmony.segments[14])
    assert tiles_the_music(harmony)
    assert column(harmony, "validated").index(False) == 15
    harmony.document.undo()
    assert harmony.rows() == before


@pytest.mark.parametrize("label", ["NC", '"Tristan"', "C5"])
def test_it_goes_on_after_a_label_that_the_model_does_not_know(label):
    harmony = analysed(chorale(CADENCE))
    harmony.enter(label, at(harmony, 2))
    assert column(harmony, "roman")[-2:] == ["V7", "I"]


def test_the_level_of_detail_sets_how_many_chords_there_are():
    counts = [
        len(analysed(example("chorale.krn"), level=level).segments)
        for level in ("structural", "usual", "fine")
    ]
    assert counts[0] < 0.9 * counts[1] < 0.9 * counts[2]


def test_the_noncommercial_weights_can_be_left_unread(monkeypatch):
    read, shipped = [], network.shipped_network
    monkeypatch.setattr(network, "shipped_network", lambda n: read.append(n) or shipped(n))
    harmony = analysed(chorale(CADENCE), noncommercial=False)
    harmony.correct(chord="C")
    assert column(harmony, "roman") == ["I", "ii6", "Cad64", "V7", "I"]
    assert read == ["open"]
    harmony.configure(noncommercial=True)
    assert "noncommercial" in read


def test_a_project_of_an_earlier_model_keeps_its_proposals(tmp_path):
    harmony = analysed(chorale(CADENCE))
    first = harmony.segments[0]
    harmony.set_segments(
        [replace(first, data=replace(first.data, roman="bII")), *harmony.segments[1:]]
    )
    with harmony.edit("As it was saved"):
        harmony.memory = ("learned", True, False)
    harmony.document.save(tmp_path / "old.cesura")
    opened = cesura.open(tmp_path / "old.cesura").front
    opened.configure(show="both")
    assert column(opened, "roman")[0] == "bII"


def test_a_merge_does_not_force_another_chord_on_what_follows():
    tonic, passing = "C3 G3 E4 C5", "B2 G3 D4 D5"
    harmony = analysed(chorale([tonic, passing, tonic, *CADENCE[1:]]))
    harmony.correct(chord="C")
    harmony.merge()
    assert column(harmony, "roman") == ["I", "I", "ii6", "Cad64", "V7", "I"]
