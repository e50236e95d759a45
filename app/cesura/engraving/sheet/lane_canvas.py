"""The canvases that know an analysis and its music."""

from __future__ import annotations

from collections.abc import Iterable

from cesura.engraving.drawing import SPACE
from cesura.engraving.sheet.connectors.connector import LABEL_SIZE, Connector, end_at
from cesura.engraving.sheet.lettering import Lettering
from cesura.engraving.sheet.marks import (
    Cut,
    Mark,
    Tint,
    colors_in,
)
from cesura.engraving.sheet.recorder import PlainCanvas, SnippetSource
from cesura.engraving.system import System
from cesura.framework import AbstractAnalysis, Segment
from cesura.framework.canvas import (
    Connectable,
    ConnectorStyle,
    Point,
    Text,
    check_style,
)
from cesura.music import Note, Time

LANE_TOP = 9.0
"""How far below the music `y` is 0 in the first lane."""

_HALF_NOTEHEAD = 0.59 * SPACE
_SURVEY_WIDTH = 1000.0


class _AnalysisCanvas(PlainCanvas):
    """It keeps connectors apart, to be routed when all the lanes of a system are known."""

    def __init__(
        self,
        analysis: AbstractAnalysis,
        segment: Segment | None,
        width: float,
        snippets: SnippetSource,
        printing: bool,
    ) -> None:
        super().__init__(width, snippets, printing)
        self.color = analysis.state.color
        self.connectors: list[Connector] = []
        self._analysis, self._owner = analysis, segment.id if segment else None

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
        words = Lettering.of("" if label is None else label, LABEL_SIZE, False, True)
        self.connectors.append(
            Connector(analysis, start, end, words, style, color, tag, self._owner)
        )


class SurveyCanvas(_AnalysisCanvas):
    """A whole segment, or the whole piece, on no system. Only its connectors are wanted."""

    def __init__(self, analysis: AbstractAnalysis, segment: Segment | None, printing: bool) -> None:
        super().__init__(analysis, segment, _SURVEY_WIDTH, lambda score, width: None, printing)
        span = segment or analysis.music
        self.start, self.end = span.start, span.end


class LaneCanvas(_AnalysisCanvas):
    """The canvas of as much of a segment as is on one system or, with none, of the system."""

    def __init__(
        self,
        system: System,
        analysis: AbstractAnalysis,
        segment: Segment | None,
        snippets: SnippetSource,
        printing: bool,
    ) -> None:
        super().__init__(analysis, segment, system.width, snippets, printing)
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
        self.tints.append(Tint(self.left, self.right, str(color or self.color), float(strength)))

    def mark_staves(self, time: Time, color: str | None = None) -> None:
        if self._system.start <= time <= self._system.end:
            self.cuts.append(Cut(self._system.edge(time), str(color or self.color)))

    def color_notes(self, notes: Iterable[Note], color: str | None = None) -> None:
        color, heads = str(color or self.color), self._system.noteheads
        for note in notes:
            for id in (note.id, *note.tied_ids):
                if id in heads:
                    self.note_colors[id] = color

    def colors(self) -> set[str]:
        """Every colour that it was given."""
        used: list[Tint | Cut | Connector] = [*self.tints, *self.cuts, *self.connectors]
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
