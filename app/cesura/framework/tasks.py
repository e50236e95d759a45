"""Progress and cancellation of long work, on whichever thread it runs."""

from __future__ import annotations

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar


class Cancelled(BaseException):
    """The user stopped the work. Like `KeyboardInterrupt`, it passes `except Exception`."""


class _RightOfWay:
    """Threads share one interpreter, so work in the background would slow an answer to a key."""

    def __init__(self) -> None:
        self._until, self._is_free = 0.0, threading.Event()

    def claim(self, seconds: float) -> None:
        """Tasks that give way wait at their next `stop_if_cancelled`, for so long at most."""
        self._is_free.clear()
        self._until = time.monotonic() + seconds

    def release(self) -> None:
        self._until = 0.0
        self._is_free.set()

    def wait(self) -> None:
        if self._until and (rest := self._until - time.monotonic()) > 0:
            self._is_free.wait(rest)


right_of_way = _RightOfWay()


class Task:
    """Shared by the thread that works and the one that watches it."""

    def __init__(self, *, gives_way: bool = False) -> None:
        self.cancelled, self.gives_way = False, gives_way
        self.fraction: float | None = None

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
        if task.gives_way:
            right_of_way.wait()
        if task.cancelled:
            raise Cancelled
