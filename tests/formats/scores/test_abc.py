import pytest

from cesura.errors import FileError
from cesura.formats.scores.abc import reader as abc
from cesura.formats.scores.mei.read import score as mei
from cesura.music import Lyric
from tests.formats.samples import contents, pitches, played, spanned


def read(body, header="M:4/4\nL:1/4\nK:C"):
    source = abc.read(f"X:1\nT:Test\n{header}\n{body}\n".encode(), "test.abc")
    assert contents(mei.read(source.encoding.data, "again").music) == contents(source.music)
    return source


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("C, C c c'", "C3@0+1 C4@1+1 C5@2+1 C6@3+1"),
        ("C2 D/ E// F3/4", "C4@0+2 D4@2+1/2 E4@5/2+1/4 F4@11/4+3/4"),
        ("C>D E<<F", "C4@0+3/2 D4@3/2+1/2 E4@2+1/4 F4@9/4+7/4"),
        ("C5/2 z D/3", "C4@0+5/2 D4@7/2+1/3"),
        ("[CE]2 [D/F/]3", "C4@0+2 E4@0+2 D4@2+3/2 F4@2+3/2"),
        ("(3CDE (3:2:2F2G", "C4@0+2/3 D4@2/3+2/3 E4@4/3+2/3 F4@2+4/3 G4@10/3+2/3"),
        ("{de}C x D", "D5@0+0 E5@0+0 C4@0+1 D4@2+1"),
        ("^C4-|C2 C2", "C#4@0+6 C4@6+2"),
        ("[C-E]2 [CE]2", "C4@0+4 E4@0+2 E4@2+2"),
        ("C4|Z2|D4", "C4@0+4 D4@12+4"),
        ("c2 d2 & C4|", "C4@0+4 C5@0+2 D5@2+2"),
        ("C [L:1/8] D % E", "C4@0+1 D4@1+1/2"),
    ],
)
def test_notes(body, expected):
    assert played(read(body)) == expected


@pytest.mark.parametrize(
    ("key", "expected"),
    [
        ("D", "F#4 C#4 B4"),
        ("Gm", "F4 C4 Bb4"),
        ("A Dorian", "F#4 C4 B4"),
        ("Bbmix", "F4 C4 Bb4"),
        ("D =c _b", "F#4 C4 Bb4"),
        ("D exp _b", "F4 C4 Bb4"),
        ("none", "F4 C4 B4"),
        ("G clef=treble-8", "F#3 C3 B3"),
        ("C bass octave=-1", "F3 C3 B3"),
        ("G transpose=-2", "E4 Bb3 A4"),
    ],
)
def test_keys_and_clefs(key, expected):
    assert pitches(read("FCB", f"K:{key}")) == expected


def test_accidentals_last_to_the_barline_and_keys_change():
    source = read("=F F f2 | F4 |\nK:F\nF B [K:C] B2|", "L:1/4\nK:D")
    assert pitches(source) == "F4 F4 F#5 F#4 F4 Bb4 B4"


def test_the_default_length_follows_the_meter():
    assert played(read("C", "M:2/4\nK:C")) == "C4@0+1/4"
    assert played(read("C", "M:6/8\nK:C")) == "C4@0+1/2"


def test_pickups_repeats_endings_and_meter_changes():
    score = read("C|:D4|1 E4:|2 F4||\n[M:3/4] G3|]").music
    bars = [(m.number, m.ending, m.repeat_start, m.repeat_end) for m in score.measures]
    assert bars == [
        (0, "", False, False),
        (1, "", True, False),
        (2, "1", False, True),
        (3, "2", False, False),
        (4, "", False, False),
    ]
    assert str(score.measures[-1].time_signature) == "3/4"


def test_voices_sound_together_and_may_share_a_staff():
    header = 'L:1/4\n%%score (S A) B\nV:S name="Upper"\nV:A\nV:B name="Bass" clef=bass\nK:C'
    source = read("[V:S] c4|\n[V:A] E4|\nV:B\nC,4|\n[V:S] d4|", header)
    assert played(source) == "C3@0+4 E4@0+4 C5@0+4 D5@4+4"
    assert [part.name for part in source.music.parts] == ["Upper", "Bass"]
    assert [(n.part, n.voice) for n in source.music.notes[:3]] == [(1, 1), (0, 2), (0, 1)]


def test_lyrics_slurs_decorations_chords_and_tempo():
    body = '!p!"G7"(CD) .E-F | !<(!G A!<)! HB2|\nw: Ky-_ri-e | e\\-lei * son\nw: two'
    source = read(body, 'L:1/4\nQ:"Slow" 3/8=40\nK:C')
    notes = source.music.notes
    assert [note.lyric for note in notes] == ["Ky", "", "ri", "e", "e-lei", "", "son"]
    assert notes[0].lyrics == (Lyric("Ky", 1, "begin"), Lyric("two", 2))
    assert spanned(source) == [("slur", "C4 D4"), ("slur", "E4 F4"), ("crescendo", "G4 A4")]
    assert (notes[2].articulations, notes[-1].fermata) == (("staccato",), True)
    assert source.music.tempo.tempo_at(0) == 60
    assert b">G7</harm>" in source.encoding.data


def test_notes_typed_together_are_beamed():
    assert read("CD{e}EF G2 A Bc", "K:C").encoding.data.count(b"<beam>") == 2


def test_a_collection_with_comments_and_prose():
    data = (
        b"\n% tunes\nL:1/4\n\nX:1\nT:One\nK:C\nC|\n\nD|\n\nA fine tune.\n\nX:7\nT:Caf\\'e\nK:C\nE"
    )
    assert played(abc.read(data, "a.abc")) == "C4@0+1 D4@1+1"
    second = abc.read(data, "a.abc", 2)
    assert (pitches(second), second.movements, second.data) == ("E4", ("One", "Café"), data)
    assert second.notices == ("The file holds 2 tunes; this is number 2, “Café”.",)


def test_a_stray_character_is_reported():
    assert read("C § D").notices == ("Line 6 has '§', which means nothing there; it was skipped.",)


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("C/0", "line 6: a note cannot have the length /0"),
        ("K:Q", "line 6: K:Q is not a key"),
        ("", "no notes"),
    ],
)
def test_errors_give_the_line(body, message):
    with pytest.raises(FileError, match=message):
        read(body)
