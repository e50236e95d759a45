"""What the view lays over the music: the selection, the cursors, and what a drag would do."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen

from cesura.editor.view.theme import FLASH, HOVER, PLAYHEAD, SELECTION, faded
from cesura.engraving.graphics.drawing import Box
from cesura.engraving.sheet import Lane, Sheet, Style
from cesura.engraving.sheet.connectors.obstacles import Obstacles
from cesura.engraving.sheet.marks import rectangle
from cesura.framework.colors import MUTED, PAPER
from cesura.music import Note, Time


class Ghost(NamedTuple):
    """The span that a drag would make, and the edge that is being moved."""

    start: Time
    end: Time
    moving: Time


@dataclass
class Highlights:
    """`heads` and `lit` are ids of noteheads. `band` and `tether` are in the page's coordinates."""

    heads: frozenset[str] = frozenset()
    segments: frozenset[int] = frozenset()
    relations: frozenset[int] = frozenset()
    cursor: Time | None = None
    lit: frozenset[str] = frozenset()
    playhead: Time | None = None
    flashing: frozenset[int] = frozenset()
    flash: float = 0.0
    ghost: Ghost | None = None
    band: QRectF | None = None
    tether: QLineF | None = None

    def paint_behind(self, painter: QPainter, sheet: Sheet, style: Style) -> None:
        if placed := sheet.lane_of(sheet.front):
            lane, top = placed
            painter.fillRect(QRectF(-6, top, sheet.width + 12, lane.height), style.wash(MUTED, 0.4))
            painter.fillRect(QRectF(-8, top, 3, lane.height), style.color(lane.color))
            if self.flash:
                color = faded(style.color(FLASH), self.flash * (0.35 if style.is_dark else 0.55))
                for piece in lane.pieces:
                    if piece.segment.id in self.flashing:
                        painter.fillRect(rectangle(piece.box.moved(0, top)), color)
        if self.lit:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(faded(style.color(HOVER), 0.5))
            for box in _heads_and_twins(sheet, self.lit):
                painter.drawEllipse(rectangle(box).adjusted(-4.5, -5, 4.5, 5))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)

    def paint_over(self, painter: QPainter, sheet: Sheet, style: Style) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if self.heads:
            self._paint_notes(painter, sheet, style)
        if self.segments:
            for lane, top in zip(sheet.lanes, sheet.tops, strict=True):
                self._paint_segments(painter, sheet, lane, top, style)
        if self.relations:
            self._paint_relations(painter, sheet, style)
        if self.ghost:
            _paint_ghost(painter, sheet, self.ghost, style)
        system, staves = sheet.system, sheet.staves
        if self.cursor is not None and system.start <= self.cursor < system.end:
            x, top, bottom = system.edge(self.cursor), staves.top, staves.bottom
            painter.setPen(QPen(style.color(SELECTION), 1.5))
            serifs = [QLineF(x - 4, y, x + 4, y) for y in (top, bottom)]
            painter.drawLines([QLineF(x, top, x, bottom), *serifs])
        if self.playhead is not None and system.start <= self.playhead < system.end:
            x, top = system.x(self.playhead), staves.top
            painter.fillRect(QRectF(x - 1, top, 2, sheet.height - top), style.color(PLAYHEAD))
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(style.color(PLAYHEAD))
            painter.drawPolygon(
                [QPointF(x - 5, top - 5), QPointF(x + 5, top - 5), QPointF(x, top + 2)]
            )

    def paint_on_page(self, painter: QPainter, style: Style) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(style.color(SELECTION), 1, Qt.PenStyle.DashLine))
        if self.band is not None:
            painter.setBrush(faded(style.color(SELECTION), 0.08))
            painter.drawRect(self.band)
        if self.tether is not None:
            painter.drawLine(self.tether)
            painter.setBrush(style.color(SELECTION))
            painter.drawEllipse(self.tether.p2(), 3, 3)

    def _paint_notes(self, painter: QPainter, sheet: Sheet, style: Style) -> None:
        """Coloured, and boxed for those who cannot tell the colour."""
        color = style.color(SELECTION)
        sheet.system.paint_notes(painter, sheet.system.noteheads.keys() & self.heads, color)
        boxes = [rectangle(b).adjusted(-2, -2, 2, 2) for b in _heads_and_twins(sheet, self.heads)]
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.setPen(QPen(color, 0))
        painter.setBrush(faded(color, 0.13))
        painter.drawRects(boxes)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)

    def _paint_relations(self, painter: QPainter, sheet: Sheet, style: Style) -> None:
        """A broad stroke along the arrow, and a frame round its label."""
        color = style.color(SELECTION)
        for route in sheet.routes:
            relation = route.stretch.connector.relation
            if not (relation and relation.id in self.relations):
                continue
            stroke = QPen(faded(color, 0.35), 6, c=Qt.PenCapStyle.RoundCap)
            painter.setPen(stroke)
            label = [route.label.grown(4)] if route.label else []
            for run in Obstacles(label).clear_runs(route.points):
                painter.drawPolyline([QPointF(*point) for point in run])
            if route.label:
                painter.setPen(QPen(color, 1.5))
                painter.setBrush(Qt.BrushStyle.NoBrush)
                painter.drawRoundedRect(rectangle(route.label).adjusted(-3, 0, 3, 0), 2, 2)

    def _paint_segments(
        self, painter: QPainter, sheet: Sheet, lane: Lane, top: float, style: Style
    ) -> None:
        """Framed in the lane, with a grip on each edge that can be dragged."""
        color = style.color(SELECTION)
        painter.setPen(QPen(color, 1))
        painter.setBrush(faded(color, 0.1))
        for owner, group in sheet.floating:
            if owner is lane and group.owner in self.segments:
                painter.drawRoundedRect(rectangle(group.box.grown(2)), 2, 2)
        for piece in lane.pieces:
            if piece.segment.id not in self.segments:
                continue
            frame = rectangle(piece.box.moved(0, top))
            if frame.width() < 8:
                frame.adjust(-5, 0, 5, 0)
            painter.setPen(QPen(color, 1.5))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRoundedRect(frame, 2, 2)
            painter.setPen(QPen(color, 1))
            painter.setBrush(style.color(PAPER))
            edges = [x for _, x in lane.edges_of(piece)]
            for x in edges:
                painter.drawRect(QRectF(x - 2.5, frame.top() - 1.5, 5, 7))
            painter.setPen(QPen(color, 1, Qt.PenStyle.DashLine))
            for x in edges:
                painter.drawLine(QLineF(x, sheet.staves.top, x, sheet.staves.bottom))
            if not edges:
                painter.setPen(QPen(color, 1))
                painter.setBrush(Qt.BrushStyle.NoBrush)
                for id in piece.noteheads:
                    head = rectangle(sheet.system.noteheads[id])
                    painter.drawEllipse(head.adjusted(-2.5, -3, 2.5, 3))


def head_ids(notes: Iterable[Note]) -> frozenset[str]:
    return frozenset(id for note in notes for id in (note.id, *note.tied_ids))


def _heads_and_twins(sheet: Sheet, ids: frozenset[str]) -> Iterator[Box]:
    heads = sheet.system.noteheads
    yield from (heads[id] for id in (ids if len(ids) < 50 else heads) if id in ids and id in heads)
    for lane, top in zip(sheet.lanes, sheet.tops, strict=True):
        for id, twins in lane.twins.items():
            if id in ids:
                yield from (box.moved(0, top) for box in twins)


def _paint_ghost(painter: QPainter, sheet: Sheet, ghost: Ghost, style: Style) -> None:
    system, color = sheet.system, style.color(SELECTION)
    if ghost.end < system.start or ghost.start > system.end:
        return
    top, bottom = sheet.staves.top, sheet.staves.bottom
    if placed := sheet.lane_of(sheet.front):
        top, bottom = min(top, placed[1]), max(bottom, placed[1] + placed[0].height)
    left, right = system.edge(ghost.start), system.edge(ghost.end)
    painter.fillRect(QRectF(left, top, right - left, bottom - top), faded(color, 0.1))
    if system.start <= ghost.moving <= system.end and (left < right or ghost.start == ghost.end):
        x = system.edge(ghost.moving)
        painter.fillRect(QRectF(x - 1, top, 2, bottom - top), color)
