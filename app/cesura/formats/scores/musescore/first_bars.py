"""The beginning of a long MuseScore file."""

from cesura.files.input_file import InputFile
from cesura.formats.scores.common.first_measures import first_measures
from cesura.formats.scores.musescore.container import main_member

# Smaller files are read whole in about the time that their opening would take.
_WORTH_IT = 1_500_000


def first_bars(file: InputFile, count: int) -> bytes:
    data = file.archive.read(main_member(file.archive, file.name)) if file.archive else file.data
    return first_measures(data, count, b"Measure", b"Staff") if len(data) >= _WORTH_IT else b""
