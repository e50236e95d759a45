"""A table that has been read. Each row knows its line, so that errors can name it."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction

from cesura.errors import FileError
from cesura.tables.cells import parse_number

_DATE = re.compile(r"\d{1,2}[-. ]+[^\W\d]{3,9}\.?|[^\W\d]{3,9}[-. ]+\d\d|\d+([-./])\d+\1\d+.*")
_YES = {"true", "yes", "y", "1", "1.0", "x", "wahr", "vrai", "vero", "verdadero", "waar"}
_NO = {"false", "no", "n", "0", "0.0", "falsch", "faux", "falso", "onwaar"}


@dataclass(frozen=True)
class Row:
    """The cells of one line by column name. A missing cell reads as an empty one."""

    path: str
    line: int | None
    cells: Mapping[str, str]

    def __getitem__(self, column: str) -> str:
        return self.cells.get(column, "")

    def number(self, column: str) -> Fraction | None:
        """The cell as an exact number, or `None` if it is empty."""
        text = self[column]
        value = parse_number(text)
        if text and value is None:
            if _DATE.fullmatch(text):
                raise self.error(
                    f"{column} is {text!r}, which looks like a fraction that a spreadsheet "
                    "turned into a date; open the file with that column set to text"
                )
            raise self.error(f"{column} is {text[:40]!r}, which is not a number")
        return value

    def required_number(self, column: str) -> Fraction:
        """The cell as a number. An empty one raises an error that names the line."""
        value = self.number(column)
        if value is None:
            raise self.error(f"{column} is empty")
        return value

    def flag(self, column: str) -> bool | None:
        """The cell as yes or no, or `None` if it is empty."""
        text = self[column].casefold()
        if text and text not in _YES | _NO:
            raise self.error(f"{column} is {self[column][:40]!r}, not true or false")
        return text in _YES if text else None

    def error(self, cause: str) -> FileError:
        """An error to raise, which names the file and this row's line."""
        return FileError(self.path, cause, self.line)


@dataclass(frozen=True)
class Table:
    """Column names are in lower case, with underscores for spaces; `headings` are as written."""

    columns: tuple[str, ...]
    rows: tuple[Row, ...]
    has_header: bool = True
    notices: tuple[str, ...] = ()
    headings: tuple[str, ...] = ()

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)
