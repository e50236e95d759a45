import zipfile
from fractions import Fraction as F

import pytest
from PySide6.QtWidgets import QPushButton

import cesura
from cesura.cli import main
from cesura.errors import FileError
from tests.formats.samples import zipped
from tests.formats.scores.musescore import files
from tests.formats.scores.musescore.files import cadence, label, symbol

DCML = [label("C.I{"), label("IV", '<offset x="1" y="2"/>'), label("V(64)"), label("I|PAC}")]
NUMERALS = [(0, "I"), (2, "ii6"), (F(13, 3), "V7"), (8, "I")]


@pytest.fixture
def opened(tmp_path):
    def open_data(data, name="piece.mscx"):
        (tmp_path / name).write_bytes(data)
        return cesura.open(tmp_path / name)

    return open_data


def analyse(document, folder, numerals=NUMERALS, key="C"):
    ends = [time for time, _ in numerals[1:]] + [document.music.end]
    lines = (f"{a}\t{b}\t{key}\t{roman}\n" for (a, roman), b in zip(numerals, ends, strict=True))
    (folder / "a.tsv").write_text("start\tend\tkey\troman\n" + "".join(lines))
    return document.import_annotations(folder / "a.tsv")


def numerals_in(path):
    harmony = cesura.open(path).import_annotations()[0]
    return [(row["start"], row["roman"]) for row in harmony.rows()]


def test_dcml_labels_come_with_their_cadences_and_phrases(opened):
    document = opened(cadence(*DCML))
    document.import_annotations()
    harmony, *others = document.layers()
    assert [row["chord"] for row in harmony.rows] == ["C:maj", "F:maj", "C:maj/5", "C:maj"]
    assert {layer.role: layer.rows[0]["start"] for layer in others} == {"cadences": 8, "phrases": 0}


def test_the_symbols_of_a_transposing_instrument_are_read_as_they_sound(opened):
    horn = "<transposeDiatonic>-4</transposeDiatonic><transposeChromatic>-7</transposeChromatic>"
    music = files.bar(files.meter(1) + symbol(14, "m7") + files.chord("F4"))
    (harmony,) = opened(files.score(music, parts=files.SOLO.format(horn))).import_annotations()
    assert harmony.rows()[0]["chord"] == "F:min7"


@pytest.mark.parametrize("version", ["3.02", "4.20", "4.60"])
@pytest.mark.parametrize("kind", ["roman", "dcml"])
def test_labels_return_at_their_times_and_exporting_again_replaces(opened, tmp_path, kind, version):
    out, other = tmp_path / "out.mscx", [(0, "I"), (4, "V")]
    document = opened(cadence(version=version))
    document.export(out, analyse(document, tmp_path), labels=kind)
    assert numerals_in(out) == NUMERALS
    assert cesura.open(out).music.events == document.music.events
    assert (b"<harmonyInfo>" in out.read_bytes()) == (version == "4.60")

    second = cesura.open(out)
    second.export(out, analyse(second, tmp_path, other))
    document.export(tmp_path / "once.mscx", analyse(document, tmp_path, other), labels=kind)
    assert out.read_bytes() == (tmp_path / "once.mscx").read_bytes()
    assert any("Removed from the file: ii6 (bar 1)" in notice for notice in second.notices)


@pytest.mark.parametrize("kind", ["roman", "dcml"])
def test_labels_go_into_version_2(opened, tmp_path, kind):
    numerals = [(0, "I"), (F(1, 2), "I6"), (2, "V")]
    document = opened(files.version2())
    document.export(tmp_path / "out.mscz", analyse(document, tmp_path, numerals), labels=kind)
    assert numerals_in(tmp_path / "out.mscz") == numerals
    assert cesura.open(tmp_path / "out.mscz").music.events == document.music.events


def test_a_correction_from_a_reopened_project_changes_only_that_label(opened, tmp_path):
    members = {"Thumbnails/thumbnail.png": b"\x89PNG", "a.mscx": cadence(*DCML), "b.json": b"{}"}
    document = opened(zipped(members), "piece.mscz")
    harmony = document.import_annotations()[0]
    harmony.validate()
    harmony.correct(roman="ii6")
    document.save(tmp_path / "work.cesura")
    (tmp_path / "piece.mscz").unlink()
    cesura.open(tmp_path / "work.cesura").export(tmp_path / "out.mscz")
    with zipfile.ZipFile(tmp_path / "out.mscz") as archive:
        written = [(name, archive.read(name)) for name in archive.namelist()]
    members["a.mscx"] = members["a.mscx"].replace(b">IV<", b">ii6<")
    assert written == list(members.items())


def test_new_chords_leave_the_cadences_symbols_and_remarks(opened, tmp_path):
    own = symbol(14, "maj7"), label("what is this?")
    document = opened(cadence(DCML[0] + own[0], DCML[1] + own[1], *DCML[2:]))
    document.export(tmp_path / "out.mscx", analyse(document, tmp_path))
    text = (tmp_path / "out.mscx").read_text()
    assert all(kept in text for kept in (*own, DCML[0], DCML[3]))
    assert "Replaced in the file: IV (bar 1)." in document.notices


def test_the_copies_in_linked_parts_follow(opened, tmp_path):
    def labelled(link):
        return cadence(*(label(name, link) for name in ("C: I", "IV", "V", "I")), version="4.20")

    part = labelled("<linked/>")
    document = opened(zipped({"a.mscx": labelled("<linkedMain/>"), "Excerpts/p/p.mscx": part}))
    numerals = [(0, "I"), (2, "ii6"), (8, "I")]
    document.export(tmp_path / "out.mscz", analyse(document, tmp_path, numerals))
    expected = part.replace(b">IV<", b">ii6<").replace(label("V", "<linked/>").encode(), b"")
    with zipfile.ZipFile(tmp_path / "out.mscz") as archive:
        assert archive.read("Excerpts/p/p.mscx") == expected


def test_b_minor_is_not_drawn_as_a_flat(opened, tmp_path):
    document = opened(cadence())
    document.export(tmp_path / "out.mscx", analyse(document, tmp_path, [(0, "bII")], key="b"))
    assert rb"<name>\b: bII</name>" in (tmp_path / "out.mscx").read_bytes()
    assert cesura.open(tmp_path / "out.mscx").import_annotations()[0].rows()[0]["key"] == "b"


def test_another_score_cannot_become_a_musescore_file(opened, tmp_path):
    opened(cadence()).export(tmp_path / "piece.musicxml")
    with pytest.raises(FileError, match="only if the score came from one"):
        cesura.open(tmp_path / "piece.musicxml").export(tmp_path / "out.mscz")


def test_a_folder_is_annotated_from_the_command_line(tmp_path):
    (tmp_path / "in").mkdir()
    (tmp_path / "in/piece.mscx").write_bytes(cadence())
    command = ["analyse", str(tmp_path / "in"), "-a", "harmony", "--labels", "dcml", "-j", "1"]
    assert main([*command, "--out-dir", str(tmp_path / "out"), "--format", "mscx"]) == 0
    assert b"<name>C.I</name>" in (tmp_path / "out/piece.mscx").read_bytes()
    with pytest.raises(SystemExit, match="2"):
        main([*command, "--out-dir", str(tmp_path / "out"), "--format", "tsv"])


def test_the_editor_offers_the_labels_on_opening(user, tmp_path):
    (tmp_path / "piece.mscx").write_bytes(cadence(*DCML))
    user.open(tmp_path / "piece.mscx")
    (button,) = user.page.banner.findChildren(QPushButton)
    button.click()
    user.settle()
    assert [analysis.title for analysis in user.document.analyses][:1] == ["Harmony"]
    assert not user.page.banner.isVisible()
