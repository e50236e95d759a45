from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cesura
from cesura import CesuraError, ParseError
from cesura.testing import example

from .pieces import CADENCE, METHODS, analysed, at, chorale, column, tiles_the_music


@pytest.fixture
def harmony():
    return analysed(chorale(CADENCE))


def named(segment):
    return segment.data.chord, segment.data.key, segment.data.roman


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("V65/V", ("D:7/3", "C", "V65/V")),
        ("f#: i", ("F#:min", "f#", "i")),
        ("Bb7", ("Bb:7", "C", "bVIIb7")),
        ("G:7/3", ("G:7/3", "C", "V65")),
        ("G: Am", ("A:min", "G", "ii")),
        ("G:", ("C:maj", "G", "IV")),
        ("bVI", ("Ab:maj", "C", "bVI")),
        ("N", ("Db:maj/3", "C", "N")),
        ("NC", ("N", "C", "NC")),
    ],
)
def test_typed_labels(harmony, typed, expected):
    harmony.enter(typed)
    assert named(harmony.current) == expected


def test_a_typing_error_is_pointed_at_and_changes_nothing(harmony):
    before = harmony.rows()
    with pytest.raises(ParseError) as caught:
        harmony.enter("c: V7/x")
    assert caught.value.position == 5
    for wrong in (
        {"chord": "H7"},
        {"key": "C lydian"},
        {"colour": 1},
        {"chord": "F", "roman": "V"},
    ):
        with pytest.raises(CesuraError):
            harmony.correct(**wrong)
    assert harmony.rows() == before


def test_completion_offers_the_proposals_first(harmony):
    dominant = at(harmony, 6)
    assert harmony.completions("V", dominant)[0] == "V7"
    assert "V65/V" in harmony.completions("V65", dominant)
    assert "f#: iiø65" in harmony.completions("f#: ii", dominant)
    assert "Bb7" in harmony.completions("Bb", dominant)


def test_proposals_are_ranked_and_keep_their_order_when_one_is_chosen(harmony):
    before = harmony.proposals(harmony.current, harmony.music)
    chances = [proposal.probability for proposal in before]
    assert chances == sorted(chances, reverse=True)
    assert 0.7 < sum(chances) < 1.03
    harmony.choose(2)
    assert named(harmony.current) == named(before[2])
    after = harmony.proposals(harmony.current, harmony.music)
    assert [each.label for each in after[:3]] == [each.label for each in before[:3]]


def test_the_menu_goes_on_to_every_chord_inversion_and_key(harmony):
    def pick(*path):
        items = harmony.segment_menu_items(harmony.current)
        for label in path:
            item = next(each for each in items if each.label.split("   ")[0] == label)
            items = item.children
        item.action()

    pick("Chord", "E♭", "E♭7")
    pick("Inversion", "E♭7/G")
    pick("Key", "Minor", "A♭ minor")
    assert named(harmony.current) == ("Eb:7/3", "ab", "V65")


@pytest.mark.parametrize("method", METHODS)
def test_a_moved_end_relabels_unless_the_chord_was_chosen(method):
    harmony = analysed(chorale(CADENCE), method=method)
    harmony.correct(at(harmony, 2), end=3)
    harmony.correct(at(harmony, 2), end=12)
    assert at(harmony, 2).data.label.symbol != "Dm/F"
    harmony.correct(at(harmony, 2), chord="F")
    harmony.correct(at(harmony, 2), end=4)
    assert column(harmony, "chord")[1:] == ["F:maj", "C:maj/5", "G:7", "C:maj"]


@pytest.mark.parametrize("method", METHODS)
def test_a_key_that_is_set_goes_on(method):
    harmony = analysed(example(), method=method)
    harmony.correct(key="C")
    assert column(harmony, "key")[:2] == ["C", "C"]


def test_reopening_keeps_later_decisions(harmony):
    harmony.correct(at(harmony, 6), roman="V9")
    harmony.validate(at(harmony, 6))
    harmony.reopen(at(harmony, 2))
    harmony.enter("IV")
    assert column(harmony, "roman") == ["I", "IV", "Cad64", "V9", "I"]


def test_imported_labels_stay_as_written_and_the_loop_goes_on(harmony):
    rows = [
        {"start": 0, "end": 2, "key": "C", "roman": "I5/3", "label": "I5/3"},
        {"start": 2, "end": 4, "chord": "F:maj6", "label": "F6"},
    ]
    harmony.load_rows(rows)
    harmony.run()
    assert column(harmony, "label") == ["I5/3", "F6", "Cad64", "V7", "I"]
    assert column(harmony, "chord")[0] == "C:maj"
    harmony.enter("vi6")
    assert column(harmony, "label")[0] == "vi6"


def test_non_chord_tones_and_the_sound_of_a_chord():
    harmony = analysed(example())
    harmony.correct(chord="F/A", end=Fraction(7, 2))
    heard = harmony.audition(harmony.current).extra
    assert [note.pitch.name for note in heard] == ["A", "F", "A", "C"]
    harmony.correct(chord="Dm")
    foreign = harmony.non_chord_tones(harmony.current)
    assert {note.pitch.name for note in foreign} == {"C"}
    assert harmony.describe_note(foreign[0]) == "foreign to Dm"


def test_a_saved_analysis_goes_on_as_the_open_one_would(tmp_path):
    harmony = analysed(example())
    harmony.enter("d: III")
    harmony.validate()
    harmony.document.save(tmp_path / "song.cesura")
    reopened = cesura.open(tmp_path / "song.cesura").analysis("harmony")
    for each in (harmony, reopened):
        each.correct(chord="C7")
    assert reopened.rows() == harmony.rows()


SONG = example().music
actions = st.tuples(
    st.sampled_from(["end", "chord", "key", "split", "merge", "validate", "undo", "choose"]),
    st.fractions(0, SONG.end - 1, max_denominator=4),
)


@settings(max_examples=15)
@given(st.sampled_from(METHODS), st.lists(actions, max_size=6))
def test_any_work_leaves_the_music_covered_and_earlier_segments_alone(method, steps):
    harmony = analysed(SONG, method=method)
    harmony.document.forget_history()
    for action, time in steps:
        segment = at(harmony, time)
        earlier = harmony.segments[: harmony.index(segment)]
        if action == "undo":
            harmony.document.undo()
            continue
        try:
            {
                "end": lambda s, t: harmony.correct(s, end=t + 1),
                "chord": lambda s, t: harmony.correct(s, chord="Gb:aug"),
                "key": lambda s, t: harmony.correct(s, key="g#"),
                "split": lambda s, t: harmony.split(t),
                "merge": lambda s, t: harmony.merge(s),
                "validate": lambda s, t: harmony.validate(s),
                "choose": lambda s, t: harmony.choose(1, s),
            }[action](segment, time)
        except CesuraError:
            assert action in ("split", "merge")
        assert tiles_the_music(harmony)
        assert [s.data for s in harmony.segments[: len(earlier)]] == [s.data for s in earlier]


def test_only_another_method_changes_the_proposals():
    harmony = analysed(SONG)
    harmony.validate(at(harmony, 20))
    before = harmony.segments
    harmony.configure(show="symbols")
    assert harmony.segments is before
    assert column(harmony, "label")[0] == "F"
    harmony.configure(method="harman")
    assert harmony.segments != before


def test_what_was_written_on_a_proposal_outlasts_new_proposals():
    harmony = analysed(example())
    comments = [f"remark {index}." for index in range(len(harmony.segments))]
    for segment, comment in zip(harmony.segments, comments, strict=True):
        harmony.update(segment, comment=comment)
    named = harmony.update(harmony.segments[9], label="mine")
    harmony.correct(end=harmony.segments[2].end, chord="F#:7")
    harmony.configure(level="structural")
    assert len(harmony.segments) < len(comments) - 2
    assert "\n".join(s.comment for s in harmony.segments if s.comment).splitlines() == comments
    assert at(harmony, named.start).label == "mine"


def test_a_comment_is_kept_though_another_contains_it():
    harmony = analysed(example())
    harmony.update(harmony.segments[0], comment="not V7")
    harmony.update(harmony.segments[1], comment="V7")
    harmony.correct(end=harmony.segments[1].end)
    assert harmony.segments[0].comment.splitlines() == ["not V7", "V7"]
