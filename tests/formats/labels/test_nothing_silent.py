"""What a file of labels says is read, and comes back, or a notice names it."""

import pytest

import cesura
from cesura.tables import read_table
from cesura.tonal import ChordLabel, Numeral
from tests.formats.labels.pieces import block_chords, column, imported

MUSIC = block_chords()


def through(document, path):
    document.export(path)
    return cesura.Document(MUSIC).import_annotations(path)


@pytest.mark.parametrize("name", ["a.tsv", "a.csv", "a.json", "a.dez", "a.jams", "a.mei"])
def test_a_label_keeps_its_outer_spaces(tmp_path, name):
    document = imported(tmp_path, MUSIC, 'start,end,label,comment\n0, 4, " ""A"", b ","\tc "\n')
    (back,) = through(document, tmp_path / name)
    assert [(row["label"], row["comment"]) for row in back.rows()] == [(' "A", b ', "\tc ")]


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("Measure Start,Measure End,Form label\n1,2,A\n", ["0 8 A"]),
        ("StartBar,NumBars,Section name\n2,2,A\n", ["4 12 A"]),
        ("Bar,Bar count,Analysis\n2,1,A\n", ["4 8 A"]),
        ("Measure,Offset,Length,Label\n2,1,2,A\n3,0,1,B\n", ["5 7 A", "8 9 B"]),
        ("Bar,Onset,Length,Label\n1,1,1,A\n1,3,1,B\n", ["1 2 A", "3 4 B"]),
        ("Bar,End bar,Harmony\n1,1,C\n2,2,F\n", ["0 4 C", "4 8 F"]),
    ],
)
def test_more_headings(tmp_path, text, rows):
    assert column(imported(tmp_path, MUSIC, text).analyses[0], "start", "end", "label") == rows


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("Start,End,Label,Style,Kind\n0,4,A,galant,x\n", "Style, Kind."),
        ("Start,End,End (s),Label\n0,4,9,A\n", "the column End (s)."),
        ("Start,Duration,Length (bars),Label\n0,4,3,A\n", "the column Length (bars)."),
        ("Bar,Beat,Bar:Beat,Label\n1,2,3:1,A\n", "the column Bar, the column Beat."),
        ("Bar,Length,Label\n1,2,A\n", "say Length (bars)."),
        ("Start,Label,Colour\n0,A,reddish\n", "reddish."),
    ],
)
def test_a_column_that_is_not_used_is_named(tmp_path, text, named):
    (notice,) = imported(tmp_path, MUSIC, text).notices
    assert notice.endswith(named)


@pytest.mark.parametrize(
    ("label", "chord"),
    [("C.V(b64)", "C:min/5"), ("c.V(#64)", "C:maj/5"), ("C.V(b64)/V", "G:min/5")],
)
@pytest.mark.parametrize("name", ["a.rntxt", "a.harmonies.tsv"])
def test_a_cadential_six_four_of_the_other_mode(tmp_path, label, chord, name):
    document = imported(tmp_path, MUSIC, f"mn\tmn_onset\tlabel\n1\t0\t{label}\n")
    for harmony in (document.analyses[0], through(document, tmp_path / name)[0]):
        assert column(harmony, "chord", "label") == [f"{chord} {label[2:]}"]
    assert name == "a.rntxt" or f"\t{label}\t" in (tmp_path / name).read_text()


def test_dcml_closes_a_phrase_at_its_cadence(tmp_path):
    document = imported(
        tmp_path,
        MUSIC,
        "Form: a\nExtent: phrase m1 m3\nm1 C: I\nm2 IV\nCadence: HC m3 b1\nm3 V\n"
        "Form: b\nExtent: phrase m4 m5\nm4 vi\nm5 ii\n",
    )
    document.export(tmp_path / "a.harmonies.tsv")
    rows = read_table(tmp_path / "a.harmonies.tsv", ["label"])
    assert [row["label"] for row in rows] == ["C.I{", "IV", "V|HC}", "vi{", "ii", "}"]


def test_a_variant_with_its_own_rhythm_is_an_analysis(tmp_path):
    text = "m1 C: I\nm1var1 vi6\nm2 IV\nm2var1 IV b3 ii6\nm3 V\nm3var1 G: I b2 V7\nm4 vi\n"
    document = imported(tmp_path, MUSIC, text)
    for harmony, others in (document.analyses, through(document, tmp_path / "a.rntxt")):
        assert column(harmony, "label") == ["I or vi6", "IV", "V", "vi"]
        assert column(others, "start", "end", "label") == [
            "4 6 C: IV",
            "6 8 C: ii6",
            "8 9 G: I",
            "9 12 G: V7",
        ]
    assert not document.notices


def test_what_is_typed_in_musescore():
    symbols = {"C^7": "C:maj7", "Ct9": "C:maj9", "B07": "B:hdim7", "C-^7": "C:minmaj7"}
    symbols |= {"G7-9": "G:7(b9)", "B7+": "B:aug7", "CMaj7": "C:maj7", "Cmaj7": "C:maj7"}
    assert {text: str(ChordLabel.parse(text)) for text in symbols} == symbols
    assert [str(Numeral.parse(text).roman) for text in ("I^7", "vii0/V")] == ["IM7", "viiø7/V"]
