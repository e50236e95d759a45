"""What the quantizer makes of playing whose written rhythm is known."""

import csv
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cesura
from cesura import Note, Performance, Pitch
from cesura.music import TimeSignature
from tests.analyses.quantization.playing import (
    Pianist,
    accompanied,
    as_written,
    onsets_of,
    quantized,
    rhythm,
)

METERS = ["2/4", "3/4", "4/4", "2/2", "6/8", "5/4", "3+2/8", "2+2+3/8", "2/16+3/8"]


@st.composite
def exact_pieces(draw):
    """A meter for each bar, and onsets from pulses that are each divided in their own way."""
    meters = draw(st.lists(st.sampled_from(METERS), min_size=1, max_size=3))
    onsets, barlines = [], [Fraction(0)]
    for signature in map(TimeSignature, meters):
        pulse = min(Fraction(4, signature.denominator), 1)
        for index in range(int(signature.bar_duration / pulse)):
            parts = draw(st.sampled_from([1, 2, 3, 4, 5, 6, 7, 8]))
            struck = draw(st.sets(st.integers(0, parts - 1)))
            onsets += [barlines[-1] + (index + Fraction(k, parts)) * pulse for k in struck]
        barlines.append(barlines[-1] + signature.bar_duration)
    return meters, barlines, sorted({Fraction(0), *onsets})


def line(onsets):
    return [(at, 60 + 5 * i % 24, Fraction(1, 32)) for i, at in enumerate(onsets)]


@settings(max_examples=20)
@given(exact_pieces(), st.floats(40, 160))
def test_perfect_time_comes_back_exactly(piece, tempo):
    meters, barlines, onsets = piece
    pianist, written = Pianist(tempo), [*line(onsets), (barlines[-1], 48, 1)]
    times = [pianist.seconds(barline) for barline in barlines]
    markers = [{"time": t, "meter": m, "bars": 1} for t, m in zip(times, meters, strict=False)]
    analysis = quantized(pianist.play(written), [*markers, times[-1]])
    assert onsets_of(analysis, written) == as_written(written)
    assert [str(bar.time_signature) for bar in analysis.to_score().measures][:-1] == meters


@settings(max_examples=6)
@given(st.lists(st.sampled_from([1, 2, 3, 4, 5]), min_size=8, max_size=16), st.floats(50, 140))
def test_perfect_time_needs_no_marker(divisions, tempo):
    onsets = [beat + Fraction(k, n) for beat, n in enumerate(divisions) for k in range(n)]
    found = onsets_of(quantized(Pianist(tempo).play(line(onsets))), onsets)
    factor = (found[-1] - found[0]) / onsets[-1]
    assert [at - found[0] for at in found] == [at * factor for at in onsets]


def test_times_rounded_to_midi_ticks_are_still_perfect():
    written = accompanied(rhythm("1/5 1/5 1/5 1/5 1/5 1/2 1/3 1/3 1/3 " * 4), "3+2/8")
    pianist = Pianist(83)
    exact = pianist.play(written)
    rounded = Performance(tuple(replace(n, onset=round(n.onset * 960) / 960) for n in exact.notes))
    analysis = quantized(rounded, pianist.markers("3+2/8", 4))
    assert onsets_of(analysis, written) == as_written(written)


@pytest.mark.parametrize(
    ("meter", "bar"),
    [
        ("4/4", "1 1/2 1/2 1/4 1/4 1/4 1/4 3/4 1/4"),
        ("3/4", "1/3 1/3 1/3 1 1/2 1/2"),
        ("2/4", "1/6 1/6 1/6 1/6 1/6 1/6 1/3 1/3 1/3"),
        ("6/8", "1 1/2 3/4 1/4 1/2"),
        ("3+2/8", "1/2 1/2 1/2 1"),
        ("4/4", "1/2 1 1 1 1/2"),
    ],
)
def test_rubato_is_followed_between_markers_four_bars_apart(meter, bar):
    written = accompanied(rhythm(f"{bar} " * 8), meter)
    pianist = Pianist(84, rubato=0.1, jitter=0.006)
    analysis = quantized(pianist.play(written), pianist.markers(meter, 8, every=4))
    assert onsets_of(analysis, written) == as_written(written)


@pytest.mark.parametrize(
    ("meter", "bar", "tempo"),
    [
        ("3/4", "1 1 1/2 1/2", 110),
        ("4/4", "1 1/2 1/2 3/2 1/2", 100),
        ("6/8", "1 1/2 1 1/2", 120),
    ],
)
def test_meter_and_tempo_are_estimated(meter, bar, tempo):
    written = accompanied(rhythm(f"{bar} " * 12), meter)
    analysis = quantized(Pianist(tempo, rubato=0.05, jitter=0.006).play(written))
    assert {row["meter"] for row in analysis.rows()} == {meter}
    assert analysis.rows()[1]["tempo"] == pytest.approx(tempo, rel=0.06)
    assert onsets_of(analysis, written) == as_written(written)


def test_quintuplets_are_written_where_the_playing_is_clear():
    written = accompanied(rhythm("1/5 1/5 1/5 1/5 1/5 1 " * 6), "2/4")
    pianist = Pianist(84, rubato=0.03, jitter=0.006)
    analysis = quantized(pianist.play(written), pianist.markers("2/4", 6))
    assert onsets_of(analysis, written) == as_written(written)


def test_the_example_comes_out_as_chopin_wrote_it(prelude):
    score = prelude.to_score()
    assert [bar.duration for bar in score.measures] == [1] + [3] * 16
    phrase = [Fraction(n, 4) for n in (0, 4, 7, 8, 12, 16)]
    assert [chord.onset for chord in score.chords] == [
        6 * n + at for n in range(8) for at in phrase
    ]
    assert score.key_signature_at(Fraction(0)).fifths == 3
    assert len(score.tempo.changes) == 1


def test_a_rolled_chord_is_one_chord_and_a_crushed_note_a_grace():
    written = accompanied(rhythm("1 " * 16))
    pianist = Pianist(80, jitter=0.004)
    rolled = [(pianist.seconds(6) - 0.05 * (3 - i), p, 0.9) for i, p in enumerate((48, 55, 64))]
    crushed = [(pianist.seconds(10) - 0.07, 72, 0.06)]
    analysis = quantized(pianist.play(written, rolled + crushed), pianist.markers("4/4", 4))
    notes = [analysis.to_score().note(f"x{i}") for i in range(4)]
    assert [(note.onset, note.is_grace) for note in notes] == [(6, False)] * 3 + [(10, True)]
    assert onsets_of(analysis, written) == as_written(written)


def test_a_trill_leaves_the_beats_where_they_are():
    written = accompanied(rhythm("1 " * 16))
    pianist = Pianist(70, jitter=0.003)
    trill = [(pianist.seconds(5) + 0.075 * (i + 1), 71 - 2 * (i % 2), 0.06) for i in range(9)]
    analysis = quantized(pianist.play(written, trill), pianist.markers("4/4", 4))
    assert onsets_of(analysis, written) == as_written(written)
    assert len(analysis.note_rows()) == len(written) + len(trill)


def test_markers_that_were_tapped_a_little_off_find_their_chords():
    written = accompanied(rhythm("1 1/2 1/2 1 " * 8), "3/4")
    pianist = Pianist(90, jitter=0.005)
    markers = pianist.markers("3/4", 8)
    for marker, error in zip(
        markers, [0.06, -0.07, 0.05, 0, -0.05, 0.08, 0.02, -0.06, 0], strict=True
    ):
        marker["time"] += error
    assert onsets_of(quantized(pianist.play(written), markers), written) == as_written(written)


def test_a_long_silence_keeps_its_bars():
    written = line([*rhythm("1 " * 8), *(40 + at for at in rhythm("1 " * 8))])
    pianist = Pianist(120, jitter=0.008)
    analysis = quantized(pianist.play(written), pianist.markers("4/4", 12, every=12))
    assert onsets_of(analysis, written) == as_written(written)


def test_notes_before_the_first_marker_and_after_the_last_are_kept():
    written = [(at - 1, 60 + i, 1) for i, at in enumerate(rhythm("1/2 1/2 " + "1 " * 14))]
    pianist = Pianist(100, jitter=0.006, start=2)
    analysis = quantized(pianist.play(written), pianist.markers("4/4", 2))
    assert onsets_of(analysis, written) == as_written(written)
    assert analysis.to_score().measures[0].duration == 1


@pytest.mark.parametrize(
    ("parameters", "denominators"),
    [
        ({}, {1, 3, 2, 4}),
        ({"forbidden": "3"}, {1, 2, 4}),
        ({"imposed": "3"}, {1, 3}),
        ({"finest": "eighth"}, {1, 2, 3}),
    ],
)
def test_divisions_can_be_ruled_in_and_out(parameters, denominators):
    written = accompanied(rhythm("1/3 1/3 1/3 1 1/4 1/4 1/2 1 " * 3))
    pianist = Pianist(60, jitter=0.006)
    analysis = quantized(pianist.play(written), pianist.markers("4/4", 3), **parameters)
    assert {at.denominator for at in onsets_of(analysis, written)} == denominators


def test_the_slider_trades_plainness_for_nearness():
    played = [0, 1.13, 2, 2.88, 4, 5.12, 6, 7]
    written, pianist = line([Fraction(str(at)) for at in played]), Pianist(60, jitter=0.003)

    def found(exactness):
        markers = pianist.markers("4/4", 2)
        return onsets_of(quantized(pianist.play(written), markers, exactness=exactness), written)

    assert found(0) == list(range(8))
    assert found(1) == pytest.approx(played, abs=0.04)


@settings(max_examples=12)
@given(
    st.lists(st.tuples(st.floats(0, 12), st.integers(21, 108), st.floats(0.001, 3)), max_size=12),
    st.sets(st.integers(0, 26), max_size=3),
)
def test_any_keys_and_markers_give_a_score_of_all_the_notes(keys, halves):
    notes = [Note(f"n{i}", at, held, Pitch.from_midi(p)) for i, (at, p, held) in enumerate(keys)]
    performance = Performance(tuple(notes))
    analysis = quantized(performance, [n / 2 for n in halves if n / 2 < performance.end])
    rows = analysis.note_rows()
    assert sorted(row["id"] for row in rows) == sorted(note.id for note in notes)
    assert [row["onset"] for row in rows] == sorted(row["onset"] for row in rows)


@pytest.mark.parametrize("excerpt", ["bach-fugue-bwv-874", "mozart-piano-sonatas-12-1"])
def test_real_playing_with_a_marker_on_each_downbeat(corpus, excerpt):
    folder = corpus / "performances" / excerpt
    bars, notes = (
        list(csv.DictReader((folder / name).read_text().splitlines(), delimiter="\t"))
        for name in ("bars.tsv", "notes.tsv")
    )
    markers = [{"time": bar["downbeat_s"], "meter": bar["meter"], "bars": 1} for bar in bars]
    rows = quantized(cesura.open(folder / "performance.mid").music, markers).note_rows()
    found = {(row["midi"], row["onset"]) for row in rows}
    printed = [(int(n["midi"]), Fraction(n["score_onset"])) for n in notes if n["score_onset"]]
    assert sum(note in found for note in printed) > 0.92 * len(printed)
