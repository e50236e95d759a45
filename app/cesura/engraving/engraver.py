"""Engraving in the background, for the screen."""

from __future__ import annotations

import contextlib
import threading
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from cesura.engraving.from_verovio import systems
from cesura.engraving.layout import Layout, Outline, Rooms, no_rooms
from cesura.engraving.relay import post
from cesura.engraving.typesetting.plan import Plan
from cesura.engraving.typesetting.typesetter import Typesetter
from cesura.engraving.typesetting.whole_piece import typesetter_for
from cesura.framework.tasks import Task, stop_if_cancelled
from cesura.music import Time
from cesura.source import Source
from cesura.worker.process import EngravingError, shared


class Wishes(NamedTuple):
    """What a document adds to a layout, and the room for its labels. Both run in the background."""

    complete: Callable[[Layout], Layout] = lambda layout: layout
    rooms: Rooms = no_rooms


class Engraver(QObject):
    """Keeps `systems` drawn around the times that are wanted, with outlines for the rest.

    `layout` is that of `systems`. After `lay_out`, both stay as they were until the first new
    systems are ready. `notice` and `failed` carry a sentence for the user. After a failure
    nothing more is drawn until the next `lay_out`.
    """

    changed = Signal()
    notice = Signal(str)
    failed = Signal(str)

    def __init__(self, source: Source, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.systems: tuple[Outline, ...] = ()
        self.layout: Layout | None = None
        self._source = source
        self._asked: Layout | None = None
        self._wishes = Wishes()
        self._met: Wishes | None = None
        self._wanted: tuple[Time, Time] = (0, 0)
        self._lock = threading.Lock()
        self._working = self._stale = False
        # These belong to the working thread.
        self._typesetter: Typesetter | None = None
        self._plan: Plan | None = None
        self._planned_for: tuple[Layout, Wishes] | None = None

    @property
    def busy(self) -> bool:
        return self._working

    @property
    def is_settled(self) -> bool:
        """Whether the systems that were wanted are as the latest wishes would have them."""
        return self._met is self._wishes

    def wish(self, wishes: Wishes) -> None:
        """Only the systems that do not meet them are set again."""
        self._wishes = wishes
        self._wake()

    def lay_out(self, layout: Layout) -> None:
        """Begin again with another layout. What is under way for the last one is dropped."""
        self._asked = layout
        self._wake()

    def want(self, start: Time, end: Time) -> None:
        """Say which times are on screen. Those are drawn first, and then their neighbours."""
        if (start, end) != self._wanted:
            self._wanted = start, end
            self._wake()

    def close(self) -> None:
        self._asked = None

    def _wake(self) -> None:
        """A thread lives only while there is work, so an engraver that is dropped leaves none."""
        with self._lock:
            self._stale = True
            if self._asked and not self._working:
                self._working = True
                threading.Thread(target=self._work, name="engraver", daemon=True).start()

    def _work(self) -> None:
        while layout := self._next_layout():
            try:
                with Task(gives_way=True).running():
                    self._step(layout)
            except Exception as error:
                if self._asked == layout:
                    self._asked = self._plan = None
                    post(self, partial(self._fail, f"The score cannot be drawn: {error}."))

    def _fail(self, cause: str) -> None:
        self.failed.emit(cause)

    def _tell(self, notice: str) -> None:
        self.notice.emit(notice)

    def _next_layout(self) -> Layout | None:
        with self._lock:
            layout = self._asked if self._stale else None
            self._working, self._stale = layout is not None, False
            return layout

    def _step(self, layout: Layout) -> None:
        stop_if_cancelled()
        typesetter = self._typesetter = self._typesetter or typesetter_for(self._source)
        wishes, wanted, plan = self._wishes, self._wanted, self._plan
        if not plan or self._planned_for != (layout, wishes):
            if plan:
                plan.make_room(wishes.rooms)
            complete = wishes.complete(layout)
            if not (plan and plan.adopt(complete)):
                plan = self._plan = Plan(typesetter, complete)
                plan.make_room(wishes.rooms)
            self._planned_for = layout, wishes
        if plan.advance(*wanted):
            self._stale = True
        while typesetter.notices:
            post(self, partial(self._tell, typesetter.notices.pop(0)))
        met = wishes if plan.is_settled(*wanted) else None
        post(self, partial(self._receive, layout, tuple(plan.entries), met))

    def _receive(self, layout: Layout, entries: tuple[Outline, ...], met: Wishes | None) -> None:
        if layout != self._asked:
            return
        self._met = met
        if (layout, entries) != (self.layout, self.systems):
            self.layout, self.systems = layout, entries
            self.changed.emit()


def warm_up() -> None:
    """Start the worker in the background, so that the first score need not wait for it."""

    def start() -> None:
        with contextlib.suppress(EngravingError):  # The first real call will report it.
            shared.call(systems.warm_up)

    threading.Thread(target=start, name="warm-up", daemon=True).start()
