"""The cadential six-four and its dominant, in the three ways in which textbooks print them."""

from __future__ import annotations

from dataclasses import replace
from typing import Literal

from cesura import numeral_text
from cesura.music import Time
from cesura.tonal import Key, Roman
from cesura_analyses.harmony.drawing.pen import LINE_WIDTH, Pen, head_of, target_of
from cesura_analyses.harmony.reading import Reading

SixFourStyle = Literal["figures", "cad", "bracket"]
_BRACKET_TOP, _BRACKET_SIZE = 20.0, 13
_VOICES = {(): (("6", "4"), ("5", "3")), ("7",): (("8", "6", "4"), ("7", "5", "3"))}


def is_six_four(reading: Reading | None) -> bool:
    """One with an altered note, such as `V(b64)`, is printed as it is written."""
    if reading is None or not reading.numeral:
        return False
    return reading.roman.startswith("Cad") and "[" not in reading.roman


def is_both(reading: Reading) -> bool:
    """Whether one segment holds the six-four and its dominant: `V64-53`."""
    dominant = reading.roman.partition("/")[0] in ("V", "V7")
    return dominant and reading.figures in ("64-53", "864-753")


def resolves(six_four: Reading | None, dominant: Reading | None) -> bool:
    """Whether the two are printed as one dominant."""
    if not (six_four and dominant and is_six_four(six_four)) or six_four.key != dominant.key:
        return False
    head, _, target = dominant.roman.partition("/")
    plain = not (dominant.figures or dominant.changes or dominant.pivot or six_four.pivot)
    return plain and head in ("V", "V7") and target == six_four.roman.partition("/")[2]


def write_six_four(
    pen: Pen, style: SixFourStyle, roman: Roman, key: Key, dominant: Roman | None, until: Time
) -> None:
    """`dominant` is the chord that it resolves to at the time `until`, if it does."""
    if style == "cad":
        pen.write(numeral_text(replace(roman, numeral="Cad", figures=("6", "4"))))
    elif style == "bracket":
        minor = (roman.target.tonicized(key) if roman.target else key).minor
        pen.write(numeral_text(replace(roman, numeral="i" if minor else "I", figures=("6", "4"))))
    elif dominant is None:
        pen.write(numeral_text(replace(roman, numeral="V", figures=(), target=None)))
        pen.write(["("])
        pen.stack(("6", "4"))
        pen.write([")", *target_of(roman)])
    else:
        figures = _VOICES[dominant.figures][0]
        pen.write(head_of(dominant))
        left = pen.stack(figures, dashed=True)
        for voice in range(len(figures)):
            pen.dash(voice, len(figures), left, pen.canvas.x(until) - 6)


def write_dominant(pen: Pen, style: SixFourStyle, roman: Roman) -> None:
    if style == "figures":
        pen.x += 2
        pen.stack(_VOICES[roman.figures][1])
        pen.write(target_of(roman))
    else:
        pen.write(numeral_text(roman))


def draw_bracket(pen: Pen, left: float, right: float, roman: Roman | None, closes: bool) -> None:
    """One chord's share of the bracket. The first share names the dominant, `roman`."""
    top = pen.y + _BRACKET_TOP
    points = [(left, top), (left, top + 3), (right, top + 3), (right, top)]
    pen.canvas.path(points[roman is None : 3 + closes], color=pen.color, line_width=LINE_WIDTH)
    if roman:
        runs = ["V", *target_of(roman)]
        half = pen.canvas.text_width(runs, size=_BRACKET_SIZE) / 2
        middle = (left + right) / 2 + (0 if closes else 8)
        x = max(min(middle - half, right - 2 * half - 5), left)
        pen.canvas.text(runs, x, top + 4, size=_BRACKET_SIZE, color=pen.color)
