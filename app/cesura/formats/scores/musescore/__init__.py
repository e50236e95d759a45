"""MuseScore's own files, of versions 2 to 4: plain or compressed."""

from dataclasses import replace

from cesura.files.input_file import InputFile
from cesura.formats.format import Format, WriterOption

LABELS = WriterOption(
    "labels",
    "Labels",
    {"auto": "As the file has them", "roman": "Roman numerals", "dcml": "DCML labels"},
    "in a MuseScore file, write Roman numerals or DCML labels; auto takes the kind that it has",
)


def _is_compressed(file: InputFile) -> bool:
    return any(member.lower().endswith(".mscx") for member in file.members)


FORMAT = Format(
    "mscx",
    "Uncompressed MuseScore",
    (".mscx",),
    "music",
    __name__,
    recognises=lambda file: file.xml_root == "museScore",
    reader="read.score:read",
    first_bars="first_bars:first_bars",
    embedded_labels="labels:embedded",
    writer="write.export:write",
    writer_options=(LABELS,),
)
COMPRESSED = replace(
    FORMAT,
    name="mscz",
    title="MuseScore",
    extensions=(".mscz",),
    recognises=_is_compressed,
    writer="write.export:write_mscz",
)
