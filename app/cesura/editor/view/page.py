"""The systems one under another, in logical pixels. Lanes are drawn only where needed."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Collection, Iterable, Sequence
from operator import is_

from cesura.document.settings import Snapshot
from cesura.editor.view.lanes import LaneDrawer, untouched
from cesura.editor.view.layers import RowLayers
from cesura.engraving.layout import Outline
from cesura.engraving.sheet import Connector, Lane, Sheet
from cesura.engraving.sheet.connectors.stretch import stretches
from cesura.engraving.system import System
from cesura.framework import AbstractAnalysis, SupervisedAnalysis
from cesura.framework.state import AnalysisState
from cesura.music import Time

MARGIN = 20.0
GAP = 28.0
_USUAL_LANE = 30.0


class Row:
    """A system, or the outline of one. Out of sight, its `sheet` may be old or missing.

    `top` is where the system's own coordinates begin. Its sheet may need `headroom` above that.
    In `drafts` and `near_drafts`, only the segments that an edit touched are drawn again. The
    latter have seen only validation or corrections elsewhere, which seldom change the others.
    """

    def __init__(self, entry: Outline) -> None:
        self.entry, self.start = entry, float(entry.start)
        self.top, self.height = 0.0, entry.height
        self.headroom = 0.0
        self.sheet: Sheet | None = None
        self.lanes: dict[AbstractAnalysis, tuple[AnalysisState | None, Lane]] = {}
        self.layers: RowLayers | None = None
        self.edition: int | None = None
        self.is_measured = False
        self.drafts: set[AbstractAnalysis] = set()
        self.near_drafts: set[AbstractAnalysis] = set()
        self.connectors: tuple[list[Connector] | None, list[Connector]] = None, []
        """Those of the whole piece, and those of them that show here."""

    @property
    def bottom(self) -> float:
        return self.top + self.height


class Page:
    def __init__(self, drawer: LaneDrawer) -> None:
        self.rows: list[Row] = []
        self.height = 0.0
        self.shown: dict[AbstractAnalysis, AnalysisState] = {}
        self.front: AbstractAnalysis | None = None
        self._drawer = drawer
        self._edition = 0
        self._snapshot: Snapshot | None = None
        self._usual: dict[AbstractAnalysis, tuple[AnalysisState, float]] = {}
        self._drawn: set[Row] = set()
        self._connectors: list[Connector] = []
        self._gathered: dict[AbstractAnalysis, tuple[list[object], list[Connector]]] = {}
        self._gathered_from: Snapshot | None = None

    def set_systems(self, entries: Sequence[Outline], prepared: Iterable[Row] = ()) -> None:
        known = {row.entry: row for row in (*self.rows, *prepared)}
        self.rows = [known.get(entry) or Row(entry) for entry in entries]
        self._drawn.intersection_update(self.rows)
        self.stack()

    def set_analyses(self, snapshot: Snapshot, front: AbstractAnalysis | None) -> None:
        shown = {analysis: state for analysis, state in snapshot.items() if state.visible}
        self.shown, self._snapshot = shown, snapshot
        self.front = front if front in self.shown else None
        self._usual = {each: usual for each, usual in self._usual.items() if each in self.shown}
        self._edition += 1

    @property
    def connectors(self) -> list[Connector]:
        """The same list for as long as the analyses that they join are the same."""
        if self._gathered_from is not self._snapshot:
            self._gathered_from = self._snapshot
            self._gathered = {each: self._gather(each) for each in self.shown}
            found = [connector for _, some in self._gathered.values() for connector in some]
            if not _identical(found, self._connectors):
                self._connectors = found
        return self._connectors

    def _gather(self, analysis: AbstractAnalysis) -> tuple[list[object], list[Connector]]:
        """Its connectors, after the states that they were found in."""
        assert self._snapshot is not None
        state, known = self.shown[analysis], self._gathered.get(analysis)
        joined = {end[0]: None for link in state.links for end in (link.source, link.target)}
        states: list[object] = [state, *map(self._snapshot.get, joined)]
        if known and _identical(known[0], states) and all(each.relation for each in known[1]):
            return known
        return states, self._drawer.connectors(analysis, state)

    def doubt_near_drafts(self) -> None:
        for row in self._drawn:
            row.drafts |= row.near_drafts
            row.near_drafts.clear()

    def forget_incomplete_lanes(self) -> None:
        for row in self._drawn:
            for analysis, (_, lane) in row.lanes.items():
                if not lane.is_complete:
                    row.lanes[analysis], row.edition = (None, lane), None

    def is_stale(self, row: Row) -> bool:
        return row.edition != self._edition and isinstance(row.entry, System)

    def draw_one_lane(self, row: Row, *, hurried: bool = False) -> bool:
        """False if there is none left to draw."""
        assert isinstance(row.entry, System)
        for analysis, state in self.shown.items():
            drawn_from, old = row.lanes.get(analysis, (None, None))
            if drawn_from is state and (hurried or analysis not in row.drafts):
                continue
            kept, is_near = None, False
            if old and drawn_from:
                is_near = analysis not in row.drafts and _looks_alike(
                    analysis, drawn_from, state, row
                )
                kept = untouched(old, drawn_from, state) if hurried or is_near else None
            row.drafts.discard(analysis)
            row.near_drafts.discard(analysis)
            if kept:
                (row.near_drafts if is_near else row.drafts).add(analysis)
            if old and kept and _holds_all(kept, old, state, row):
                lane = old
            else:
                lane = self._drawer.draw(row.entry, analysis, state, kept)
            if old and not lane.is_complete:  # Keep still until the snippets are there.
                lane.height = max(lane.height, old.height)
            row.lanes[analysis], row.edition = (state, lane), None
            self._drawn.add(row)
            if self._usual.get(analysis, (None,))[0] is not state:
                self._usual[analysis] = state, lane.height
            return True
        return False

    def bring_up_to_date(self, rows: Iterable[Row], *, hurried: bool = False) -> bool:
        """True if any row needed it.

        If `hurried`, only the segments that an edit has touched are drawn, and the lane is a draft:
        a plugin may draw from any part of its state, so it must be asked for the rest later.
        """
        due = [row for row in rows if self.is_stale(row) or (row.drafts and not hurried)]
        moved = False
        for row in due:
            while self.draw_one_lane(row, hurried=hurried):
                pass
            assert isinstance(row.entry, System)
            row.lanes = {each: row.lanes[each] for each in self.shown}
            row.sheet = self._sheet_of(row, row.entry)
            row.layers = row.layers or RowLayers()
            row.edition = self._edition
            row.drafts.intersection_update(self.shown)
            moved |= (row.height, row.headroom) != (row.sheet.height, -row.sheet.top)
            row.headroom = -row.sheet.top
            row.height, row.is_measured = row.sheet.height, True
            self._drawn.add(row)
        if moved:
            self.stack()
        return bool(due)

    def _sheet_of(self, row: Row, system: System) -> Sheet:
        old, lanes = row.sheet, [lane for _, lane in row.lanes.values()]
        if row.connectors[0] is not self.connectors:
            here = [each.connector for each in stretches(self.connectors, system, False)]
            old = old if _identical(here, row.connectors[1]) else None
            row.connectors = self.connectors, here
        if old and old.front is self.front and _identical(lanes, old.lanes):
            return old
        return Sheet(system, lanes, self.front, row.connectors[1])

    def keep_only(self, rows: Iterable[Row]) -> None:
        """Free the lanes and pictures of all other rows. They keep their height."""
        for row in self._drawn.difference(rows):
            row.sheet, row.layers, row.lanes, row.edition = None, None, {}, None
            self._drawn.remove(row)

    def stack(self) -> None:
        """Rows that were never drawn are taken to have lanes of the usual height."""
        lanes = sum(self._usual.get(each, (None, _USUAL_LANE))[1] for each in self.shown)
        top = MARGIN
        for row in self.rows:
            if not row.is_measured:
                row.height = row.entry.height + lanes
            row.top = top + row.headroom
            top = row.bottom + GAP
        self.height = top + MARGIN

    def rows_between(self, top: float, bottom: float) -> list[Row]:
        first = bisect_right(self.rows, top, key=lambda row: row.bottom)
        return self.rows[first : bisect_right(self.rows, bottom, key=_ceiling)]

    def row_near(self, y: float) -> Row | None:
        index = bisect_right(self.rows, y + GAP / 2, key=_ceiling) - 1
        return self.rows[max(index, 0)] if self.rows else None

    def row_at(self, time: Time, *, ending: bool = False) -> Row | None:
        """The row in which `time` begins or, with `ending`, the one that it brings to a close."""
        key = float(time) - (1e-9 if ending else 0)
        index = bisect_right(self.rows, key, key=lambda row: row.start) - 1
        return self.rows[max(index, 0)] if self.rows else None


def _identical(some: Sequence[object], others: Sequence[object]) -> bool:
    return len(some) == len(others) and all(map(is_, some, others))


def _ceiling(row: Row) -> float:
    return row.top - row.headroom


def _looks_alike(
    analysis: AbstractAnalysis, old: AnalysisState, new: AnalysisState, row: Row
) -> bool:
    """After one of the steps of the left-to-right loop, which come in quick succession."""
    if isinstance(analysis, SupervisedAnalysis) and new.same_around(
        old, row.entry.start, row.entry.end
    ):
        return True
    return new.same_but_for_validation(old)


def _holds_all(kept: Collection[int | None], old: Lane, state: AnalysisState, row: Row) -> bool:
    segments = state.between(row.entry.start, row.entry.end)
    return len(old.canvases) == len(kept) == len(segments) + 1
