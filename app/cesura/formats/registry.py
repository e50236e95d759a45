"""Every format that Cesura reads or writes. A format's module is imported when it is needed."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from os import PathLike
from pkgutil import resolve_name
from typing import Any, Literal

from cesura.errors import FileError
from cesura.formats.identify import score_format
from cesura.source import Source


@dataclass(frozen=True)
class Format:
    """`writer` names a function `(source, layers, **options) -> bytes`.

    For `music`, the source is the score that an analysis has made, if one has. `reader` names a
    function `(data, name, movement) -> Source`. The document writes projects and pictures itself.
    """

    name: str
    title: str
    extensions: tuple[str, ...]
    kind: Literal["project", "picture", "music", "annotations"]
    reader: str = ""
    writer: str = ""

    @property
    def write(self) -> Callable[..., bytes]:
        write: Callable[..., bytes] = _function(self.writer)
        return write


def _annotations(name: str, title: str, extensions: tuple[str, ...], writer: str) -> Format:
    return Format(name, title, extensions, "annotations", writer=f"labels.{writer}")


def _score(name: str, title: str, ends: tuple[str, ...], reader: str, writer: str = "") -> Format:
    return Format(name, title, ends, "music", reader and f"scores.{reader}", writer)


_MUSICXML = "musicxml.read.score:read"

FORMATS = (
    Format("project", "Cesura project", (".cesura",), "project"),
    Format("pdf", "PDF", (".pdf",), "picture"),
    Format("svg", "SVG", (".svg",), "picture"),
    Format("png", "PNG", (".png",), "picture"),
    _score("musicxml", "MusicXML", (".musicxml", ".xml"), _MUSICXML, "annotating:write_musicxml"),
    _score("mxl", "Compressed MusicXML", (".mxl",), _MUSICXML, "annotating:write_mxl"),
    _score("mei", "MEI", (".mei",), "mei.read.score:read", "annotating:write_mei"),
    _score("humdrum", "Humdrum", (".krn",), "humdrum.reader:read"),
    _score("abc", "ABC", (".abc",), "abc:read"),
    _score("midi", "MIDI", (".mid", ".midi", ".rmi", ".kar"), "midi:read", "scores.midi:export"),
    _score("wav", "WAV sound", (".wav",), "", "scores.wav:export"),
    _annotations("romantext", "RomanText", (".rntxt", ".txt"), "romantext:write"),
    _annotations("dcml", "DCML table", (".harmonies.tsv",), "dcml.writer:write"),
    _annotations("dezrann", "Dezrann", (".dez",), "dezrann:write"),
    _annotations("jams", "JAMS", (".jams",), "jams:write"),
    _annotations("lab", "Timed labels", (".lab",), "lab:write"),
    _annotations("tsv", "Tab-separated table", (".tsv",), "tables:write_tsv"),
    _annotations("csv", "CSV table", (".csv",), "tables:write_csv"),
    _annotations("json", "JSON table", (".json",), "tables:write_json"),
)

BY_NAME = {format.name: format for format in FORMATS}
OPENABLE = tuple(format for format in FORMATS if format.reader or format.kind == "project")
WRITABLE = tuple(
    format for format in FORMATS if format.writer or format.kind in ("project", "picture")
)


def format_for(path: str | PathLike[str]) -> Format:
    """The format to write, by the longest extension that fits."""
    name = str(path).lower()
    fitting = [(len(e), f) for f in WRITABLE for e in f.extensions if name.endswith(e)]
    if not fitting:
        known = ", ".join(format.extensions[0] for format in WRITABLE)
        raise FileError(path, f"the extension is none that can be written: {known}")
    return max(fitting, key=lambda pair: pair[0])[1]


def read_music(data: bytes, name: str, movement: int = 1, midi_as: str = "auto") -> Source:
    """Read a score or a MIDI file, whose format is told from its content."""
    format = score_format(data, name)
    if format == "project":
        raise FileError(name, "this is a Cesura project, where a score was expected")
    options = {"midi_as": midi_as} if format == "midi" else {}
    source: Source = _function(BY_NAME[format].reader)(data, name, movement, **options)
    return source


def _function(name: str) -> Any:
    return resolve_name(f"cesura.formats.{name}")
