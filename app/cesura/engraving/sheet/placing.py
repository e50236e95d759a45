"""Finding a place for each mark on notes, clear of the ink of its staff and of the other marks."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple, get_args
from weakref import WeakKeyDictionary

from cesura.engraving.graphics.drawing import SPACE, Box
from cesura.engraving.graphics.geometry import Point, around, box_of, overlap
from cesura.engraving.sheet.connectors.obstacles import Obstacles
from cesura.engraving.sheet.lettering import LINE_HEIGHT, Lettering
from cesura.engraving.sheet.marks import Circle, Group, Label, Mark, Path
from cesura.engraving.sheet.note_marks import Kind, NoteMark
from cesura.engraving.sheet.spreading import StaffInk, ink_of
from cesura.engraving.system import System
from cesura.framework.colors import PAPER

_UP, _DOWN = -1, 1
_AIR, _THIN, _HOOK, _CORNER, _PADDING = 1.5, 0.9, 5.0, 6.0, 4.0
# Scale degrees stand in one row, unless that takes one further than this from its place.
_LEVELLING = 34.0

_OBSTACLES: WeakKeyDictionary[StaffInk, dict[int, Obstacles]] = WeakKeyDictionary()


class Placed(NamedTuple):
    """`asked` is the index of the mark that it shows."""

    asked: int
    staff: int
    group: Group


def place_on_notes(marks: Sequence[NoteMark], system: System) -> list[Placed]:
    """Other staves are not avoided, since the sheet moves them out of the way."""
    if not (marks and system.staves):
        return []
    ink = ink_of(system)
    by_staff: dict[int, list[tuple[int, NoteMark]]] = {}
    for index, mark in enumerate(marks):
        staves = dict.fromkeys(ink.head_staves[id] for id in mark.heads)
        for nth, staff in enumerate(staves):
            heads = tuple(id for id in mark.heads if ink.head_staves[id] == staff)
            part = mark._replace(heads=heads, label=None if nth else mark.label)
            by_staff.setdefault(staff, []).append((index, part))
    return [
        placed
        for staff, some in by_staff.items()
        for placed in _Placer(system, ink, staff).place(some)
    ]


class _Placer:
    def __init__(self, system: System, ink: StaffInk, staff: int) -> None:
        self._system, self._index, self._staff = system, staff, system.staves[staff].box
        self._symbols = ink.outlines[staff]
        known = _OBSTACLES.setdefault(ink, {})
        if staff not in known:
            known[staff] = Obstacles(box.grown(_AIR) for box in self._symbols)
        self._ink, self._marks = known[staff], Obstacles()
        self._heads = [h for id, h in system.noteheads.items() if ink.head_staves[id] == staff]
        self._barlines = ink.barlines
        self._boxes: list[Box] = []
        self._rows: dict[int, float] = {}

    def place(self, marks: list[tuple[int, NoteMark]]) -> Iterator[Placed]:
        """Small marks go first, and the larger stand outside them."""
        for _, mark in marks:
            if mark.kind == "text" and mark.side != "beside" and _is_degree(mark):
                side = self._side(mark)
                reach = side * self._over(mark, side).center[1]
                self._rows[side] = max(self._rows.get(side, reach), reach)
        for index, mark in sorted(marks, key=lambda each: _rank(each[1])):
            for suffix, drawn in zip(("", " label"), self._drawn(mark), strict=False):
                if drawn:
                    group = Group.of(mark.owner, drawn, mark.name + suffix)
                    yield Placed(index, self._index, group)

    def _drawn(self, mark: NoteMark) -> tuple[list[Mark], ...]:
        heads = [self._system.noteheads[id] for id in mark.heads]
        if mark.kind == "text":
            return (self._text(mark, heads[0]),)
        if mark.kind == "circle":
            x, y = heads[0].center
            ring = Box(x, y, x, y).grown(heads[0].width / 2 + 2.8)
            if dots := self._dots_of(heads[0]):
                ring = ring._replace(right=max(dot.right for dot in dots) + 3)
            self._marks.add(ring)
            return ([Circle(ring, mark.tag, mark.color, None, _THIN)],)
        if mark.kind == "parentheses":
            return (self._parentheses(mark, heads[0]),)
        side = self._side(mark)
        lines = self._box(mark, heads) if mark.kind == "box" else [self._bracket(mark, heads, side)]
        for line in lines:
            self._marks.add_line(line, _AIR)
        paths: list[Mark] = [_path(line, mark) for line in lines]
        if not mark.label:
            return (paths,)
        frame = around([path.box for path in paths])
        label = self._outside(mark.label, frame.left + 2, frame, side)
        return paths, self._written(mark, label)

    def _text(self, mark: NoteMark, head: Box) -> list[Mark]:
        assert mark.label
        if mark.side == "beside":
            places = _beside(mark.label, around([head, *self._dots_of(head)]))
            free = (box for box in places if self._is_free(box) and not self._is_on_barline(box))
            if box := next(free, None):
                return self._written(mark, box)
        side = self._side(mark)
        box = self._over(mark, side)
        drop = self._rows[side] - side * box.center[1] if side in self._rows else 0
        if _is_degree(mark) and 0 < drop < _LEVELLING and self._is_free(box.moved(0, side * drop)):
            box = box.moved(0, side * drop)
        return self._written(mark, box)

    def _written(self, mark: NoteMark, box: Box) -> list[Mark]:
        assert mark.label
        self._marks.add(box._replace(left=box.left - _AIR, right=box.right + _AIR))
        label = Label(box, mark.tag, mark.label, mark.color)
        if not overlap(box, self._staff):
            return [label]
        left, top, right, bottom = box.left - 1, box.top + 2, box.right + 1, box.bottom - 2
        corners = (left, top), (right, top), (right, bottom), (left, bottom)
        return [Path(box, mark.tag, corners, None, PAPER, closed=True), label]

    def _over(self, mark: NoteMark, side: int) -> Box:
        assert mark.label
        head = self._system.noteheads[mark.heads[0]]
        return self._outside(mark.label, head.center[0] - mark.label.width / 2, head, side)

    def _outside(self, words: Lettering, left: float, of: Box, side: int) -> Box:
        """The first free place beyond both the staff and a box."""
        left = max(min(left, self._system.width - words.width), 0)
        height, both = LINE_HEIGHT * words.size, around([of, self._staff])
        top = both.top - height - _AIR if side == _UP else both.bottom + _AIR + 1
        start = Box(left, top, left + words.width, top + height)
        return next(filter(self._is_free, (start.moved(0, side * dy) for dy in count(0, 2))))

    def _is_free(self, box: Box) -> bool:
        is_on_page = box.left >= 0 and box.right <= max(self._system.width + 0.1, box.width)
        return is_on_page and not (self._ink.meets(box) or self._marks.meets(box))

    def _is_on_barline(self, box: Box) -> bool:
        return any(overlap(box.grown(1), line) for line in self._barlines)

    def _side(self, mark: NoteMark) -> int:
        """An upper voice is marked above and a lower one below. Alone, only a bass is below."""
        if mark.side in ("above", "below"):
            return _UP if mark.side == "above" else _DOWN
        votes = 0
        for head in (self._system.noteheads[id] for id in mark.heads):
            others = [h.top for h in self._heads if abs(h.left - head.left) < 1.5 * SPACE]
            votes += (min(others) < head.top) - (max(others) > head.top)
        if votes:
            return _DOWN if votes > 0 else _UP
        is_bass = 0 < self._index == len(self._system.staves) - 1
        return _DOWN if is_bass and mark.kind != "box" else _UP

    def _parentheses(self, mark: NoteMark, head: Box) -> list[Mark]:
        y, left = head.center[1], self._with_accidental(head).left
        arcs = [
            [(x + way * 2.6 * math.cos(n * math.pi / 8), y + 1.7 * n) for n in range(-4, 5)]
            for x, way in ((left - 1, -1), (head.right + 1.5, 1))
        ]
        paths: list[Mark] = [_path(arc, mark) for arc in arcs]
        self._marks.add(around([path.box for path in paths]))
        return paths

    def _with_accidental(self, head: Box) -> Box:
        before = Box(head.left - 5, head.top + 2, head.left - 1, head.bottom - 2)
        signs = (b for b in self._symbols if overlap(b, before) and 2 * SPACE < b.height < 26)
        return around([head, *(box for box in signs if 3 < box.width < 2 * SPACE)])

    def _dots_of(self, head: Box) -> list[Box]:
        after = Box(head.right + 1, head.top - 1, head.right + SPACE, head.bottom + 1)
        return [b for b in self._symbols if max(b.width, b.height) < 4.5 and overlap(b, after)]

    def _padded(self, box: Box) -> Box:
        """With less room where the line would run through lyrics or other ink close by."""
        wide = box.grown(_PADDING)
        near = [b for b in self._symbols if b.height > SPACE / 2 and overlap(b, wide.grown(1))]
        top = max((b.bottom + 1 for b in near if b.bottom <= box.top), default=wide.top)
        bottom = min((b.top - 1 for b in near if b.top >= box.bottom), default=wide.bottom)
        return wide._replace(top=min(top, box.top - 1), bottom=max(bottom, box.bottom + 1))

    def _box(self, mark: NoteMark, heads: list[Box]) -> list[list[Point]]:
        """It takes in the notes' stems and accidentals, and steps off the boxes before it."""
        reaches = [head.grown(1) for head in heads]
        stems = [b for b in self._symbols if b.width < 3 and any(overlap(b, h) for h in reaches)]
        box = around([*map(self._with_accidental, heads), *stems])
        if all(head in heads for head in self._heads if box.left < head.center[0] < box.right):
            # With no other voice to keep out, its edges need not be lost among the staff lines.
            box = around([box, self._staff._replace(left=box.left, right=box.right)])
        box = self._padded(box)
        for other in self._boxes:
            if overlap(box, other):
                up, down = (3 * (abs(box[n] - other[n]) < 2.5) for n in (1, 3))
                box = box._replace(top=box.top - up, bottom=box.bottom + down)
        self._boxes.append(box)
        left, top, right, bottom = self._opened(mark, box)
        start = [(left, bottom), (left, top)] if mark.opens[0] else _side_of(box, -1)
        end = [(right, top), (right, bottom)] if mark.opens[1] else _side_of(box, 1)
        if all(mark.opens):
            return [[start[1], end[0]], [start[0], end[1]]]
        if any(mark.opens):
            return [[start[1], *end, start[0]] if mark.opens[0] else [end[1], *start, end[0]]]
        return [[*start, *end, start[0]]]

    def _bracket(self, mark: NoteMark, heads: list[Box], side: int) -> list[Point]:
        left, _, right, _ = self._opened(mark, around(heads))
        _, top, _, bottom = around([*heads, self._staff])
        left, right = left - 2 * (not mark.opens[0]), right + 2 * (not mark.opens[1])
        edge = top - 3 if side == _UP else bottom + 3
        tips = next(
            y
            for y in count(edge, 2 * side)
            if not any(
                each.meets(Box(left, min(y, y + side * 60), right, max(y, y + side * 60)))
                for each in (self._ink, self._marks)
            )
        )
        line = tips + side * _HOOK
        points = [(left, tips), (left, line), (right, line), (right, tips)]
        return points[mark.opens[0] : 4 - mark.opens[1]]

    def _opened(self, mark: NoteMark, box: Box) -> Box:
        left = min(self._system.left - 4, box.left) if mark.opens[0] else box.left
        return box._replace(left=left, right=self._system.right if mark.opens[1] else box.right)


def _rank(mark: NoteMark) -> tuple[int, bool, int]:
    return get_args(Kind).index(mark.kind), mark.side != "beside", len(mark.heads)


def _is_degree(mark: NoteMark) -> bool:
    return bool(mark.label and any(mark.label.carets()))


def _beside(words: Lettering, head: Box) -> Iterator[Box]:
    """Places round a notehead, the nearest first."""
    (x, y), wide, high = head.center, words.width / 2, LINE_HEIGHT * words.size / 2
    for gap in (2, 3.5, 5, 8):
        dx, dy = head.width / 2 + wide + gap, head.height / 2 + high + gap
        for across, down in ((0, -1), (0, 1), (1, -0.6), (1, 0.6), (1, 0), (-1, -0.6), (-1, 0.6)):
            yield Box(x - wide, y - high, x + wide, y + high).moved(across * dx, down * dy)


def _side_of(box: Box, way: int) -> list[Point]:
    """The left or the right side with its two corners, clockwise."""
    radius = min(_CORNER, box.width / 2, box.height / 2)
    x = box.right - radius if way > 0 else box.left + radius
    ys = (box.top + radius, box.bottom - radius)[::way]
    angles = [n * math.pi / 10 for n in range(6)]
    return [
        (x + way * radius * math.sin(turn + a), y - way * radius * math.cos(turn + a))
        for y, turn in zip(ys, (0, math.pi / 2), strict=True)
        for a in angles
    ]


def _path(points: Sequence[Point], mark: NoteMark) -> Path:
    return Path(box_of(points), mark.tag, tuple(points), mark.color, None, _THIN)
