"""MusicXML: plain or compressed, partwise or timewise."""

from dataclasses import replace

from cesura.files.input_file import InputFile
from cesura.formats.format import Format


def _is_musicxml(file: InputFile) -> bool:
    if not file.archive:
        return file.xml_root in ("score-partwise", "score-timewise", "opus")
    # The zips of office programs and of MuseScore hold XML files too.
    names = [member.lower() for member in file.members]
    foreign = file.is_office_document or any(name.endswith(".mscx") for name in names)
    return not foreign and any(name.endswith((".xml", ".musicxml")) for name in names)


FORMAT = Format(
    "musicxml",
    "MusicXML",
    (".musicxml", ".xml"),
    "music",
    __name__,
    recognises=_is_musicxml,
    reader="read.score:read",
    first_bars="first_bars:first_bars",
    markup="markup:MARKUP",
    writer="export:write",
    holds_relations=True,
)
COMPRESSED = replace(
    FORMAT, name="mxl", title="Compressed MusicXML", extensions=(".mxl",), writer="export:write_mxl"
)
