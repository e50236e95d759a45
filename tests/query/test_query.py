import pickle
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cesura import CesuraError, ParseError
from cesura.music import Note, Performance, Pitch, ScoreBuilder
from cesura.query import FIELDS, Query
from cesura.testing import example


def tune():
    builder = ScoreBuilder("3/4", key=-1)
    soprano = builder.part("Soprano")
    soprano.add("D4 F4:1/2 A4 C#5:2 D5:1 Bb4:1/3 A4 G4 D4:2", "Ky- ri- _ e")
    soprano.note("D5", 1, fermata=True, articulations=["tenuto"])
    bass = builder.part("Bass")
    bass.dynamic("pp")
    builder.spanner("slur", bass.add("D3:3 A2 D3")[:2])
    return builder.build()


TUNE = tune()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('name == "C#" and beat == 3', "C#5"),
        ("name == C# or pitch == 'Bb'", "C#5 Bb4"),
        ("pitch > A4 and not fermata", "C#5 D5 Bb4"),
        ("degree == 7 and raised", "C#5"),
        ("in F major: degree == 5 and raised", "C#5"),
        ("in A: lowered and key == 'A'", "F4 Bb4 G4"),
        ("beat in [2.5, 10/3]", "A4 A4"),
        ("1/3 < duration <= 1/2", "F4 A4"),
        ("duration * 3 == 1 and midi % 2 == 1", "A4 G4"),
        ("accent == 1 and measure > 1", "A2 D3 D4"),
        ("held_accent > accent", "C#5"),
        ('part == "bass" and bar != 2', "D3 D3"),
        ('part == 2 and dynamic == "pp" and slurred', "D3 A2"),
        ('"sop" in part and lyric', "D4 F4 C#5"),
        ("part == 1 and name not in ['D', 'A', 'F']", "C#5 Bb4 G4"),
        ("interval == -5", "A2 D4"),
        ('interval == "m2"', "D5 A4"),
        ("abs(interval) > 7", "D5"),
        ("next.pitch - pitch == 1", "C#5"),
        ("previous.previous.name == 'F'", "C#5"),
        ('"tenuto" in articulations', "D5"),
        ("lowest and beat == 1", "D3 A2 D3"),
        ("1 / (beat - 1) > 1", ""),
    ],
)
def test_selects(text, expected):
    assert " ".join(str(note.pitch) for note in Query(text).select(TUNE)) == expected


@pytest.mark.parametrize(
    ("text", "position", "complaint"),
    [
        ("", 0, "the query ends"),
        ("beat == 1 and durtion > 2", 14, "did you mean duration"),
        ("beat = 1", 5, "did you mean =="),
        ("beat == 1 AND grace", 10, "did you mean and"),
        ("part == Violin", 8, 'write "Violin"'),
        ('name == "C#', 8, "never closed"),
        ('name == "H"', 8, "not a note name"),
        ("name == 3", 8, "expected text"),
        ("name < 'C'", 0, "compares numbers or pitches"),
        ("(beat == 1", 10, r"expected \)"),
        ("grace or 2", 9, "not a test"),
        ("beat == 1/0", 10, "divides by zero"),
        ("in H: raised", 3, "expected a key"),
        ("__import__('os').getcwd()", 0, "there is no field"),
        ("(" * 999, 31, "too deeply"),
        ("not " * 999, 124, "too deeply"),
        ("midi" + "+1" * 999 + " > 0", 65, "too deeply"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_errors_point_at_the_place(text, position, complaint):
    with pytest.raises(ParseError, match=complaint) as caught:
        Query(text)
    assert caught.value.position == position


WORDS = [
    *FIELDS,
    *[
        "==",
        "<",
        "in",
        "not",
        "and",
        "or",
        "(",
        ")",
        "[",
        "]",
        ",",
        "+",
        "-",
        "/",
        "%",
        "0",
        "1",
        "2.5",
        "C#",
        "A4",
        "'x'",
        "''",
        "abs",
        "next.",
        "true",
    ],
]


@settings(max_examples=300)
@given(st.lists(st.sampled_from(WORDS), max_size=5).map(" ".join) | st.text(max_size=12))
def test_whatever_parses_also_runs(text):
    with suppress(ParseError):
        assert set(Query(text).select(TUNE)) <= set(TUNE.notes)


def test_every_pair_of_fields_is_compared_or_refused():
    accepted = 0
    for left in FIELDS:
        for right in ("pitch", "part", "interval", "lyric", "articulations", "grace", "'C'", "1"):
            for sign in ("==", "<", "in"):
                with suppress(ParseError):
                    Query(f"{left} {sign} {right}").select(TUNE)
                    accepted += 1
    assert accepted > 100


def test_a_performance_answers_what_it_can():
    played = example("performance.mid").music
    assert {note.pitch.pitch_class for note in Query("degree == 1").select(played)} == {9, 10}
    assert Query("velocity > 0 and duration < 1/2 and highest and interval > 0").select(played)
    assert not Query("next.beat == 1").works_on(played)
    with pytest.raises(CesuraError, match="has no beat: quantize it first"):
        Query("beat == 1").select(played)


def test_a_query_is_a_value():
    query = Query("in d: raised")
    assert pickle.loads(pickle.dumps(query)).select(TUNE) == query.select(TUNE)
    assert {query, Query(str(query))} == {query}


@pytest.mark.parametrize("text", ['key == "d"', 'key == "D minor"', 'mode == "Minor"'])
def test_a_key_is_found_however_it_is_written(text):
    assert Query(text).select(TUNE) == TUNE.notes
    assert Query(f"in F major: {text}").select(TUNE) == ()


def test_a_played_chord_has_one_highest_and_one_lowest_note():
    keys = [(0.0, 64), (0.01, 60), (0.02, 67)]
    played = Performance(tuple(Note(f"n{k}", time, 0.5, Pitch.from_midi(k)) for time, k in keys))
    assert [note.pitch.midi for note in Query("highest").select(played)] == [67]
    assert [note.pitch.midi for note in Query("lowest").select(played)] == [60]
