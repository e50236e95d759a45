"""What an analysis has drawn, as values that can be measured, moved, compared and painted."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QPainter, QPen

from cesura.engraving.graphics.drawing import Box
from cesura.engraving.graphics.geometry import around
from cesura.engraving.graphics.text import draw_text
from cesura.engraving.sheet.lettering import Lettering
from cesura.engraving.sheet.style import Style
from cesura.engraving.system import System
from cesura.framework.colors import DOUBTFUL, INK, MUTED


class Label(NamedTuple):
    box: Box
    tag: object
    lettering: Lettering
    color: str

    def shortened(self, room: float) -> Label:
        lettering = self.lettering.shortened(room)
        box = self.box._replace(right=self.box.left + lettering.width)
        return self._replace(box=box, lettering=lettering)

    def paint(self, painter: QPainter, style: Style) -> None:
        lettering, color = self.lettering, style.color(self.color)
        for text, x, baseline, size in lettering.runs():
            italic = lettering.italic and size == lettering.size
            x, baseline = self.box.left + x, self.box.top + baseline
            draw_text(
                painter, x, baseline, text, size, bold=lettering.bold, italic=italic, color=color
            )
        for x, y, reach in lettering.carets():
            x, y = self.box.left + x, self.box.top + y
            painter.setPen(_pen(style, self.color, lettering.size / 16))
            painter.drawPolyline(
                [QPointF(x - reach, y), QPointF(x, y - reach), QPointF(x + reach, y)]
            )


class Path(NamedTuple):
    box: Box
    tag: object
    points: tuple[tuple[float, float], ...]
    color: str | None
    fill: str | None = None
    line_width: float = 1.0
    dashed: bool = False
    closed: bool = False

    def paint(self, painter: QPainter, style: Style) -> None:
        points = [QPointF(x, y) for x, y in self.points]
        pen = _pen(style, self.color, self.line_width, self.dashed)
        if self.closed or self.fill:
            painter.setPen(pen if self.closed else _pen(style, None))
            painter.setBrush(_brush(style, self.fill))
            painter.drawPolygon(points)
        if not self.closed:
            painter.setPen(pen)
            painter.drawPolyline(points)


class Circle(NamedTuple):
    box: Box
    tag: object
    color: str | None
    fill: str | None
    line_width: float

    def paint(self, painter: QPainter, style: Style) -> None:
        painter.setPen(_pen(style, self.color, self.line_width, False))
        painter.setBrush(_brush(style, self.fill))
        painter.drawEllipse(rectangle(self.box))


class Snippet(NamedTuple):
    """`system` is `None` while it is being engraved. `twins` gives each notehead's note id."""

    box: Box
    tag: object
    system: System | None
    scale: float
    twins: Mapping[str, str]
    marked: frozenset[str] = frozenset()

    def noteheads(self) -> Iterable[tuple[str, Box]]:
        """The id of each notehead's note, with its place."""
        for id, head in self.system.noteheads.items() if self.system else ():
            scaled = Box(*(side * self.scale for side in head))
            yield self.twins.get(id, id), scaled.moved(self.box.left, self.box.top)

    def paint(self, painter: QPainter, style: Style) -> None:
        if self.system is None:
            painter.fillRect(rectangle(self.box).adjusted(2, 4, -2, -4), style.wash(MUTED, 0.6))
            return
        for id, head in self.noteheads() if self.marked else ():
            if id in self.marked:
                column = Box(head.left - 3, self.box.top, head.right + 3, self.box.bottom)
                painter.fillRect(rectangle(column), style.wash(DOUBTFUL, 2))
        painter.save()
        painter.translate(self.box.left, self.box.top)
        painter.scale(self.scale, self.scale)
        self.system.paint(painter, style.color(INK), plain=style.greyscale)
        self.system.paint_notes(painter, self.marked, style.color(DOUBTFUL))
        painter.restore()


class Stamp(NamedTuple):
    """A ready-made figure. Its marks start at the corner of `box`, and are shared by its like."""

    box: Box
    tag: object
    marks: tuple[Mark, ...]

    def paint(self, painter: QPainter, style: Style) -> None:
        Group(None, self.marks, self.box, self.box.left, self.box.top).paint(painter, style)


class Blank(NamedTuple):
    """Room for handwriting, over a ruled line."""

    box: Box
    tag: object

    def paint(self, painter: QPainter, style: Style) -> None:
        painter.setPen(_pen(style, INK, 0.6))
        painter.drawLine(rectangle(self.box).bottomLeft(), rectangle(self.box).bottomRight())


Mark = Label | Blank | Path | Circle | Snippet | Stamp


class Group(NamedTuple):
    """Marks that move together. `owner` is the id of the segment that drew them.

    `part` tells it from the owner's other groups, for nudging.
    """

    owner: int | None
    marks: tuple[Mark, ...]
    box: Box
    dx: float = 0.0
    dy: float = 0.0
    part: str = ""

    @classmethod
    def of(cls, owner: int | None, marks: Iterable[Mark], part: str = "") -> Group:
        marks = tuple(marks)
        return cls(owner, marks, around([mark.box for mark in marks]), part=part)

    def moved(self, dx: float, dy: float) -> Group:
        if not (dx or dy):
            return self
        box = self.box.moved(dx, dy)
        return Group(self.owner, self.marks, box, self.dx + dx, self.dy + dy, self.part)

    def placed_marks(self) -> Iterator[Mark]:
        """Each mark, moved to where it is painted."""
        for mark in self.marks:
            if isinstance(mark, Path):
                points = tuple((x + self.dx, y + self.dy) for x, y in mark.points)
                mark = mark._replace(points=points)
            yield mark._replace(box=mark.box.moved(self.dx, self.dy))

    def paint(self, painter: QPainter, style: Style) -> None:
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.translate(self.dx, self.dy)
        for mark in self.marks:
            mark.paint(painter, style)
        painter.restore()


class Tint(NamedTuple):
    left: float
    right: float
    color: str
    strength: float


class Cut(NamedTuple):
    """A line down through the staves."""

    x: float
    color: str


def colors_in(mark: Mark) -> set[str]:
    if isinstance(mark, Stamp):
        return {name for each in mark.marks for name in colors_in(each)}
    return {name for name in (getattr(mark, "color", None), getattr(mark, "fill", None)) if name}


def rectangle(box: Box) -> QRectF:
    return QRectF(box.left, box.top, box.right - box.left, box.bottom - box.top)


@lru_cache(maxsize=512)
def _pen(style: Style, color: str | None, width: float = 0, dashed: bool = False) -> QPen:
    if not color or width <= 0:
        return QPen(Qt.PenStyle.NoPen)
    pen = QPen(style.color(color), width)
    pen.setCapStyle(Qt.PenCapStyle.FlatCap)
    pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
    if dashed:
        pen.setDashPattern([3 / width, 2.5 / width])
    return pen


@lru_cache(maxsize=512)
def _brush(style: Style, fill: str | None) -> QBrush:
    return QBrush(style.color(fill)) if fill else QBrush()
