"""Rows as tab-separated text, CSV or JSON."""

from __future__ import annotations

import io
import json
import math
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Literal, TextIO

from cesura.tables.cells import cell_text, defuse, quoted

TableFormat = Literal["tsv", "csv", "json"]


def write_table(
    rows: Iterable[Mapping[str, object]],
    stream: TextIO,
    format: TableFormat = "tsv",
    columns: Sequence[str] = (),
    *,
    verbatim: Collection[str] = (),
) -> None:
    """Write a header and `rows`. `columns` come first, even with no rows; others follow as met.

    Text that a spreadsheet would run gets an apostrophe, except in the `verbatim` columns.
    """
    rows = list(rows)
    names = list(dict.fromkeys([*columns, *(name for row in rows for name in row)]))
    if format == "json":
        objects = (json.dumps(_plain(row), ensure_ascii=False) for row in rows)
        stream.write("[" + ",".join(f"\n  {text}" for text in objects) + "\n]\n")
        return
    separator = "\t" if format == "tsv" else ","
    # Outer spaces are quoted too, since readers take bare ones for padding.
    needs_quotes = re.compile(rf'["\r\n{separator}]|^\s|\s$').search

    def write_line(cells: Iterable[str]) -> None:
        line = separator.join([quoted(cell) if needs_quotes(cell) else cell for cell in cells])
        stream.write((line or '""' * len(names)) + "\n")

    write_line(map(_cell, names))
    writers = [(name, cell_text if name in verbatim else _cell) for name in names]
    for row in rows:
        write_line([text(row.get(name)) for name, text in writers])


def format_table(
    rows: Iterable[Mapping[str, object]],
    format: TableFormat = "tsv",
    columns: Sequence[str] = (),
    *,
    verbatim: Collection[str] = (),
) -> str:
    """The text that `write_table` writes.

    >>> from fractions import Fraction
    >>> print(format_table([{"start": Fraction(7, 2), "label": "=A"}], "csv"), end="")
    start,label
    7/2,'=A
    """
    stream = io.StringIO()
    write_table(rows, stream, format, columns, verbatim=verbatim)
    return stream.getvalue()


def _cell(value: object) -> str:
    return defuse(cell_text(value).replace("\r\n", "\n").replace("\r", "\n"))


def _plain(value: object) -> object:
    """JSON has no fractions, so a time in a score is always a string such as `"7/2"`."""
    if isinstance(value, float):
        return round(value, 6) if math.isfinite(value) else None
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, Mapping):
        return {str(name): _plain(item) for name, item in value.items()}
    if isinstance(value, tuple | list):
        return [_plain(item) for item in value]
    return cell_text(value)
