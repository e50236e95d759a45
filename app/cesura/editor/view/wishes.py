"""What the document asks of the engraver on screen. The engraver's thread does the asking."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from weakref import WeakSet

from cesura.document.workspace import Workspace
from cesura.editor import watchdog
from cesura.editor.jobs import interrupt
from cesura.engraving.engraver import Wishes
from cesura.engraving.for_document import as_chosen
from cesura.engraving.layout import Room
from cesura.engraving.own_labels import OwnLabels
from cesura.engraving.sheet import room_needed
from cesura.framework import AbstractAnalysis
from cesura.framework.state import AnalysisState
from cesura.framework.tasks import Task
from cesura.music import Time

_Measured = dict[tuple[Time, Time], Sequence[Room]]


class WishMaker:
    """An analysis is measured again only if its state is another, and never once it has hung."""

    def __init__(self, document: Workspace) -> None:
        self._document = document
        self._own_labels = OwnLabels(document.source)
        self._measured: dict[AbstractAnalysis, tuple[AnalysisState, _Measured]] = {}
        self._hung: WeakSet[type] = WeakSet()

    def current(self) -> Wishes:
        known = self._measured
        self._measured = {
            each: (state, _still_true(*known[each], state) if each in known else {})
            for each, state in self._document.snapshot.items()
            if state.visible
        }
        complete = partial(as_chosen, document=self._document, own_labels=self._own_labels)
        return Wishes(complete, self._rooms)

    def _rooms(self, start: Time, end: Time) -> list[Room]:
        rooms: list[Room] = []
        for analysis, (state, measured) in self._measured.items():
            if (start, end) not in measured and state.segments:
                measured[start, end] = self._measure(analysis, start, end)
            rooms += measured.get((start, end), ())
        return rooms

    def _measure(self, analysis: AbstractAnalysis, start: Time, end: Time) -> Sequence[Room]:
        """On a thread that can be given up. A failure is reported when the lane is drawn."""
        rooms: list[Room] = []

        def measure() -> None:
            with suppress(Exception, watchdog.TookTooLong), Task(gives_way=True).running():
                rooms.extend(Room(*room) for room in room_needed(analysis, start, end))

        if type(analysis) not in self._hung:
            thread = threading.Thread(target=measure, name="measuring", daemon=True)
            thread.start()
            thread.join(watchdog.LIMIT)
            if thread.is_alive() and thread.ident:
                self._hung.add(type(analysis))
                interrupt(thread.ident, watchdog.TookTooLong)
        return rooms


def _still_true(old: AnalysisState, measured: _Measured, new: AnalysisState) -> _Measured:
    """An edit leaves the labels of other systems as wide as they were."""
    if new is old:
        return measured
    return {span: rooms for span, rooms in measured.copy().items() if new.same_around(old, *span)}
