"""The one way in for music: read the file, identify its format, parse it."""

from pathlib import Path

from cesura.errors import CesuraError, FileError
from cesura.files.input_file import InputFile
from cesura.formats.identify import score_format
from cesura.formats.registry import Format
from cesura.source import Source

_FIRST_BARS = 60


def read_music(data: bytes, name: str, movement: int = 1, **options: object) -> Source:
    """Read a score or a MIDI file, whose format is told from its content."""
    file = InputFile(data, name)
    return parse(file, score_format(file), movement, **options)


def parse(file: InputFile, format: Format, movement: int = 1, **options: object) -> Source:
    """Of the `options`, the format's reader gets those that it takes."""
    if format.kind == "project":
        raise FileError(file.name, "this is a Cesura project, where a score was expected")
    given = {name: value for name, value in options.items() if name in format.reader_options}
    if file.archive:
        given["archive"] = file.archive
    source: Source = format.load(format.reader)(file.data, file.name, movement, **given)
    return source


def read_opening(path: Path, movement: int = 1) -> Source | None:
    """The first bars of a long score, to show while the whole of it is being read.

    `None` if the file is short or cannot be cut. The full reading reports any fault in it.
    """
    if movement != 1:
        return None
    try:
        file = InputFile.read(path)
        format = score_format(file)
        opening = format.first_bars and format.load(format.first_bars)(file, _FIRST_BARS)
        return parse(InputFile(opening, file.name), format) if opening else None
    except CesuraError:
        return None
