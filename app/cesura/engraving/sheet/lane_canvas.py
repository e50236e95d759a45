"""The canvases that know an analysis and its music."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import get_args

from cesura.engraving.graphics.drawing import SPACE
from cesura.engraving.sheet.connectors.connector import LABEL_SIZE, Connector, end_at
from cesura.engraving.sheet.lettering import Lettering, with_carets
from cesura.engraving.sheet.marks import Cut, Mark, Tint, colors_in
from cesura.engraving.sheet.note_marks import Kind, NoteMark
from cesura.engraving.sheet.recorder import PlainCanvas, SnippetSource
from cesura.engraving.system import System
from cesura.framework import AbstractAnalysis, LaneStyle, Segment, SupervisedAnalysis
from cesura.framework.appearance import PrintStyle
from cesura.framework.canvas import (
    Connectable,
    ConnectorStyle,
    Point,
    Side,
    Text,
    check_style,
)
from cesura.framework.colors import INK
from cesura.framework.styling import style_of
from cesura.music import Note, Time

LANE_TOP = 9.0
"""How far below the music `y` is 0 in the first lane."""

_HALF_NOTEHEAD = 0.59 * SPACE
_ANY_WIDTH = 1000.0


def style_in(analysis: AbstractAnalysis, print_style: PrintStyle) -> LaneStyle:
    """A lane's style on such a page. Off the screen, chords need no brackets to hold them by."""
    style = style_of(analysis)
    if print_style == "screen":
        return style
    is_bare = style.shape == "own" and isinstance(analysis, SupervisedAnalysis)
    return replace(style, tint=False, name=False, shape="none" if is_bare else style.shape)


class AnalysisCanvas(PlainCanvas):
    """It keeps connectors apart, to be routed when all the lanes of a system are known."""

    def __init__(
        self,
        analysis: AbstractAnalysis,
        segment: Segment | None,
        width: float,
        snippets: SnippetSource,
        printing: bool,
        print_style: PrintStyle = "screen",
    ) -> None:
        super().__init__(width, snippets, printing)
        self.print_style, self.lane_style = print_style, style_in(analysis, print_style)
        self.is_supervised = isinstance(analysis, SupervisedAnalysis)
        self.note_marks: list[NoteMark] = []
        self.color = analysis.state.color
        self.connectors: list[Connector] = []
        self._analysis, self._owner = analysis, segment.id if segment else None

    def forget_answers(self) -> None:
        """Forget all that it was asked to draw."""
        self.erase()
        self.connectors, self.note_marks = [], []

    def connect(
        self,
        source: Connectable,
        target: Connectable,
        label: Text = "",
        style: ConnectorStyle = "arrow",
        color: str | None = None,
        tag: object = None,
    ) -> None:
        check_style(style)
        analysis, color = self._analysis, str(color or self.color)
        start, end = end_at(source, analysis), end_at(target, analysis)
        words = Lettering.of(with_carets(label), LABEL_SIZE, False, True)
        self.connectors.append(
            Connector(analysis, start, end, words, style, color, tag, self._owner)
        )


class ConnectorCanvas(AnalysisCanvas):
    """A whole segment, or the whole piece, on no system. Only its connectors are wanted."""

    def __init__(self, analysis: AbstractAnalysis, segment: Segment | None, printing: bool) -> None:
        super().__init__(analysis, segment, _ANY_WIDTH, lambda score, width: None, printing)
        span = segment or analysis.music
        self.start, self.end = span.start, span.end


class LaneCanvas(AnalysisCanvas):
    """The canvas of as much of a segment as is on one system or, with none, of the system."""

    def __init__(
        self,
        system: System,
        analysis: AbstractAnalysis,
        segment: Segment | None,
        snippets: SnippetSource,
        printing: bool,
        print_style: PrintStyle = "screen",
    ) -> None:
        super().__init__(analysis, segment, system.width, snippets, printing, print_style)
        start, end = (segment or system).start, (segment or system).end
        self.is_first, self.is_last = start >= system.start, end <= system.end
        self.start = start if self.is_first else system.start
        self.end = end if self.is_last else system.end
        self.left, self.right = system.edge(self.start), system.edge(self.end)
        self.tints: list[Tint] = []
        self.cuts: list[Cut] = []
        self.note_colors: dict[str, str] = {}
        self.above: list[Mark] = []
        """The marks that reach up to noteheads, once it has asked where one is."""
        self._knows_notes = False
        self._system = system
        self._margin: float | None = None

    def x(self, time: Time) -> float:
        return min(self._system.x(time) + _HALF_NOTEHEAD, self._system.right)

    def note_position(self, note: Note) -> Point | None:
        self._knows_notes = True
        for id in (note.id, *note.tied_ids):
            if head := self._system.noteheads.get(id):
                x, y = head.center
                return Point(x, y - self._system.bottom - LANE_TOP)
        return None

    def tint_staves(self, color: str | None = None, strength: float = 1) -> None:
        if self.lane_style.tint:
            color = str(color or self.color)
            self.tints.append(Tint(self.left, self.right, color, float(strength)))

    def mark_staves(self, time: Time, color: str | None = None) -> None:
        if self.lane_style.tint and self._system.start <= time <= self._system.end:
            self.cuts.append(Cut(self._system.edge(time), str(color or self.color)))

    def color_notes(self, notes: Iterable[Note], color: str | None = None) -> None:
        color, heads = str(color or self.color), self._system.noteheads
        for note in notes:
            for id in (note.id, *note.tied_ids):
                if id in heads:
                    self.note_colors[id] = color

    def note_text(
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
        words = Lettering.of(with_carets(text), size, False, italic)
        if note.id in self._system.noteheads and words.width:
            self._mark("text", [note], words, side, color, tag)

    def circle_note(
        self, note: Note, *, parentheses: bool = False, color: str = INK, tag: object = None
    ) -> None:
        if note.id in self._system.noteheads:
            self._mark("parentheses" if parentheses else "circle", [note], None, "auto", color, tag)

    def box_notes(
        self,
        notes: Iterable[Note],
        label: Text = "",
        *,
        color: str | None = None,
        tag: object = None,
    ) -> None:
        self._mark("box", list(notes), _caption(label), "auto", color, tag)

    def bracket_notes(
        self,
        notes: Iterable[Note],
        label: Text = "",
        *,
        side: Side = "auto",
        color: str | None = None,
        tag: object = None,
    ) -> None:
        self._mark("bracket", list(notes), _caption(label), side, color, tag)

    def forget_answers(self) -> None:
        super().forget_answers()
        self.tints, self.cuts, self.note_colors, self.above = [], [], {}, []

    def _mark(
        self,
        kind: Kind,
        notes: list[Note],
        label: Lettering | None,
        side: Side,
        color: str | None,
        tag: object,
    ) -> None:
        if side not in get_args(Side):
            raise ValueError(f"{side!r} is no side of a note: use {', '.join(get_args(Side))}")
        system, is_group = self._system, kind in ("box", "bracket")
        ids = (id for note in notes for id in (note.id, *note.tied_ids * is_group))
        here = tuple(id for id in ids if id in system.noteheads)
        if not here:
            return
        before = is_group and any(note.onset < system.start for note in notes)
        after = is_group and any(note.end > system.end for note in notes)
        name, color = f"{kind} {here[0]}", str(color or self.color)
        name += "'" * sum(mark.name.rstrip("'") == name for mark in self.note_marks)
        if label and before:
            label = label._replace(parts=("(", *label.parts, ")"))
        self.note_marks.append(
            NoteMark(kind, here, label, side, color, tag, self._owner, name, (before, after))
        )

    def colors(self) -> set[str]:
        """Every colour that it was given."""
        used: list[Tint | Cut | Connector | NoteMark]
        used = [*self.tints, *self.cuts, *self.connectors, *self.note_marks]
        names = {each.color for each in used} | set(self.note_colors.values())
        return names.union(*map(colors_in, (*self.marks, *self.above)))

    def _keep(self, mark: Mark) -> None:
        if self._knows_notes and mark.box.top < -SPACE / 2:
            self.above.append(mark)
        else:
            super()._keep(mark)

    def _indent(self, width: float) -> float:
        """In line with the first notehead, or further left if that helps it to fit.

        What comes later lines up with what came first.
        """
        room = self.right - self.left
        if not width or abs(room - width) < 1:
            return self.left
        if self._margin is None:
            aligned = self._system.x(self.start) - self.left - 1
            self._margin = max(min(aligned, room - width - 2), 3)
        return self.left + self._margin


def _caption(label: Text) -> Lettering | None:
    words = Lettering.of(with_carets(label), LABEL_SIZE, False, False)
    return words if words.width else None
