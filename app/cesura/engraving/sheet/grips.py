"""Which drawing is at a point of a sheet, to be clicked or nudged."""

from __future__ import annotations

import math
from typing import NamedTuple

from cesura.engraving.graphics.drawing import Box
from cesura.engraving.graphics.geometry import dotted, holds
from cesura.engraving.sheet.marks import Circle, Group, Label, Mark, Path
from cesura.engraving.sheet.sheet import Sheet
from cesura.framework import AbstractAnalysis
from cesura.framework.styling import Handle

_REACH = 3.0


class Grip(NamedTuple):
    """`box` is round all that would move."""

    analysis: AbstractAnalysis
    handle: Handle
    box: Box
    tag: object = None


def floating_at(sheet: Sheet, x: float, y: float) -> Grip | None:
    for lane, group in reversed(sheet.floating):
        if mark := _mark_at(group, x, y):
            return Grip(lane.analysis, (group.owner or 0, group.part), group.box, mark.tag)
    return None


def grip_at(sheet: Sheet, x: float, y: float) -> Grip | None:
    if grip := floating_at(sheet, x, y):
        return grip
    if route := sheet.route_at(x, y):
        label = route.label if route.label and holds(route.label, x, y) else None
        handle = route.handle(of_label=bool(label))
        return Grip(route.stretch.connector.analysis, handle, label or route.box)
    for lane, top in zip(sheet.lanes, sheet.tops, strict=True):
        for group in reversed(lane.groups):
            if mark := _mark_at(group, x, y - top):
                handle = group.owner or 0, group.part
                return Grip(lane.analysis, handle, group.box.moved(0, top), mark.tag)
    return None


def _mark_at(group: Group, x: float, y: float) -> Mark | None:
    if not holds(group.box, x, y, _REACH):
        return None
    return next((m for m in reversed(group.marks) if _is_on(m, x - group.dx, y - group.dy)), None)


def _is_on(mark: Mark, x: float, y: float) -> bool:
    """The inside of an outline is not part of it: there are notes to be clicked there."""
    if not holds(mark.box, x, y, 1 if isinstance(mark, Label) else _REACH):
        return False
    if isinstance(mark, Path) and not mark.fill:
        line = [*mark.points, *mark.points[: mark.closed]]
        return any(math.dist(dot, (x, y)) <= _REACH for dot in dotted(line, 2))
    if isinstance(mark, Circle) and not mark.fill:
        return math.dist(mark.box.center, (x, y)) >= mark.box.width / 2 - 2
    return True
