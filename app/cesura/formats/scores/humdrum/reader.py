"""Reading Humdrum `**kern`: checked and tidied here, then turned into MEI by Verovio."""

import contextlib
import re
from itertools import groupby

from cesura.errors import CesuraError, FileError
from cesura.files import limits, xml
from cesura.files.text import decode
from cesura.formats.scores.common.read import movements
from cesura.formats.scores.common.read.values import NotationError
from cesura.formats.scores.humdrum.meters import with_visible_signs, without_misleading_signs
from cesura.formats.scores.humdrum.spines import spines_after
from cesura.formats.scores.humdrum.transposing import as_written, state_intervals
from cesura.formats.scores.mei.read.labels import show_symbols_as_written
from cesura.formats.scores.mei.read.score import read_converted
from cesura.source import Source

Lines = list[tuple[int, str]]
"""Lines of text, each with its number in the file."""

_OTHER_SPINE = re.compile(r"(?<![^\t\n])\*\*(?!kern\s)\S+")
_NUMERAL = re.compile(r"[A-Za-z]")
_RHYTHM = re.compile(r"[0-9]+")


def read(data: bytes, name: str, movement: int = 1) -> Source:
    """Read one piece of the file. Raises `FileError`, with the line where its spines go wrong."""
    text = decode(data, name)
    limits.check_count(text.count("\n"), limits.MAX_LINES, "lines", name)
    pieces = _pieces(text, name)
    movements.check_movement(movement, len(pieces), name)
    limits.check_length(sum(len(line) for _, line in pieces[movement - 1]), "piece", name)
    limits.check_count(_count_bars(pieces[movement - 1]), limits.MAX_BARS, "bars", name)
    try:
        lines, intervals = as_written(_checked(pieces[movement - 1], name))
    except NotationError as error:
        raise FileError(name, error.cause) from error
    kern = "\n".join(without_misleading_signs(lines)) + "\n"
    converted, notices = _convert(kern, name)
    if re.search(r"\*Trd(?!0c0)", kern):
        notices.append("The notes under *Tr are taken as written, and read at their former pitch.")
    encoding = _with_stated_tempos(_timeless(with_visible_signs(converted)), kern).encode()
    if intervals:
        root = xml.parse(encoding, name)
        state_intervals(root, intervals)
        if "**mxhm" in kern:
            show_symbols_as_written(root)
        encoding = xml.serialize(root)
    source = read_converted(encoding, name)
    titles = [_title(piece) for piece in pieces]
    return movements.chosen(source, data, titles, movement, notices=notices)


def _convert(text: str, name: str) -> tuple[str, list[str]]:
    """If Verovio fails, the fault may lie in a spine that the notes can do without."""
    from cesura.worker.process import to_mei

    try:
        return to_mei(text, "humdrum"), []
    except CesuraError as error:
        if others := sorted(set(_OTHER_SPINE.findall(text))):
            with contextlib.suppress(CesuraError):
                notice = f"Only the notes could be read, without {', '.join(others)}."
                return to_mei(_OTHER_SPINE.sub("**ignored", text), "humdrum"), [notice]
        raise FileError(name, f"the Humdrum could not be converted: {error}") from error


def _pieces(text: str, name: str) -> list[Lines]:
    """A file may hold several pieces, each from its `**kern` line to its `*-` line."""
    pieces: list[Lines] = []
    header: Lines = []
    closed = True
    for number, line in enumerate(text.split("\n"), 1):
        line = line.strip()
        if not line:
            continue
        if closed and line.startswith("**"):
            pieces.append([*header, (number, line)])
            header, closed = [], False
        elif not closed:
            pieces[-1].append((number, line))
            closed = set(line.split()) == {"*-"}
        elif line.startswith("!!"):
            header.append((number, line))
        elif pieces:
            raise FileError(name, "this line comes after the end (*-) of all the spines", number)
    if pieces:
        pieces[-1] += header
    with_notes = [piece for piece in pieces if any("**kern" in line for _, line in piece)]
    if not with_notes:
        raise FileError(name, "the file has no **kern spine, so there are no notes to read")
    return with_notes


def _count_bars(piece: Lines) -> int:
    kinds = (line[0] == "=" for _, line in piece if line[0] not in "*!")
    return sum(not is_barline for is_barline, _ in groupby(kinds))


def _checked(piece: Lines, name: str) -> list[str]:
    """The lines with one tab between fields. Verovio aborts on a line with too few or too many."""
    spines: list[str] = []
    lines = []
    notes = 0
    for number, line in piece:
        if line.startswith("!!"):
            # A filter would run a Humdrum program on the score, and change what the file says.
            if not line.startswith(("!!!filter", "!!!!")):
                lines.append(line)
            continue
        fields = [field.strip() for field in re.split(r"\t+", line)]
        if len(fields) != len(spines) and "\t" not in line:
            fields = _split_at_spaces(line, len(spines))
        spines = spines or fields
        if len(fields) != len(spines):
            cause = f"there are {len(spines)} spines here, but the line has {len(fields)} fields"
            raise FileError(name, cause, number)
        if len({field[:1] if field[:1] in "*!" else "" for field in fields}) > 1:
            raise FileError(name, "the line mixes notes with interpretations or comments", number)
        if line.startswith("*"):
            spines = spines_after(spines, fields)
            limits.check_count(len(spines), limits.MAX_STAVES, "spines", name)
            # Verovio would shorten these notes to a tremolo sign, and so lose most of them.
            fields = ["*" if field in ("*tremolo", "*Xtremolo") else field for field in fields]
        elif not line.startswith(("!", "=")):
            fields = [_token(*pair, name, number) for pair in zip(spines, fields, strict=True)]
            kern = (field for kind, field in zip(spines, fields, strict=True) if kind == "**kern")
            notes += sum(field.count(" ") + 1 for field in kern if field != ".")
            limits.check_count(notes, limits.MAX_NOTES, "notes and rests", name)
        lines.append("\t".join(fields))
    if spines:
        lines.append("\t".join(["*-"] * len(spines)))
    return lines


def _split_at_spaces(line: str, count: int) -> list[str]:
    """Editors turn tabs into spaces. A single space may also part the notes of a chord."""
    wide = re.split(r" {2,}", line)
    return wide if len(wide) == count else line.split()


def _token(spine: str, token: str, name: str, number: int) -> str:
    if spine == "**kern" and any(len(digits) > 5 for digits in _RHYTHM.findall(token)):
        raise FileError(name, f"{token:.20} has no possible duration", number)
    # Verovio aborts on a label such as `?`, which names no chord.
    return "." if spine == "**harm" and not _NUMERAL.search(token) else token


def _title(piece: Lines) -> str:
    records = dict(line[3:].split(":", 1) for _, line in piece if re.match(r"!!!\w.*:", line))
    found = (text for code in ("OTL", "OMD") for key, text in records.items() if key[:3] == code)
    return next(found, "").strip()


def _with_stated_tempos(converted: str, kern: str) -> str:
    """Verovio guesses a tempo from words such as Allegro, and from the lengths of the notes."""
    stated = [float(number) for number in re.findall(r"\*MM([0-9]+(?:\.[0-9]+)?)", kern)]

    def kept(tempo: re.Match[str]) -> str:
        found = next((each for each in stated if abs(float(tempo[1]) - each) < 1), None)
        # With a decimal point, a stated 400 is told from the one that Verovio makes up.
        return "" if found is None else f' midi.bpm="{found}"'

    return re.sub(r' midi\.bpm="([0-9]+(?:\.[0-9]+)?)"', kept, converted)


def _timeless(converted: str) -> str:
    """Without the moment of conversion, the same file always gives the same encoding."""
    return re.sub(r' isodate="\d{4}-\d\d-\d\dT[^"]*"', "", converted)
