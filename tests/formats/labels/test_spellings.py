"""Less usual ways of writing labels down."""

import json

import pytest

from tests.formats.labels.pieces import block_chords, column, imported


@pytest.mark.parametrize(
    ("table", "row"),
    [
        ("Takt;Schlag;Dauer;Bezeichnung\n2;2;3;A", "5 8 A"),
        ("Bar,No. of bars,Label\n2,2,A", "4 12 A"),
        ("Start (bar.beat),End (bar.beat),Label\n2.3,3.2,A", "6 9 A"),
        ("Bar:Beat,Length,Label\n2:1.5,1,A", "9/2 11/2 A"),
    ],
)
def test_headings(tmp_path, table, row):
    document = imported(tmp_path, block_chords(), table)
    assert (column(document.analyses[0], "start", "end", "label"), *document.notices) == ([row],)


@pytest.mark.parametrize(
    ("table", "start", "unused"),
    [("Start,End,Duration,Label\n2,4,1,A", "2", "Duration"), ("Bar;Size;Mood\n3;2;A", "8", "Size")],
)
def test_an_unused_column_is_named(tmp_path, table, start, unused):
    document = imported(tmp_path, block_chords(), table)
    assert column(document.analyses[0], "start") == [start]
    assert unused in " ".join(document.notices)


def test_a_chord_may_be_named_again_in_an_optional_key(tmp_path):
    document = imported(tmp_path, block_chords(["I", "V"]), "m1 C: I\nm2 V ?(G: I b4. 5 ?)G: V7")
    rows = column(document.analyses[0], "start", "chord", "comment")
    assert rows == ["0 C:maj ", "4 G:maj Perhaps in G: I", "15/2 G:7 "]


def test_harm_with_ties_and_figures(tmp_path):
    spine = "**harm *C: =1 [1I =2 2I] 2ii6 =3 2V65/V 2V[I] *-".replace(" ", "\n")
    rows = column(
        imported(tmp_path, block_chords(["I", "I", "V"]), spine).analyses[0], "start", "chord"
    )
    assert rows == ["0 C:maj", "4 C:maj", "6 D:min/b3", "8 D:7/3", "10 G:maj"]


def test_dezrann_counts_local_keys_from_the_key_that_it_names(tmp_path):
    tags = [("Tonality", 0, "c"), ("Local Key", 4, "III"), ("Harmony", 0, "i"), ("Harmony", 4, "V")]
    labels = [{"type": kind, "start": at, "duration": 4, "tag": tag} for kind, at, tag in tags]
    document = imported(tmp_path, block_chords(), json.dumps({"labels": labels}))
    assert column(document.analyses[0], "chord") == ["C:min", "Bb:maj"]


def test_a_label_that_loses_its_line_break_is_named(tmp_path):
    document = imported(tmp_path, block_chords(), 'start,end,label\n0,4,"one\ntwo"')
    document.export(tmp_path / "out.lab")
    assert document.notices[-1] == "Written on one line, with single spaces: one two."
