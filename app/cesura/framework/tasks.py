"""Progress and cancellation of long work, on whichever thread it runs."""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar


class Cancelled(BaseException):
    """The user stopped the work. Like `KeyboardInterrupt`, it passes `except Exception`."""


class Task:
    """Shared by the thread that works and the one that watches it."""

    def __init__(self) -> None:
        self.cancelled = False
        self.fraction: float | None = None
        self._paused_until = 0.0

    def pause(self, seconds: float) -> None:
        """Let more urgent work have the interpreter, from the next `stop_if_cancelled` on."""
        self._paused_until = time.monotonic() + seconds

    def wait_while_paused(self) -> None:
        if self._paused_until and (rest := self._paused_until - time.monotonic()) > 0:
            time.sleep(rest)

    @contextmanager
    def running(self) -> Iterator[None]:
        token = _current.set(self)
        try:
            yield
        finally:
            _current.reset(token)


_current: ContextVar[Task | None] = ContextVar("task", default=None)


def report_progress(done: float, total: float) -> None:
    """Move the progress bar, if there is one, and stop here if the user has cancelled."""
    if task := _current.get():
        task.fraction = float(done) / float(total) if total else None
    stop_if_cancelled()


def stop_if_cancelled() -> None:
    if task := _current.get():
        task.wait_while_paused()
        if task.cancelled:
            raise Cancelled
