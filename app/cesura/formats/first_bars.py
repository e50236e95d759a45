"""The first bars of a long score, to show while the whole of it is being read."""

import re
from pathlib import Path

from cesura.errors import CesuraError
from cesura.files.disk import read_file
from cesura.files.limits import Archive
from cesura.formats.identify import score_format
from cesura.formats.registry import read_music
from cesura.formats.scores.musicxml.read.container import scores_in
from cesura.source import Source

_BARS = 60
# Smaller files are read whole in about the time that their opening would take.
_WORTH_IT = {"musicxml": 1_500_000, "mei": 1_000_000, "humdrum": 50_000}
_XML_BAR = re.compile(rb"<measure[\s>]")
_KERN_BAR = re.compile(rb"^=.*", re.MULTILINE)


def read_opening(path: Path, movement: int = 1) -> Source | None:
    """`None` if the file is short or cannot be cut. The full reading reports any fault in it."""
    if movement != 1:
        return None
    try:
        data, name = read_file(path), str(path)
        format = score_format(data, name)
        if format == "musicxml" and data.startswith(b"PK"):
            archive = Archive(data, name)
            data = archive.read(scores_in(archive, name)[0])
        if len(data) < _WORTH_IT.get(format, len(data) + 1):
            return None
        opening = _first_lines(data) if format == "humdrum" else _first_measures(data)
        return read_music(opening, name) if len(opening) < len(data) / 2 else None
    except CesuraError:
        return None


def _first_measures(data: bytes) -> bytes:
    """MusicXML has all the bars of one part before the next; MEI is one such stretch."""
    kept = []
    position = 0
    while position < len(data):
        end = data.find(b"</part>", position) + 1 or len(data)
        for count, bar in enumerate(_XML_BAR.finditer(data, position, end)):
            if count == _BARS:
                kept += [data[position : bar.start()], _without_measures(data, bar.start(), end)]
                break
        else:
            kept.append(data[position:end])
        position = end
    return b"".join(kept)


def _without_measures(data: bytes, position: int, end: int) -> bytes:
    """What lies between the bars stays, since it opens and closes sections."""
    between = []
    while bar := _XML_BAR.search(data, position, end):
        between.append(data[position : bar.start()])
        position = data.find(b"</measure>", bar.start(), end) + len(b"</measure>")
        if position < bar.end():
            break
    return b"".join(between) + data[position:end]


def _first_lines(data: bytes) -> bytes:
    for count, barline in enumerate(_KERN_BAR.finditer(data)):
        if count == _BARS:
            ends = b"\t".join(b"*-" for _ in barline[0].split(b"\t"))
            return b"%b\n%b\n" % (data[: barline.end()], ends)
    return data
