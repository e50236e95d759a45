"""Inherited styles and nested `<tspan>`s of Verovio's SVG, flattened into lines of runs."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

from cesura.engraving.graphics.drawing import SPACE, Run, Text
from cesura.engraving.graphics.path_data import numbers

SCALE = SPACE / 180
"""Logical pixels to one unit of the SVG."""

# What Verovio's style sheet says.
_BOLD = {"ending", "fing", "reh", "tempo"}
_ITALIC = {"dir", "dynam", "mNum"}
_DOT = "\uecb7"  # Of a metronome mark, which Verovio sets too far from its note.
_ANCHORS = {"start": 0.0, "middle": 0.5, "end": 1.0}
_STYLING = frozenset(
    ("color", "fill", "visibility", "font-weight", "font-style", "font-size", "text-anchor")
) | {"transform"}


class Style(NamedTuple):
    color: str = ""
    hidden: bool = False
    bold: bool = False
    italic: bool = False
    size: float = 0.0
    anchor: float = 0.0
    angle: float = 0.0
    pivot: tuple[float, float] = (0.0, 0.0)

    def within(self, element: Any, kind: str) -> Style:
        """The style inside `element`, whose first class is `kind`."""
        style = self
        if kind in _BOLD or kind in _ITALIC or kind == "label":
            style = style._replace(bold=kind in _BOLD, italic=kind in _ITALIC)
        for name in _STYLING.intersection(element.keys()):
            style = style._with(name, element.get(name))
        return style

    def turned(self, x: float, y: float) -> tuple[float, float]:
        if not self.angle:
            return x, y
        pivot, angle = complex(*self.pivot), math.radians(self.angle)
        point = pivot + (complex(x, y) - pivot) * complex(math.cos(angle), math.sin(angle))
        return point.real, point.imag

    def _with(self, name: str, value: str) -> Style:
        match name:
            case "color" | "fill" if value not in ("none", "currentColor"):
                # Black is left to the painter, who may have another ink.
                return self._replace(color="" if value in ("black", "#000000") else value)
            case "visibility":
                return self._replace(hidden=value == "hidden")
            case "font-weight":
                return self._replace(bold=value == "bold")
            case "font-style":
                return self._replace(italic=value in ("italic", "oblique"))
            case "font-size" if size := numbers(value):
                return self._replace(size=size[0] * SCALE)
            case "text-anchor":
                return self._replace(anchor=_ANCHORS.get(value, 0.0))
            case "transform" if value.startswith("rotate") and len(turn := numbers(value)) == 3:
                return self._replace(angle=turn[0], pivot=(turn[1], turn[2]))
        return self


def read_text(element: Any, style: Style) -> list[Text]:
    """An element with an `x` starts a line; one with only a `y` shifts the baseline."""
    lines: list[Text] = []
    baseline = 0.0

    def walk(span: Any, style: Style) -> None:
        nonlocal baseline
        style = style.within(span, "")
        if y := span.get("y"):
            baseline = float(y) * SCALE
        if (x := span.get("x")) or not lines:
            lines.append(Text(float(x or 0) * SCALE, baseline, (), style.anchor, style.color))
        children = span.findall("tspan")
        for child in children:
            walk(child, style)
        if not children and style.size and (text := (span.text or "").strip("\n")):
            line = lines[-1]
            text = text.replace("\n", " ").replace(f" {_DOT}", _DOT)
            run = Run(text, style.size, style.bold, style.italic)
            runs = (*line.runs, run._replace(rise=line.y - baseline))
            lines[-1] = line._replace(runs=runs, color=line.color or style.color)

    walk(element, style)
    return [line for line in lines if any(run.text.strip() for run in line.runs)]
