"""Labels as corpora, other tools and analysts' spreadsheets have them."""

import csv
import json
from dataclasses import replace
from fractions import Fraction

import pytest

import cesura
from cesura import FileError
from cesura.music import Measure, TimeSignature, build_score
from tests.formats.labels.pieces import awkward, block_chords, column, imported

FOUR = ["I", "IV", "V", "I"]


@pytest.mark.parametrize(
    "line",
    [
        "m 2 IV b3 ii6",
        "m2IV b3ii6",
        "2 IV b3 ii6",
        "m2 IV b 3 ii 6",
        "m2 C : IV b3: ii6 ||Composer: Anon",
        "m2 ?(F: IV b3 ii6 ?)F",
        "m2 KS0 IV/ (b3 ii6)",
    ],
)
def test_slips_whose_meaning_is_plain(tmp_path, line):
    harmony = imported(tmp_path, block_chords(FOUR), f"m1 C: I\n{line}\nm3 V").analyses[0]
    assert column(harmony, "start", "chord") == ["0 C:maj", "4 F:maj", "6 D:min/b3", "8 G:maj"]


@pytest.mark.parametrize(
    ("rule", "roots"), [("flat", "F F G G"), ("sharp", "F# F# G# G#"), ("harmonic", "F F G# G#")]
)
def test_headers_for_degrees_six_and_seven(tmp_path, rule, roots):
    text = f"Sixth Minor: {rule}\nSeventh Minor: {rule}\nm1 a: vi b2 VI b3 viio b4 VII"
    chords = column(imported(tmp_path, block_chords(["I"]), text).front, "chord")
    assert [chord.partition(":")[0] for chord in chords] == roots.split()


@pytest.mark.parametrize(("last", "chord"), [("I", "C:maj"), ("V", "G:maj")])
def test_the_notes_choose_the_key_of_a_copy(tmp_path, last, chord):
    text = "m1 C: I\nm2 I\nm3 G: ii6\nm4 = m2"
    harmony = imported(tmp_path, block_chords(["I", "I", "vi", last]), text).front
    assert column(harmony, "chord")[-1] == chord


def uneven():
    bars = [(1, "4/4", 1, 3), (2, "4/4", 9, 0), (3, "6/8", 2, 0), (4, "6/8", 1, 2)]
    bars += [(5, "6/8", Fraction(9, 2), 0), (6, "2/4", Fraction(7, 3), 0), (7, "2/4", 2, 0)]
    measures, onset = [], Fraction(0)
    for index, (number, meter, length, padding) in enumerate(bars):
        meter = TimeSignature(meter)
        measures.append(Measure(index, number, onset, Fraction(length), meter, Fraction(padding)))
        onset += length
    return replace(build_score(f"C4:{onset}"), measures=tuple(measures))


@pytest.mark.parametrize("music", [uneven(), awkward()], ids=["uneven", "awkward"])
def test_music21_and_cesura_read_uneven_bars_at_the_same_places(tmp_path, music):
    from music21 import converter

    starts = [m.onset + step for m in music.measures for step in range(int(m.duration))]
    rows = [
        {"start": start, "end": end, "key": "C", "roman": ("I", "vi", "IV")[index % 3]}
        for index, (start, end) in enumerate(zip(starts, [*starts[1:], music.end], strict=True))
    ]
    document = cesura.Document(music)
    document.attach("harmony").load_rows(rows)
    document.export(path := tmp_path / "out.rntxt")
    stream = converter.parse(path.read_text(), format="romanText").flatten()
    assert [each.offset for each in stream.getElementsByClass("RomanNumeral")] == starts
    assert [s.start for s in cesura.Document(music).import_annotations(path)[0].segments] == starts


@pytest.mark.parametrize(
    ("label", "cells"),
    [
        ("I(974)", "I|||974||0, -1, 1|0"),
        ("It64", "vii|o|64|b3|V|0, 6, -4|6"),
        ("Ger2/iv", "vii|o|2|b3|V/iv|-4, 5, -5, -1|5"),
        ("Fr65", "V||65|b5|V|6, -4, 0, 2|2"),
    ],
)
def test_dcml_columns(tmp_path, label, cells):
    document = imported(tmp_path, block_chords(["I"]), f"quarterbeats\tlabel\n0\tC.{label}\n")
    document.export(path := tmp_path / "out.harmonies.tsv")
    (row,) = csv.DictReader(path.read_text().splitlines(), delimiter="\t")
    names = "numeral", "form", "figbass", "changes", "relativeroot", "chord_tones", "root"
    assert (row["chord"], "|".join(row[name] for name in names)) == (label, cells)


def test_harm_labels_with_durations_need_no_other_spine(tmp_path):
    text = "**harm\n*C:\n=1\n2.I\n4Gnb\n=2\n2Cc\n2V7[viiob]\n*-\n"
    harmony = imported(tmp_path, block_chords(["I", "V"]), text).front
    assert column(harmony, "start", "roman") == ["0 I", "3 Ger65", "4 Cad64", "6 V7"]
    assert column(harmony, "alternative")[-1] == "viio6"


def test_dezrann_keys_that_are_numerals(tmp_path):
    spans = [
        ("Harmony", 0, "i"),
        ("Harmony", 4, "I"),
        ("Local Key", 0, "i"),
        ("Local Key", 4, "III"),
    ]
    labels = [{"type": kind, "start": at, "duration": 4, "tag": tag} for kind, at, tag in spans]
    harmony = imported(tmp_path, block_chords(["vi", "I"]), json.dumps({"labels": labels})).front
    assert column(harmony, "key", "chord") == ["a A:min", "C C:maj"]


@pytest.mark.parametrize(
    "text",
    [
        "From bar,To bar,Section\n1,2,A\n3,4,B",
        "Bars;Name\n1–2;A\n3-4;B",
        "Start (bar),Start (beat),End (bar),End (beat),Label\n1,1,2,4,A\n3,1,4,4,B",
        "Measure,Beat,Length (beats),Text\n1,1,8,A\n3,1,8,B",
        "Bar,Beat,Duration,Label\n1,1,8,A\n3,1,8,B",
        "Bar,Length,Title\n1,2,A\n3,2,B",
        "Start,End,Label\nm. 1,m. 2,A\nm. 3,m. 4,B",
        "Onset (s),Offset (s),Label\n0,4,A\n4,8,B",
        "Start (ms),Duration,Label\n0,4000,A\n4000,4000,B",
    ],
)
def test_usual_headings(tmp_path, text):
    music = block_chords(FOUR)
    music = replace(music, tempo=type(music.tempo)(((Fraction(0), 120.0),)))
    layer = imported(tmp_path, music, text).front
    assert column(layer, "start", "end", "label") == ["0 8 A", "8 16 B"]


def test_every_column_is_used_or_named(tmp_path):
    text = "Bar,Label,Notes,Main instrument,\n1,A,very quiet,oboe,x"
    document = imported(tmp_path, block_chords(FOUR), text)
    assert document.front.segments[0].comment == "very quiet"
    assert all(name in " ".join(document.notices) for name in ("Main instrument", "Column 5"))


def test_timed_labels_are_plain_text(tmp_path):
    text = '0\t1\t"Sigh" figure\n1\t2\t=A, again\n'
    document = imported(tmp_path, block_chords(FOUR), text)
    document.export(tmp_path / "out.lab")
    assert column(document.front, "label") == ['"Sigh" figure', "=A, again"]
    assert (tmp_path / "out.lab").read_text() == text


@pytest.mark.parametrize(
    "text",
    ["start,label\n" + "0,A\n" * 300_002, "m1 C: I\nm2-60001 = m1-60000"],
    ids=["rows", "bars"],
)
def test_too_many_labels_are_refused(tmp_path, text):
    with pytest.raises(FileError, match="the limit"):
        imported(tmp_path, block_chords(FOUR), text)
