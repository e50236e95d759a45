import pytest

from cesura.errors import FileError
from cesura.files.input_file import InputFile
from cesura.formats.identify import score_format
from cesura.formats.scores.abc import reader as abc
from cesura.formats.scores.humdrum import reader as humdrum
from cesura.formats.scores.mei.read import score as mei
from cesura.formats.scores.musicxml.read import score as musicxml
from tests.formats.samples import (
    example,
    mei_bar,
    mei_file,
    mei_note,
    mei_score,
    note,
    partwise,
    played,
    zipped,
)

DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n<!-- a <html> comment -->\n'
VERSE = "<verse><syl>Fauré’s</syl></verse>"
SCORES = {
    musicxml: DECLARATION + partwise(note("C4", 1, "<lyric><text>Fauré’s</text></lyric>")).decode(),
    mei: DECLARATION + mei_file(mei_score(mei_bar(mei_note("c4", inner=VERSE)))).decode(),
    abc: "X:1\nL:1/4\nK:C\nC\nw:Fauré’s\n",
    humdrum: "**kern\t**text\n4c\tFauré’s\n*-\t*-\n",
}


@pytest.mark.parametrize("reader", SCORES)
@pytest.mark.parametrize(
    ("encoding", "newline"),
    [
        ("utf-8-sig", "\r\n"),
        ("utf-16", "\r\n"),
        ("utf-16-be", "\n"),
        ("utf-32", "\n"),
        ("cp1252", "\r"),
    ],
)
def test_a_score_reads_the_same_however_it_was_saved(reader, encoding, newline):
    data = f"\n{SCORES[reader]}".replace("\n", newline).encode(encoding)
    assert score_format(InputFile(data, "SCORE.TXT")).name == reader.__name__.split(".")[3]
    source = reader.read(data, "SCORE.TXT")
    assert (played(source), source.music.notes[0].lyric) == ("C4@0+1", "Fauré’s")


@pytest.mark.parametrize(
    ("encoding", "word"), [("Shift_JIS", "さくら"), ("windows-1250", "Dvořák")]
)
def test_a_declared_encoding_is_used(encoding, word):
    text = SCORES[musicxml].replace("UTF-8", encoding).replace("Fauré’s", word)
    assert musicxml.read(text.encode(encoding), "a").music.notes[0].lyric == word


def test_archives_and_midi():
    assert (
        score_format(InputFile(zipped({"project.json": "{}", "score.xml": ""}), "a.mxl")).name
        == "project"
    )
    assert (
        score_format(InputFile(zipped({"a.xml": example("song.musicxml")}), "a.cesura")).name
        == "musicxml"
    )
    assert score_format(InputFile(b"MThd\0\0\0\x06", "a.xml")).name == "midi"
    assert score_format(InputFile(b"RIFF\0\0\0\0RMIDdata", "a.rmi")).name == "midi"


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b" \n", "the file is empty"),
        (b"%PDF-1.7", "PDF"),
        (b"<!DOCTYPE html><html>", "web page"),
        (b"<svg/>", "begins with <svg>"),
        (zipped({"a.txt": ""}), "neither a MusicXML or MuseScore score nor"),
        (zipped({"a.xml": "text"})[:40], "damaged or was cut short"),
        (b"version https://git-lfs.github.com/spec/v1", "Git LFS"),
        (bytes(range(256)), "not MusicXML, MuseScore, MEI"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_files_are_named_for_what_they_are(data, message):
    with pytest.raises(FileError, match=f"^score.xml: .*{message}"):
        score_format(InputFile(data, "score.xml"))
