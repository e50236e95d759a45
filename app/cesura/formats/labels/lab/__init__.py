"""`.lab` files and Audacity's labels: start and end in seconds, then a label."""

import re

from cesura.formats.format import Format

# Readers of the format need three fields on every line.
NO_LABEL = "-"
_NUMBERS = re.compile(r'\s*"?(\d+([.,]\d+)?"?\s*[\s;,]\s*"?\d|\d+[.,]\d+\b)')

FORMAT = Format(
    "lab",
    "Timed labels",
    (".lab", ".labels.txt"),
    "annotations",
    __name__,
    recognises_line=lambda line: bool(_NUMBERS.match(line)),
    label_reader="reader:read",
    writer="writer:write",
)
