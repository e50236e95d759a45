"""A canvas that paints nothing: it keeps marks."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from functools import lru_cache

from cesura.engraving.graphics.drawing import SPACE, Box
from cesura.engraving.sheet.lettering import LINE_HEIGHT, Lettering, with_carets
from cesura.engraving.sheet.marks import Blank, Circle, Label, Mark, Path, Snippet, Stamp
from cesura.engraving.sheet.spans import draw_span
from cesura.engraving.system import System
from cesura.framework import canvas
from cesura.framework.appearance import Shape
from cesura.framework.canvas import Anchor, Canvas, Point, Text
from cesura.framework.colors import INK
from cesura.music import Note, Score, Time

SnippetSource = Callable[[Score, float | None], System | None]
"""Gives the engraving of a short score at a width, or `None` if it is not ready."""

_ANCHORS = {"start": 0.0, "middle": 0.5, "end": 1.0}
_FARTHEST = 1e5
# A snippet that cannot be tightened to its width is made smaller, but not below this share.
_SMALLEST_SNIPPET = 0.7


class PlainCanvas(Canvas):
    """A canvas with no staves. Time runs evenly from `start` to `end`, which may be set."""

    def __init__(self, width: float, snippets: SnippetSource, printing: bool) -> None:
        self.start, self.end, self.left, self.right = 0, 1, 0.0, width
        self.printing = printing
        self.marks: list[Mark] = []
        self._page_width, self._snippets = width, snippets
        self._free = 0.0
        self.shape: Shape | None = None
        """The shape of the span that it has drawn, if it has."""
        self.has_blank = False

    def x(self, time: Time) -> float:
        share = float(time - self.start) / (float(self.end - self.start) or 1)
        return self.left + min(max(share, 0), 1) * (self.right - self.left)

    def note_position(self, note: Note) -> Point | None:
        return None

    def place(self, width: float, height: float) -> canvas.Box:
        width, height = _checked(width, height)
        box = canvas.Box(self._indent(width), self._free, width, height)
        self._free += height
        return box

    def text_width(
        self, text: Text, *, size: float = 13, bold: bool = False, italic: bool = False
    ) -> float:
        return Lettering.of(with_carets(text), size, bold, italic).width

    def text(
        self,
        text: Text,
        x: float | None = None,
        y: float | None = None,
        *,
        size: float = 13,
        color: str = INK,
        bold: bool = False,
        italic: bool = False,
        anchor: Anchor = "start",
        max_width: float | None = None,
        tag: object = None,
    ) -> canvas.Box:
        if x is None and y is None and not self.is_first:
            return self.place(0, 0)
        room = self._page_width if max_width is None else min(max_width, self._page_width)
        lettering = Lettering.of(with_carets(text), size, bold, italic).shortened(room)
        width, height, share = lettering.width, LINE_HEIGHT * lettering.size, _ANCHORS[anchor]
        if x is None:
            x = self.left + share * (self.right - self.left) if share else self._indent(width)
        left, top, _ = _checked(x - share * width, self._free if y is None else y, height)
        if width:
            box = Box(left, top, left + width, top + height)
            self._keep(Label(box, tag, lettering, str(color or INK)))
        return canvas.Box(left, top, width, height)

    def path(
        self,
        points: Iterable[tuple[float, float]],
        *,
        color: str | None = INK,
        fill: str | None = None,
        line_width: float = 1,
        dashed: bool = False,
        closed: bool = False,
        tag: object = None,
    ) -> None:
        corners = tuple([(float(x), float(y)) for x, y in points])
        if len(corners) < 2:
            return
        xs, ys = zip(*corners, strict=True)
        *sides, line_width = _checked(min(xs), min(ys), max(xs), max(ys), line_width)
        _checked(0 * (sum(xs) + sum(ys)))  # `min` and `max` may pass over a NaN.
        color, fill = color and str(color), fill and str(fill)
        self._keep(Path(Box(*sides), tag, corners, color, fill, line_width, dashed, closed))

    def circle(
        self,
        x: float,
        y: float,
        radius: float,
        *,
        color: str | None = INK,
        fill: str | None = None,
        line_width: float = 1,
        tag: object = None,
    ) -> None:
        x, y, radius, line_width = _checked(x, y, abs(radius), line_width)
        box = Box(x - radius, y - radius, x + radius, y + radius)
        self._keep(Circle(box, tag, color and str(color), fill and str(fill), line_width))

    def snippet(
        self,
        score: Score,
        x: float | None = None,
        y: float | None = None,
        *,
        scale: float = 0.75,
        width: float | None = None,
        marked: Iterable[str] = (),
    ) -> canvas.Box:
        if width is not None:
            width = min(max(float(width), 1), self._page_width)
        if system := self._snippets(score, width and width / scale):
            if width:
                scale *= min(max(width / scale / system.width, _SMALLEST_SNIPPET), 1)
            scale = min(scale, self._page_width / system.width)
            width, height = system.width * scale, system.height * scale
        else:
            staves = sum(part.staves for part in score.parts)
            width = width or min(20 * SPACE * scale, self.right - self.left)
            height = (10 * staves - 2) * SPACE * scale
        x, y = _checked(self._indent(width) if x is None else x, self._free if y is None else y)
        twins = {id: note.id for note in score.notes for id in note.tied_ids}
        box = Box(x, y, x + width, y + height)
        self._keep(Snippet(box, None, system, scale, twins, frozenset(marked)))
        return canvas.Box(x, y, width, height)

    def span(
        self, label: Text = "", *, shape: Shape = "brackets", color: str | None = None
    ) -> canvas.Box:
        if self.lane_style.shape != "own":
            shape = self.lane_style.shape
        if shape == "bands" and self.print_style != "screen":
            shape = "brackets"
        self.shape = shape
        return draw_span(self, with_carets(label), shape, str(color or self.color))

    def blank(self, time: Time | None = None, *, width: float = 44) -> canvas.Box:
        self.has_blank, drawn = True, len(self.marks)
        box = super().blank(time, width=width)
        if len(self.marks) > drawn:  # The room for handwriting belongs to the line.
            self.marks[-1] = Blank(Box(box.x, box.y, box.right, box.bottom), None)
        return box

    def erase(self) -> None:
        """Forget what it has drawn in the lane."""
        self.marks, self._free = [], 0.0

    def pitch_class_circle(
        self, pitch_classes: Iterable[int], *, radius: float = 14, color: str | None = None
    ) -> canvas.Box:
        members = frozenset(int(pitch_class) % 12 for pitch_class in pitch_classes)
        size, marks = _pitch_class_circle(members, float(radius), str(color or self.color))
        box = self.place(size.width, size.height)
        if self.is_first:
            self._keep(Stamp(Box(box.x, box.y, box.right, box.bottom), None, marks))
        return box

    def tint_staves(self, color: str | None = None, strength: float = 1) -> None:
        pass

    def mark_staves(self, time: Time, color: str | None = None) -> None:
        pass

    def color_notes(self, notes: Iterable[Note], color: str | None = None) -> None:
        pass

    def _indent(self, width: float) -> float:
        return self.left

    def _keep(self, mark: Mark) -> None:
        self.marks.append(mark)
        if mark.box.bottom > self._free:
            self._free = mark.box.bottom


@lru_cache(maxsize=1024)
def _pitch_class_circle(
    members: frozenset[int], radius: float, color: str
) -> tuple[canvas.Box, tuple[Mark, ...]]:
    """A system may have fifty of them, of fourteen marks each, and few are different."""
    blank = PlainCanvas(_FARTHEST, lambda score, width: None, False)
    size = Canvas.pitch_class_circle(blank, members, radius=radius, color=color)
    return size, tuple(blank.marks)


def _checked(*numbers: float) -> list[float]:
    """Refuse here, where the plugin is to blame, what Qt could not paint."""
    floats = [float(number) for number in numbers]
    if not math.hypot(*floats) < _FARTHEST:
        raise ValueError(f"cannot draw at {floats}")
    return floats
