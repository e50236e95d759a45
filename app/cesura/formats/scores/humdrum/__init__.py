"""Humdrum: `**kern` notes and `**harm` labels."""

import re

from cesura.formats.format import Format

_SPINES = re.compile(r"^ *\*\*[A-Za-z]\S*(\t|[ ,;]+\*\*| *$)", re.MULTILINE)
_LABEL_SPINES = re.compile(
    r"^\*\*(kern|harm|chords|recip)\b|\t\*\*(kern|harm|chords)\b", re.MULTILINE
)

FORMAT = Format(
    "humdrum",
    "Humdrum",
    (".krn",),
    "music",
    __name__,
    recognises=lambda file: not file.is_xml and bool(_SPINES.search(file.head)),
    reader="reader:read",
    first_bars="first_bars:first_bars",
    recognises_labels=lambda file: bool(_LABEL_SPINES.search(file.text)),
    label_reader="labels:read",
    embedded_labels="labels:embedded",
)
