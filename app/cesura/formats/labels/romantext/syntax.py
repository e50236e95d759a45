"""The lines of a RomanText file, with copied bars written out. What is unreadable is reported."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from fractions import Fraction

from cesura.files import limits
from cesura.formats.labels.common.bar_matching import BarName
from cesura.formats.labels.common.report import Report
from cesura.formats.labels.romantext.atoms import UNREADABLE, Atom, read_atoms
from cesura.formats.labels.romantext.beats import parse_meter
from cesura.formats.labels.romantext.minor_degrees import MinorDegrees
from cesura.music import TimeSignature

_NAME = r"(\d{1,6})([a-z]?)"
_RANGE = rf"[mM] ?{_NAME}(?: *[-–] *m?{_NAME})?"
_COPY = re.compile(rf"{_RANGE} *= *{_RANGE}[ :|]*", re.ASCII)
# A letter after the number is an ending, unless it begins the first chord, key or beat.
_BAR = re.compile(
    r"[mM]\.? ?(\d{1,6})((?:[a-h](?= |$|var|:$|: [A-Ga-g][#b]?:))?) ?(var\w*)?:? ?(.*)"
)
_HEADER = re.compile(r"([^\W\d][\w ]{0,40}?) ?:(.*)")
_WITHOUT_COLON = re.compile(r"(Pedal|Time [Ss]ignature) (?=[^:]*$)")
_WITHOUT_M = re.compile(r"(\d{1,6})[a-h]?(?:-\d+)? ")
_JOINED_HEADER = re.compile(r"(?=(?:Composer|Title|Note|Form|Pedal|Time [Ss]ignature):)")


@dataclass(frozen=True)
class Header:
    name: str
    value: str
    line: int


@dataclass(frozen=True)
class Variant:
    """Another reading of a bar. Those of one `name`, such as `var1`, go on from bar to bar."""

    name: str
    line: int
    atoms: tuple[Atom, ...]


@dataclass(frozen=True)
class BarLine:
    """One bar, with the `headers` that stand above it. `source` is the bar that it is a copy of."""

    name: BarName
    line: int
    atoms: tuple[Atom, ...]
    meter: tuple[TimeSignature, str] | None
    minor_degrees: MinorDegrees
    headers: tuple[Header, ...] = ()
    source: int | None = None
    variants: list[Variant] = field(default_factory=list)


def parse(text: str, report: Report) -> tuple[list[BarLine], list[Header]]:
    """The bars, and the headers that follow the last of them."""
    parser = _Parser(report)
    for number, line in enumerate(text.split("\n"), 1):
        line = " ".join(line.split())
        for part in _JOINED_HEADER.split(line, maxsplit=1) if _BAR.match(line) else [line]:
            if part:
                parser.read(part.strip(), number)
    return parser.bars, parser.headers


class _Parser:
    def __init__(self, report: Report) -> None:
        self.report = report
        self.bars: list[BarLine] = []
        self.headers: list[Header] = []
        self.meter: tuple[TimeSignature, str] | None = None
        self.minor_degrees = MinorDegrees()
        self.by_number: dict[int, list[BarLine]] = {}
        self.size = 0

    def read(self, text: str, line: int) -> None:
        text = self._mended(text, line)
        if copy := _COPY.fullmatch(text):
            self._copy(copy, line)
        elif re.match(r"m\d+[a-z]? ?[-–=] ?m?\d", text):
            self.report.left_out("being no copy such as m5-6 = m1-2", text, line)
        elif bar := _BAR.fullmatch(text):
            atoms = read_atoms(bar[4], line, self.report)
            if bar[3]:
                self._variant((int(bar[1]), bar[2]), Variant(bar[3], line, atoms))
            else:
                self._add((int(bar[1]), bar[2]), atoms, line)
        elif header := _HEADER.fullmatch(_WITHOUT_COLON.sub(r"\1:", text, count=1)):
            self._header(Header(header[1].lower().replace(" ", ""), header[2].strip(), line))
        else:
            self.report.left_out("being neither a bar nor a header", text, line)

    def _mended(self, text: str, line: int) -> str:
        """A line that starts with the number of a bar soon to come has only lost its `m`."""
        bare, last = _WITHOUT_M.match(text), self.bars[-1].name[0] if self.bars else 0
        if bare and 0 <= int(bare[1]) - last <= 16:
            trial = Report("")
            atoms = read_atoms(text[bare.end() :], line, trial)
            if "=" in text or (atoms and all(atom.is_readable for atom in atoms)):
                self.report.about("Read as bars, though the m is missing", text, line)
                return f"m{text}"
        return text

    def _header(self, header: Header) -> None:
        if header.name == "timesignature":
            # After one that is unreadable, beats are those of the score.
            self.meter = parse_meter(header.value)
            if self.meter is None:
                self.report.left_out("being no time signature", header.value, header.line)
        elif header.name in ("sixthminor", "seventhminor"):
            if changed := self.minor_degrees.after(header.name, header.value):
                self.minor_degrees = changed
            else:
                cause = "being none of flat, sharp, quality, cautionary and harmonic"
                self.report.left_out(cause, header.value, header.line)
        else:
            self.headers.append(header)

    def _add(
        self, name: BarName, atoms: tuple[Atom, ...], line: int, source: int | None = None
    ) -> None:
        self.size += 1 + len(atoms)
        self.report.check_count(self.size, "bars and chords")
        limits.check_count(len(self.bars) + 1, limits.MAX_BARS, "bars", self.report.name)
        headers = tuple(self.headers)
        self.bars.append(
            BarLine(name, line, atoms, self.meter, self.minor_degrees, headers, source)
        )
        self.by_number.setdefault(name[0], []).append(self.bars[-1])
        self.headers.clear()

    def _variant(self, name: BarName, variant: Variant) -> None:
        if name[0] not in self.by_number:
            self._add(name, (), variant.line)
        bars = self.by_number[name[0]]
        next((bar for bar in bars if bar.name == name), bars[-1]).variants.append(variant)

    def _copy(self, match: re.Match[str], line: int) -> None:
        first, origin = int(match[1]), int(match[5])
        length, copied = int(match[3] or first) - first + 1, int(match[7] or origin) - origin + 1
        limits.check_count(length, limits.MAX_BARS, "bars", self.report.name)
        cause = ""
        if length != copied or length < 1:
            cause = f"since it copies {copied} bars into {length}"
        elif origin >= first or not self.bars or origin < self.bars[0].name[0]:
            cause = "since it copies bars that do not come before it"
        if cause:
            self.report.left_out(cause, match[0], line)
            self._add((first, match[2]), (Atom(Fraction(1), UNREADABLE),), line)
            return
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
            self._add((first + step, letter), atoms, line, origin + step)

    def _held_into(self, number: int) -> tuple[Atom, ...]:
        """The chord that still sounds when a bar begins."""
        earlier = (bar for bar in reversed(self.bars) if bar.name[0] < number)
        held = next((a for bar in earlier for a in reversed(bar.atoms) if a.figure), None)
        return (Atom(Fraction(1), held.figure),) if held else ()
