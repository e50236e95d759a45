"""The `d` attribute of an SVG path, as the steps of a drawing."""

import re
from contextlib import suppress

from fontTools.pens.basePen import BasePen
from fontTools.svgLib import path as svg_path

from cesura.engraving.graphics.drawing import Step

_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?")

_Point = tuple[float, float]


def numbers(text: str) -> list[float]:
    return [float(number) for number in _NUMBER.findall(text)]


def parse_path(data: str, scale_x: float = 1, scale_y: float = 1) -> tuple[Step, ...]:
    """Absolute lines and cubic curves. As in a browser, a faulty path is drawn up to its fault.

    >>> parse_path("M1 1h2v3z")
    ((), (1.0, 1.0), (3.0, 1.0), (3.0, 4.0), (1.0, 1.0))
    """
    pen = _StepPen(scale_x, scale_y)
    with suppress(ValueError, IndexError):
        svg_path.parse_path(data, pen)
    return tuple(pen.steps)


class _StepPen(BasePen):  # type: ignore[misc]
    def __init__(self, scale_x: float, scale_y: float) -> None:
        super().__init__()
        self.steps: list[Step] = []
        self._x, self._y = scale_x, scale_y

    def _moveTo(self, point: _Point) -> None:
        self.steps.append(())
        self._lineTo(point)

    def _lineTo(self, *points: _Point) -> None:
        self.steps.append(tuple(v for x, y in points for v in (x * self._x, y * self._y)))

    _curveToOne = _lineTo
