"""The words of one bar of RomanText: beats, keys and figures, with the slips that analysts make."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction

from cesura.errors import ParseError
from cesura.formats.labels.common.report import Report
from cesura.formats.labels.romantext.beats import parse_beat
from cesura.tonal import Key, Numeral, Roman

UNREADABLE = "?"

_NOTE = r"[A-Ga-g][#b♯♭-]{0,3}"
_BEAT = re.compile(r"b(\d{1,4}(?:[.,]\d{1,12}){0,3})[.:]?", re.ASCII)
_KEY = re.compile(rf"({_NOTE})(?:;?:|;|)")
_OPTIONAL_KEY = re.compile(rf"\?([()]?)({_NOTE}):?")
_SIGN = re.compile(r":?\|\|?[*:]?|\|\*\|?|\|\|\*|KS-?[0-7]")
_NO_CHORD = ("nc", "n.c.")
_SPACING = (
    (re.compile(r"(?<!\S)b (?=\d)"), "b"),
    (re.compile(r"(?<!\S)(b\d+) ?\. (?=\d)|(?<!\S)(b\d+) \.(?=\d)"), r"\1\2."),
    (re.compile(rf"(?<!\S)({_NOTE}) :(?!\|)"), r"\1:"),
    (re.compile(r"(?<!\S)(b\d+(?:\.\d+)*)(?=[A-Za-z#(])"), r"\1 "),
    (re.compile(rf"(?<!\S)((?:\?[()]?)?{_NOTE}(?:;?:|;(?!:)))(?=\S)"), r"\1 "),
    (re.compile(r"(:?\|\|:?)"), r" \1 "),
    (re.compile(r"(?<=\S) ?/ ?(?=[#b]*[IViv])|(?<=\d) /(?=\d)"), "/"),
    (re.compile(r"(?<=\S) (?=\[(?:no|add|[#b]))"), ""),
    (re.compile(r"(?<=[IViv]) (?=(?:7|6|64|65|43|42|2|6/4|6/5|4/3|4/2)(?: |$))"), ""),
    (re.compile(r"(?<!\S)\((?=\S)"), "( "),
)
_SLIPS = ((re.compile(r"[/,;]$"), ""), (re.compile(r"(\d+)\[maj7\]"), r"M\1"))


@dataclass(frozen=True)
class Atom:
    """A figure, with the key that is named just before it, or a key or a `remark` alone."""

    beat: Fraction
    figure: str
    key: Key | None = None
    is_subordinate: bool = False
    remark: str = ""

    @property
    def is_readable(self) -> bool:
        return self.figure != UNREADABLE


def read_atoms(text: str, line: int, report: Report) -> tuple[Atom, ...]:
    """A figure that cannot be read becomes `UNREADABLE`; one that cannot be placed is left out."""
    atoms: list[Atom] = []
    beat, key, is_placed, in_parentheses = Fraction(1), None, True, False
    for word in _words(text):
        if word in "()":
            in_parentheses = word == "("
        elif match := _BEAT.fullmatch(word):
            is_placed = parse_beat(match[1]) >= beat
            beat = max(beat, parse_beat(match[1]))
        elif re.match(r"b[.,\d]", word):
            is_placed = False
        elif match := _OPTIONAL_KEY.fullmatch(word):
            atoms += [Atom(beat, "", remark=f"Perhaps in {match[2]}")] * (match[1] != ")")
        elif match := _KEY.fullmatch(word):
            key = Key.parse(match[1])
        elif not is_placed and not _SIGN.fullmatch(word):
            report.left_out("since its beat is unreadable or goes back in the bar", word, line)
        elif _repeats_in_optional_key(atoms, beat) and not key and not _SIGN.fullmatch(word):
            optional = atoms.pop()
            atoms.insert(-1, replace(optional, remark=f"{optional.remark}: {word}"))
        elif not _SIGN.fullmatch(word):
            atoms.append(Atom(beat, _figure(word, line, report), key, in_parentheses))
            key = None
    return (*atoms, Atom(beat, "", key)) if key else tuple(atoms)


def _repeats_in_optional_key(atoms: list[Atom], beat: Fraction) -> bool:
    """`V ?(G: I` is one chord, which may also be heard in G."""
    return len(atoms) > 1 and bool(atoms[-1].remark and atoms[-2].figure) and atoms[-2].beat == beat


def _words(text: str) -> list[str]:
    for pattern, mended in _SPACING:
        text = pattern.sub(mended, text)
    words = []
    for word in text.split():
        closes = len(word) > 1 and word.endswith(")") and word.count(")") > word.count("(")
        words += [word[:-1], ")"] if closes else [word]
    return words


def _figure(word: str, line: int, report: Report) -> str:
    if word.casefold() in _NO_CHORD:
        return "NC"
    for figure in (word, *(pattern.sub(mended, word) for pattern, mended in _SLIPS)):
        for kind in (Roman, Numeral):
            with suppress(ParseError):
                kind.parse(figure)
                if figure != word:
                    report.about("Taken for slips", f"{word} for {figure}", line)
                return figure
    report.left_out("being no Roman numeral such as V7 or viio7/V", word, line)
    return UNREADABLE
