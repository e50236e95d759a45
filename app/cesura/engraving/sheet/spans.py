"""A segment's span and label, in each of the shapes that a lane can have."""

from __future__ import annotations

from cesura.framework import Box, Canvas
from cesura.framework.appearance import Shape
from cesura.framework.canvas import Text

_BAND, _HOOK, _SIZE = 18.0, 6.0, 13.0
_THIN = 0.8


def draw_span(canvas: Canvas, label: Text, shape: Shape, color: str) -> Box:
    is_instant = canvas.start == canvas.end
    if shape == "boxes":
        return _boxed(canvas, label, color) if label else _bracket(canvas, "", color)
    if shape == "none":
        return canvas.text(label) if label else canvas.place(0, 0)
    if is_instant:
        return _flag(canvas, label, color)
    return (_band if shape == "bands" else _bracket)(canvas, label, color)


def _bracket(canvas: Canvas, label: Text, color: str) -> Box:
    """Its hooks point to the staff, and its label stands on the other side."""
    if canvas.start == canvas.end:
        return _flag(canvas, label, color)
    left, right = canvas.left + 2, max(canvas.right - 2, canvas.left + 4)
    top = canvas.place(0, 0).y
    if canvas.lane_style.is_above:
        words, line = top, top + 17
        tips = line + _HOOK
    else:
        tips, line = top, top + _HOOK
        words = line + 1
    points = [(left, tips), (left, line), (right, line), (right, tips)]
    canvas.path(points[not canvas.is_first : 3 + canvas.is_last], color=color, line_width=_THIN)
    _write(canvas, label, left + 2, words, right)
    bottom = max(tips, line, words + 16 * bool(label))
    canvas.place(0, max(bottom - canvas.place(0, 0).y, 0))
    return Box(left, top, right - left, bottom - top)


def _band(canvas: Canvas, label: Text, color: str) -> Box:
    top = canvas.place(0, _BAND + 2).y + 1
    left, right, bottom = canvas.left + 1, canvas.right - 1, top + _BAND
    wash = f"{color[:7]}38" if color.startswith("#") else "#7f7f7f38"
    canvas.rectangle(left, top, right - left, _BAND, color=None, fill=wash)
    edge = [(left, bottom), (left, top), (right, top), (right, bottom)]
    canvas.path(edge[not canvas.is_first : 3 + canvas.is_last], color=color, line_width=1.5)
    _write(canvas, label, left + 5, top + 2, right, bold=True)
    return Box(left, top, right - left, _BAND)


def _boxed(canvas: Canvas, label: Text, color: str) -> Box:
    """Centred under the notes at which it starts, as a cadence stands under its arrival."""
    if not canvas.is_first:
        return canvas.place(0, 0)
    width, top = canvas.text_width(label, size=12) + 8, canvas.place(0, 19).y + 1
    left = canvas.x(canvas.start) - min(width / 2, 15)
    canvas.rectangle(left, top, width, 17, color=color, line_width=_THIN)
    canvas.text(label, left + 4, top + 1.5, size=12)
    return Box(left, top, width, 17)


def _flag(canvas: Canvas, label: Text, color: str) -> Box:
    x, top = canvas.left, canvas.place(0, 0).y
    if canvas.lane_style.is_above:
        tip, base, words = top + 23, top + 17, top
    else:
        tip, base, words = top, top + 6, top + 7
    canvas.path([(x, tip), (x + 3.5, base), (x - 3.5, base)], color=None, fill=color, closed=True)
    canvas.text(label, x - 3, words, size=_SIZE)
    return Box(x - 3.5, top, 7, 23)


def _write(
    canvas: Canvas, label: Text, x: float, y: float, right: float, bold: bool = False
) -> None:
    """On later systems a label is only a reminder, in parentheses, if there is room for it."""
    if label and canvas.is_first:
        canvas.text(label, x, y, size=_SIZE, bold=bold)
    elif label:
        again = ["(", *([label] if isinstance(label, str) else label), ")"]
        if x + canvas.text_width(again, size=_SIZE) < right:
            canvas.text(again, x, y, size=_SIZE)
