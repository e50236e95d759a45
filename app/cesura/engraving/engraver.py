"""Engraving in the background, for the screen."""

from __future__ import annotations

import contextlib
import threading

from PySide6.QtCore import QObject, Qt, Signal, Slot

from cesura.engraving.blocking import typesetter_for
from cesura.engraving.from_verovio import systems
from cesura.engraving.layout import Layout, Outline
from cesura.engraving.plan import Plan
from cesura.engraving.typesetter import Typesetter
from cesura.music import Time
from cesura.source import Source
from cesura.worker.process import EngravingError, shared


class Engraver(QObject):
    """Keeps `systems` drawn around the times that are wanted, with outlines for the rest.

    `layout` is that of `systems`. After `lay_out`, both stay as they were until the first new
    systems are ready. `notice` and `failed` carry a sentence for the user. After a failure
    nothing more is drawn until the next `lay_out`.
    """

    changed = Signal()
    notice = Signal(str)
    failed = Signal(str)
    _arrived = Signal(object)

    def __init__(self, source: Source, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.systems: tuple[Outline, ...] = ()
        self.layout: Layout | None = None
        self._source = source
        self._asked: Layout | None = None
        self._wanted: tuple[Time, Time] = (0, 0)
        self._lock = threading.Lock()
        self._working = self._stale = False
        # These two belong to the working thread.
        self._typesetter: Typesetter | None = None
        self._plan: Plan | None = None
        self._arrived.connect(self._receive, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        return self._working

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
        with contextlib.suppress(RuntimeError):  # Qt has deleted this object meanwhile.
            while layout := self._next_layout():
                try:
                    self._step(layout)
                except Exception as error:
                    if self._asked == layout:
                        self._asked = self._plan = None
                        self.failed.emit(f"The score cannot be drawn: {error}.")

    def _next_layout(self) -> Layout | None:
        with self._lock:
            layout = self._asked if self._stale else None
            self._working, self._stale = layout is not None, False
            return layout

    def _step(self, layout: Layout) -> None:
        typesetter = self._typesetter = self._typesetter or typesetter_for(self._source)
        if not self._plan or self._plan.layout != layout:
            self._plan = Plan(typesetter, layout)
        if self._plan.advance(*self._wanted):
            self._stale = True
        while typesetter.notices:
            self.notice.emit(typesetter.notices.pop(0))
        self._arrived.emit((layout, tuple(self._plan.entries)))

    @Slot(object)
    def _receive(self, news: tuple[Layout, tuple[Outline, ...]]) -> None:
        if news[0] == self._asked and news != (self.layout, self.systems):
            self.layout, self.systems = news
            self.changed.emit()


def warm_up() -> None:
    """Start the worker in the background, so that the first score need not wait for it."""

    def start() -> None:
        with contextlib.suppress(EngravingError):  # The first real call will report it.
            shared.call(systems.warm_up)

    threading.Thread(target=start, name="warm-up", daemon=True).start()
