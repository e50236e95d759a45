"""Painting a display list."""

from __future__ import annotations

import math
from collections.abc import Iterable

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPaintEngine, QPainter, QPen, QTransform

from cesura.engraving.graphics.drawing import Glyph, Item, Rule, Shape, Text
from cesura.engraving.graphics.glyphs import draw_glyph, to_path
from cesura.engraving.graphics.text import draw_text, text_width


def paint(
    painter: QPainter, items: Iterable[Item], ink: QColor, left: float, right: float, plain: bool
) -> None:
    """Text is kept between `left` and `right`. If `plain`, the score's own colours are not used."""
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    pixels = _pixel_grid(painter)
    for item in items:
        color = ink if plain or not item.color else _color(item.color, ink)
        if isinstance(item, Glyph):
            draw_glyph(painter, item, color)
        elif isinstance(item, Rule):
            _rule(painter, item, color, pixels)
        elif isinstance(item, Shape):
            _shape(painter, item, color)
        else:
            _text(painter, item, color, left, right)
    painter.restore()


def _color(name: str, otherwise: QColor) -> QColor:
    color = QColor.fromString(name)
    return color if color.isValid() else otherwise


def _pixel_grid(painter: QPainter) -> QTransform | None:
    """The way to device pixels, if there are any and they are upright."""
    if painter.paintEngine().type() != QPaintEngine.Type.Raster:
        return None
    transform = painter.deviceTransform()
    upright = not transform.isRotating() and transform.m11() > 0 and transform.m22() > 0
    return transform if upright else None


def _rule(painter: QPainter, rule: Rule, color: QColor, pixels: QTransform | None) -> None:
    left, top, right, bottom, _, opacity = rule
    if pixels:
        left, right, across = _snapped(left, right, pixels.m11(), pixels.dx())
        top, bottom, down = _snapped(top, bottom, pixels.m22(), pixels.dy())
        opacity *= across * down
    if opacity < 1:
        color = QColor(color)
        color.setAlphaF(opacity)
    painter.fillRect(QRectF(left, top, right - left, bottom - top), color)


def _snapped(low: float, high: float, scale: float, offset: float) -> tuple[float, float, float]:
    """The edges on whole pixels, and the opacity that gives a hairline its true weight."""
    size = (high - low) * scale
    if size > 8:  # The ends of a line: where one bar's meets the next, both must round alike.
        first, last = round(low * scale + offset), round(high * scale + offset)
    else:
        whole = max(round(size), 1)
        first = math.floor(((low + high) * scale - whole) / 2 + offset + 0.501)
        last = first + whole
    return (first - offset) / scale, (last - offset) / scale, min(size, 1.0)


def _shape(painter: QPainter, shape: Shape, color: QColor) -> None:
    path = to_path(shape.steps)
    if shape.filled:
        painter.fillPath(path, color)
    if shape.stroke > 0.1:
        pen = QPen(color, shape.stroke)
        pen.setCapStyle(Qt.PenCapStyle.RoundCap if shape.rounded else Qt.PenCapStyle.FlatCap)
        pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin if shape.rounded else Qt.PenJoinStyle.MiterJoin)
        if sum(shape.dashes) > 0:
            pen.setDashPattern([max(length / shape.stroke, 0.01) for length in shape.dashes * 2])
        painter.strokePath(path, pen)


def _text(painter: QPainter, line: Text, color: QColor, left: float, right: float) -> None:
    widths = [text_width(run.text, run.size, bold=run.bold, italic=run.italic) for run in line.runs]
    shrink = min((right - left) / max(sum(widths), 1), 1)
    width = shrink * sum(widths)
    x = max(min(line.x - line.anchor * width, right - width), left)
    for run, run_width in zip(line.runs, widths, strict=True):
        y, size = line.y - run.rise, run.size * shrink
        draw_text(painter, x, y, run.text, size, bold=run.bold, italic=run.italic, color=color)
        x += run_width * shrink
