import csv
from fractions import Fraction

import pytest

import cesura
from cesura import FileError
from cesura.testing import example
from cesura.tonal import ChordLabel
from tests.formats.labels.pieces import PROGRESSION, awkward, block_chords, column, imported

AWKWARD = """Time Signature: 3/4
m0 b3 C: I
m1 V
m2 IV b3 ii
m3a V
m3b vi
Time Signature: 6/8
m4 IV b1.66.5 IV6 b2 IV64
Time Signature: 3/8
m5 V b1.67 V7
m6 I
"""
STARTS = ["0", "1", "4", "6", "7", "10", "13", "57/4", "29/2", "16", "17", "35/2"]


def bars(figures, first=1):
    return "\n".join(f"m{n} C: {figure}" for n, figure in enumerate(figures, first))


def test_pickups_split_bars_endings_and_compound_beats(tmp_path):
    document = imported(tmp_path, awkward(), AWKWARD)
    assert column(document.analysis("harmony"), "start") == STARTS
    assert not document.notices


def test_endings_that_the_score_numbers_straight_through(tmp_path):
    document = imported(tmp_path, awkward(second_ending=4), AWKWARD)
    assert column(document.analysis("harmony"), "start") == STARTS
    assert "endings the same numbers" in document.notices[0]


@pytest.mark.parametrize("meter", ["slow 3/8", "3/8"])
def test_three_eight_in_three_beats(tmp_path, meter):
    text = f"Time Signature: {meter}\nm1 C: I b2 I6 b3 I64"
    harmony = imported(tmp_path, block_chords(["I"], "3/8"), text).analysis("harmony")
    assert column(harmony, "start") == ["0", "1/2", "1"]


@pytest.mark.parametrize("first", [0, 2, 4, 57])
def test_other_bar_numbers_are_shifted_and_told(tmp_path, first):
    document = imported(tmp_path, block_chords(), bars(PROGRESSION, first))
    assert column(document.front, "roman") == PROGRESSION
    assert document.front.segments[0].start == 0
    assert f"shifted by {1 - first:+d}" in document.notices[0]


def test_a_bar_lost_halfway_is_found(tmp_path):
    document = imported(tmp_path, block_chords(), bars(PROGRESSION[:11] + PROGRESSION[12:]))
    assert column(document.front, "start", "roman")[10:12] == ["40 V", "48 iii"]
    assert "its bar 12 fits bar 13" in document.notices[0]


def test_chords_that_fit_nowhere_stay_where_they_are(tmp_path):
    document = imported(tmp_path, block_chords(), bars(["bII", "#IV", "bVI", "VII"] * 2))
    assert document.front.segments[0].start == 0
    assert "fit the notes poorly" in document.notices[0]


def test_copies_pivots_variants_notes_form_and_pedals(tmp_path):
    text = """Title: Study
Form: Verse
m1 C: I
Note: on the way
m2 vi G: ii b3 V
m2var1 IV
Pedal: G m2 b3 m3
Form: Refrain
m3-4 = m1-2
"""
    document = imported(tmp_path, block_chords(["I", "vi", "I", "vi"]), text)
    harmony = document.analysis("Harmony")
    assert column(harmony, "key", "roman") == ["C I", "G ii", "G V"] * 2
    assert harmony.segments[1].comment == "on the way"
    assert column(harmony, "pivot", "alternative")[1] == "C: vi C: IV"
    assert column(document.analysis("Form"), "start", "end", "label") == [
        "0 8 Verse",
        "8 16 Refrain",
    ]
    assert column(harmony, "pedal") == ["", "", "I", "V", "", ""]


def test_no_label_is_dropped_in_silence(tmp_path):
    text = "m1 C: I\nm2 I\nsee the coda\nm3 IV V\nm9 ii"
    notices = " ".join(imported(tmp_path, block_chords(["I", "I", "V"]), text).notices)
    for told in ("joined to it (1)", "see the coda (line 3)", "C: IV (line 4)", "bar 9 (line 5)"):
        assert told in notices


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("m2 W7", "no Roman numeral"),
        ("m2 b3 V b2 I", "goes back"),
        ("m2-3 = m1", "copies 1 bars into 2"),
        ("m2 = m7", "do not come before"),
        ("m2 V = 3", "no Roman numeral"),
        ("Time Signature: 3/0", "no time signature"),
    ],
)
def test_an_unreadable_line_costs_only_itself(tmp_path, line, cause):
    document = imported(tmp_path, block_chords(), f"m1 C: I\n\n{line}\nm4 vi\n")
    assert column(document.front, "start", "roman")[-1] == "12 vi"
    assert any(cause in notice and "(line 3)" in notice for notice in document.notices)


def test_a_performance_has_no_bars(tmp_path):
    with pytest.raises(FileError, match="quantize it first"):
        imported(tmp_path, example("performance.mid").music, "m1 C: I")


def test_an_unfinished_analysis_goes_on_in_the_loop(tmp_path):
    harmony = imported(tmp_path, block_chords(), "m1 C: I\nm2 IV6").front
    assert harmony.segments[-1].end == 8
    harmony.configure(method="harman")
    harmony.validate(harmony.segments[1])
    assert column(harmony, "roman")[:2] == ["I", "IV6"]
    assert harmony.row(harmony.current)["chord"] == "G:maj"


def test_music21_reads_our_file_with_the_same_chords_and_beats(tmp_path):
    from music21 import converter

    document = imported(tmp_path, awkward(), AWKWARD)
    document.export(tmp_path / "ours.rntxt")
    parsed = converter.parse((tmp_path / "ours.rntxt").read_text(), format="romanText")
    numerals = list(parsed.recurse().getElementsByClass("RomanNumeral"))
    assert [each.figure for each in numerals] == column(document.front, "roman")
    assert [each.offset for each in numerals[-6:]] == [0, 1.25, 1.5, 0, 1, 0]


@pytest.mark.parametrize(
    "piece",
    [
        "schubert-franz-das-rosenband-d-280",
        "lang-josephine-6-lieder-op-12-3-abermals-am-see",
        "brahms-johannes-7-lieder-op-48-3-liebesklage-des-madchens",
    ],
)
def test_published_analyses(corpus, piece):
    folder = corpus / "harmony/fit/lieder" / piece
    harmony = cesura.open(folder / "score.mxl").import_annotations(folder / "analysis.txt")[0]
    with (folder / "labels.tsv").open(encoding="utf-8") as stream:
        labels = csv.DictReader(stream, delimiter="\t")
        expected = [(Fraction(label["start"]), int(label["bass_pc"])) for label in labels]
    basses = [(r["start"], 7 * ChordLabel.parse(r["chord"]).bass_tone % 12) for r in harmony.rows()]
    assert basses == expected
