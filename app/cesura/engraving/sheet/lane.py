"""What one analysis draws at one system."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from PySide6.QtGui import QPainter

from cesura.engraving.graphics.drawing import Box
from cesura.engraving.graphics.geometry import holds
from cesura.engraving.sheet.connectors.connector import Connector
from cesura.engraving.sheet.lane_canvas import LaneCanvas
from cesura.engraving.sheet.marks import Cut, Group, Label, Mark, Snippet, Tint
from cesura.engraving.sheet.note_marks import NoteMark
from cesura.engraving.sheet.style import Style
from cesura.framework import AbstractAnalysis, LaneStyle, Segment, SupervisedAnalysis
from cesura.framework.colors import MUTED
from cesura.framework.interaction import Edge
from cesura.framework.styling import Handle


class Piece(NamedTuple):
    """A segment's share of a lane: `box` runs from edge to edge and is as high as its level.

    `on_staves` says whether it tints or cuts them, and `noteheads` which it colours.
    """

    segment: Segment
    box: Box
    is_first: bool
    is_last: bool
    on_staves: bool
    noteheads: Collection[str]


class Hit(NamedTuple):
    """What is drawn at a point: by which segment, with which tag, and as the twin of what note."""

    segment_id: int | None = None
    tag: object = None
    note_id: str | None = None


@dataclass(eq=False)
class Lane:
    """From its top left corner. What it has `above` is placed as if it were the first lane.

    What the user has `nudged` may leave the lane, so the sheet paints it.
    """

    analysis: AbstractAnalysis
    color: str = MUTED
    height: float = 0.0
    title: tuple[Label, ...] = ()
    groups: list[Group] = field(default_factory=list)
    pieces: list[Piece] = field(default_factory=list)
    tints: list[Tint] = field(default_factory=list)
    cuts: list[Cut] = field(default_factory=list)
    note_colors: dict[str, str] = field(default_factory=dict)
    connectors: list[Connector] = field(default_factory=list)
    above: list[Mark] = field(default_factory=list)
    note_marks: list[NoteMark] = field(default_factory=list)
    style: LaneStyle = field(default_factory=LaneStyle)
    nudges: Mapping[Handle, tuple[float, float]] = field(default_factory=dict)
    nudged: list[Group] = field(default_factory=list)
    canvases: dict[int | None, LaneCanvas] = field(default_factory=dict)

    @cached_property
    def is_complete(self) -> bool:
        """False if it holds the place of a snippet that is not engraved yet."""
        return all(snippet.system for snippet, _ in self._snippets())

    @cached_property
    def twins(self) -> dict[str, list[Box]]:
        """The noteheads in its snippets, by the id of their note."""
        heads: dict[str, list[Box]] = {}
        for snippet, group in self._snippets():
            for id, box in snippet.noteheads():
                heads.setdefault(id, []).append(box.moved(group.dx, group.dy))
        return heads

    def labels(self) -> list[tuple[str, Box]]:
        """Each text with its place, from left to right by segment. The title is not among them."""
        return [
            (str(mark.lettering), mark.box.moved(group.dx, group.dy))
            for group in sorted([*self.groups, *self.nudged], key=lambda group: group.box.left)
            for mark in group.marks
            if isinstance(mark, Label)
        ]

    def edges_of(self, piece: Piece) -> list[tuple[Edge, float]]:
        """The edges of a piece that can be dragged, each with its `x`."""
        edges: list[tuple[Edge, float]] = []
        both = isinstance(self.analysis, SupervisedAnalysis)
        if piece.is_first and (both or "start" in piece.segment.edges):
            edges.append(("start", piece.box.left))
        if piece.is_last and (both or "end" in piece.segment.edges):
            edges.append(("end", piece.box.right))
        return edges

    def hit(self, x: float, y: float) -> Hit:
        twins = (id for id, heads in self.twins.items() for box in heads if holds(box, x, y, 2))
        note_id, owner = next(twins, None), None
        for group in reversed(self.groups):
            if not holds(group.box, x, y, 2):
                continue
            for mark in reversed(group.marks):
                if holds(mark.box, x - group.dx, y - group.dy, 0 if isinstance(mark, Label) else 2):
                    if mark.tag is not None:
                        return Hit(group.owner, mark.tag, note_id)
                    if owner is None and holds(mark.box, x - group.dx, y - group.dy):
                        owner = group.owner
        if owner is None:
            owner = next((p.segment.id for p in self.pieces if holds(p.box, x, y)), None)
        return Hit(owner, None, note_id)

    def paint(self, painter: QPainter, style: Style, share: tuple[int, int] = (0, 1)) -> None:
        """With `share=(k, n)`, only the k-th of n slices."""
        index, count = share
        items: list[Label | Group] = [*self.title, *self.groups]
        for item in items[len(items) * index // count : len(items) * (index + 1) // count]:
            item.paint(painter, style)

    def _snippets(self) -> Iterator[tuple[Snippet, Group]]:
        groups = (*self.groups, *self.nudged)
        return ((m, group) for group in groups for m in group.marks if isinstance(m, Snippet))
