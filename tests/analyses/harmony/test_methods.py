from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest

import cesura
from cesura.music import Score, build_score
from cesura.testing import check_analysis, example
from cesura_analyses.harmony import Harmony, Method, Reading, Span
from cesura_analyses.harmony.chain import posteriors
from cesura_analyses.harmony.pardo import HarmAn, OptimalPath

from .pieces import CADENCE, METHODS, analysed, at, chorale, column, tiles_the_music


@pytest.mark.parametrize("method", METHODS)
def test_a_cadence_reads_as_in_a_textbook(method):
    harmony = analysed(chorale(CADENCE), method=method)
    assert column(harmony, "roman") == ["I", "ii6", "Cad64", "V7", "I"]
    assert column(harmony, "chord") == ["C:maj", "D:min/b3", "C:maj/5", "G:7", "C:maj"]
    assert set(column(harmony, "key")) == {"C"}


@pytest.mark.parametrize(
    ("chord", "figure"),
    [
        ("Ab2 C4 Eb4 F#4", "Ger65"),
        ("Ab2 C4 D4 F#4", "Fr43"),
        ("Ab2 C4 F#4 C5", "It6"),
        ("F3 Ab3 F4 Db5", "N6"),
        ("F#3 A3 Eb4 C5", "viio7/V"),
    ],
)
def test_chromatic_chords_before_the_dominant(chord, figure):
    tonic = "C3 G3 Eb4 C5"
    chords = [tonic, "G2 G3 D4 B4", tonic, chord, "G2 C4 Eb4 G4", "G2 B3 D4 G4", tonic]
    assert at(analysed(chorale(chords, key=-3)), 6).data.roman == figure


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("interval", "key", "dominant"), [("A4", "F#", "C#:7"), ("d5", "Gb", "Db:7")]
)
def test_names_are_spelled_as_the_score_is(method, interval, key, dominant):
    reading = at(analysed(chorale(CADENCE).transpose(interval), method=method), 6).data
    assert (reading.key, reading.chord) == (key, dominant)


def test_transposing_changes_no_sure_numeral():
    """The model hears register, so a toss-up may go the other way."""
    score = example().music
    written, moved = analysed(score), analysed(score.transpose("m3"))
    sure = [segment for segment in written.segments if segment.data.confidence > 0.75]
    assert len(sure) > len(written.segments) / 2
    assert [at(moved, each.start).data.roman for each in sure] == [each.data.roman for each in sure]


def test_a_performance_is_analysed_in_seconds():
    harmony = analysed(example("performance.mid"))
    assert tiles_the_music(harmony)
    assert at(harmony, 3).data.roman == "V7"
    last = harmony.segments[-1].data
    assert (last.chord.partition("/")[0], last.key) == ("A:maj", "A")


@pytest.mark.parametrize("method", METHODS)
def test_only_long_rests_have_no_chord(method):
    score = build_score("r:4 [C3 E4 G4]:2 r:2 [G2 B3 D4 F4]:4 r:4 r:4 [C3 E4 G4]:4")
    harmony = analysed(score, method=method)
    assert column(harmony, "chord") == ["N", "C:maj", "G:7", "N", "C:maj"]
    assert column(harmony, "start") == [0, 4, 8, 12, 20]
    assert harmony.proposals(harmony.segments[3], score)[0].data.chord == "N"


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("notes", ["r:4", "C4:4", "C4 D4 E4 F4 G4:2 B3:2 C4:4"])
def test_thin_music_is_covered_too(method, notes):
    harmony = analysed(build_score(notes), method=method)
    harmony.correct(chord="C", end=Fraction(1, 3))
    assert tiles_the_music(harmony)


def test_empty_music_has_no_segments():
    assert analysed(Score()).segments == ()


def test_the_optimal_path_never_scores_less_than_the_greedy_one():
    music = example().music

    def total(method):
        cuts = method.cuts(0, len(music.boundaries) - 1)
        return sum(method.templates.scores(a, b).max() for a, b in pairwise(cuts))

    assert total(OptimalPath(music)) > total(HarmAn(music))


@pytest.mark.parametrize(
    ("notes", "chord"),
    [
        ("[C3 C4 E4 G4 A4]:4", "C:maj"),  # The heavier root, against A minor.
        ("[C3 G3]:4", "C:maj"),  # The commoner quality.
        ("[B2 D4 F4 Ab4]:2 [C3 E4 G4]:2", "B:dim7"),  # The resolution.
        ("[B2 D4 F4 G#4]:2 [A2 C4 E4]:2", "G#:dim7/b3"),
    ],
)
def test_ties_between_templates(notes, chord):
    assert column(analysed(build_score(notes), method="harman"), "chord")[0] == chord


def test_windows_give_what_one_long_chain_gives():
    random = np.random.default_rng(1)
    scores, entries, moves = (random.normal(size=shape) for shape in ((300, 5), (300, 5), (5, 5)))
    whole = posteriors(scores, entries, moves, margin=300)
    assert np.allclose(posteriors(scores, entries, moves, margin=12), whole, atol=1e-3)


def test_a_subclass_can_bring_its_own_method():
    class Drone(Method):
        def propose(self, start, end, decided):
            return [Span(start, end, Reading("D:5"))]

        def readings(self, start, end, decided):
            return [Reading("D:5")]

    class DroneHarmony(Harmony):
        def make_method(self, music):
            return Drone()

    harmony = example().attach(DroneHarmony)
    harmony.run()
    harmony.correct(end=2, chord="Am")
    assert column(harmony, "label") == ["Am", "D5"]


@pytest.mark.parametrize("method", ["learned", "harman"])
def test_it_passes_the_plugin_check(method):
    check_analysis("harmony", method=method, show="both", non_chord_tones=True)


def test_labels_in_the_file_are_no_evidence(tmp_path):
    document = example()
    plain = analysed(document).rows()
    document.front.correct(chord="F#m", end=8)
    document.export(tmp_path / "labelled.musicxml")
    assert analysed(cesura.open(tmp_path / "labelled.musicxml")).rows() == plain
