"""Validating and correcting from left to right, as a script does it."""

import os
import random
from fractions import Fraction
from itertools import pairwise

import pytest

import cesura
from cesura import CesuraError, MarkerSegment
from cesura.music import RhythmTree
from cesura.testing import check_analysis, example
from tests.analyses.quantization.playing import (
    Pianist,
    accompanied,
    as_written,
    onsets_of,
    quantized,
    rhythm,
)


def column(analysis, name):
    return [row[name] for row in analysis.rows()]


def assert_sound(analysis):
    """The segments leave no gap, hold each note once, and join into full bars."""
    assert all(one.end == two.start for one, two in pairwise(analysis.segments))
    ids = [id for segment in analysis.segments for id in segment.data.ids]
    assert ids == [note.id for note in analysis.music.notes]
    score = analysis.to_score()
    assert len(score.notes) == len(ids)
    assert all(one.end == two.onset for one, two in pairwise(score.measures))
    assert all(bar.duration == bar.time_signature.bar_duration for bar in score.measures[1:])


def test_it_passes_the_check_for_plugins():
    check_analysis("quantization", [Pianist(jitter=0.01).play(accompanied(rhythm("1 " * 8)))])


def test_a_score_is_refused():
    with pytest.raises(CesuraError, match="does not work on this score"):
        example("song.musicxml").attach("quantization")


def test_each_segment_has_a_rhythm_tree(prelude):
    assert column(prelude, "tree")[1] == "(? (((3 4) ((1 (3 1)) 1 1)) ((3 4) (2 1))))"
    assert RhythmTree.parse(column(prelude, "tree")[1]) == prelude.segments[1].data.tree
    assert_sound(prelude)


def test_a_new_meter_carries_on_and_spares_what_is_validated(prelude):
    prelude.validate()
    first = prelude.segments[0]
    prelude.correct(meter="2/4")
    assert prelude.segments[0] == first
    assert set(column(prelude, "meter")[1:]) == {"2/4"}
    assert column(prelude, "tempo")[1] == pytest.approx(100, abs=5)
    assert_sound(prelude)


def test_twice_the_bars_doubles_the_tempo_from_there_on():
    written = accompanied(rhythm("1/2 1/4 1/4 1/2 1/2 " * 8), "2/4")
    analysis = quantized(Pianist(60, jitter=0.008).play(written), meter="2/4", tempo=60)
    end = analysis.current.end
    analysis.correct(bars=2 * analysis.current.data.bars)
    assert analysis.current.end == end
    assert onsets_of(analysis, written) == [2 * onset for onset in as_written(written)]


def test_a_stated_tempo_picks_the_note_values(prelude):
    prelude.correct(tempo=200, pickup=2)
    assert column(prelude, "tempo")[:3] == pytest.approx([200] * 3, rel=0.1)


def test_the_pickup_of_the_first_segment_follows_its_closing_marker(prelude):
    prelude.correct(end=prelude.music.chords[6].onset)
    assert (column(prelude, "pickup")[0], column(prelude, "bars")[0]) == (0, 2)
    assert_sound(prelude)


def test_a_marker_on_an_upbeat_is_given_a_pickup(prelude):
    before = [note.onset for note in prelude.to_score().notes]
    upbeat = prelude.add(MarkerSegment(prelude.music.chords[12].onset))
    prelude.correct(upbeat, pickup=1)
    assert [note.onset for note in prelude.to_score().notes] == before
    assert {str(bar.time_signature) for bar in prelude.to_score().measures} == {"3/4"}


def test_a_marker_in_the_middle_of_a_bar_cuts_it_short(prelude):
    prelude.validate()
    prelude.split(prelude.music.chords[12].onset)
    assert [str(bar.time_signature) for bar in prelude.to_score().measures][3:6] == [
        "3/4",
        "2/4",
        "3/4",
    ]
    assert_sound(prelude)


def test_merged_segments_stay_merged_when_an_earlier_one_is_corrected(prelude):
    prelude.merge(prelude.segments[2])
    prelude.correct(finest="sixteenth")
    assert column(prelude, "bars")[:4] == [2, 2, 4, 2]


def test_alternatives_are_ranked_and_stay_put_while_one_is_tried(prelude):
    prelude.validate()
    proposals = prelude.proposals(prelude.current, prelude.music)
    odds = [each.probability for each in proposals if each.probability is not None]
    assert len({each.data for each in proposals}) == len(proposals) >= 4
    assert proposals[0].data == prelude.current.data
    assert odds == sorted(odds, reverse=True)
    prelude.choose(2)
    assert prelude.current.data == proposals[2].data
    assert prelude.proposals(prelude.current, prelude.music) == proposals


def test_a_validated_rhythm_settles_those_like_it():
    # Halfway between a triplet and a dotted rhythm.
    written = [(at, 60 + i % 5, Fraction(1, 4)) for i, at in enumerate(rhythm("0.71 0.29 " * 12))]
    pianist = Pianist(80, jitter=0.002)
    for imposed, third in ("3", Fraction(2, 3)), ("4", Fraction(3, 4)):
        analysis = quantized(pianist.play(written), pianist.markers("4/4", 3))
        analysis.correct(imposed=imposed)
        assert {at % 1 for at in onsets_of(analysis, written)} == {0, third}


def test_a_pin_holds_a_note_until_it_is_removed(prelude):
    before, sixteenth = prelude.rows(), prelude.music.note("n4")
    prelude.pin(sixteenth, 1, "3/2")
    assert prelude.to_score().note("n4").onset == Fraction(3, 2)
    assert prelude.describe_note(sixteenth) == "beat 1 + 1/2 of bar 1 in its segment"
    prelude.correct(exactness=0.9)
    assert prelude.to_score().note("n4").onset == Fraction(3, 2)
    prelude.unpin()
    assert prelude.rows() == before


@pytest.mark.parametrize(
    ("action", "complaint"),
    [
        (lambda q: q.correct(meter="waltz"), "not a meter"),
        (lambda q: q.correct(meter="4/5"), "denominator"),
        (lambda q: q.correct(meter="400/4"), "too long"),
        (lambda q: q.correct(tempo=0), "at least 10"),
        (lambda q: q.correct(pickup=3), "does not fit"),
        (lambda q: q.correct(imposed=6, forbidden=3), "both imposed and forbidden"),
        (lambda q: q.correct(chord="G"), "no parameter 'chord'"),
        (lambda q: q.correct(end=0.1), "must end after"),
        (lambda q: q.pin("n4", 9, 1), "no beat 1 in bar 9"),
        (lambda q: q.pin("n4", 1, "10/9"), "division in 9"),
        (lambda q: q.pin("n0", 1, 1), "no note 'n0'"),
        (lambda q: q.enter("faster"), "Type a meter"),
        (lambda q: q.configure(meter="3"), "not a meter"),
        (lambda q: q.add(MarkerSegment(99.0)), "within the performance"),
    ],
)
def test_what_cannot_be_done_is_refused_and_changes_nothing(prelude, action, complaint):
    state = prelude.state
    with pytest.raises(CesuraError, match=complaint):
        action(prelude)
    assert prelude.state is state


def test_settings_can_be_typed(prelude):
    prelude.validate()
    prelude.enter("6/8, 2 bars")
    assert (column(prelude, "meter")[1], column(prelude, "bars")[1]) == ("6/8", 2)


def test_the_audition_is_in_strict_time(prelude):
    segment = prelude.segments[1]
    heard = prelude.audition(segment)
    beats = {(note.onset - segment.start) * segment.data.tempo / 60 for note in heard.extra}
    assert sorted(beats) == pytest.approx([0, 0.75, 1, 2, 3, 5])
    assert heard.notes == ()


def test_work_goes_on_after_saving(prelude, tmp_path):
    prelude.pin("n4", 1, "3/2")
    prelude.validate()
    prelude.document.save(tmp_path / "prelude.cesura")
    again = cesura.open(tmp_path / "prelude.cesura").analysis("quantization")
    for analysis in prelude, again:
        analysis.correct(meter="6/8")
    assert again.note_rows() == prelude.note_rows()
    assert again.settings(again.segments[0]).pins


def test_its_table_is_imported_again(prelude):
    prelude.validate()
    prelude.update(prelude.segments[0], label="Theme", color="#0072b2")
    again = example("performance.mid").attach("quantization")
    again.load_rows(prelude.rows())
    assert [(s.label, s.color) for s in again.segments[:2]] == [("Theme", "#0072b2"), ("", "")]
    assert column(again, "tree") == column(prelude, "tree")
    assert again.current is again.segments[1]


def test_it_takes_the_segments_of_another_analysis():
    written, pianist = accompanied(rhythm("1 1/2 1/2 1 " * 6), "3/4"), Pianist(jitter=0.005)
    document = cesura.Document(pianist.play(written))
    form = document.attach("segmentation")
    for quarters in (0, 6, 12):
        form.add(MarkerSegment(pianist.seconds(quarters)))
    analysis = document.attach("quantization")
    analysis.use_segments_of(form)
    assert column(analysis, "start") == [segment.start for segment in form.segments]
    assert onsets_of(analysis, written) == as_written(written)


@pytest.mark.parametrize("seed", range(int(os.environ.get("CESURA_FUZZ", 2))))
def test_any_series_of_corrections_leaves_a_sound_score(prelude, seed):
    choose, music = random.Random(seed).choice, prelude.music
    times = [chord.onset for chord in music.chords]

    def any_open():
        return choose([each for each in prelude.segments if not each.validated] or [None])

    actions = [
        prelude.validate,
        lambda: prelude.split(choose(times)),
        lambda: prelude.merge(any_open()),
        lambda: prelude.correct(any_open(), end=choose(times)),
        lambda: prelude.correct(any_open(), meter=choose(["2/4", "6/8", "3+2/8", None])),
        lambda: prelude.correct(any_open(), bars=choose([1, 3, "3/2", None])),
        lambda: prelude.correct(any_open(), pickup=choose([0, 1, "1/2", None])),
        lambda: prelude.correct(any_open(), tempo=choose([40, 300, None]), imposed=choose([1, 11])),
        lambda: prelude.choose(choose(range(7)), any_open()),
        lambda: prelude.pin(choose(choose(prelude.segments[-2:]).notes(music)), 1, choose([1, 2])),
        lambda: prelude.reset([any_open() or prelude.segments[-1]]),
    ]
    for _ in range(10):
        validated = [each for each in prelude.segments[:-2] if each.validated]
        try:
            choose(actions)()
        except CesuraError:
            continue
        assert all(each in prelude.segments for each in validated)
        assert_sound(prelude)


def test_the_first_proposal_follows_a_correction_before_it():
    analysis = example("performance.mid").attach("quantization", segment_bars=2)
    analysis.run()
    for bars in (4, 2, 1):
        analysis.proposals(analysis.segments[1], analysis.music)
        analysis.correct(bars=bars)
        following = analysis.segments[1]
        assert analysis.proposals(following, analysis.music)[0].data == following.data


def test_the_alternatives_follow_a_change_of_weights():
    pianist = Pianist(jitter=0.01)
    performance = pianist.play(accompanied(rhythm("1 1/2 1/2 1 " * 2), "3/4"))
    changed, fresh = (
        quantized(performance, pianist.markers("3/4", 2, every=2), noncommercial=noncommercial)
        for noncommercial in (True, False)
    )

    def chances(analysis):
        return [each.probability for each in analysis.proposals(analysis.current, performance)]

    assert chances(changed) != chances(fresh)
    changed.configure(noncommercial=False)
    assert chances(changed) == chances(fresh)
