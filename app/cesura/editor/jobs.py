"""Work off the interface thread, which feels immediate when it is quick."""

from __future__ import annotations

import ctypes
import threading
import time
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from cesura.engraving.relay import post
from cesura.framework.tasks import Cancelled, Task

# Work that ends within this many seconds shows its result before the next event is handled.
QUICK = 0.05
# Seconds that cancelled work has to stop by itself, and that outdated work may hold up newer.
_GRACE, _PATIENCE = 0.3, 2.0

_Request = tuple[Callable[[], Any], Callable[[Any], object], Callable[[BaseException], object]]


def interrupt(thread_id: int, error: type[BaseException]) -> None:
    """Raise in another thread, which is the only way out of a plugin's endless loop."""
    ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread_id), ctypes.py_object(error))


class Job(QObject):
    """`finished` comes once, on the interface thread, with `result` or `error` set.

    One that `gives_way` pauses while an action of the user's is carried out and shown.
    """

    finished = Signal(object)

    def __init__(
        self, label: str, work: Callable[[], Any], parent: QObject, *, gives_way: bool = False
    ) -> None:
        super().__init__(parent)
        self.label, self.task = label, Task(gives_way=gives_way)
        self.result: Any = None
        self.error: BaseException | None = None
        self.is_over = False
        self._work: Callable[[], Any] | None = work
        self._thread = threading.Thread(target=self._run, name=label, daemon=True)

    def start(self, patience: float = QUICK) -> None:
        self._thread.start()
        self.wait(patience)

    def wait(self, seconds: float | None = None) -> None:
        self._thread.join(seconds)
        if not self._thread.is_alive():
            self._finish()

    def cancel(self) -> None:
        """Returns at once. Whatever the work still does is never committed."""
        if self.is_over:
            return
        self.task.cancelled = True
        self.error = Cancelled()
        self._finish()
        threading.Thread(target=self._stop, daemon=True).start()

    def interrupt(self, error: type[BaseException]) -> None:
        if self._work and self._thread.ident:
            interrupt(self._thread.ident, error)

    def _stop(self) -> None:
        self._thread.join(_GRACE)
        self.interrupt(Cancelled)

    def _run(self) -> None:
        try:
            with self.task.running():
                assert self._work
                try:
                    self.result = self._work()
                finally:
                    self._work = None
        except BaseException as error:
            self.error = self.error or error
        if not self.task.cancelled:
            post(self, self._finish)

    def _finish(self) -> None:
        if not self.is_over:
            self.is_over = True
            self.finished.emit(self)


class Latest(QObject):
    """Answers one question at a time in the background, and skips those that are outdated."""

    def __init__(self, parent: QObject, delay_ms: int = 0) -> None:
        super().__init__(parent)
        self._delay = QTimer(self, singleShot=True, interval=delay_ms)
        self._delay.timeout.connect(self._start)
        self._job: Job | None = None
        self._next: _Request | None = None
        self._asked: _Request | None = None
        self._since = 0.0

    @property
    def is_busy(self) -> bool:
        return self._job is not None or self._delay.isActive()

    def run(
        self,
        work: Callable[[], Any],
        done: Callable[[Any], object],
        failed: Callable[[BaseException], object],
    ) -> None:
        self._next = work, done, failed
        if self._job is None and self._delay.interval():
            self._delay.start()
        elif self._job is None:
            self._start()
        elif time.monotonic() - self._since > _PATIENCE:
            self._job.cancel()

    def stop(self) -> None:
        self._next = self._asked = None
        if self._job:
            self._job.cancel()

    def _start(self) -> None:
        self._asked, self._next = self._next, None
        if self._asked:
            self._since = time.monotonic()
            self._job = Job("Background", self._asked[0], self)
            self._job.finished.connect(self._conclude)
            self._job.start(0 if self._delay.interval() else 0.003)

    def _conclude(self, job: Job) -> None:
        self._job = None
        job.deleteLater()
        if self._asked and not self._next:
            _, done, failed = self._asked
            if job.error:
                failed(job.error)
            else:
                done(job.result)
        if self._job is None and not self._delay.isActive():
            self._start()
