"""A drawing apart from the score: a figure, a form's preview, a panel."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

from PySide6.QtGui import QPainter

from cesura.engraving.sheet.marks import Group, Label, Mark, Snippet
from cesura.engraving.sheet.recorder import PlainCanvas, SnippetSource
from cesura.engraving.sheet.style import Style
from cesura.engraving.snippets import snippet
from cesura.framework import Canvas
from cesura.framework.colors import CURRENT

_MARGIN = 2.0


class Illustration:
    """At least as wide as was asked, and large enough for all that was drawn."""

    top = 0

    def __init__(self, marks: Sequence[Mark], width: float) -> None:
        self.width, self.height = width, 0.0
        self._group: Group | None = None
        if marks:
            group = Group.of(None, marks)
            self._group = group.moved(max(-group.box.left, 0), _MARGIN - min(group.box.top, 0))
            self.width = max(width, self._group.box.right)
            self.height = math.ceil(self._group.box.bottom + _MARGIN)
        self.texts = [str(mark.lettering) for mark in marks if isinstance(mark, Label)]
        self.is_complete = all(mark.system for mark in marks if isinstance(mark, Snippet))

    @property
    def drawn_width(self) -> float:
        return self._group.box.right if self._group else 0

    def paint(self, painter: QPainter, style: Style) -> None:
        if self._group:
            self._group.paint(painter, style)


def illustrate(
    draw: Callable[[Canvas], object],
    width: float,
    snippets: SnippetSource = snippet,
    *,
    printing: bool = True,
) -> Illustration:
    """Call `draw` on a canvas with no staves. Whatever it raises is the caller's to report."""
    canvas = PlainCanvas(width, snippets, printing)
    canvas.color = CURRENT
    draw(canvas)
    return Illustration(canvas.marks, width)
