"""All that an analyst writes under one chord, as text and as the columns of a table."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from cesura.errors import ParseError
from cesura.tonal.key import Key
from cesura.tonal.numeral import Numeral, plain_dashes
from cesura.tonal.roman import Roman
from cesura.tonal.spelling import plain_signs

_KEY = r"[A-Ga-g][#b-]*"
_DEGREE = r"[#b]*[IViv]{1,3}"
_QUOTED = re.compile(r'["“](.+)["”]')
_KEYED = re.compile(rf"({_KEY}):\s*(.*)", re.DOTALL)
_FUNCTION = re.compile(r"(.*?)(?:\{([^{}]+)\}|(?<=\S)\s+(T|PD|D|S)|^(T|PD))", re.DOTALL)
_ALTERNATIVE = re.compile(r"\s+or\s+|\s*\|\s*")
_PIVOT = re.compile(rf"(.*?[^\s=:])(?:\s*=\s*|\s+)({_KEY}:.*)")
_PEDAL_WORD = re.compile(r"(.+?)\s*\bped(?:al|\.)?", re.IGNORECASE)
_PEDAL_BRACKET = re.compile(rf"({_DEGREE}(?:/{_DEGREE})*)\[\s*((?:[#b(]*[A-Ziv].*)?)")
_LONGEST = 200


@dataclass(frozen=True)
class HarmonyLabel:
    """A whole label. `str` gives text that `parse` reads back; every part may be missing.

    `pivot` is the chord in the key that is left, and `alternative` another reading. `pedal` is
    the note that is held under the chord, as a numeral. A `subordinate` chord stands in
    parentheses, and a `prolonged` one has a line. `text` is a label of the analyst's own.

    >>> label = HarmonyLabel.parse("C: vi = G: ii7(4) {PD}")
    >>> str(label.pivot), str(label.key), str(label.numeral), label.function
    ('C: vi', 'G', 'ii7(4)', 'PD')
    >>> HarmonyLabel.parse("(IV64)").columns(Key.parse("C"))
    {'chord': 'F:maj/5', 'key': 'C', 'roman': 'IV64', 'subordinate': True}
    """

    key: Key | None = None
    numeral: Numeral | None = None
    pivot: HarmonyLabel | None = None
    alternative: HarmonyLabel | None = None
    pedal: str = ""
    pedal_end: bool = False
    subordinate: bool = False
    prolonged: bool = False
    function: str = ""
    text: str = ""

    @staticmethod
    def parse(text: str) -> HarmonyLabel:
        """Raises `ParseError`."""
        if not text.strip() or len(text) > _LONGEST:
            raise ParseError(f"A label has from 1 to {_LONGEST} characters", text, 0)
        rest, function = text.strip(), ""
        if match := _FUNCTION.fullmatch(rest):
            rest, function = match[1].strip(), (match[2] or match[3] or match[4]).strip()
        first, *others = [rest] if _QUOTED.search(rest) else _ALTERNATIVE.split(rest, maxsplit=1)
        alternative = _reading(others[0], complete=True) if others else None
        label = _reading(first, complete=bool(others))
        return replace(label, alternative=alternative, function=function)

    @classmethod
    def from_columns(cls, row: Mapping[str, Any]) -> HarmonyLabel:
        """The label of a row of a harmony. Raises `ParseError`."""

        def cell(name: str) -> str:
            return str(row.get(name) or "").strip()

        def flag(name: str) -> bool:
            return cell(name).lower() in ("true", "yes", "1")

        numeral = None
        if cell("roman"):
            roman = Roman.parse(cell("roman"))
            numeral = Numeral(roman, cell("figures"), cell("changes"), cell("written"))
        return cls(
            Key.parse(cell("key")) if cell("key") else None,
            numeral,
            cls.parse(cell("pivot")) if cell("pivot") else None,
            cls.parse(cell("alternative")) if cell("alternative") else None,
            cell("pedal"),
            flag("pedal_end"),
            flag("subordinate"),
            flag("prolonged"),
            cell("function"),
            cell("text"),
        )

    def columns(self, key: Key | None = None) -> dict[str, Any]:
        """The columns that are not empty. `key` is the one in force before the label."""
        own, numeral, pivot = self.key or key, self.numeral, self.pivot
        chord = numeral.roman.chord(own) if numeral and own else "X" if self.text else ""
        cells = {
            "chord": chord,
            "key": own,
            "roman": numeral and numeral.roman,
            "pivot": pivot and replace(pivot, key=pivot.key or key),
            "figures": numeral and numeral.figures,
            "changes": numeral and numeral.changes,
            "written": numeral and numeral.written,
            "pedal": self.pedal,
            "pedal_end": self.pedal_end,
            "subordinate": self.subordinate,
            "prolonged": self.prolonged,
            "alternative": self.alternative,
            "function": self.function,
            "text": self.text,
        }
        return {name: cell is True or str(cell) for name, cell in cells.items() if cell}

    def __str__(self) -> str:
        text = f'"{self.text}"' if self.text else str(self.numeral or "")
        if self.subordinate:
            text = f"({text})"
        if self.pedal and self.numeral and self.pedal == _degree(self.numeral.roman):
            text += " ped."
        elif self.pedal:
            text = f"{self.pedal}[{text}"
        text += "]" * self.pedal_end + " -" * self.prolonged
        parts = (
            self.pivot and f"{self.pivot} =",
            self.key and f"{self.key}:",
            text,
            self.alternative and f"or {self.alternative}",
            self.function and f"{{{self.function}}}",
        )
        return " ".join(part for part in parts if part)


def _reading(text: str, *, complete: bool) -> HarmonyLabel:
    """A chord in one key, or in two."""
    match = None if _QUOTED.search(text) else _PIVOT.fullmatch(plain_signs(text))
    label = _keyed(match[2] if match else text)
    if match:
        left = _keyed(match[1])
        if not left.numeral or left != HarmonyLabel(left.key, left.numeral):
            raise ParseError("A pivot is two numerals, as in C: vi = G: ii", text, 0)
        label = replace(label, pivot=left)
    if (complete or match) and not label.numeral:
        raise ParseError(f"A numeral is missing in {text!r}", text, len(text))
    return label


def _keyed(text: str) -> HarmonyLabel:
    plain = text.strip() if _QUOTED.search(text) else plain_dashes(plain_signs(text))
    match = _KEYED.fullmatch(plain)
    rest = match[2] if match else plain
    label = HarmonyLabel(Key.parse(match[1]) if match else None)
    if rest.endswith("-"):
        rest, label = rest.rstrip("- "), replace(label, prolonged=True)
    bracket = _PEDAL_BRACKET.fullmatch(rest)
    if bracket:
        Roman.parse(bracket[1])
        rest, label = bracket[2] or bracket[1], replace(label, pedal=bracket[1])
    if rest.endswith("]") and rest.count("]") > rest.count("["):
        rest, label = rest[:-1].strip(), replace(label, pedal_end=True)
    if word := _PEDAL_WORD.fullmatch(rest):
        rest = word[1]
    if rest.startswith("(") and rest.endswith(")") and rest[1:-1].strip():
        rest, label = rest[1:-1].strip(), replace(label, subordinate=True)
    if quoted := _QUOTED.fullmatch(rest):
        return replace(label, text=quoted[1])
    if not rest:
        return label
    numeral = Numeral.parse(rest)
    pedal = label.pedal or (_degree(numeral.roman) if word else "")
    return replace(label, numeral=numeral, pedal=pedal)


def _degree(roman: Roman) -> str:
    """The pedal that `ped.` after this numeral means: its root, or the bass of a `Cad64`."""
    numeral = {"Cad": "V", "N": "bII"}.get(roman.numeral, roman.accidental + roman.numeral)
    return numeral + (f"/{roman.target}" if roman.target else "")
