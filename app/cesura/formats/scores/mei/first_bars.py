"""The beginning of a long MEI file."""

from cesura.files.input_file import InputFile
from cesura.formats.scores.common.first_measures import first_measures

# Smaller files are read whole in about the time that their opening would take.
_WORTH_IT = 1_000_000


def first_bars(file: InputFile, count: int) -> bytes:
    return first_measures(file.data, count) if len(file.data) >= _WORTH_IT else b""
