"""A line of text with stacked figures: how wide it is, and how it is shortened."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from cesura.engraving.graphics.text import text_width
from cesura.framework.canvas import Figures, Text

# All as shares of the size of the text.
LINE_HEIGHT = 1.2
_ASCENT = 0.92
_FIGURE_SIZE, _UPPER_RISE, _LOWER_DROP, _FIGURE_MARGIN = 0.7, 0.42, 0.14, 0.05
_LONGEST, _LARGEST = 400, 1000
# The font would set a combining caret to one side of a digit, so it is drawn as two strokes.
_CARET = "\u0302"
_CAPPED = re.compile(rf"(?<=\d){_CARET}")
_DEGREE = re.compile(r"([b#♭♯♮]?)\^([b#n♭♯♮]{0,2})(\d)")
_WORD_THAT_IS_A_DEGREE = re.compile(r"(?<![\w)\]])b?\^")
_SIGNS = str.maketrans("b#n", "♭♯♮")


def with_carets(text: Text) -> Text:
    """Scale degrees that are typed as `^5` or `^b6`, as they are printed. `x^2` is a power."""
    if isinstance(text, Figures):
        return [text]
    if isinstance(text, list | tuple):
        return [part if isinstance(part, Figures) else str(with_carets(part)) for part in text]
    typed = "" if text is None else str(text)
    if "^" not in typed or not _WORD_THAT_IS_A_DEGREE.search(typed):
        return typed
    return _DEGREE.sub(lambda m: (m[1] + m[2]).translate(_SIGNS) + m[3] + _CARET, typed)


class Lettering(NamedTuple):
    parts: tuple[str | Figures, ...]
    size: float
    bold: bool = False
    italic: bool = False

    @classmethod
    def of(cls, text: Text, size: float, bold: bool, italic: bool) -> Lettering:
        """From whatever a plugin passes: a number is written out, a line break is a space."""
        if not 0 < size < _LARGEST:
            raise ValueError(f"text cannot have the size {size}")
        given = text if isinstance(text, list | tuple) else (text,)
        parts = tuple(
            Figures(_line(part.upper), _line(part.lower))
            if isinstance(part, Figures)
            else _line(part)
            for part in given
        )
        return cls(parts, float(size), bool(bold), bool(italic))

    def __str__(self) -> str:
        return "".join(p if isinstance(p, str) else p.upper + p.lower for p in self.parts)

    @property
    def width(self) -> float:
        return _width(self)

    def shortened(self, room: float) -> Lettering:
        """With an ellipsis if it is wider than `room`; empty if not even that fits."""
        if self.width <= room + 0.01:
            return self
        low, high = 0, sum(len(part) if isinstance(part, str) else 1 for part in self.parts)
        while low < high:
            middle = (low + high + 1) // 2
            low, high = (middle, high) if self._cut(middle).width <= room else (low, middle - 1)
        cut = self._cut(low)
        return cut if cut.width <= room else self._replace(parts=())

    def runs(self) -> Iterator[tuple[str, float, float, float]]:
        """Each stretch of characters with its left, its baseline and its size."""
        x, baseline, small = 0.0, _ASCENT * self.size, _FIGURE_SIZE * self.size
        for part in self.parts:
            left, x = x, x + self.width_of(part)
            if isinstance(part, str):
                yield _CAPPED.sub("", part), left, baseline, self.size
                continue
            # Figures line up on the right, so that an accidental hangs out to the left.
            for figure, shift in ((part.upper, -_UPPER_RISE), (part.lower, _LOWER_DROP)):
                if figure:
                    width = text_width(figure, small, bold=self.bold) + _FIGURE_MARGIN * self.size
                    yield figure, x - width, baseline + shift * self.size, small

    def carets(self) -> Iterator[tuple[float, float, float]]:
        """The middle of the foot of each caret, and half its width."""
        for index, part in enumerate(self.parts):
            if isinstance(part, str) and _CARET in part:
                before = sum(map(self.width_of, self.parts[:index]))
                for found in _CAPPED.finditer(part):
                    right = before + self.width_of(part[: found.start()])
                    yield right - self.size / 4, 0.14 * self.size, 0.2 * self.size

    def width_of(self, part: str | Figures) -> float:
        if isinstance(part, str):
            part = _CAPPED.sub("", part)
            return text_width(part, self.size, bold=self.bold, italic=self.italic)
        small = _FIGURE_SIZE * self.size
        widest = max(text_width(each, small, bold=self.bold) for each in (part.upper, part.lower))
        margins = (4 if self.italic else 2) * _FIGURE_MARGIN * self.size
        return widest and widest + margins

    def _cut(self, count: int) -> Lettering:
        kept: list[str | Figures] = []
        for part in self.parts:
            if count <= 0:
                break
            length = len(part) if isinstance(part, str) else 1
            kept.append(
                part[:count].rstrip() if isinstance(part, str) and count <= length else part
            )
            count -= length
        return self._replace(parts=(*kept, "…"))


@lru_cache(maxsize=4096)
def _width(lettering: Lettering) -> float:
    return sum(map(lettering.width_of, lettering.parts))


def _line(text: object) -> str:
    return " ".join(str(text)[:_LONGEST].splitlines())
