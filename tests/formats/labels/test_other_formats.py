import json

import pytest

import cesura
from cesura import FileError, TimeSegment
from cesura.testing import example
from tests.formats.labels.pieces import PROGRESSION, awkward, block_chords, column, imported

TABLE = "start\tend\tlabel\n0\t1.5\tThème\n1.5\t8\tCoda\n"
LAB = "0\t0.75\tThème\n0.75\t4\tCoda\n"


def dez(*labels):
    names = ("type", "start", "duration", "tag")
    return json.dumps({"labels": [dict(zip(names, label, strict=True)) for label in labels]})


@pytest.mark.parametrize("clean", [TABLE, LAB])
@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode("utf-16"),
        lambda text: text.replace("\n", "\r\n\r\n").encode("cp1252"),
        lambda text: text.replace("\t", ";").replace(".", ",").encode("utf-8-sig"),
        lambda text: "My analysis, second try\n" + text.replace("start", "START "),
        lambda text: text.replace("\t", " "),
    ],
)
def test_tables_as_people_save_them(tmp_path, clean, save):
    document = imported(tmp_path, block_chords(), save(clean), "LABELS.XML")
    assert column(document.front, "start", "end", "label") == ["0 3/2 Thème", "3/2 8 Coda"]


def test_a_spreadsheet_by_bar_and_beat(tmp_path):
    text = "Measure;Beat;Key;Roman\n0;3;C;I\n3b;1;;vi\n4;1,33;F;I\n"
    harmony = imported(tmp_path, awkward(), text).front
    assert column(harmony, "start", "chord") == ["0 C:maj", "10 A:min", "27/2 F:maj"]


def test_a_table_names_the_analysis_that_it_came_from(tmp_path):
    document = example()
    document.run(["pitch-class-set", "phrases"])
    document.export(tmp_path / "both.csv")
    again = example().import_annotations(tmp_path / "both.csv")
    assert [each.name for each in again] == ["pitch-class-set", "phrases"]
    assert again[0].rows() == document.analyses[0].rows()


def test_dezrann_keys_thirds_instants_and_other_tags(tmp_path):
    text = dez(
        ("Tonality", 0, 8, "G"),
        ("Harmony", 0, 0.333, "IV"),
        ("Harmony", 0.333, 7.667, "Am"),
        ("Harmony", 8, 1, "see note"),
        ("Cadence", 8, None, "PAC"),
    )
    document = imported(tmp_path, block_chords(), text)
    assert column(document.analyses[0], "end", "key", "chord") == ["1/3 G C:maj", "8 G A:min"]
    assert column(document.analysis("Cadence"), "start", "end", "label") == ["8 8 PAC"]
    assert column(document.analysis("Other labels"), "label") == ["see note"]


def test_dezrann_that_counts_from_the_first_downbeat(tmp_path):
    document = imported(tmp_path, awkward(), dez(("Theme", -1, 4, "A")))
    assert column(document.front, "start", "end") == ["0 4"]
    assert "pickup" in document.notices[0]


def test_letters_in_a_lab_file_are_chords_only_if_they_fit(tmp_path):
    score = block_chords(["I", "IV", "V"])
    assert imported(tmp_path, score, "0 2 C\n2 4 F\n4 6 G").front.name == "harmony"
    assert imported(tmp_path, score, "0 2 A\n2 4 B\n4 6 A").front.name == "segmentation"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0 1 C:maj\n1 2 G:7\n2 3 H:min", "line 3: 'H:min' is not a chord"),
        ("start,end,label\n4,2,A", "line 2: A ends before it starts"),
        ("start,end,chord\n0,2,C:what", "line 2: .*quality"),
        ("start,end,label\n900,901,A", r"past the end of the music: A \(line 2\)"),
        ('{"labels":\n[{"start": }]}', "line 2: the JSON is not well-formed"),
        ('{"labels": [{"tag": "A"}]}', "the start of label 1"),
        ('{"notes": []}', "not Dezrann"),
        ("Dear colleague,", "this is not RomanText"),
        (" \n", "empty"),
    ],
)
def test_errors_name_the_place_and_the_cause(tmp_path, text, message):
    with pytest.raises(FileError, match=f"labels.txt.*{message}"):
        imported(tmp_path, block_chords(), text)


@pytest.mark.filterwarnings("ignore")
def test_jams_and_mir_eval_accept_our_files_and_we_accept_theirs(tmp_path):
    import jams
    import mir_eval

    text = "m1 Fbb: Ger65 b2 C: V7[no5][addb9] b3 NC\nm2 viiø42/V b3 III+M7"
    document = imported(tmp_path, block_chords(PROGRESSION[:2]), text)
    document.attach("segmentation").add(TimeSegment(0, 3, label="A"))
    document.export(tmp_path / "ours.lab")
    document.export(tmp_path / "ours.jams")
    intervals, labels = mir_eval.io.load_labeled_intervals(str(tmp_path / "ours.lab"))
    assert list(mir_eval.chord.encode_many(labels)[0]) == [11, 7, -1, 6, 4]
    assert intervals[-1].tolist() == [3, 4]
    jam = jams.load(str(tmp_path / "ours.jams"), validate=True, strict=True)
    for annotation in jam.annotations:
        annotation.sandbox = jams.Sandbox()
    jam.annotations.append(jams.Annotation("beat", duration=1))
    again = imported(tmp_path, document.music, jam.dumps())
    assert column(again.analyses[0], "start", "chord") == column(
        document.analyses[0], "start", "chord"
    )
    assert "the annotation beat" in again.notices[-1]


def test_a_format_that_cannot_hold_the_analysis_says_so(tmp_path):
    with pytest.raises(FileError, match="RomanText holds a harmony analysis"):
        example().export(tmp_path / "out.rntxt")
    with pytest.raises(FileError, match="quantize it first"):
        example("performance.mid").export(tmp_path / "out.dez")


def test_published_dezrann_agrees_with_its_romantext(corpus):
    folder = corpus / "harmony/fit/lieder/brahms-johannes-marienlieder-op-22-3-marias-wallfahrt"
    document = cesura.open(folder / "score.mxl")
    document.import_annotations(folder / "analysis.txt")
    document.import_annotations(folder / "analysis.dez")
    comparison = document.run(["comparison"])[0]
    assert comparison.figures()["inversion"] == comparison.figures()["boundaries"] == 1


def test_a_guessed_code_page_is_told_and_a_stray_byte_spoils_only_itself(tmp_path):
    text = "start,label\n0,Thème éloigné, répété".replace(", ", " ").encode()
    document = imported(tmp_path, block_chords(), text + b"\n4,caf\xe9\n")
    assert column(document.front, "label") == ["Thème éloigné répété", "caf\ufffd"]
    assert "not UTF-8" in document.notices[0]
