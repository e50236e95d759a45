"""Reading ABC 2.1. A tune is parsed here and written as MEI, which is then read and engraved.

Verovio can import ABC too, but it loses accidentals within the bar, the lengths of chords,
changes of key and endings, and puts voices one after the other.
"""

import re

from cesura.formats.format import Format

_FIELD = re.compile(r"^[ \t]*(K:|X: *\d)", re.MULTILINE)

FORMAT = Format(
    "abc",
    "ABC",
    (".abc",),
    "music",
    __name__,
    recognises=lambda file: not file.is_xml and bool(_FIELD.search(file.head)),
    reader="reader:read",
)
