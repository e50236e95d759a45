"""RomanText (Tymoczko, Gotham, Cuthbert and Ariza, ISMIR 2019)."""

import re

from cesura.formats.format import Format

_BAR_OR_METER = re.compile(r"\s*(m ?\d+[a-z]?:?\s+[^\s\d]|time signature ?:)", re.IGNORECASE)

FORMAT = Format(
    "romantext",
    "RomanText",
    (".rntxt", ".txt"),
    "annotations",
    __name__,
    recognises_line=lambda line: bool(_BAR_OR_METER.match(line)),
    label_reader="reader:read",
    writer="writer:write",
)
