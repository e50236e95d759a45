"""A document as Qt sees it: its events as signals, and plugin code run so that it can fail."""

from __future__ import annotations

import threading
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, NamedTuple, TypeVar

from PySide6.QtCore import QObject, QTimer, Signal

from cesura import AbstractAnalysis, CesuraError, Document, Selection
from cesura.document.first_bars import StillReadingError
from cesura.document.workspace import Changed, Event, OvertakenError, Selected
from cesura.editor.consent import Declined, Question, question_about
from cesura.editor.jobs import QUICK, Job
from cesura.editor.watchdog import PLUGIN_FAILURES, time_limit
from cesura.engraving.relay import post
from cesura.framework.registry import Failure
from cesura.framework.requests import Message
from cesura.framework.tasks import Cancelled, right_of_way

T = TypeVar("T")
Plugin = AbstractAnalysis | type[AbstractAnalysis]

# What an edit leaves for later begins after its frame. Slow work waits for a pause in the typing
# as long as itself, or for this many seconds: the next edit would only throw it away.
_FRAME, _LONGEST_PAUSE = 0.01, 0.5


class _Order(NamedTuple):
    label: str
    work: Callable[[], Any]
    plugin: str
    done: Callable[[Any], object] | None
    refused: Callable[[CesuraError], object] | None
    is_edit: bool = False
    is_transfer: bool = False


class Session(QObject):
    """All signals arrive on the interface thread.

    The user's actions run one after another, in the order given, however fast they are typed.
    """

    changed = Signal()
    selected = Signal(bool)
    """With whether the view should scroll to the selection."""
    requested = Signal(object)
    message = Signal(str)
    refused = Signal(str)
    """Why something that the user asked for was not done."""
    noticed = Signal(list)
    """With what a file could not hold, or how it was read."""
    failed = Signal(object)
    busy_changed = Signal()
    asked = Signal(object)
    """With a `Question`, which holds up the action until it is answered."""
    _question_arose = Signal(object)

    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.document = document
        self.job: Job | None = None
        self._order: _Order | None = None
        self._orders: deque[_Order] = deque()
        self._events: deque[Event] = deque()
        self._catching_up: Job | None = None
        self._catching_up_with: object = None
        self._given_up: object = None
        self._pause = QTimer(self, singleShot=True)
        self._pause.timeout.connect(self._catch_up)
        self._shown = QTimer(self, singleShot=True, interval=1)  # Repainting comes before timers.
        self._shown.timeout.connect(right_of_way.release)
        self._question: Question | None = None
        self._selection = document.selection
        self._awaits_whole = False
        self._between_actions: Callable[[], object] | None = None
        self.relabels_freely = False
        """Whether the user has asked for no more questions about single labels."""
        self._question_arose.connect(self._put_question)
        document.interactive = True
        document.listeners.append(self._receive)

    @property
    def is_busy(self) -> bool:
        has_work = self.job or self._orders or self._catching_up or self._pause.isActive()
        return not self.is_asking and bool(has_work)

    @property
    def is_editing(self) -> bool:
        """Whether an action that was given to `perform` has yet to reach the document."""
        return any(order and order.is_edit for order in (self._order, *self._orders))

    @property
    def transfer_under_way(self) -> str:
        """The label of a saving, export or import that is not over yet, if there is one."""
        return next((o.label for o in (self._order, *self._orders) if o and o.is_transfer), "")

    @property
    def is_asking(self) -> bool:
        return bool(self._question and self._question.is_open)

    @property
    def running(self) -> Job | None:
        return None if self.is_asking else self.job or self._catching_up

    @contextmanager
    def edit(self, label: str) -> Iterator[None]:
        """One step of undo, in work that was enqueued. It asks before validated work goes."""
        with self.document.edit(label):
            before = self.document.snapshot
            selection, front = self.document.selection, self.document.front
            yield
            question = question_about(label, before, self.document)
            if question and not (question.is_one_label and self.relabels_freely):
                self._question_arose.emit(question)
                if not question.wait():
                    self.document.select(selection)
                    self.document.front = front
                    raise Declined

    def perform(
        self,
        label: str,
        action: Callable[[], Any],
        analysis: AbstractAnalysis | None = None,
        done: Callable[[Any], object] | None = None,
        refused: Callable[[CesuraError], object] | None = None,
    ) -> None:
        """Run `action` as one step of undo. `analysis` is named if it raises."""

        def work() -> Any:
            with self.edit(label):
                return action()

        self._orders.append(_Order(label, work, _name(analysis), done, refused, is_edit=True))
        self._advance()

    def enqueue(
        self,
        label: str,
        work: Callable[[], Any],
        analysis: AbstractAnalysis | None = None,
        done: Callable[[Any], object] | None = None,
        refused: Callable[[CesuraError], object] | None = None,
    ) -> None:
        """Run work that is no edit itself, such as undo or saving, in its turn."""
        self._orders.append(_Order(label, work, _name(analysis), done, refused))
        self._advance()

    def transfer(
        self,
        label: str,
        work: Callable[[], T],
        refused: Callable[[CesuraError], object],
        done: Callable[[T], object] = lambda _: None,
    ) -> None:
        """Save, export or import in its turn, and pass on the notices that arise."""

        def afresh() -> T:
            self.document.require_whole()
            self.document.notices = []  # The earlier ones are about other files.
            return work()

        def conclude(result: T) -> None:
            self.noticed.emit(self.document.notices)
            done(result)

        self._orders.append(_Order(label, afresh, _name(None), conclude, refused, is_transfer=True))
        self._advance()

    def ask(self, analysis: Plugin, question: Callable[[], T], fallback: T) -> T:
        """The answer of a quick hook, or `fallback` if it raises or does not return."""
        try:
            with time_limit():
                return question()
        except PLUGIN_FAILURES as error:
            self.report(_name(analysis), error)
            return fallback

    def report(self, plugin: str, error: BaseException) -> None:
        if isinstance(error, CesuraError):
            self.refused.emit(str(error))
        else:
            self.failed.emit(Failure.of(plugin, error))

    def resume(self) -> None:
        """Finish the work that was still to be done when the project was saved."""
        self._advance()

    def complete(self, take_whole: Callable[[], object]) -> None:
        """Call this between two actions, and then do those that waited for the whole score."""
        self._between_actions = take_whole
        self._advance()

    def cancel(self) -> None:
        """Stop what is running, and what waits for it."""
        dropped = dict.fromkeys(order.label for order in self._orders if order.is_transfer)
        self._orders.clear()
        self._awaits_whole = False
        self._pause.stop()
        self._question = None
        self._given_up = self.document.snapshot
        for job in filter(None, (self.job, self._catching_up)):
            job.cancel()
        if dropped:
            self.refused.emit(f"{' and '.join(dropped)} had not begun, and is cancelled too.")

    def close(self) -> None:
        self.document.listeners.remove(self._receive)
        self.cancel()

    def _put_question(self, question: Question) -> None:
        if self.job:
            self._question = question
            self.busy_changed.emit()
            self.asked.emit(question)

    def _receive(self, event: Event) -> None:
        if isinstance(event, Changed):
            # Index the segments on the thread that made them, and not on the window's.
            for state in self.document.snapshot.values():
                state.between(0, 0)
        self._events.append(event)
        if threading.current_thread() is threading.main_thread():
            self._deliver()
        else:
            post(self, self._deliver)

    def _deliver(self) -> None:
        events = [self._events.popleft() for _ in range(len(self._events))]
        if has_changed := any(isinstance(event, Changed) for event in events):
            self.changed.emit()
        for event in events:
            if isinstance(event, Selected):
                # Validating clears the selection, which mostly was empty: once through will do.
                was, now = self._selection, self.document.selection
                self._selection = now
                if not (has_changed and was == now == Selection()):
                    self.selected.emit(event.reveal)
            elif isinstance(event, Message):
                self.message.emit(event.text)
            elif not isinstance(event, Changed):
                self.requested.emit(event)

    def _advance(self) -> None:
        if self.job:
            return
        if take_whole := self._between_actions:
            self._between_actions, self._awaits_whole = None, False
            take_whole()
        if self._awaits_whole or self.job:
            return
        if not self._orders:
            self._catch_up_soon()
            return
        self._pause.stop()
        self._shown.stop()
        right_of_way.claim(QUICK)
        order = self._order = self._orders.popleft()
        job = self.job = Job(order.label, order.work, self)
        job.finished.connect(partial(self._conclude, order))
        job.start(0 if self._orders else QUICK)
        if not job.is_over:
            self.busy_changed.emit()

    def _conclude(self, order: _Order, job: Job) -> None:
        self.job = self._order = None
        job.deleteLater()
        self._shown.start()
        self._deliver()
        if isinstance(job.error, Declined):
            self.selected.emit(False)
            self.message.emit("Nothing was changed: the validated work stays.")
        elif isinstance(job.error, StillReadingError):
            self._orders.appendleft(order)
            self._awaits_whole = True
            self.message.emit(f"{order.label}: waiting for the rest of the score.")
        elif isinstance(job.error, Cancelled):
            self.message.emit(f"{order.label}: cancelled.")
        elif isinstance(job.error, CesuraError) and order.refused:
            order.refused(job.error)
        elif job.error:
            self.report(order.plugin, job.error)
        elif order.done:
            order.done(job.result)
        self._advance()
        self.busy_changed.emit()

    def _catch_up_soon(self) -> None:
        """Finish what an edit left for later, in the background; a newer edit restarts it."""
        snapshot = self.document.snapshot
        if self._catching_up:
            if self._catching_up_with is not snapshot:
                self._catching_up.cancel()
        elif snapshot is not self._given_up and (behind := self.document.behind):
            is_awaited = snapshot[behind[0]].pending is not None
            pause = 0 if is_awaited else min(self.document.seconds_behind, _LONGEST_PAUSE)
            self._pause.start(round(1000 * max(pause, _FRAME)))

    def _catch_up(self) -> None:
        if behind := self.document.behind:
            label = f"Bringing {behind[0].title} up to date"
            work = partial(self.document.catch_up, behind[0])
            job = self._catching_up = Job(label, work, self, gives_way=True)
            self._catching_up_with = self.document.snapshot
            job.finished.connect(partial(self._caught_up, behind[0].name))
            job.start(0)
        self.busy_changed.emit()

    def _caught_up(self, plugin: str, job: Job) -> None:
        self._catching_up = None
        job.deleteLater()
        self._deliver()
        if job.error and not isinstance(job.error, Cancelled | OvertakenError):
            self._given_up = self.document.snapshot
            self.report(plugin, job.error)
        self._advance()
        self.busy_changed.emit()


def _name(analysis: Plugin | None) -> str:
    return analysis.name if analysis else "Cesura"
