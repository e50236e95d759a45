"""Values to the text of one cell, and back."""

from __future__ import annotations

import re
from enum import Enum
from fractions import Fraction

_PLAIN = str.maketrans("−．，０１２３４５６７８９", "-.,0123456789")
_DECIMAL = r"(?:\d{1,24}(?:[.,]\d{0,24})?|[.,]\d{1,24})(?:[eE][-+]?\d{1,2})?"
_NUMBER = re.compile(
    rf"([-+]?) ?(?:({_DECIMAL})|(?:(\d{{1,24}}) )?(\d{{1,24}}) ?/ ?(\d{{1,24}}))", re.ASCII
)
_CLOCK = re.compile(r"(?:(\d{1,3}):)?(\d{1,4}):([0-5]\d(?:[.,]\d{1,24})?)", re.ASCII)
_GROUPED = re.compile(r"[-+]?\d{1,3}(?:([,.' ])\d{3})(?:\1\d{3})*(?!\1)[.,]\d+", re.ASCII)
# Apostrophes count too, so that a label which already starts with one comes back whole.
_FORMULA = re.compile(r"'*\s*[=+\-@].", re.DOTALL)


def parse_number(text: str) -> Fraction | None:
    """A decimal with a point or a comma, a fraction, or a clock time; `None` for anything else.

    >>> [str(parse_number(text)) for text in ("3,5", "7/2", "3 1/2", "0:03.5", "1.003,5", "x")]
    ['7/2', '7/2', '7/2', '7/2', '2007/2', 'None']
    """
    text = " ".join(text.translate(_PLAIN).split())
    if grouped := _GROUPED.fullmatch(text):
        text = text.replace(grouped[1], "")
    if clock := _CLOCK.fullmatch(text):
        minutes = 60 * int(clock[1] or 0) + int(clock[2])
        return 60 * minutes + Fraction(clock[3].replace(",", "."))
    match = _NUMBER.fullmatch(text)
    if not match or (match[5] and not int(match[5])):
        return None
    if match[2]:
        value = Fraction(match[2].replace(",", "."))
    else:
        value = int(match[3] or 0) + Fraction(int(match[4]), int(match[5]))
    return -value if match[1] == "-" else value


def cell_text(value: object) -> str:
    """Fractions exactly, seconds to the microsecond, and sequences with spaces between."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, Enum):
        return cell_text(value.value)
    if isinstance(value, float):
        return f"{value + 0.0:.6f}".rstrip("0").rstrip(".")
    if isinstance(value, set | frozenset):
        return " ".join(sorted(map(cell_text, value), key=lambda text: (len(text), text)))
    if isinstance(value, tuple | list):
        return " ".join(map(cell_text, value))
    return str(value)


def quoted(text: str) -> str:
    """The cell in quotation marks, with those inside it doubled."""
    return '"{}"'.format(text.replace('"', '""'))


def defuse(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula.

    >>> defuse("=SUM(A1)"), defuse("-3"), restore(defuse("'=1"))
    ("'=SUM(A1)", '-3', "'=1")
    """
    return f"'{text}" if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text


def restore(text: str) -> str:
    """Undo `defuse`."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text
