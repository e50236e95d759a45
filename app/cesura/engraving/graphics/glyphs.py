"""Music symbols and other outlines as Qt paths."""

import threading
from collections.abc import Iterable
from functools import lru_cache

from PySide6.QtCore import Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPainterPath, QTransform

from cesura.engraving.graphics import smufl
from cesura.engraving.graphics.drawing import Glyph, Step


def to_path(steps: Iterable[Step]) -> QPainterPath:
    path = QPainterPath()
    path.setFillRule(Qt.FillRule.WindingFill)
    lifted = True
    for step in steps:
        if len(step) == 6:
            path.cubicTo(*step)
        elif step:
            (path.moveTo if lifted else path.lineTo)(*step)
        lifted = not step
    return path


def draw_glyph(painter: QPainter, glyph: Glyph, ink: QColor | QBrush) -> None:
    path = _path(glyph.code, glyph.size, glyph.stretch, glyph.angle, threading.get_ident())
    before = painter.transform()
    painter.translate(glyph.x, glyph.y)
    painter.fillPath(path, ink)
    painter.setTransform(before)


@lru_cache(maxsize=1024)
def _path(code: int, size: float, stretch: float, angle: float, thread: int) -> QPainterPath:
    """Painting a path changes it inwardly, so each thread has its own."""
    scale = size / smufl.EM
    transform = QTransform().rotate(angle).scale(scale * stretch, scale)
    return transform.map(to_path(smufl.outline(code)))
