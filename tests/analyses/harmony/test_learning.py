import pytest

from cesura import Pitch
from cesura.testing import example

from .pieces import analysed, at, chorale, column

# The second chord may be read as ii65 or as IV with an added sixth.
PHRASE = ["C3 G3 E4 C5", "F3 A3 D4 C5", "G3 G3 D4 B4", "C3 G3 E4 C5"]
HIGHER = [" ".join(str(Pitch.parse(n).transpose("P5")) for n in chord.split()) for chord in PHRASE]
STROPHES = chorale(PHRASE * 2 + HIGHER + PHRASE)


def subdominants(harmony):
    return [at(harmony, time).data.chord for time in (2, 10, 18)]


@pytest.mark.parametrize("strophes", [3, 8])
def test_a_correction_carries_to_repeats_at_any_pitch_and_undo_takes_it_back(strophes):
    # A repeat is known by the bars around it too, so each phrase is there three times.
    harmony = analysed(chorale(PHRASE * 3 + HIGHER * 3 + PHRASE * 3 * (strophes - 2)))

    def middles():
        return [at(harmony, 10 + 24 * n).data.chord for n in range(strophes)]

    proposed = ["D:min7/b3", "A:min7/b3", *["D:min7/b3"] * (strophes - 2)]
    assert middles() == proposed
    harmony.correct(at(harmony, 10), chord="F")
    assert middles() == ["F:maj", "C:maj", *["F:maj"] * (strophes - 2)]
    assert at(harmony, 34).id in harmony.state.changed
    harmony.document.undo()
    harmony.correct(chord="C")
    assert middles() == proposed


def test_learning_can_be_switched_off():
    harmony = analysed(STROPHES, learning=False)
    harmony.correct(at(harmony, 2), chord="F")
    assert subdominants(harmony) == ["F:maj", "D:min7/b3", "A:min7/b3"]


def take_a_chord_a_bar(harmony, bars):
    for measure in harmony.music.measures[:bars]:
        harmony.correct(end=measure.end)
        harmony.validate()


def test_a_slower_harmonic_rhythm_is_taken_up():
    counts = []
    for learning in (True, False):
        harmony = analysed(example("chorale.krn"), learning=learning)
        take_a_chord_a_bar(harmony, 12)
        counts.append(len(harmony.segments))
    assert counts[0] < counts[1]


def test_the_profile_is_kept_and_used_only_when_asked_for(private_home):
    untaught = column(analysed(example()), "confidence")
    take_a_chord_a_bar(analysed(example("chorale.krn")), 12)
    assert not list(private_home.iterdir())

    teacher = analysed(example("chorale.krn"), profile=True)
    take_a_chord_a_bar(teacher, 12)
    (private_home / "harmony-profile" / "damaged.json").write_text("[[1,")
    assert column(analysed(example(), profile=True), "confidence") != untaught
    assert column(analysed(example()), "confidence") == untaught

    while len([s for s in teacher.segments if s.corrected]):
        teacher.document.undo()
    assert column(analysed(example(), profile=True), "confidence") == pytest.approx(untaught)


def test_a_correction_reaches_a_repeat_at_the_far_end_of_a_long_piece():
    harmony = analysed(chorale(PHRASE + ["C3 G3 E4 C5", "G2 G3 D4 B4"] * 220 + PHRASE * 2))
    last_repeat = harmony.music.chords[-3].onset
    assert at(harmony, last_repeat).data.chord == "D:min7/b3"
    harmony.correct(at(harmony, 2), chord="F")
    assert at(harmony, last_repeat).data.chord == "F:maj"
    harmony.document.undo()
    harmony.correct(chord="C")
    assert at(harmony, last_repeat).data.chord == "D:min7/b3"
