"""The lines of a RomanText file, with copied bars written out."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from fractions import Fraction

from cesura.errors import ParseError
from cesura.files import limits
from cesura.formats.labels.common.bar_matching import BarName
from cesura.formats.labels.common.report import Report
from cesura.formats.labels.romantext.beats import parse_beat, parse_meter
from cesura.music import TimeSignature
from cesura.tonal import Key

_NAME = r"(\d{1,6})([a-z]?)"
_RANGE = rf"m{_NAME}(?: *[-–] *m?{_NAME})?"
_COPY = re.compile(rf"{_RANGE} *= *{_RANGE}[ :|]*", re.ASCII)
_BAR = re.compile(rf"[mM]{_NAME}(var\w*)?:?(?: (.*))?", re.ASCII)
_HEADER = re.compile(r"([^\W\d][\w ]{0,40}?) ?:(.*)")
_BEAT = re.compile(r"b(\d{1,3}(?:[.,]\d{1,12}){0,3})", re.ASCII)
_KEY = re.compile(r"(\?\(?)?([A-Ga-g][#b♯♭-]{0,3})[:;](.*)")
_BARLINE = re.compile(r":?\|\|?:?")


@dataclass(frozen=True)
class Atom:
    """A figure, with the key that is named just before it, or a key alone."""

    beat: Fraction
    figure: str
    key: Key | None = None


@dataclass(frozen=True)
class Header:
    name: str
    value: str
    line: int


@dataclass(frozen=True)
class BarLine:
    """One bar, with the `headers` that stand above it."""

    name: BarName
    line: int
    atoms: tuple[Atom, ...]
    meter: tuple[TimeSignature, str] | None
    headers: tuple[Header, ...] = ()
    variants: list[str] = field(default_factory=list)


def parse(text: str, report: Report) -> tuple[list[BarLine], list[Header]]:
    """The bars, and the headers that follow the last of them."""
    parser = _Parser(report)
    for number, line in enumerate(text.split("\n"), 1):
        if line := " ".join(line.split()):
            parser.read(line, number)
    return parser.bars, parser.headers


class _Parser:
    def __init__(self, report: Report) -> None:
        self.report = report
        self.bars: list[BarLine] = []
        self.headers: list[Header] = []
        self.meter: tuple[TimeSignature, str] | None = None
        self.by_number: dict[int, list[BarLine]] = {}
        self.size = 0

    def read(self, text: str, line: int) -> None:
        if copy := _COPY.fullmatch(text):
            self._copy(copy, line)
        elif bar := _BAR.fullmatch(text):
            if bar[3]:
                self._variant(int(bar[1]), text, line)
            else:
                self._add((int(bar[1]), bar[2]), self._atoms(bar[4] or "", line), line)
        elif re.match(r"m\d", text):
            raise self.report.error(f"{text[:40]!r} is not a bar such as m5 V or m5-6 = m1-2", line)
        elif header := _HEADER.fullmatch(text):
            self._header(Header(header[1].lower(), header[2].strip(), line))
        else:
            self.report.left_out("being neither a bar nor a header", text, line)

    def _header(self, header: Header) -> None:
        if header.name.replace(" ", "") != "timesignature":
            self.headers.append(header)
            return
        self.meter = parse_meter(header.value)
        if self.meter is None:
            raise self.report.error(f"{header.value!r} is not a time signature", header.line)

    def _add(self, name: BarName, atoms: tuple[Atom, ...], line: int) -> None:
        self.size += 1 + len(atoms)
        limits.check_count(self.size, limits.MAX_NOTES, "bars and chords", self.report.name)
        self.bars.append(BarLine(name, line, atoms, self.meter, tuple(self.headers)))
        self.by_number.setdefault(name[0], []).append(self.bars[-1])
        self.headers.clear()

    def _variant(self, number: int, text: str, line: int) -> None:
        if self.bars:
            self.by_number.get(number, self.bars)[-1].variants.append(text)
            self.report.about("Other readings, kept as comments", text.split()[0], line)
        else:
            self.report.left_out("being another reading of no bar", text, line)

    def _copy(self, match: re.Match[str], line: int) -> None:
        first, origin = int(match[1]), int(match[5])
        length, copied = int(match[3] or first) - first + 1, int(match[7] or origin) - origin + 1
        if length != copied or length < 1:
            raise self.report.error(f"{match[0]} copies {copied} bars into {length}", line)
        limits.check_count(length, limits.MAX_BARS, "bars", self.report.name)
        if origin >= first or not self.bars or origin < self.bars[0].name[0]:
            raise self.report.error(f"{match[0]} copies bars that do not come before it", line)
        for step in range(length):
            last = step == length - 1
            letter, wanted = (
                (match[4] or match[2], match[8] or match[6]) if last else match.group(2, 6)
            )
            sources = self.by_number.get(origin + step, [])
            lettered = [bar for bar in sources if bar.name[1] == wanted] or sources[-1:]
            atoms = tuple(atom for bar in lettered for atom in bar.atoms)
            if step == 0 and not (atoms and atoms[0].beat == 1):
                atoms = (*self._held_into(origin), *atoms)
            self._add((first + step, letter), atoms, line)

    def _held_into(self, number: int) -> tuple[Atom, ...]:
        """The chord that still sounds when a bar begins."""
        earlier = (bar for bar in reversed(self.bars) if bar.name[0] < number)
        held = next((a for bar in earlier for a in reversed(bar.atoms) if a.figure), None)
        return (Atom(Fraction(1), held.figure),) if held else ()

    def _atoms(self, text: str, line: int) -> tuple[Atom, ...]:
        atoms: list[Atom] = []
        beat, key = Fraction(1), None
        for word in text.split():
            if _BARLINE.fullmatch(word):
                continue
            if match := _BEAT.fullmatch(word):
                if parse_beat(match[1]) < beat:
                    cause = f"{word} goes back in its bar" if atoms else "beats count from b1"
                    raise self.report.error(cause, line)
                beat = parse_beat(match[1])
                continue
            if match := _KEY.fullmatch(word):
                key, word = self._key(match[2], line), match[3]
            if word:
                atoms.append(Atom(beat, word, key))
                key = None
        return (*atoms, Atom(beat, "", key)) if key else tuple(atoms)

    def _key(self, text: str, line: int) -> Key:
        try:
            return Key.parse(text)
        except ParseError as error:
            raise self.report.error(error.cause, line) from error
