"""One numeral as analysts write it: with moving figures, suspensions and textbook spellings."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace
from functools import lru_cache

from cesura.errors import ParseError
from cesura.tonal.roman import Roman
from cesura.tonal.spelling import plain_signs

Stage = tuple[str, ...]

CADENTIAL = {"64": "Cad64", "b64": "Cad64[b3]", "#64": "Cad64[#3]"}
"""The changes that make `V` a cadential six-four, in its own mode or in the other one."""

_DASHES = str.maketrans("–—−‑", "----")
_FIGURE = r"[#bn]*(?:1[013]|[1-9])"
_STAGE = rf"(?:{_FIGURE}){{1,4}}"
_HEAD = r"(?:#*|[b-]*)(?:N|[IViv]{1,3})(?:/o|[oø+])?(?:maj|M|d)?"
_TARGET = r"(?P<target>/[#b-]*[A-Ziv].*)?"
_MOTION = rf"(?P<figures>{_STAGE}(?:-{_STAGE}){{1,5}})(?(open)\)){_TARGET}"
_MOVING = re.compile(rf"(?P<head>{_HEAD}) ?(?P<open>\()?{_MOTION}")
_HELD_AND_MOVING = re.compile(rf"(?P<head>{_HEAD})(?P<held>{_STAGE})(?: |(?P<open>\()){_MOTION}")
_CHANGED = re.compile(rf"(?P<head>[^()]+)\((?P<changes>(?:[-+^v]?[#b]*\d){{1,12}})\){_TARGET}")
# No voice moves so, and RomanText means a flat by it.
_FLATTENED = re.compile(r"(?<![-\d(])[79]-(?:5|9|13)(?![-\d])")
_COMMON_TONE = re.compile(r"(?:CT|ct|c\.t\.) ?[o0](7|65|43|42|2)")
_SPELLINGS = (
    (re.compile(r"(?<=[iv])[0%](?=\d)"), "ø"),
    (re.compile(r"(?<=[iv])0(?=/|$)"), "ø7"),
    (re.compile(r"(?<=[IViv])[\^Δ△](?=7|65|43|42|2)"), "M"),
    (re.compile(r"^(It|Fr|Ger|Sw)\+(?=\d)"), r"\1"),
    (re.compile(r"^Gr\+?(?=\d)"), "Ger"),
    (re.compile(r"^cad"), "Cad"),
    (re.compile(r"(?<=\d)/(?=[#bn]*\d)"), ""),
)
_USUAL_SIXTHS = {"Fr+6": "Fr43", "Ger+6": "Ger65", "Gr+6": "Ger65", "Sw+6": "Sw43"}
_USUAL_SIXTHS |= {"Lt": "It6", "Gn": "Ger65"}  # Humdrum's names
# The figures of a resolution, without its octave and third, and the inversion that they show.
_INVERSIONS = {"": "", "5": "", "75": "7", "642": "42", "2": "42", "643": "43", "97": "9"}


@dataclass(frozen=True, slots=True)
class Numeral:
    """A `roman`, which is the chord of the resolution, and what the voices do over it.

    `figures` move above the bass: `4-3`. `changes` are DCML's, counted from the root: the `4` of
    `V7(4)`. `written` is the whole numeral as typed, where the others would spell it otherwise.

    >>> numeral = Numeral.parse("V864-753/V")
    >>> str(numeral.roman), numeral.stages
    ('V7/V', (('8', '6', '4'), ('7', '5', '3')))
    >>> [str(Numeral.parse(text).roman) for text in ("ii7(4)", "V(64)", "ii065", "Ger+6")]
    ['ii7', 'Cad64', 'iiø65', 'Ger65']
    """

    roman: Roman
    figures: str = ""
    changes: str = ""
    written: str = field(default="", compare=False)

    @staticmethod
    @lru_cache(maxsize=4096)
    def parse(text: str) -> Numeral:
        """A dash joins figures, but is a flat in `-VI` and `V7-9`. Raises `ParseError`."""
        typed = plain_dashes(plain_signs(text))
        numeral = _read(typed)
        return numeral if str(numeral) == typed else replace(numeral, written=typed)

    @property
    def stages(self) -> tuple[Stage, ...]:
        """The moving figures in the order in which they sound, each stack from the top down."""
        return _stages(self.figures)

    @property
    def voices(self) -> list[list[str]]:
        """A row for each voice, from the top: its figure at each stage, or nothing if it stays.

        >>> Numeral.parse("V74-3").voices
        [['7', ''], ['4', '3']]
        """
        return _voices(self.stages) if self.figures else []

    @property
    def is_common_tone(self) -> bool:
        """Whether it is a `CTo7`, whose `roman` is that of the one that embellishes the tonic."""
        return bool(_COMMON_TONE.fullmatch(self.written))

    def __str__(self) -> str:
        if self.written:
            return self.written
        roman = replace(self.roman, target=None)
        head = f"{replace(roman, figures=())}{self.figures}" if self.figures else str(roman)
        changes = f"({self.changes})" if self.changes else ""
        return head + changes + (f"/{self.roman.target}" if self.roman.target else "")


def plain_dashes(text: str) -> str:
    return text.translate(_DASHES).replace("♮", "n")


def _read(text: str) -> Numeral:
    if common_tone := _COMMON_TONE.fullmatch(text):
        return Numeral(Roman.parse(f"#iio{common_tone[1]}"))
    head, slash, target = text.partition("/")
    text = _USUAL_SIXTHS.get(head, head) + slash + target
    for pattern, plain in _SPELLINGS:
        text = pattern.sub(plain, text)
    if _FLATTENED.search(text):
        return Numeral(Roman.parse(text))
    if match := _MOVING.fullmatch(text) or _HELD_AND_MOVING.fullmatch(text):
        figures = _with_held(match.groupdict().get("held") or "", match["figures"])
        return Numeral(_resolution(match["head"], figures, match["target"] or ""), figures)
    if re.search(r"\d-+[#bn]*\d", re.sub(r"\[.*?\]|\(.*?\)", "", text)):
        raise ParseError(f"The figures of {text!r} do not move as in V4-3 or V64-53", text, 0)
    if match := _CHANGED.fullmatch(text):
        head, target = match["head"], match["target"] or ""
        if head == "V" and match["changes"] in CADENTIAL:
            return Numeral(Roman.parse(CADENTIAL[match["changes"]] + target))
        return Numeral(Roman.parse(head + target), changes=match["changes"])
    return Numeral(Roman.parse(text))


def _stages(figures: str) -> tuple[Stage, ...]:
    return tuple(tuple(re.findall(_FIGURE, stage)) for stage in figures.split("-") if stage)


def figure_number(figure: str) -> int:
    """The 6 of `b6`."""
    return int(figure.lstrip("#bn"))


def _with_held(held: str, figures: str) -> str:
    """`V7 4-3` is `V74-3`."""
    first, _, rest = figures.partition("-")
    stack = sorted(re.findall(_FIGURE, held) + re.findall(_FIGURE, first), key=figure_number)
    return f"{''.join(reversed(stack))}-{rest}" if held else figures


def _voices(stages: tuple[Stage, ...]) -> list[list[str]]:
    fullest = max(stages, key=len)
    now = list(map(figure_number, fullest))
    rows = [[""] * len(stages) for _ in fullest]
    for index, stage in enumerate(stages):
        free = list(range(len(rows)))
        for left, figure in zip(range(len(stage), 0, -1), stage, strict=True):
            number = figure_number(figure)
            open_rows = free[: len(free) - left + 1]
            # Between two voices that are as near, the figure belongs to the one that falls to it.
            row = min(open_rows, key=lambda each: abs(now[each] - number))
            rows[row][index], now[row] = figure, number
            free = [each for each in free if each > row]
    return rows


def _resolution(head: str, figures: str, target: str) -> Roman:
    stages = _stages(figures)
    last = [next(figure for figure in reversed(row) if figure) for row in _voices(stages)]
    numbers = sorted({figure_number(figure) for figure in last}, reverse=True)
    first = [figure_number(figure) for figure in stages[0]]
    essential = [n for n in numbers if n not in (1, 8, 10) and (n != 3 or 4 in numbers)]
    inversion = "".join(map(str, essential))
    inversion = _INVERSIONS.get(inversion, inversion)
    if (first, numbers) == ([2], [3]):
        inversion = "6"  # The bass is the suspended voice.
    elif inversion in ("6", "64") and set(first) <= {8, 5, 3} and 5 in first:
        inversion = ""  # In a 5-6 the numeral names the chord that the motion starts from.
    elif inversion not in ("6", "64", "7", "65", "43", "42", "9"):
        inversion = "7" if 7 in numbers else ""
    if inversion == "7" and "b7" in last and head[-1] in "IV":
        inversion = "b7" if head != "V" else "7"
    return Roman.parse(head + inversion + target)
