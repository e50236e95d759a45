"""A page that is composed and can be painted on any device."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

from PySide6.QtGui import QColor, QPainter

from cesura.engraving.graphics.text import draw_text, text_width
from cesura.engraving.sheet import Illustration, Sheet, Style
from cesura.framework.tasks import stop_if_cancelled

_TRIM = 8.0
_NUMBER_SIZE = 14.0


Block = Sheet | Illustration


def depth(block: Block) -> float:
    return block.height - block.top


class Placed(NamedTuple):
    """`y` is from the top margin. `scale` is below 1 where the page is overfull."""

    block: Block
    y: float
    scale: float = 1.0


@dataclass(frozen=True)
class PrintedPage:
    """Lengths are logical pixels, and `millimetres` is the length of one. Number 0 is not shown."""

    width: float
    height: float
    margin: float
    millimetres: float
    style: Style
    blocks: tuple[Placed, ...] = ()
    number: int = 0
    is_last: bool = True

    @property
    def inner_width(self) -> float:
        return self.width - 2 * self.margin

    @property
    def inner_height(self) -> float:
        return self.height - 2 * self.margin

    @property
    def size_mm(self) -> tuple[float, float]:
        return self.width * self.millimetres, self.height * self.millimetres

    def cropped(self) -> PrintedPage:
        """With no margin to speak of, for a figure in an article."""
        bottom = max((y + depth(block) * scale for block, y, scale in self.blocks), default=0)
        width = self.inner_width + 2 * _TRIM
        return replace(self, width=width, height=bottom + 2 * _TRIM, margin=_TRIM, number=0)

    def paint(self, painter: QPainter) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for block, y, scale in self.blocks:
            stop_if_cancelled()
            painter.save()
            indent = (1 - scale) * (self.width / 2 - self.margin)
            painter.translate(self.margin + indent, self.margin + y)
            painter.scale(scale, scale)
            painter.translate(0, -block.top)
            block.paint(painter, self.style)
            painter.restore()
        if self.number and self.margin > 2 * _NUMBER_SIZE:
            text = str(self.number)
            x = (self.width - text_width(text, _NUMBER_SIZE)) / 2
            y = self.height - (self.margin - _NUMBER_SIZE) / 2
            draw_text(painter, x, y, text, _NUMBER_SIZE, color=QColor("black"))
