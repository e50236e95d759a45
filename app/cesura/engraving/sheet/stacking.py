"""Where the lanes of a system stand: over it, under it, or between staves that are moved apart."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from cesura.engraving.graphics.drawing import Box
from cesura.engraving.graphics.geometry import around
from cesura.engraving.sheet.lane import Lane
from cesura.engraving.sheet.marks import Group
from cesura.engraving.sheet.placing import Placed
from cesura.engraving.sheet.spreading import ink_of
from cesura.engraving.system import System
from cesura.framework import AbstractAnalysis

_AIR = 3.0


class Spread(NamedTuple):
    """`shifts` say how far each staff is lowered, and `tops` where the lanes between them are."""

    system: System
    shifts: list[float]
    tops: dict[Lane, float]


def gaps_of(lanes: Sequence[Lane], system: System) -> dict[int, list[Lane]]:
    """The lanes by the number of staves over them, each group from its staff outward."""
    count = max(len(system.staves), 1)
    gaps: dict[int, list[Lane]] = {0: [], count: []}
    for lane in sorted(lanes, key=_distance):
        place, staff = lane.style.place, min(lane.style.staff, count)
        gap = {"above": 0, "below": count, "above staff": staff - 1, "below staff": staff}[place]
        gaps.setdefault(gap, []).append(lane)
    return gaps


def _distance(lane: Lane) -> tuple[bool, bool]:
    """A lane that names its staff is nearest to it, and boxed cadences go under the numerals."""
    return not lane.style.place.endswith("staff"), lane.style.shape == "boxes"


def tuck_boxes(lanes: Sequence[Lane], joined: Collection[AbstractAnalysis]) -> None:
    """For print: lift each boxed cadence to its numeral, past rows that are empty there.

    The lanes of `joined` analyses are left alone, since arrows run beside them.
    """
    below = sorted((lane for lane in lanes if lane.style.place == "below"), key=_distance)
    for upper, lane in pairwise(each for each in below if each.groups or each.nudged):
        is_free = not (upper.nudges or lane.nudges or {upper.analysis, lane.analysis} & {*joined})
        is_one_row = len({piece.box.top for piece in lane.pieces}) == 1
        if is_free and is_one_row and lane.style.shape == "boxes" and not lane.title:
            ink = [m.box.moved(0, -upper.height) for g in upper.groups for m in g.placed_marks()]
            tucked = []
            for group in lane.groups:
                box = around([g.box for g in lane.groups if g.owner == group.owner])
                over = [b.bottom for b in ink if b.left < box.right + 6 and box.left - 6 < b.right]
                lift = box.top - max(over, default=box.top) - 2 * _AIR
                tucked.append(group.moved(0, -max(lift, 0)))
            lane.groups = tucked
            lane.height = math.ceil(max(*(group.box.bottom for group in tucked), 0) + _AIR)


def spread(
    system: System,
    gaps: Mapping[int, list[Lane]],
    room: Mapping[Lane, float],
    marks: Sequence[Placed],
) -> Spread:
    """Make way for the lanes between staves, each with `room` under it, and for marks on notes."""
    count = len(system.staves)
    inner = frozenset(gap - 1 for gap in gaps if 0 < gap < count)
    if count < 2 or not (inner or marks):
        return Spread(system, [0.0] * count, {})
    ink = ink_of(system)
    drawn: list[list[Group]] = [[m.group for m in marks if m.staff == n] for n in range(count)]
    boxes = [[system.staves[n].box, *ink.outlines[n]] for n in range(count)]
    shifts, tops = [0.0], {}
    for upper in range(count - 1):
        over, under = ([group.box for group in drawn[n]] for n in (upper, upper + 1))
        if upper in inner:
            y = math.ceil(max(box.bottom for box in (*boxes[upper], *over))) + _AIR
            lanes = gaps[upper + 1]
            hanging = [lane for lane in lanes if not lane.style.is_above]
            for lane in (*hanging, *(lane for lane in lanes[::-1] if lane.style.is_above)):
                tops[lane] = y + shifts[upper]
                y += lane.height + math.ceil(room.get(lane, 0))
            lack = y + _AIR - min(box.top for box in (*boxes[upper + 1], *under))
        else:
            lack = max(_lack(over, [*boxes[upper + 1], *under]), _lack(boxes[upper], under))
        shifts.append(shifts[upper] + math.ceil(max(lack, 0)))
    return Spread(ink.spread(shifts, inner) if shifts[-1] or inner else system, shifts, tops)


def _lack(over: Sequence[Box], under: Sequence[Box]) -> float:
    """How far the lower boxes must go down to be clear of the upper."""
    if not (over and under):
        return 0.0
    floor, ceiling = max(box.bottom for box in over), min(box.top for box in under)
    low = [box for box in over if box.bottom + _AIR > ceiling]
    high = [box for box in under if box.top < floor + _AIR]
    meeting = ((a, b) for a in low for b in high if a.left < b.right + 2 and b.left < a.right + 2)
    return max((a.bottom + _AIR - b.top for a, b in meeting), default=0.0)
