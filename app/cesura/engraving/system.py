"""One engraved system: a picture that knows where each note and each moment is."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import NamedTuple

from PySide6.QtGui import QColor, QPainter

from cesura.engraving.graphics import painting
from cesura.engraving.graphics.drawing import SPACE, Box, Drawing, Item, Landmark, Rule, Shape
from cesura.engraving.graphics.geometry import bounds
from cesura.engraving.layout import Outline
from cesura.engraving.typesetting.spacing import Line
from cesura.music import Note, Time


class Staff(NamedTuple):
    """`box` runs from the top line to the bottom line. `staff` counts from 1 within the part."""

    part: int
    staff: int
    box: Box


@dataclass(frozen=True, eq=False)
class System(Outline):
    """In logical pixels from its top left corner, with no blank above or below.

    The ink of the music lies from `top` to `bottom`; above it is the heading, if there is one.
    `parts` are those whose notes are drawn. A bar that is too long for one system is in the
    `bars` of several. `line` is what a system of a score is spaced again from.
    """

    top: float
    staves: tuple[Staff, ...] = field(repr=False)
    noteheads: Mapping[str, Box] = field(repr=False)
    _landmarks: Sequence[Landmark] = field(repr=False)
    _drawing: Drawing = field(repr=False)
    _origin: tuple[float, float] = field(repr=False)
    _heading: Sequence[Item] = field(repr=False)
    parts: frozenset[int] = frozenset()
    line: Line | None = field(default=None, repr=False)

    @property
    def bottom(self) -> float:
        return self.height

    @property
    def left(self) -> float:
        """Where time begins, after the clefs and signatures."""
        return self._landmarks[0].edge

    @property
    def right(self) -> float:
        return self._landmarks[-1].x

    def x(self, time: Time) -> float:
        """The left of the noteheads at `time`. The system's end is at its last barline."""
        before, after, share = self._around(float(time))
        return before.x + share * (after.x - before.x)

    def edge(self, time: Time) -> float:
        """Where a boundary at `time` is drawn: on the barline, or clear of the accidentals."""
        before, after, share = self._around(float(time))
        return before.edge + share * (after.edge - before.edge)

    def time_at(self, x: float) -> Time:
        """The inverse of `x`, from `start` to `end`. It is not snapped to the notes."""
        index = bisect_right(self._landmarks, x, key=lambda landmark: landmark.x)
        if not 0 < index < len(self._landmarks):
            return self.end if index else self.start
        before, after = self._landmarks[index - 1 : index + 1]
        time = before.time + (after.time - before.time) * (x - before.x) / (after.x - before.x)
        return Fraction(time).limit_denominator(10_000) if isinstance(self.end, Fraction) else time

    def staff_of(self, note: Note) -> int:
        """The index in `staves` of the note's staff. A reduction has it on the nearest."""
        places = [(staff.part, staff.staff) for staff in self.staves]
        if (note.part, note.staff) in places and self.parts == {part for part, _ in places}:
            return places.index((note.part, note.staff))
        y = head.center[1] if (head := self.noteheads.get(note.id)) else 0
        return min(range(len(places)), key=lambda n: abs(self.staves[n].box.center[1] - y))

    def symbols(self) -> Iterator[Box]:
        """Boxes round the ink of the music, but for staff lines, barlines and long slurs."""
        for item in self._drawing.items:
            box = bounds(item).moved(*self._origin)
            if isinstance(item, Rule):
                is_staff_line = box.height < 2 and box.width > 3 * SPACE
                if is_staff_line or self._is_barline(box):
                    continue
            elif isinstance(item, Shape) and box.width > 10 * SPACE and box.height > 3 * SPACE:
                continue
            yield box

    def paint(
        self,
        painter: QPainter,
        ink: QColor | None = None,
        *,
        plain: bool = False,
        share: tuple[int, int] = (0, 1),
        lift: float = 0.0,
    ) -> None:
        """Paint in `ink`, or in black. With `plain`, so are the notes that the score colours.

        `share=(k, n)` paints the k-th of n slices, to spread a large system over several frames.
        The heading is raised by `lift`.
        """
        ink, items, (k, n) = QColor("black" if ink is None else ink), self._drawing.items, share
        if k == 0:
            painter.translate(0, -lift)
            painting.paint(painter, self._heading, ink, 0, self.width, plain)
            painter.translate(0, lift)
        self._paint(painter, items[len(items) * k // n : len(items) * (k + 1) // n], ink, plain)

    def paint_notes(self, painter: QPainter, ids: Iterable[str], color: QColor) -> None:
        """Paint these noteheads again in `color`. Those of other systems are passed over."""
        heads = self._drawing.heads
        self._paint(painter, [heads[id] for id in ids if id in heads], QColor(color), True)

    def renamed(self, ids: Mapping[str, str]) -> System:
        """With other ids for its noteheads, to be shown but not spaced again."""
        boxes = {ids[id]: box for id, box in self.noteheads.items() if id in ids}
        heads = {ids[id]: head for id, head in self._drawing.heads.items() if id in ids}
        drawing = replace(self._drawing, heads=heads)
        return replace(self, noteheads=boxes, _drawing=drawing, line=None)

    def _paint(self, painter: QPainter, items: Iterable[Item], ink: QColor, plain: bool) -> None:
        dx, dy = self._origin
        painter.save()
        painter.translate(dx, dy)
        painting.paint(painter, items, ink, -dx, self.width - dx, plain)
        painter.restore()

    def _is_barline(self, box: Box) -> bool:
        lines = [y for staff in self.staves for y in (staff.box.top, staff.box.bottom)]
        return all(any(abs(end - y) < 1 for y in lines) for end in (box.top, box.bottom))

    def _around(self, time: float) -> tuple[Landmark, Landmark, float]:
        marks = self._landmarks
        index = bisect_right(marks, time, key=lambda landmark: landmark.time)
        if not 0 < index < len(marks):
            nearest = marks[-1 if index else 0]
            return nearest, nearest, 0.0
        before, after = marks[index - 1], marks[index]
        return before, after, (time - before.time) / (after.time - before.time)


def assemble(
    place: Outline,
    drawing: Drawing,
    landmarks: Iterable[Landmark],
    staves: Mapping[int, tuple[int, int]],
    indent: float = 0.0,
    heading: tuple[Sequence[Item], float] = ((), 0.0),
) -> System:
    """Move a drawing to its corner. `staves` gives each staff's part and its number there."""
    items, top = heading
    dx, dy = indent, float(round(top - drawing.ink.top + 0.5))
    return System(
        place.start,
        place.end,
        place.bars,
        place.width,
        float(round(drawing.ink.bottom + dy + 0.5)),
        top,
        tuple(
            Staff(*staves.get(n, (0, n)), box.moved(dx, dy)) for n, box in drawing.staves.items()
        ),
        {id: box.moved(dx, dy) for id, box in drawing.boxes.items()},
        [Landmark(time, x + dx, edge + dx) for time, x, edge in landmarks],
        Drawing(drawing.items, heads=drawing.heads),
        (dx, dy),
        items,
        frozenset(part for part, _ in staves.values()),
    )
