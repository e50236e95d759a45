"""Moving the staves of an engraved system apart, to make room for what analyses draw there."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple
from weakref import WeakKeyDictionary

from cesura.engraving.graphics.drawing import SPACE, Box, Glyph, Item, Rule, Shape, Text
from cesura.engraving.graphics.geometry import bounds, box_of, dotted, strokes
from cesura.engraving.system import System

_TOUCH = 1.5
_TENTHS = [n / 10 for n in range(1, 11)]


class Ink(NamedTuple):
    """An item, its place, and the staves that its top and its bottom move with."""

    item: Item
    box: Box
    upper: int
    lower: int


class StaffInk:
    """Which ink belongs to which staff. Get it from `ink_of`."""

    def __init__(self, system: System) -> None:
        self._system = replace(system)  # A copy, or it would keep its own key in `_KNOWN` alive.
        self._staves = [staff.box for staff in system.staves]
        self._last: tuple[object, System] | None = None
        items = system._drawing.items
        boxes = [bounds(item).moved(*system._origin) for item in items]
        self._join_braces(items, boxes)
        owners = self._owners(items, boxes)
        self.all = [Ink(i, box, *own) for i, box, own in zip(items, boxes, owners, strict=True)]
        by_box = {ink.box.center: ink.upper for ink in self.all if isinstance(ink.item, Glyph)}
        self.head_staves = {
            id: by_box.get(head.center, self.nearest(head)) for id, head in system.noteheads.items()
        }

    @cached_property
    def outlines(self) -> list[list[Box]]:
        """For each staff, boxes that follow its symbols closely, but not its lines or barlines."""
        found: list[list[Box]] = [[] for _ in self._staves]
        for item, box, upper, lower in self.all:
            if isinstance(item, Rule) and self._is_ruling(box):
                continue
            if isinstance(item, Shape) and box.width > 3 * SPACE:
                dots = [dot.moved(*self._system._origin) for dot in _along(item)]
                for dot in dots:
                    found[upper if upper == lower else self.nearest(dot)].append(dot)
            elif upper == lower:
                found[upper].append(box)
        return found

    @cached_property
    def barlines(self) -> list[Box]:
        rulings = (box for item, box, *_ in self.all if isinstance(item, Rule))
        return [box for box in rulings if box.height > box.width and self._is_ruling(box)]

    def nearest(self, box: Box) -> int:
        distances = self._distances(box)
        return distances.index(min(distances))

    def spread(self, shifts: Sequence[float], unbarred: frozenset[int]) -> System:
        """With each staff lowered by its shift, and no barlines under the staves in `unbarred`."""
        if self._last and self._last[0] == (tuple(shifts), unbarred):
            return self._last[1]
        system = self._system
        kept = (ink for ink in self.all if not self._bars_the_way(ink, unbarred))
        items = [_lowered(ink, shifts, system._origin[1]) for ink in kept]
        lower = {id: shifts[staff] for id, staff in self.head_staves.items()}
        heads = {
            id: h._replace(y=h.y + lower.get(id, 0)) for id, h in system._drawing.heads.items()
        }
        made = replace(
            system,
            height=system.height + shifts[-1],
            staves=tuple(
                staff._replace(box=staff.box.moved(0, shift))
                for staff, shift in zip(system.staves, shifts, strict=True)
            ),
            noteheads={id: box.moved(0, lower[id]) for id, box in system.noteheads.items()},
            _drawing=replace(system._drawing, items=items, heads=heads),
        )
        self._last = (tuple(shifts), unbarred), made
        return made

    def _distances(self, box: Box) -> list[float]:
        y = box.center[1]
        return [max(staff.top - y, y - staff.bottom) for staff in self._staves]

    def _join_braces(self, items: Sequence[Item], boxes: list[Box]) -> None:
        """A brace is drawn in halves. They get one box, so that they are stretched as one."""
        left = self._staves[0].left
        halves = [
            n
            for n, item in enumerate(items)
            if isinstance(item, Shape) and boxes[n].left < left - 2
        ]
        for one, other in pairwise(halves):
            a, b = boxes[one], boxes[other]
            if _meet(a.grown(_TOUCH), b):
                boxes[one] = boxes[other] = a._replace(
                    top=min(a.top, b.top), bottom=max(a.bottom, b.bottom)
                )

    def _owners(self, items: Sequence[Item], boxes: list[Box]) -> list[tuple[int, int]]:
        """Ink between staves goes with the ink that it touches, or else with the nearer staff."""
        owners: dict[int, tuple[int, int]] = {}
        for index, box in enumerate(boxes):
            met = [n for n, staff in enumerate(self._staves) if _meet_in_height(box, staff)]
            if met:
                owners[index] = met[0], met[-1]
        owners |= {index: (staff, staff) for index, staff in self._lyrics(items, boxes).items()}
        top, bottom = self._staves[0].top, self._staves[-1].bottom
        free = [n for n, box in enumerate(boxes) if n not in owners and top < box.top < bottom]

        def hand_on(holders: list[int]) -> None:
            # A slur's box holds much that it does not touch, and two stems may meet by chance.
            while holders and free:
                holder = holders.pop()
                reach, is_stem = boxes[holder].grown(_TOUCH), boxes[holder].width < 3
                for index in [n for n in free if _meet(reach, boxes[n])]:
                    if not (is_stem and boxes[index].width < 3):
                        owners[index] = owners[holder]
                        free.remove(index)
                        if isinstance(items[index], Rule | Glyph):
                            holders.append(index)

        hand_on([n for n, (a, b) in owners.items() if a == b and boxes[n].width < 3])
        # Notes on ledger lines, the nearest to a staff first, take their stems and beams along.
        ledgers = [n for n in free if isinstance(items[n], Rule) and boxes[n].height < 3]
        for index in sorted(ledgers, key=lambda n: min(self._distances(boxes[n]))):
            if index in free:
                owners[index] = (self.nearest(boxes[index]),) * 2
                free.remove(index)
                hand_on([index])
        return [owners.get(n) or (self.nearest(box),) * 2 for n, box in enumerate(boxes)]

    def _lyrics(self, items: Sequence[Item], boxes: list[Box]) -> dict[int, int]:
        """The staff of each syllable and hyphen between staves, though the next may be nearer.

        In a bar, each staff's notes and words follow its lines. Other texts follow the last staff.
        """
        found: dict[int, int] = {}
        staff = last = len(self._staves) - 1
        for index, (item, box) in enumerate(zip(items, boxes, strict=True)):
            if isinstance(item, Rule) and box.height < 2:
                lined = (n for n, each in enumerate(self._staves) if abs(each.top - box.top) < 1)
                staff = next(lined, staff)
            elif isinstance(item, Text) and staff < last:
                found[index] = staff
        rows = {(boxes[index].top, boxes[index].bottom): staff for index, staff in found.items()}
        for index, (item, box) in enumerate(zip(items, boxes, strict=True)):
            if isinstance(item, Shape) and box.height < SPACE / 4:
                for (top, bottom), staff in rows.items():
                    if top < box.top < bottom:
                        found[index] = staff
        return found

    def _is_ruling(self, box: Box) -> bool:
        """Whether it is a staff line or a barline."""
        lines = [y for staff in self._staves for y in (staff.top, staff.bottom)]
        if box.height < 2 and box.width > 3 * SPACE:
            return any(_meet_in_height(box, staff) for staff in self._staves)
        return all(any(abs(end - y) < 1 for y in lines) for end in (box.top, box.bottom))

    def _bars_the_way(self, ink: Ink, unbarred: frozenset[int]) -> bool:
        if ink.lower != ink.upper + 1 or ink.upper not in unbarred:
            return False
        is_between = abs(ink.box.top - self._staves[ink.upper].bottom) < _TOUCH
        is_inside = self._system.left < ink.box.left < self._system.right - SPACE
        return isinstance(ink.item, Rule) and is_between and is_inside and self._is_ruling(ink.box)


_KNOWN: WeakKeyDictionary[System, StaffInk] = WeakKeyDictionary()


def ink_of(system: System) -> StaffInk:
    if system not in _KNOWN:
        _KNOWN[system] = StaffInk(system)
    return _KNOWN[system]


def _along(shape: Shape) -> Iterator[Box]:
    """Small boxes along the outline of a beam, a slur or a hairpin."""
    for stroke in filter(None, strokes(shape, _TENTHS)):
        for ends in pairwise(dotted(stroke, 12)):
            yield box_of(ends).grown(0.5)


def _lowered(ink: Ink, shifts: Sequence[float], origin: float) -> Item:
    """What joins two staves is stretched."""
    item, top, bottom = ink.item, shifts[ink.upper], shifts[ink.lower]
    if isinstance(item, Rule):
        return item._replace(top=item.top + top, bottom=item.bottom + bottom)
    if not isinstance(item, Shape):
        return item._replace(y=item.y + (top + bottom) / 2)
    first, stretch = ink.box.top - origin, (bottom - top) / (ink.box.height or 1)
    steps = tuple(
        tuple(v + (top + stretch * (v - first)) * (n % 2) for n, v in enumerate(step))
        for step in item.steps
    )
    return item._replace(steps=steps)


def _meet_in_height(one: Box, other: Box) -> bool:
    return one.top <= other.bottom + _TOUCH and other.top - _TOUCH <= one.bottom


def _meet(one: Box, other: Box) -> bool:
    across = one.left <= other.right and other.left <= one.right
    return across and one.top <= other.bottom and other.top <= one.bottom
