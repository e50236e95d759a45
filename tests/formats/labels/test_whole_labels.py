"""Pivots, pedals, suspensions and other readings, through every format."""

import random

import pytest
from lxml import etree

import cesura
from cesura.formats.labels.common.marks import Mark
from cesura.formats.labels.common.report import Report
from cesura.formats.labels.texts import dcml_texts, layers_of_texts
from cesura.formats.opening import read_music
from cesura.music import build_score
from cesura.tonal import HarmonyLabel, Key
from tests.formats.labels.pieces import block_chords, column, imported

PARTS = ("start", "end", "chord", "key", "roman", "pivot", "changes", "figures", "pedal")
PARTS += ("alternative", "subordinate", "prolonged", "function", "text")
LABELS = ["C: I ped.", "I[(IV64)", "I[I]", "IV or ii6", "V4-3", "I - {T}", "C: vi = G: ii"]
LABELS += ["V7(4)", "V64-53", '"Tristan"', "It+6", "V8-7 or C: II", "viio65(2)/V", "I"]


def analysed(labels, music=None):
    document = cesura.Document(music or block_chords(["I"] * len(labels)))
    rows, key = [], Key()
    for index, text in enumerate(labels):
        label = HarmonyLabel.parse(text)
        rows.append({"start": 4 * index, "end": 4 * index + 4, **label.columns(key)})
        key = label.key or key
    document.attach("harmony").load_rows(rows)
    return document


def again(document, path, **options):
    document.export(path, **options)
    return cesura.Document(document.music).import_annotations(path)


@pytest.mark.parametrize(
    "suffix", [".rntxt", ".harmonies.tsv", ".dez", ".jams", ".csv", ".json", ".musicxml", ".mei"]
)
def test_every_part_of_a_label_comes_back(tmp_path, suffix):
    document = analysed(LABELS)
    (harmony,) = again(document, tmp_path / f"out{suffix}")
    assert column(harmony, *PARTS) == column(document.front, *PARTS)


@pytest.mark.parametrize("suffix", [".rntxt", ".harmonies.tsv"])
def test_labels_come_back_in_any_order_and_key(tmp_path, suffix):
    chance = random.Random(1)
    pool = ["V7(4)", "ii6", "V9-8", "(IV64)", "vi or IV6", "Fr65", "It53", "I6(2)", "V(64)", "N6"]
    labels = [chance.choice(["", "", "", "f#: ", "Eb: "]) + chance.choice(pool) for _ in range(60)]
    document = analysed(labels)
    (harmony,) = again(document, tmp_path / f"out{suffix}")
    assert column(harmony, *PARTS) == column(document.front, *PARTS)


def test_a_suspension_resolves_where_its_note_is_struck(tmp_path):
    document = analysed(["C: V4-3"], build_score("[G3 C4 D4]:3 [G3 B3 D4]:1"))
    document.export(tmp_path / "out.rntxt")
    assert "m1 C: V[no3][add4] b4 V\n" in (tmp_path / "out.rntxt").read_text()
    assert dcml_texts(document.layers(), document.music, Report("")) == [(0, "C.V(4)"), (3, "V")]


def test_a_chord_edited_elsewhere_wins_over_our_own_label(tmp_path):
    document = analysed(["C: V4-3"])
    document.export(tmp_path / "out.rntxt")
    edited = (tmp_path / "out.rntxt").read_text().replace("b3 V\n", "b3 V7\n")
    harmony = imported(tmp_path, document.music, edited).front
    assert column(harmony, "label") == ["V(4)", "V7"]


def test_exports_say_what_they_have_no_place_for(tmp_path):
    document = analysed(LABELS)
    document.export(tmp_path / "out.lab")
    assert all(word in " ".join(document.notices) for word in ("pivots", "pedals", "suspensions"))
    document.export(tmp_path / "out.rntxt")
    assert "Only Cesura" in document.notices[-1] and "functions" in document.notices[-1]


def test_dcml_texts_come_back_as_they_were():
    texts = ["c.i[i{", "iv64", "i]|IAC}{", "viio7(6)/V", "Ger6-iv6", "III.ii-i.iv", "V7(b9)|HC}"]
    music, report = block_chords(["I"] * len(texts)), Report("")
    layers = layers_of_texts([Mark(text, 4 * n) for n, text in enumerate(texts)], music, report)
    assert [row.get("pivot") for row in layers[0].rows][5] == "c: iv"
    assert [text for _, text in dcml_texts(layers, music, report)] == texts


def test_a_second_ending_has_the_key_from_before_the_first():
    music = read_music(b"X:1\nM:4/4\nL:1/4\nK:C\n|: C4 | D4 |1 G4 :|2 G4 | D4 |]", "a.abc").music
    texts, report = ["C.I", "V.V", "I.V7", "I", "V"], Report("")
    layers = layers_of_texts([Mark(text, 4 * n) for n, text in enumerate(texts)], music, report)
    assert [row["key"] for row in layers[0].rows] == ["C", "G", "C", "G", "G"]
    assert [text for _, text in dcml_texts(layers, music, report)][3] == "V.I"


@pytest.mark.parametrize("suffix", [".rntxt", ".dez", ".jams"])
def test_cadences_and_form_go_by_role(tmp_path, suffix):
    document = analysed(["C: I", "V", "I", "I6"])
    spans = {"cadences": [(6, 6, "HC")], "form": [(0, 16, "Theme"), (1, 7, "basic idea")]}
    for role, rows in spans.items():
        rows = [{"start": start, "end": end, "label": label} for start, end, label in rows]
        document.attach("segmentation", role=role).load_rows(rows)
    _, *others = again(document, tmp_path / f"out{suffix}")
    got = {a.parameters.role: [(s.start, s.end, s.label) for s in a.segments] for a in others}
    assert got == spans


def test_numerals_as_elements_are_read_without_our_record(tmp_path):
    document = analysed(["c: i", "V65/iv", "Ger43", "viio7", "Eb: V7(4)", "bVI"])
    document.export(path := tmp_path / "out.musicxml", numerals="elements")
    tree = etree.parse(path)
    assert [each.text for each in tree.iter("numeral-root")][:3] == ["1", "5", "4"]
    etree.strip_elements(tree, "miscellaneous")
    tree.write(path)
    names = "key", "roman", "changes"
    assert column(cesura.open(path).import_annotations()[0], *names) == column(
        document.front, *names
    )


CLARINET = """<score-partwise version="4.0"><part-list><score-part id="P1"><part-name>Clarinet
</part-name></score-part></part-list><part id="P1">{}</part></score-partwise>"""
BAR = """<measure number="{}"><attributes><divisions>1</divisions><time><beats>4</beats>
<beat-type>4</beat-type></time><transpose><diatonic>{}</diatonic><chromatic>{}</chromatic>
</transpose></attributes><harmony><root><root-step>D</root-step></root><kind>major</kind></harmony>
<note><pitch><step>D</step><octave>5</octave></pitch><duration>4</duration><type>whole</type></note>
</measure>"""


@pytest.mark.parametrize("is_imported", [False, True])
def test_symbols_of_a_transposing_part_keep_their_sound(tmp_path, is_imported):
    path = tmp_path / "0.musicxml"
    path.write_text(CLARINET.format(BAR.format(1, -1, -2) + BAR.format(2, -2, -3)))
    for name in ("1.mei", "2.musicxml", "3.mei"):
        document = cesura.open(path)
        if is_imported:
            document.import_annotations()
        document.export(path := tmp_path / name)
        harmonies = cesura.open(path).import_annotations()
        assert [column(each, "chord") for each in harmonies] == [["C:maj", "B:maj"]], name
