"""Drawing lanes in the editor, where no plugin may stop the window or make it wait."""

from __future__ import annotations

from functools import partial
from weakref import WeakKeyDictionary

from cesura.editor.session import Session
from cesura.editor.watchdog import PLUGIN_FAILURES, TookTooLong, time_limit
from cesura.engraving.sheet import Connector, Lane, connectors_of, draw_lane
from cesura.engraving.sheet.lane_canvas import LaneCanvas
from cesura.engraving.snippets import Snippets
from cesura.engraving.system import System
from cesura.errors import CesuraError
from cesura.framework import AbstractAnalysis, Segment
from cesura.framework.state import AnalysisState
from cesura.music import Score

Kept = dict[int | None, LaneCanvas] | None


class LaneDrawer:
    """Reports each kind of failure once. A plugin that has hung is not asked to draw again.

    A reloaded plugin is another class, and starts afresh.
    """

    def __init__(self, session: Session, snippets: Snippets) -> None:
        self._session, self._snippets = session, snippets
        self.awaits_snippets = False
        self._failures: WeakKeyDictionary[type, set[type]] = WeakKeyDictionary()

    def draw(
        self, system: System, analysis: AbstractAnalysis, state: AnalysisState, kept: Kept = None
    ) -> Lane:
        failed = partial(self._report, analysis, state)
        draw = partial(draw_lane, system, analysis, self._snippet, failed, kept=kept)
        try:
            if not self._has_hung(analysis):
                try:
                    with time_limit():
                        return draw()
                except TookTooLong as error:
                    failed(error)
            return draw(plain=True)
        except CesuraError:  # Another thread has just removed the analysis.
            return Lane(analysis)

    def connectors(self, analysis: AbstractAnalysis, state: AnalysisState) -> list[Connector]:
        try:
            if not self._has_hung(analysis):
                try:
                    with time_limit():
                        return connectors_of(analysis, printing=False)
                except TookTooLong as error:
                    self._report(analysis, state, error)
            return connectors_of(analysis, printing=False, plain=True)
        except CesuraError:  # Another thread has just removed one of the analyses.
            return []
        except Exception as error:
            self._report(analysis, state, error)
            return []

    def color_of(self, analysis: AbstractAnalysis, state: AnalysisState, segment: Segment) -> str:
        try:
            if not self._has_hung(analysis):
                with time_limit():
                    return str(analysis.color_of(segment))
        except PLUGIN_FAILURES as error:
            self._report(analysis, state, error)
        return state.color

    def _snippet(self, score: Score, width: float | None) -> System | None:
        system = self._snippets.get(score, width)
        self.awaits_snippets |= system is None and self._snippets.busy
        return system

    def _has_hung(self, analysis: AbstractAnalysis) -> bool:
        return TookTooLong in self._failures.get(type(analysis), ())

    def _report(
        self, analysis: AbstractAnalysis, state: AnalysisState, error: BaseException
    ) -> None:
        # If an edit came in while it drew, the plugin saw two states, and is not to blame.
        if self._session.document.snapshot.get(analysis) is not state:
            return
        known = self._failures.setdefault(type(analysis), set())
        if type(error) not in known:
            known.add(type(error))
            self._session.report(analysis.name, error)


def untouched(lane: Lane, old: AnalysisState, new: AnalysisState) -> Kept:
    """The drawings of the segments that an edit has left alone, and that are not current."""
    if old.parameters is not new.parameters or not lane.is_complete:
        return None
    if old.style is not new.style or old.nudges is not new.nudges:
        return None
    current = {
        s.id for each in (old, new) for s in each.segments[each.first_open : each.first_open + 1]
    }
    kept: dict[int | None, LaneCanvas] = {None: lane.canvases[None]} if lane.canvases else {}
    for piece in lane.pieces:
        id = piece.segment.id
        index = new.find(piece.segment)
        if index is not None and new.segments[index] is piece.segment and id not in current:
            kept[id] = lane.canvases[id]
    return kept
