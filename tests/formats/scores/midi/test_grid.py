import random
from fractions import Fraction as F

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cesura.music import Performance, Score
from tests.formats.scores.midi.files import line, meta, meter, off, on, read, times, track


@given(
    st.lists(st.sampled_from([1, 2, 3, 4, 5, 6, 7, 8, 12, 16]), min_size=1, max_size=6),
    st.sampled_from([96, 120, 384, 480, 1024]),
)
def test_32nds_and_tuplets_come_back_exactly(divisions, ticks):
    events, expected = [], []
    for quarter, steps in enumerate(divisions):
        events += line(*range(60, 60 + steps), step=ticks / steps, start=quarter * ticks)
        expected += [(quarter + F(step, steps), F(1, steps), 60 + step) for step in range(steps)]
    assert times(read(track(*events), division=ticks).music) == expected


def test_one_quarter_may_be_divided_in_two_ways():
    score = read(track(*line(72, 74, 76, 77, 79, step=96), *line(60, 62, 64, step=160))).music
    assert {(n.pitch.midi > 70, n.duration) for n in score.notes} == {(1, F(1, 5)), (0, F(1, 3))}


@pytest.mark.parametrize("gate", [0.8, 0.9, 0.95, 0.998, 1.04])
@pytest.mark.parametrize("value", [F(1, 4), F(1, 3), F(1, 2), F(1), F(3, 2), F(2), F(3), F(4)])
def test_early_and_late_releases_give_the_written_value(gate, value):
    score = read(track(*line(60, 62, 64, 65, step=480 * value, length=480 * value * gate))).music
    assert [note.duration for note in score.notes] == [value] * 4


def test_rests_are_kept():
    assert times(read(track(*line(60, 62, length=227))).music) == [(0, 0.5, 60), (1, 0.5, 62)]


def test_a_crushed_note_off_the_grid_is_a_grace_note():
    score = read(track(*line(*range(60, 68)), on(443, 70), off(479, 70))).music
    assert times(score)[:3] == [(0, 1, 60), (1, 0, 70), (1, 1, 61)]


@pytest.mark.parametrize("ticks", [96, 480])
def test_a_played_tune_is_a_performance(ticks):
    chance, events = random.Random(1), []
    for index in range(24):
        events += line(60 + index % 5, start=ticks * (1 + index + chance.gauss(0, 0.05)))
    assert isinstance(read(track(*events), division=ticks).music, Performance)


def test_meters_make_bars_and_a_short_first_bar_is_a_pickup():
    meters = meter(0, 1, 4), meter(480, 3, 4), meter(3360, 6, 8)
    bars = read(track(*meters, *line(*[60] * 9))).music.measures
    assert [(bar.number, str(bar.time_signature), bar.duration, bar.padding) for bar in bars] == [
        (0, "3/4", 1, 2),
        (1, "3/4", 3, 0),
        (2, "3/4", 3, 0),
        (3, "6/8", 3, 0),
    ]


@pytest.mark.parametrize(
    ("stated", "fifths", "names"),
    [(None, -5, "Db Eb F"), (0, -5, "Db Eb F"), (7, 7, "C# D# E#")],
)
def test_the_key_signature_is_the_stated_one_unless_it_is_a_false_default(stated, fifths, names):
    key = [] if stated is None else [meta(0, 0x59, [stated, 0])]
    score = read(track(*key, *line(61, 63, 65, 66, 68, 70, 72, 73, 68, 65, 61))).music
    assert score.key_signature_at(0).fifths == fifths
    assert " ".join(note.pitch.name for note in score.notes[:3]) == names


def test_a_piano_track_is_split_into_staves_and_a_cello_is_not():
    notes = [*line(72, 74, 76, 77), *line(48, 43, step=960)]
    piano = read(track(*notes)).music
    assert isinstance(piano, Score) and piano.parts[0].staves == 2
    assert {(note.pitch.midi > 60, note.staff) for note in piano.notes} == {(True, 1), (False, 2)}
    assert read(track((0, b"\xc0\x2a"), *notes)).music.parts[0].staves == 1


def test_a_track_for_each_hand_makes_one_part():
    left = track(meta(0, 3, b"Piano left"), *line(64, 65, channel=1))
    score = read(track(), left, track(meta(0, 3, b"Piano right"), *line(72, 74))).music
    assert [(part.name, part.staves) for part in score.parts] == [("Piano", 2)]
    assert [note.staff for note in score.notes] == [2, 1, 2, 1]
