"""Pictures of a row's parts in device pixels, kept so that a frame is a few copies."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QImage, QPainter

from cesura.engraving.graphics.drawing import Box
from cesura.engraving.graphics.geometry import around, overlap
from cesura.engraving.sheet import Lane, Sheet, Style
from cesura.engraving.sheet.marks import Group, Label, rectangle
from cesura.framework.colors import INK

# Ink may reach a little past the box that a part declares.
_BLEED = 4.0
_NOTES_IN_A_STEP, _GROUPS_IN_A_STEP = 30, 12


class Part(NamedTuple):
    """What `steps` draw from `top` down. It looks the same while `content` and `groups` do."""

    name: object
    top: float
    height: float
    content: object
    steps: Sequence[Callable[[QPainter], None]]
    groups: Sequence[Group] = ()
    patch: Callable[[QPainter, Box], None] | None = None


class _Picture:
    """It can be rendered a step at a time, so that no frame waits for a whole system."""

    def __init__(self, part: Part, width: float, scale: float) -> None:
        self._content, self._groups, self.scale = part.content, part.groups, scale
        self.steps = deque(part.steps)
        self._bleed = round(_BLEED * scale)
        across, down = (math.ceil(side * scale) + 2 * self._bleed for side in (width, part.height))
        self._image = QImage(across, down, QImage.Format.Format_ARGB32_Premultiplied)
        self._image.fill(Qt.GlobalColor.transparent)

    def become(self, part: Part) -> bool:
        """Arrange to repaint the groups that differ. False if it is better made anew."""
        old, new = self._groups, part.groups
        if not _same(self._content, part.content):
            return False
        if changed := [group.box for group in _differing(old, new)]:
            if not part.patch or self.steps:
                return False
            self.steps.append(partial(_repaint, part.patch, around(changed)))
        self._groups = new
        return True

    def render(self, steps: int) -> None:
        with QPainter(self._image) as painter:
            painter.translate(self._bleed, self._bleed)
            painter.scale(self.scale, self.scale)
            for _ in range(steps):
                self.steps.popleft()(painter)

    def paint(self, painter: QPainter, top: float) -> None:
        if self.steps:
            self.render(len(self.steps))
        corner = QPointF(-self._bleed, round(top * self.scale) - self._bleed) / self.scale
        painter.drawImage(QRectF(corner, self._image.size().toSizeF() / self.scale), self._image)


class RowLayers:
    """`scale` is device pixels to a logical one."""

    def __init__(self) -> None:
        self._pictures: dict[object, _Picture] = {}
        self._parts: tuple[object, list[Part]] = (None, [])

    def prepare_a_little(self, sheet: Sheet, style: Style, scale: float) -> bool:
        """False if there is nothing left to render."""
        for part in self._parts_of(sheet, style):
            if (picture := self._picture(part, sheet, scale)).steps:
                picture.render(1)
                return True
        return False

    def paint(
        self, painter: QPainter, sheet: Sheet, style: Style, scale: float, *, hurried: bool
    ) -> None:
        """The painter is in the sheet's coordinates. If `hurried`, an old picture is stretched."""
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, hurried)
        for part in self._parts_of(sheet, style):
            old = self._pictures.get(part.name) if hurried else None
            (old or self._picture(part, sheet, scale)).paint(painter, part.top)

    def _picture(self, part: Part, sheet: Sheet, scale: float) -> _Picture:
        picture = self._pictures.get(part.name)
        if not picture or picture.scale != scale:
            picture = self._pictures[part.name] = _Picture(part, sheet.width, scale)
        return picture

    def _parts_of(self, sheet: Sheet, style: Style) -> list[Part]:
        """For a new sheet, drop the pictures that are no longer true."""
        if self._parts[0] != (sheet, style):
            parts = list(_parts(sheet, style))
            self._parts = (sheet, style), parts
            old = self._pictures
            self._pictures = {
                part.name: old[part.name]
                for part in parts
                if part.name in old and old[part.name].become(part)
            }
        return self._parts[1]


def _parts(sheet: Sheet, style: Style) -> Iterator[Part]:
    system = sheet.system
    ink, count = style.color(INK), len(system.noteheads) // _NOTES_IN_A_STEP + 1
    lift = -sheet.top if system.top else 0
    music = partial(system.paint, ink=ink, lift=lift)
    shares = [_lowered(partial(music, share=(each, count)), lift) for each in range(count)]
    yield Part("music", -lift, system.height + lift, (style, lift, system), shares)
    lanes = list(zip(sheet.lanes, sheet.tops, strict=True))
    above = [(lane.above, top) for lane, top in lanes if lane.above]
    if above or sheet.note_colors:
        height, over = (
            sheet.height if above else system.height,
            (style, sheet.note_colors, above, system),
        )
        yield Part("over", 0, height, over, [partial(sheet.paint_over, style=style)])
    for lane, top in lanes:
        content, patch = (style, lane.height, lane.title), partial(_paint_near, lane, style)
        count = len(lane.groups) // _GROUPS_IN_A_STEP + 1
        shares = [partial(lane.paint, style=style, share=(each, count)) for each in range(count)]
        yield Part(lane.analysis, top, lane.height, content, shares, lane.groups, patch)
    if marks := sheet.connector_marks:
        step = _lowered(partial(sheet.paint_connectors, style=style), -sheet.top)
        size = sheet.top, sheet.height - sheet.top
        yield Part("connectors", *size, (style, marks, size), [step])


def _lowered(step: Callable[[QPainter], None], by: float) -> Callable[[QPainter], None]:
    """For a picture that begins above the system."""

    def lowered(painter: QPainter) -> None:
        painter.translate(0, by)
        step(painter)
        painter.translate(0, -by)

    return lowered


def _repaint(patch: Callable[[QPainter, Box], None], box: Box, painter: QPainter) -> None:
    """Clear whole pixels around a box, and paint there again."""
    transform = painter.transform()
    pixels = transform.mapRect(rectangle(box.grown(_BLEED))).toAlignedRect()
    painter.resetTransform()
    painter.setClipRect(pixels)
    painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_Clear)
    painter.fillRect(pixels, Qt.GlobalColor.black)
    painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_SourceOver)
    painter.setTransform(transform)
    patch(painter, box.grown(3 * _BLEED))


def _paint_near(lane: Lane, style: Style, painter: QPainter, box: Box) -> None:
    items: list[Label | Group] = [*lane.title, *lane.groups]
    for item in items:
        if overlap(item.box, box):
            item.paint(painter, style)


def _differing(old: Sequence[Group], new: Sequence[Group]) -> list[Group]:
    gone = {(group.owner, group.part, group.box): group for group in old}
    if len(gone) < len(old):
        return [*old, *new]
    come = [g for g in new if not _same(gone.pop((g.owner, g.part, g.box), None), g)]
    return [*gone.values(), *come]


def _same(one: object, other: object) -> bool:
    try:
        return one == other
    except Exception:  # A plugin's tag may be anything, such as an array.
        return False
