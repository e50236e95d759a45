"""A display list: what is to be painted, as plain values in logical pixels, with no Qt."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

SPACE = 8.0
"""The distance between two staff lines."""


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    @property
    def center(self) -> tuple[float, float]:
        return (self.left + self.right) / 2, (self.top + self.bottom) / 2

    def moved(self, dx: float, dy: float) -> Box:
        return Box(self.left + dx, self.top + dy, self.right + dx, self.bottom + dy)

    def grown(self, by: float) -> Box:
        return Box(self.left - by, self.top - by, self.right + by, self.bottom + by)


NOWHERE = Box(0, 0, 0, 0)


class Glyph(NamedTuple):
    """A SMuFL symbol. `size` is the font size, four staff spaces; `stretch` widens it."""

    code: int
    x: float
    y: float
    size: float = 4 * SPACE
    color: str = ""
    stretch: float = 1.0
    angle: float = 0.0


class Rule(NamedTuple):
    """A filled rectangle: a staff line, a stem, a barline. On screen it keeps to whole pixels."""

    left: float
    top: float
    right: float
    bottom: float
    color: str = ""
    opacity: float = 1.0


class Shape(NamedTuple):
    """Path data as SVG writes it, filled or not, and stroked if `stroke` is above 0."""

    steps: tuple[Step, ...]
    filled: bool = True
    stroke: float = 0.0
    color: str = ""
    dashes: tuple[float, ...] = ()
    rounded: bool = False


Step = tuple[float, ...]
"""Two numbers draw a line, six a cubic curve, and none lifts the pen."""


class Run(NamedTuple):
    """Characters in one style. `rise` lifts them off the baseline."""

    text: str
    size: float
    bold: bool = False
    italic: bool = False
    rise: float = 0.0


class Text(NamedTuple):
    """One line. `anchor` is the share of its width that lies left of `x`: 0, 0.5 or 1."""

    x: float
    y: float
    runs: tuple[Run, ...]
    anchor: float = 0.0
    color: str = ""


Item = Glyph | Rule | Shape | Text


class Cluster(NamedTuple):
    """Items that move as one when a system is stretched, as the middle of two places does."""

    first: int
    stop: int
    left: float
    right: float


class Landmark(NamedTuple):
    """A moment, the left of its noteheads, and where a boundary there is drawn."""

    time: float
    x: float
    edge: float


@dataclass
class Drawing:
    """Items, the box round their ink, and where the notes and staves are among them.

    `lefts` has the left edge of each note or rest, with its accidental. `bars` has, for each
    bar's index, where its music starts and its closing barline. Of `clusters` that overlap, the
    later counts. `beams` are the indices of each beam's items, with those of its notes.
    """

    items: list[Item] = field(default_factory=list)
    ink: Box = NOWHERE
    heads: dict[str, Glyph] = field(default_factory=dict)
    boxes: dict[str, Box] = field(default_factory=dict)
    lefts: dict[str, float] = field(default_factory=dict)
    staves: dict[int, Box] = field(default_factory=dict)
    bars: dict[int, tuple[float, float]] = field(default_factory=dict)
    clusters: list[Cluster] = field(default_factory=list)
    beams: list[range] = field(default_factory=list)
