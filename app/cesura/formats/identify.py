"""Telling the format of a file from its content, whatever its name."""

from cesura.errors import FileError
from cesura.files.input_file import InputFile
from cesura.formats.registry import FORMATS, OPENABLE, Format


def score_format(file: InputFile) -> Format:
    r"""The format to open it in. Raises `FileError`, saying what the file seems to be, if none.

    >>> score_format(InputFile(b"% a reel\n\nX:1\nK:D\nDFA|", "REEL.TXT")).name
    'abc'
    """
    if file.data.startswith((b"%PDF", b"\x89PNG", b"\xff\xd8\xff")):
        cause = "this is a PDF or a picture, which holds no notes that can be read"
        raise FileError(file.name, cause)
    for format in OPENABLE:
        if format.recognises(file):
            return format
    raise FileError(file.name, _instead_of_a_score(file))


def label_format(file: InputFile) -> Format:
    """The format of a text file of labels."""
    if not file.text.strip():
        raise FileError(file.name, "the file is empty")
    for format in FORMATS:
        if format.recognises_labels(file):
            return format
    if file.json is not None:
        cause = "the JSON is not Dezrann (labels), JAMS (annotations) or a list of rows"
        raise FileError(file.name, cause)
    readable = [format for format in FORMATS if format.label_reader]
    for line in filter(None, file.text.split("\n")):
        for format in readable:
            if format.recognises_line(line):
                return format
    raise FileError(
        file.name,
        "this is not RomanText, a DCML table, Dezrann, JAMS, a .lab file, a score with labels, "
        "or a table with a column named start or bar",
    )


def _instead_of_a_score(file: InputFile) -> str:
    if file.archive:
        return "the archive holds neither a MusicXML or MuseScore score nor a Cesura project"
    if not file.head:
        return "the file is empty"
    if file.xml_root.lower() == "html":
        return "this is a web page, not a score; download the raw file instead"
    if file.xml_root:
        return f"this XML begins with <{file.xml_root}>, so it is neither MusicXML nor MEI"
    if file.head.startswith("version https://git-lfs"):
        return "this is a Git LFS pointer; fetch the real file with git lfs pull"
    return "this is not MusicXML, MuseScore, MEI, Humdrum, ABC, MIDI or a Cesura project"
