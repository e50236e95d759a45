"""What an analysis draws on. The same drawing goes to the screen, PDF, SVG and PNG."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, Protocol, get_args

from cesura.framework.appearance import LaneStyle, PrintStyle, Shape
from cesura.framework.colors import INK, MUTED, PAPER
from cesura.music import Note, Score, Time

Anchor = Literal["start", "middle", "end"]
Side = Literal["auto", "above", "below", "beside"]
ConnectorStyle = Literal["arrow", "dashed-arrow", "line", "slur", "dashed-slur"]
CONNECTOR_STYLES: tuple[ConnectorStyle, ...] = get_args(ConnectorStyle)


class Point(NamedTuple):
    """A position on a canvas."""

    x: float
    y: float


class Box(NamedTuple):
    """A rectangle on a canvas, from its top left corner."""

    x: float
    y: float
    width: float
    height: float

    @property
    def right(self) -> float:
        """The `x` of its right edge."""
        return self.x + self.width

    @property
    def bottom(self) -> float:
        """The `y` of its lower edge."""
        return self.y + self.height

    @property
    def center(self) -> Point:
        """Its middle."""
        return Point(self.x + self.width / 2, self.y + self.height / 2)


@dataclass(frozen=True)
class Figures:
    """Small figures inside a text, stacked from the top: `["V", Figures("6", "5"), "/ii"]`."""

    upper: str
    lower: str = ""


Text = str | Sequence[str | Figures]


class _Segment(Protocol):
    """A segment, which this module cannot name: segments draw on canvases."""

    @property
    def start(self) -> Time: ...
    @property
    def end(self) -> Time: ...


Connectable = Note | _Segment


class Canvas(ABC):
    """The part of a lane that belongs to one segment on one system.

    Units are pixels at 100%, where staff lines are 8 apart. `x` runs along the system; `y` is 0
    at the top of the lane and grows downwards. The lane grows to hold what is drawn. Shapes as long
    as the piece stay in line with the neighbours'; the rest moves down together if it would
    overprint theirs, and segments that overlap in time are stacked.

    A segment that crosses a system break is drawn once for each piece. The piece runs from
    `start` to `end`, which is from `left` to `right`. `color` is the segment's colour.
    A `tag` on a shape comes back as `Pointer.tag` when the user clicks it.
    """

    start: Time
    end: Time
    left: float
    right: float
    is_first: bool = True
    """Whether the segment starts in this piece."""
    is_last: bool = True
    """Whether the segment ends in this piece."""
    color: str = INK
    printing: bool = False
    """Whether the drawing goes to a file, and not to the editor."""
    lane_style: LaneStyle = LaneStyle()
    """How the user wants the lane to look."""
    print_style: PrintStyle = "screen"
    """`screen`, `journal` or `worksheet`."""

    @abstractmethod
    def x(self, time: Time) -> float:
        """Where the notes that begin at `time` are centred, kept within this system."""

    @abstractmethod
    def note_position(self, note: Note) -> Point | None:
        """The centre of a notehead, above the lane, or `None` if it is on another system."""

    @abstractmethod
    def place(self, width: float, height: float) -> Box:
        """Take the next free space: at the piece's start, under what it has drawn so far."""

    @abstractmethod
    def text_width(
        self, text: Text, *, size: float = 13, bold: bool = False, italic: bool = False
    ) -> float:
        """How wide `text` would write that."""

    @abstractmethod
    def text(
        self,
        text: Text,
        x: float | None = None,
        y: float | None = None,
        *,
        size: float = 13,
        color: str = INK,
        bold: bool = False,
        italic: bool = False,
        anchor: Anchor = "start",
        max_width: float | None = None,
        tag: object = None,
    ) -> Box:
        """Write plain text with its top at `y`, shortened to `max_width`.

        With no position it takes the next free space, on the segment's first piece only.
        """

    @abstractmethod
    def path(
        self,
        points: Iterable[tuple[float, float]],
        *,
        color: str | None = INK,
        fill: str | None = None,
        line_width: float = 1,
        dashed: bool = False,
        closed: bool = False,
        tag: object = None,
    ) -> None:
        """Join the points by straight lines. With `color=None` only the `fill` is drawn."""

    @abstractmethod
    def circle(
        self,
        x: float,
        y: float,
        radius: float,
        *,
        color: str | None = INK,
        fill: str | None = None,
        line_width: float = 1,
        tag: object = None,
    ) -> None:
        """Draw a circle round `x`, `y`. With `color=None` only the `fill` is drawn."""

    @abstractmethod
    def snippet(
        self,
        score: Score,
        x: float | None = None,
        y: float | None = None,
        *,
        scale: float = 0.75,
        width: float | None = None,
        marked: Iterable[str] = (),
    ) -> Box:
        """Engrave a short score, fitted to `width` if one is given. `marked` ids stand out.

        A note in it that has the id of a note of the music is that note's twin: pointing at
        one lights the other.
        """

    @abstractmethod
    def tint_staves(self, color: str | None = None, strength: float = 1) -> None:
        """Lay a pale wash behind the staves, across the piece."""

    @abstractmethod
    def mark_staves(self, time: Time, color: str | None = None) -> None:
        """Draw a line down through the staves, just before the notes at `time`."""

    @abstractmethod
    def color_notes(self, notes: Iterable[Note], color: str | None = None) -> None:
        """Colour the noteheads of those notes that are on this system."""

    def span(self, label: Text = "", *, shape: Shape = "brackets", color: str | None = None) -> Box:
        """Show the piece and its label in the lane's shape or, if that is `own`, in `shape`."""
        box = self.bracket(color=color)
        self.text(label)
        return box

    def blank(self, time: Time | None = None, *, width: float = 44) -> Box:
        """A ruled line with room for handwriting, under the notes at `time` or at the start."""
        if time is None and not self.is_first:
            return self.place(0, 0)
        box = Box(self.x(self.start if time is None else time) - 8, self.place(0, 36).y, width, 36)
        self.line(box.x, box.bottom - 1, box.right, box.bottom - 1, line_width=0.6)
        return box

    # Marks on notes find their own place, and do nothing on a canvas with no staves.

    def note_text(  # noqa: B027
        self,
        note: Note,
        text: Text,
        *,
        side: Side = "auto",
        size: float = 13,
        color: str = INK,
        italic: bool = False,
        tag: object = None,
    ) -> None:
        """Write over, under or beside a note. `^5` and `^b6` are scale degrees, with a caret."""

    def circle_note(  # noqa: B027
        self, note: Note, *, parentheses: bool = False, color: str = INK, tag: object = None
    ) -> None:
        """Put a ring, or parentheses, round a notehead."""

    def box_notes(  # noqa: B027
        self,
        notes: Iterable[Note],
        label: Text = "",
        *,
        color: str | None = None,
        tag: object = None,
    ) -> None:
        """A rounded box round the notes on each staff, open where they go on in another system."""

    def bracket_notes(  # noqa: B027
        self,
        notes: Iterable[Note],
        label: Text = "",
        *,
        side: Side = "auto",
        color: str | None = None,
        tag: object = None,
    ) -> None:
        """A bracket along the notes' own staff, open where they go on in another system."""

    def connect(
        self,
        source: Connectable,
        target: Connectable,
        label: Text = "",
        style: ConnectorStyle = "arrow",
        color: str | None = None,
        tag: object = None,
    ) -> None:
        """Join two notes or segments, of any analysis and on any systems, from any drawing hook.

        `style` is `arrow`, `dashed-arrow`, `line`, `slur` or `dashed-slur`. Segments that are sets
        of notes are joined at their notes, and spans in their lanes. The connector goes on over
        system breaks, and is drawn once however many times it is asked for.
        """
        # A canvas with no staves joins the two times, in the next free space.
        check_style(style)
        start, end = (
            self.x(each.onset if isinstance(each, Note) else (each.start + each.end) / 2)
            for each in (source, target)
        )
        top, color = self.place(0, 14).y + 1, color or self.color
        points = [(start, top), (start, top + 11), (end, top + 11), (end, top)]
        if style.endswith("slur"):
            shares = [step / 24 for step in range(25)]
            points = [(start + t * (end - start), top + 44 * t * (1 - t)) for t in shares]
        self.path(points, color=color, dashed=style.startswith("dashed"), tag=tag)
        if style.endswith("arrow"):
            head = [(end, top - 1), (end + 2.7, top + 6), (end - 2.7, top + 6)]
            self.path(head, color=None, fill=color, closed=True, tag=tag)
        if label:
            x, y = (start + end) / 2, top + 12
            self.text(label, x, y, size=12, color=color, italic=True, anchor="middle", tag=tag)

    def line(
        self,
        x1: float,
        y1: float,
        x2: float,
        y2: float,
        *,
        color: str = INK,
        line_width: float = 1,
        dashed: bool = False,
    ) -> None:
        """Draw a straight line."""
        self.path([(x1, y1), (x2, y2)], color=color, line_width=line_width, dashed=dashed)

    def rectangle(
        self,
        x: float,
        y: float,
        width: float,
        height: float,
        *,
        color: str | None = INK,
        fill: str | None = None,
        line_width: float = 1,
        tag: object = None,
    ) -> None:
        """Draw a rectangle from its top left corner."""
        corners = [(x, y), (x + width, y), (x + width, y + height), (x, y + height)]
        self.path(corners, color=color, fill=fill, line_width=line_width, closed=True, tag=tag)

    def bracket(self, *, color: str | None = None, line_width: float = 1.2) -> Box:
        """A bracket as long as the piece, left open where the segment goes on."""
        top = self.place(0, 7).y
        left, right = self.left + 1, max(self.right - 1, self.left + 3)
        points = [(left, top), (left, top + 5), (right, top + 5), (right, top)]
        drawn = points[not self.is_first : 3 + self.is_last]
        self.path(drawn, color=color or self.color, line_width=line_width)
        return Box(left, top, right - left, 7)

    def pitch_class_circle(
        self, pitch_classes: Iterable[int], *, radius: float = 14, color: str | None = None
    ) -> Box:
        """The twelve pitch classes clockwise from C at the top, with these joined up."""
        box = self.place(2 * radius + 5, 2 * radius + 6)
        if not self.is_first:
            return box
        color, (x, y) = color or self.color, box.center
        angles = [math.tau * step / 12 for step in range(12)]
        hours = [(x + radius * math.sin(a), y - radius * math.cos(a)) for a in angles]
        members = sorted({pitch_class % 12 for pitch_class in pitch_classes})
        self.circle(x, y, radius, color=MUTED, line_width=0.6)
        if len(members) > 1:
            wash = f"{color}30" if len(color) == 7 else None
            self.path([hours[member] for member in members], color=color, fill=wash, closed=True)
        for step, hour in enumerate(hours):
            if step in members:
                self.circle(*hour, 2.1, color=None, fill=color)
            else:
                self.circle(*hour, 1, color=MUTED, fill=PAPER, line_width=0.5)
        return box

    def bar_chart(
        self,
        values: Sequence[float],
        labels: Sequence[str] = (),
        *,
        height: float = 32,
        color: str | None = None,
    ) -> Box:
        """Bars scaled to the tallest, each wide enough for its label."""
        if not self.is_first:
            return self.place(0, 0)
        step = max([7, *(self.text_width(label, size=8) + 2 for label in labels)])
        box = self.place(step * len(values), height + (13 if labels else 3))
        floor, tallest = box.y + height + 1, max(values, default=0) or 1
        for index, value in enumerate(values):
            left, rise = box.x + index * step, height * float(value) / float(tallest)
            if rise > 0:
                fill = color or self.color
                self.rectangle(left + 1, floor - rise, step - 2, rise, color=None, fill=fill)
            if labels:
                self.text(labels[index], left + step / 2, floor + 1, size=8, anchor="middle")
        self.line(box.x, floor, box.right, floor, color=MUTED, line_width=0.6)
        return box


def check_style(style: str) -> None:
    if style not in CONNECTOR_STYLES:
        raise ValueError(f"{style!r} is no style of connector: use {', '.join(CONNECTOR_STYLES)}")
