"""The beginning of a long Humdrum file."""

import re
from itertools import islice

from cesura.files.input_file import InputFile

# Smaller files are read whole in about the time that their opening would take.
_WORTH_IT = 50_000
_KERN_BAR = re.compile(rb"^=.*", re.MULTILINE)


def first_bars(file: InputFile, count: int) -> bytes:
    data = file.data
    barline = next(islice(_KERN_BAR.finditer(data), count, None), None)
    if len(data) < _WORTH_IT or not barline or barline.end() >= len(data) / 2:
        return b""
    ends = b"\t".join(b"*-" for _ in barline[0].split(b"\t"))
    return b"%b\n%b\n" % (data[: barline.end()], ends)
