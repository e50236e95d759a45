"""Telling the format of a music file from its content, whatever its name."""

import re
from typing import Literal

from cesura.errors import FileError
from cesura.files.limits import Archive, check_size
from cesura.files.text import decode, wide_encoding

ScoreFormat = Literal["musicxml", "mei", "humdrum", "abc", "midi", "project"]

_HEAD = 2**18
_COMMENT = re.compile(r"<!--.*?(-->|\Z)", re.DOTALL)
_ROOT = re.compile(r"<(?:[\w.-]+:)?([A-Za-z][\w.-]*)")
_ROOTS: dict[str, ScoreFormat] = {
    "score-partwise": "musicxml",
    "score-timewise": "musicxml",
    "opus": "musicxml",
    "mei": "mei",
    "meiCorpus": "mei",
    "music": "mei",
}
_MUSESCORE = "this is a MuseScore file; export it as MusicXML from MuseScore (File > Export)"
_UNKNOWN = "this is not MusicXML, MEI, Humdrum, ABC, MIDI or a Cesura project"


def score_format(data: bytes, name: str) -> ScoreFormat:
    r"""Raises `FileError`, saying what the file seems to be, if it is none of them.

    >>> score_format(b"% a reel\n\nX:1\nK:D\nDFA|", "REEL.TXT")
    'abc'
    """
    check_size(len(data), name)
    if data.startswith(b"PK\x03\x04"):
        return _archive_format(Archive(data, name).names, name)
    # RIFF and MacBinary wrappers put their own header before that of the MIDI file.
    if data.startswith(b"MThd") or data[8:12] == b"RMID" or b"MThd\0\0\0" in data[:512]:
        return "midi"
    if data.startswith((b"%PDF", b"\x89PNG", b"\xff\xd8\xff")):
        raise FileError(name, "this is a PDF or a picture, which holds no notes that can be read")
    head = data[:_HEAD]
    if wide := wide_encoding(head):
        head = head.decode(wide, errors="replace").encode()
    text = decode(head.replace(b"\0", b"?"), name).strip()
    if not text:
        raise FileError(name, "the file is empty")
    return _xml_format(text, name) if text.startswith("<") else _text_format(text, name)


def _archive_format(members: list[str], name: str) -> ScoreFormat:
    if "project.json" in members:
        return "project"
    if any(member.endswith(".mscx") for member in members):
        raise FileError(name, _MUSESCORE)
    if "[Content_Types].xml" not in members and any(
        member.lower().endswith((".xml", ".musicxml")) for member in members
    ):
        return "musicxml"
    raise FileError(name, "the archive holds neither a MusicXML score nor a Cesura project")


def _xml_format(text: str, name: str) -> ScoreFormat:
    root = _ROOT.search(_COMMENT.sub("", text))
    if root is None:
        raise FileError(name, _UNKNOWN)
    if root[1] in _ROOTS:
        return _ROOTS[root[1]]
    if root[1] == "museScore":
        raise FileError(name, _MUSESCORE)
    if root[1].lower() == "html":
        raise FileError(name, "this is a web page, not a score; download the raw file instead")
    raise FileError(name, f"this XML begins with <{root[1]}>, so it is neither MusicXML nor MEI")


def _text_format(text: str, name: str) -> ScoreFormat:
    if re.search(r"^ *\*\*[A-Za-z]\S*(\t|[ ,;]+\*\*| *$)", text, re.MULTILINE):
        return "humdrum"
    if re.search(r"^[ \t]*(K:|X: *\d)", text, re.MULTILINE):
        return "abc"
    if text.startswith("version https://git-lfs"):
        raise FileError(name, "this is a Git LFS pointer; fetch the real file with git lfs pull")
    raise FileError(name, _UNKNOWN)
