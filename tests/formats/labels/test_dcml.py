import csv

import pytest

import cesura
from cesura import FileError
from tests.formats.labels.pieces import awkward, block_chords, column, imported


def table(path):
    with path.open(encoding="utf-8") as stream:
        return list(csv.DictReader(stream, delimiter="\t"))


@pytest.mark.parametrize(
    ("label", "expected"),
    [
        ("C.V65/V", "C V65/V D:7/3"),
        ("c.#viio7", "c viio7 B:dim7"),
        ("c.III.ii%65", "Eb iiø65 F:hdim7/b3"),
        ("c.vii", "c bvii Bb:min"),
        ("C.V(64)", "C Cad64 C:maj/5"),
        ("C.V7(4)", "C V7 G:7"),
        ("C.I6(9)", "C I6 C:maj/3"),
        ("C.IV7", "C IVd7 F:7"),
        ("C.IVM7", "C IVM7 F:maj7"),
        ("a.Ger", "a Ger65 F:maj(#6)"),
        (".C.V.V[V2/V/V]|HC}", "G V2/V/V E:7/b7"),
    ],
)
def test_labels(tmp_path, label, expected):
    harmony = imported(tmp_path, block_chords(), f"quarterbeats\tlabel\n0\t{label}\n").analyses[0]
    assert column(harmony, "key", "roman", "chord") == [expected]


@pytest.mark.parametrize(
    "text",
    [
        "mc,mn,mc_onset,label\n1,0,0,C.I\n4,2,0,ii\n6,3,1/4,vi\n",
        "mn,mn_onset,volta,label\n0,1/2,,C.I\n2,1/2,,ii\n3,1/4,2,vi\n",
        "mc,mn,mc_onset,mn_onset,volta,label\n7,0,0,0.5,,C.I\n8,2,0,0.5,,ii\n9,3,0,0.25,2,vi\n",
        "quarterbeats,globalkey,localkey,numeral\n0,C,I,I\n6,C,I,ii\n8,C,I,vi\n",
        "quarterbeats_all_endings,label\n0,C.I\n6,ii\n11,vi\n",
    ],
)
def test_every_way_of_giving_the_place(tmp_path, text):
    assert column(imported(tmp_path, awkward(), text).front, "start") == ["0", "6", "11"]


def test_a_wrong_label_costs_only_its_line(tmp_path):
    document = imported(tmp_path, awkward(), "quarterbeats\tlabel\n0\tC.I\n1\tV8\n4\tIV\n")
    assert column(document.front, "start", "roman") == ["0 I", "4 IV"]
    assert document.front.segments[0].end == 1
    assert "V8 (line 3)" in document.notices[0]


def test_a_table_of_wrong_labels_is_refused(tmp_path):
    with pytest.raises(FileError, match="line 2: 'V8' is not a DCML label"):
        imported(tmp_path, awkward(), "quarterbeats\tlabel\n1\tV8\n")


def test_first_endings_have_no_quarterbeats(tmp_path):
    text = "quarterbeats_all_endings,label\n0,C.I{\n7,V|HC}\n10,vi.i\n"
    imported(tmp_path, awkward(), text).export(tmp_path / "out.harmonies.tsv")
    rows = table(tmp_path / "out.harmonies.tsv")
    assert [(row["quarterbeats"], row["volta"], row["label"]) for row in rows] == [
        ("0", "", "C.I{"),
        ("", "1", "V|HC}"),
        ("7", "2", "vi.i"),
    ]


def test_a_label_edited_after_export_wins_over_our_own_columns(tmp_path):
    path = tmp_path / "out.harmonies.tsv"
    imported(tmp_path, awkward(), "m0 b3 C: I").export(path)
    edited = path.read_text().replace("C.I\t", "C.IV\t")
    assert column(imported(tmp_path, awkward(), edited).front, "chord") == ["F:maj"]


def test_a_published_table_is_written_again_as_it_was(corpus, tmp_path):
    published = corpus / "annotations/K282-1.harmonies.tsv"
    document = cesura.open(corpus / "annotations/K282-1.mxl")
    document.import_annotations(published)
    document.export(tmp_path / "out.harmonies.tsv")
    ours = {row["quarterbeats"]: row for row in table(tmp_path / "out.harmonies.tsv")}
    columns = [
        "mc",
        "mn",
        "mn_onset",
        "localkey",
        "relativeroot",
        "cadence",
        "figbass",
        "bass_note",
        "chord_tones",
    ]
    for row in table(published):
        if not row["special"] and row["changes"] in ("", "4", "64", "9"):
            assert [ours[row["quarterbeats"]][c] for c in columns] == [row[c] for c in columns]
