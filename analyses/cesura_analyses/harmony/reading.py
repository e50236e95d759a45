"""What a segment of a harmonic analysis says."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from cesura import ParseError
from cesura.tonal import ChordLabel, HarmonyLabel, Key, Numeral, Roman

# How far in fifths a chord's root may lie from the tonic before it is taken for a respelling.
_FLATTEST_ROOT, _SHARPEST_ROOT, _SHARPEST_LEADING_TONE = -7, 6, 11
NO_FUNCTION = "-"
"""The function that ends the line of the one before it."""
_FLAGS = ("pedal_end", "subordinate", "prolonged")
_TEXTS = (
    *("pivot", "figures", "changes", "written", "pedal"),
    *("alternative", "function", "text", "non_chord_tones"),
)


@dataclass(frozen=True)
class Reading:
    """A Harte label, a key and a RomanText figure. Key and figure are empty where unknown.

    `fixed` names what the analyst has set: `chord`, `key`, `end`. The fields after it are the
    other parts of a `HarmonyLabel`, under the names of their columns, and the kinds that the
    analyst gave to non-chord tones, as in `n12=P n14=S`.

    >>> reading = Reading.of(ChordLabel.parse("D7/F#"), Key.parse("C"))
    >>> reading.chord, reading.roman, reading.label.symbol
    ('D:7/3', 'V65/V', 'D7/F#')
    """

    chord: str
    key: str = ""
    roman: str = ""
    confidence: float = 1.0
    fixed: tuple[str, ...] = ()
    pivot: str = ""
    figures: str = ""
    changes: str = ""
    written: str = ""
    pedal: str = ""
    pedal_end: bool = False
    subordinate: bool = False
    prolonged: bool = False
    alternative: str = ""
    function: str = ""
    text: str = ""
    non_chord_tones: str = ""

    @classmethod
    def of(
        cls,
        chord: ChordLabel,
        key: Key | None,
        following: ChordLabel | None = None,
        confidence: float = 1.0,
    ) -> Reading:
        """The reading with the numeral that the chord has in `key`."""
        if key is None:
            return cls(str(chord), confidence=confidence)
        return cls(*_names(chord, key, following), confidence)

    @classmethod
    def from_row(cls, row: Mapping[str, Any]) -> Reading:
        """Fill in what a table leaves out. A figure is kept as written, even one we cannot read."""
        row = _with_parts_of_label(row)
        chord, tonality, figure, label = (
            _cell(row, name) for name in ("chord", "key", "roman", "label")
        )
        key, named = Key.parse(tonality) if tonality else None, ChordLabel.parse(chord or "X")
        if not chord and key and figure:
            with suppress(ParseError):
                named = Roman.parse(figure).chord(key)
        parts: dict[str, Any] = {name: _cell(row, name) for name in _TEXTS}
        parts |= {name: _cell(row, name).lower() in ("true", "yes", "1") for name in _FLAGS}
        if not (chord or figure or parts["text"]):
            with suppress(ParseError):
                named = ChordLabel.parse(label)
        reading = cls.of(named, key)
        with suppress(TypeError, ValueError):
            if 0 <= (confidence := float(row.get("confidence", ""))) <= 1:
                reading = replace(reading, confidence=confidence)
        roman = figure or ("" if parts["text"] else reading.roman)
        return replace(reading, roman=roman, fixed=("chord", "key"), **parts)

    def columns(self) -> dict[str, Any]:
        """The reverse of `from_row`. Of the later fields, only those that say something."""
        named = {"chord": self.chord, "key": self.key, "roman": self.roman, "pivot": self.pivot}
        return named | {name: cell for name in _TEXTS + _FLAGS if (cell := getattr(self, name))}

    @property
    def numeral(self) -> Numeral | None:
        """`None` if there is no figure, or one that we cannot read."""
        try:
            return Numeral(Roman.parse(self.roman), self.figures, self.changes, self.written)
        except ParseError:
            return None

    @property
    def typed(self) -> str:
        """The whole label as one would type it, with the key only where it is a pivot."""
        if not any(getattr(self, name) for name in _TEXTS + _FLAGS):
            return self.roman
        try:
            whole = HarmonyLabel.from_columns(self.columns())
        except ParseError:
            return self.roman
        if whole == HarmonyLabel(whole.key, text=self.text):
            return self.text
        if not (whole.numeral or whole.text):
            return ""
        return str(whole if whole.pivot else replace(whole, key=None))

    @property
    def label(self) -> ChordLabel:
        return ChordLabel.parse(self.chord)

    @property
    def tonality(self) -> Key | None:
        return Key.parse(self.key) if self.key else None

    def fixing(self, *names: str) -> Reading:
        return replace(self, fixed=tuple(sorted({*self.fixed, *names})))

    def names_the_same(self, other: Reading) -> bool:
        return (self.chord, self.key, self.roman) == (other.chord, other.key, other.roman)


def _cell(row: Mapping[str, Any], name: str) -> str:
    return str(row.get(name) or "").strip()


def _with_parts_of_label(row: Mapping[str, Any]) -> Mapping[str, Any]:
    """A table that was made by hand may have the whole label in one column."""
    figure, tonality = _cell(row, "roman"), _cell(row, "key")
    if _cell(row, "text") or (not figure and _cell(row, "chord")):
        return row
    try:
        whole = HarmonyLabel.parse(figure or _cell(row, "label"))
    except ParseError:
        return row
    moves = whole.numeral and whole.numeral.figures and not _cell(row, "chord")
    if _is_romantext(figure) and not moves:
        return row
    parts = whole.columns(Key.parse(tonality) if tonality else None)
    if "chord" not in parts:
        return row
    given = {name: cell for name, cell in row.items() if cell not in (None, "")}
    return parts | given | {name: parts.get(name, "") for name in ("key", "roman")}


def _is_romantext(figure: str) -> bool:
    try:
        Roman.parse(figure)
    except ParseError:
        return False
    return True


@lru_cache(maxsize=8192)
def _names(chord: ChordLabel, key: Key, following: ChordLabel | None) -> tuple[str, str, str]:
    roman = Roman.of(_as_heard(chord, key), key, following and _as_heard(following, key))
    return str(chord), str(key), str(roman)


def _as_heard(chord: ChordLabel, key: Key) -> ChordLabel:
    """A chord that is respelled for easy reading, as E for Fb in Ab, keeps its plain numeral."""
    if chord.root is None:
        return chord
    sharpest = _SHARPEST_LEADING_TONE if "b5" in chord.degrees else _SHARPEST_ROOT
    distance = chord.root - key.tonic
    if distance > sharpest:
        return chord.transposed(-12)
    return chord.transposed(12) if distance < _FLATTEST_ROOT else chord
