"""From the bytes of an ABC file to a `Source`."""

import re

from cesura.errors import FileError
from cesura.files import limits, xml
from cesura.files.text import decode
from cesura.formats.scores.abc import fields
from cesura.formats.scores.abc.parser import Parser
from cesura.formats.scores.abc.to_mei import to_mei
from cesura.formats.scores.common.read import movements
from cesura.formats.scores.common.read.values import NotationError
from cesura.formats.scores.mei.read.score import read_converted
from cesura.source import Source

_Lines = list[tuple[int, str]]
_FOR_ALL_TUNES = ("M:", "L:", "C:", "U:", "m:", "%%propagate", "I:propagate")
_STRINGS = re.compile(r'"[^"]*"|![^! ]*!|\[\w:[^\[\]]*\]|%.*')
_NOTE = re.compile("[A-Ga-gz]")
_WORD = re.compile(r"[i-rtw]{2}|[h-w][a-g]?[h-w][a-g]?[i-t]")


def read(data: bytes, name: str, movement: int = 1) -> Source:
    """Read one tune of the file. Raises `FileError`, with the line, where it cannot be read."""
    text = decode(data, name)
    limits.check_count(text.count("\n"), limits.MAX_LINES, "lines", name)
    header, tunes = _tunes(text)
    movements.check_movement(movement, len(tunes), name, "tune")
    limits.check_length(sum(len(line) for _, line in header + tunes[movement - 1]), "tune", name)
    _check_size(tunes[movement - 1], name)
    parser = Parser()
    try:
        tune = parser.parse(header + tunes[movement - 1])
        encoding = xml.serialize(to_mei(tune))
    except NotationError as error:
        raise FileError(name, error.cause, error.line) from error
    titles = [next((fields.text(t[2:]) for _, t in each if t[:2] == "T:"), "") for each in tunes]
    source = read_converted(encoding, name)
    return movements.chosen(source, data, titles, movement, "tune", parser.notices)


def _check_size(tune: _Lines, name: str) -> None:
    """A rough count, which saves parsing a tune that is sure to be refused."""
    music = "".join(_STRINGS.sub("", line) for _, line in tune if not fields.FIELD.match(line))
    limits.check_count(
        sum(map(music.count, "ABCDEFGabcdefgz")), limits.MAX_NOTES, "notes and rests", name
    )
    if not any("V:" in line for _, line in tune):
        bars = sum(1 for bar in music.split("|") if _NOTE.search(bar))
        limits.check_count(bars, limits.MAX_BARS, "bars", name)


def _tunes(text: str) -> tuple[_Lines, list[_Lines]]:
    """The fields that stand before the first tune and hold for all, and the lines of each."""
    groups: list[_Lines] = [[]]
    ended = False
    for number, line in enumerate(text.split("\n"), 1):
        line = line.strip()
        if line.startswith("X:"):
            groups.append([])
            ended = False
        elif not line:
            ended = True
        # A blank line ends a tune, but mail and web pages also put them in the middle of one.
        elif not ended or line[0] == "%" or fields.FIELD.match(line) or _looks_like_music(line):
            groups[-1].append((number, line))
            ended = ended and not _looks_like_music(line)
    if len(groups) == 1:
        return [], groups
    return [(n, line) for n, line in groups[0] if line.startswith(_FOR_ALL_TUNES)], groups[1:]


def _looks_like_music(line: str) -> bool:
    return "|" in line and not _WORD.search(_STRINGS.sub("", line))
