import csv
import io
import json
import os
import random
from fractions import Fraction

import pytest

import cesura
import cesura_resources
from cesura.cli import main
from cesura.formats.scores.midi import reader
from cesura.music import build_score
from tests.analyses.quantization.playing import Pianist, accompanied, rhythm

WRITTEN = accompanied(rhythm("1 1/2 1/2 1 " * 4), "3/4")
TABLE = "time\tmeter\tbars\n0.5\t3/4\t2\n4.1\t3/4\t2\n7.7\t\t\n"


@pytest.fixture
def played(tmp_path):
    return cesura.Document(Pianist(100, jitter=0.006).play(WRITTEN)).export(tmp_path / "take.mid")[
        0
    ]


@pytest.fixture
def quantize(capsys):
    def run(*words):
        status = main(["quantize", *map(str, words)])
        out, error = capsys.readouterr()
        return list(csv.DictReader(io.StringIO(out), delimiter="\t")) if status == 0 else error

    return run


def attacks(rows):
    return sorted((Fraction(row["onset"]), int(row["midi"])) for row in rows)


@pytest.mark.parametrize(
    "markers",
    [
        TABLE.encode(),
        b"time\tmeter\ttempo\n0.5\t3/4\t100\n",
        "Take 1\r\n\r\nTime (s);Meter;Bars\r\n0,5;3/4;4\r\n7,7;;\r\n".encode("utf-16"),
        b"0.500000\t0.500000\tA\n2.3\t2.3\t\n4.1\t4.1\tB\n5.9\t5.9\t\n7.7\t7.7\t\n",
        b"0.5\n2.3\n4.1\n5.9\n",
    ],
    ids=["table", "tempo", "spreadsheet", "audacity", "times"],
)
def test_markers_are_read_as_people_save_them(quantize, played, tmp_path, markers):
    (tmp_path / "markers.txt").write_bytes(markers)
    rows = quantize(played, "--markers", tmp_path / "markers.txt")
    assert list(rows[0])[:4] == ["onset_s", "midi", "onset", "duration"]
    assert attacks(rows) == sorted((onset, pitch) for onset, pitch, _ in WRITTEN)


def test_with_no_marker_onsets_count_from_the_first_downbeat(quantize):
    rows = quantize(cesura_resources.path("examples", "performance.mid"))
    assert [row["onset"] for row in rows[:5]] == ["-1", "0", "0", "3/4", "1"]


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("time\n2\n1\n", "line 3: the time 1 is not clearly after"),
        ("time\n-1\n", "line 2: the time -1 is not within"),
        ("time\nsoon\n", "not a number"),
        ("time\n", "there are no markers"),
        ("time\n500\n", "comes after the music"),
        ("time\tmeter\n1\t03-Apr\n", "line 2: '03-Apr' is not a meter"),
        ("time\tbars\n1\t0\n", "bars must be above 0"),
        ("time\tbars\n1\t9999\n2\t\n", "cannot hold 9999 bars"),
        ("time\ttempo\n1\t0\n", "tempo must be from"),
        ("time\tmeter\tpickup\n1\t3/4\t3\n", "does not fit"),
    ],
)
def test_bad_markers_are_refused_by_name_and_line(quantize, played, tmp_path, text, complaint):
    (tmp_path / "bad.tsv").write_text(text)
    error = quantize(played, "--markers", tmp_path / "bad.tsv")
    assert "bad.tsv" in error and complaint in error and error.count("\n") == 1


def test_damaged_markers_are_read_or_refused(quantize, played, tmp_path):
    chance = random.Random(5)
    for _ in range(int(os.environ.get("CESURA_FUZZ", 10))):
        text = list(TABLE)
        for _ in range(2):
            text[chance.randrange(15, len(text))] = chance.choice([*"0189./+-\t\n", "", "99"])
        (tmp_path / "damaged.tsv").write_text("".join(text))
        result = quantize(played, "--markers", tmp_path / "damaged.tsv")
        assert "damaged.tsv" in result if isinstance(result, str) else len(result) == len(WRITTEN)


def test_the_extension_picks_what_is_written(quantize, played, tmp_path):
    rows = quantize(played, "--set", "meter=3/4")
    for name in "a.cesura", "a.musicxml", "a.mei", "a.mid", "a.json", "a.pdf":
        source = played if name == "a.cesura" else tmp_path / "a.cesura"
        assert quantize(source, "--set", "meter=3/4", "-o", tmp_path / name) == []
    for name in "a.musicxml", "a.mei", "a.mid":
        notes = cesura.open(tmp_path / name).music.notes
        assert [(note.onset, note.pitch.midi) for note in notes] == attacks(rows)
    assert attacks(json.loads((tmp_path / "a.json").read_text())) == attacks(rows)
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")


def test_a_project_keeps_its_corrections(quantize, played, tmp_path):
    document = cesura.open(played)
    analysis = document.attach("quantization", meter="3/4")
    analysis.run()
    analysis.pin(document.music.chords[2].notes[0], 1, "2.75")
    document.save(tmp_path / "take.cesura")
    assert "7/4" in [row["onset"] for row in quantize(tmp_path / "take.cesura")]


def test_a_file_on_its_own_grid_keeps_its_bars(quantize, tmp_path):
    score = build_score("C4:1/5 D4 E4 F4 G4 A4:1/2 B4:1 " * 3, meter="5/8")
    rows = quantize(cesura.Document(score).export(tmp_path / "grid.mid")[0])
    assert attacks(rows) == [(note.onset, note.pitch.midi) for note in score.notes]
    assert rows[-1]["measure"] == "3"


def test_the_file_is_parsed_once(quantize, played, monkeypatch):
    parsed, parse = [], reader.parse
    monkeypatch.setattr(reader, "parse", lambda *given: parsed.append(given) or parse(*given))
    assert (len(quantize(played)), len(parsed)) == (len(WRITTEN), 1)


def test_a_score_is_refused(quantize):
    error = quantize(cesura_resources.path("examples", "song.musicxml"))
    assert "song.musicxml: this is a score already" in error
