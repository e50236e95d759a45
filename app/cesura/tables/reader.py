"""Finding the separator and the header of a table, however it was saved."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from itertools import islice
from os import PathLike, fspath
from pathlib import Path

from cesura.errors import FileError
from cesura.files.disk import read_file
from cesura.files.text import decode
from cesura.tables.cells import parse_number, quoted, restore
from cesura.tables.rows import Row, Table

_SEPARATORS = "\t;,| "
_LINES_ABOVE_HEADER = 50
_UNIT = re.compile(r"\s*[(\[][^()\[\]]*[)\]]$")
_DECIMAL_COMMA = re.compile(r"-?\d+(,\d+)?(\s+-?\d+(,\d+)?(\s.*)?)?")

_Record = tuple[int, list[str]]


def read_table(
    path: str | PathLike[str],
    required: Sequence[str],
    *,
    aliases: Mapping[str, str] | None = None,
    headerless: Sequence[str] = (),
    data: bytes | None = None,
) -> Table:
    """Read the file at `path`, or `data` under that name.

    The header is the first line that names every `required` column, itself or by one of its
    `aliases`. If there is none, `headerless` names the columns of lines that start with a number.

    >>> saved = "Markers\\r\\n\\r\\nTime (s);Meter\\r\\n1,5;3/4\\r\\n".encode("utf-16")
    >>> (row,) = read_table("markers.csv", ["time"], data=saved)
    >>> row.line, row.number("time"), row["meter"]
    (4, Fraction(3, 2), '3/4')
    """
    name = fspath(path)
    if data is None:
        data = read_file(Path(name))
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise FileError(name, "this is a workbook or an archive; save the table as CSV")
    text = decode(data, name)
    if not text.strip():
        raise FileError(name, "the file is empty")
    known = aliases or {}

    def naming(cells: Sequence[str]) -> list[str]:
        names = [*map(column_name, cells)]
        return [n if known.get(n, n) in names else known.get(n, n) for n in names]

    table = table_with_header(name, text, required, naming)
    if table is None and headerless:
        table = _without_header(name, text, headerless)
    if table is None:
        raise FileError(name, f"no header line names the column {' and '.join(required)}")
    return table


def column_name(cell: str) -> str:
    """`Start Time (s)` is `start_time`."""
    return "_".join(_UNIT.sub("", cell.lstrip("#\ufeff ")).casefold().split())


def column_names(line: str) -> set[str]:
    return {*map(column_name, header_cells(line))}


def header_cells(line: str) -> list[str]:
    """The headings that a line would give if it were a header, whatever its separator."""
    cells = re.split(r"[\t;,|]", line[:2000])
    if len(cells) == 1 and line.lower().split()[:2] == ["start", "end"]:
        cells = line.split()
    return [cell.strip('" \r') for cell in cells]


def table_with_header(
    path: str,
    text: str,
    required: Sequence[str],
    naming: Callable[[Sequence[str]], list[str]],
    as_typed: Collection[str] = (),
) -> Table | None:
    """`naming` gives the names of the columns from the cells of a header.

    In the columns `as_typed`, a cell in quotation marks keeps its outer spaces.
    """
    top = "\n".join(text.split("\n", _LINES_ABOVE_HEADER)[:_LINES_ABOVE_HEADER])
    found = []
    for separator in _SEPARATORS:
        for line, cells in _peek(top, separator):
            names = naming(cells)
            if set(required) <= set(names):
                found.append((line, separator, names))
                break
    # Any sentence splits at spaces, so a title could pass for a header that way.
    found = [header for header in found if header[1] != " "] or found
    if not found:
        return None
    line, separator, names = max(found, key=lambda header: len(header[2]))
    for name in set(names) - {""}:
        if names.count(name) > 1:
            raise FileError(path, f"two columns are named {name}", line)
    header: list[str] = []
    rows, unnamed = [], set()
    spaced = {index for index, name in enumerate(names) if name in as_typed}
    for number, cells in _records(path, text, separator, spaced):
        if number == line:
            header = cells
        elif number > line and cells != header and not _is_remark(cells):
            if any(cells[len(names) :]):
                hint = "; put decimal commas in quotes" if separator == "," else ""
                cause = f"there are {len(cells)} cells under {len(names)} column names{hint}"
                raise FileError(path, cause, number)
            rows.append(_row(path, number, names, cells))
            unnamed |= {index + 1 for index, cell in enumerate(cells) if cell and not names[index]}
    notices = tuple(f"Column {n} has no heading, and was left out." for n in sorted(unnamed))
    headings = {name: cell for name, cell in zip(names, header, strict=False) if name}
    return Table(tuple(headings), tuple(rows), True, notices, tuple(headings.values()))


def _without_header(path: str, text: str, names: Sequence[str]) -> Table | None:
    lines = [line.strip() for line in text.split("\n") if re.match(r'\s*"?[-.]?\d', line)]
    if not lines:
        return None
    notices: tuple[str, ...] = ()
    separator = " "
    if all(_DECIMAL_COMMA.fullmatch(line) for line in lines) and "\t" not in text:
        if any("," in line for line in lines):
            notices = (f"The commas in {Path(path).name} were read as decimal commas.",)
    else:
        for separator in _SEPARATORS:
            starts = [cells for _, cells in _peek("\n".join(lines), separator)]
            if any(len(cells) > 1 and parse_number(cells[0]) is not None for cells in starts):
                break
    rows: list[Row] = []
    for number, cells in _records(path, text, separator):
        # Audacity puts the frequencies of a label on a line that starts with a backslash.
        if cells[0].startswith(("#", "\\")) or (not rows and parse_number(cells[0]) is None):
            continue
        if separator == " " and len(cells) > len(names):
            cells = [*cells[: len(names) - 1], " ".join(cells[len(names) - 1 :])]
        rows.append(_row(path, number, names, cells))
        if any(cells[len(names) :]):
            read = "column was" if len(names) == 1 else f"{len(names)} columns were"
            more = f"Of {Path(path).name}, only the first {read} read."
            notices += (more,) * (more not in notices)
    return Table(tuple(names), tuple(rows), False, notices) if rows else None


def _records(
    path: str, text: str, separator: str, spaced: Collection[int] = ()
) -> Iterator[_Record]:
    """The lines that hold something, each with the number of the line on which it starts."""
    stream = io.StringIO(text)
    reader = csv.reader(stream, delimiter=separator, skipinitialspace=True)
    line, start = 1, 0
    try:
        for cells in reader:
            if reader.line_num > line and _is_unclosed(text, cells, stream):
                raise FileError(path, "a quotation mark is never closed", line)
            plain = [cell.strip() for cell in cells]
            if any(plain):
                for index in spaced if plain != cells else ():
                    if index < len(cells) and quoted(cells[index]) in text[start : stream.tell()]:
                        plain[index] = cells[index]
                yield line, plain
            line, start = reader.line_num + 1, stream.tell()
    except csv.Error as error:
        raise FileError(path, f"this is not a table ({error})", line) from error


def _is_unclosed(text: str, cells: list[str], stream: io.StringIO) -> bool:
    return stream.tell() == len(text) and "\n" in cells[-1] and not text.rstrip().endswith('"')


def _peek(text: str, separator: str) -> Iterator[_Record]:
    try:
        yield from islice(_records("", text, separator), _LINES_ABOVE_HEADER)
    except FileError:
        return


def _is_remark(cells: list[str]) -> bool:
    return cells[0].startswith("#") and not any(cells[1:])


def _row(path: str, line: int, names: Sequence[str], cells: list[str]) -> Row:
    pairs = zip(names, cells, strict=False)
    return Row(path, line, {name: restore(cell) for name, cell in pairs if name})
