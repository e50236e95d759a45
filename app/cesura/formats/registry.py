"""Every format that Cesura reads or writes. To add one, give it a folder and list it here."""

from __future__ import annotations

from os import PathLike

from cesura.errors import FileError
from cesura.formats.format import Format
from cesura.formats.labels import dcml, dezrann, jams, lab, romantext, tables
from cesura.formats.scores import abc, humdrum, mei, midi, musescore, musicxml, wav

__all__ = ["BY_NAME", "FORMATS", "OPENABLE", "WRITABLE", "Format", "format_for"]

# A file is of the first format that recognises it. The document writes the first four itself.
FORMATS = (
    Format(
        "project",
        "Cesura project",
        (".cesura",),
        "project",
        recognises=lambda file: "project.json" in file.members,
    ),
    Format("pdf", "PDF", (".pdf",), "picture"),
    Format("svg", "SVG", (".svg",), "picture"),
    Format("png", "PNG", (".png",), "picture"),
    musicxml.FORMAT,
    musicxml.COMPRESSED,
    musescore.COMPRESSED,
    musescore.FORMAT,
    mei.FORMAT,
    midi.FORMAT,
    humdrum.FORMAT,
    abc.FORMAT,
    wav.FORMAT,
    romantext.FORMAT,
    dcml.FORMAT,
    dezrann.FORMAT,
    jams.FORMAT,
    lab.FORMAT,
    tables.TSV,
    tables.CSV,
    tables.JSON,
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
