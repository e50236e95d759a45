"""A time limit for plugin code that has to run on the interface thread, such as drawing."""

from __future__ import annotations

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from cesura.editor.jobs import interrupt

LIMIT = 3.0


class TookTooLong(BaseException):
    def __str__(self) -> str:
        return f"it did not return within {LIMIT:g} seconds, and was stopped"


PLUGIN_FAILURES = (Exception, SystemExit, TookTooLong)
"""All that plugin code under a `time_limit` can end in, and that the editor outlives."""


class _Watch:
    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.deadline: float | None = None
        self.thread: threading.Thread | None = None

    def patrol(self, watched: int) -> None:
        while True:
            time.sleep(LIMIT / 6)
            with self.lock:
                if self.deadline is not None and time.monotonic() > self.deadline:
                    self.deadline = None
                    interrupt(watched, TookTooLong)


_watch = _Watch()


@contextmanager
def time_limit() -> Iterator[None]:
    """Raises `TookTooLong` inside the block. Off the interface thread it sets no limit."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    if _watch.thread is None:
        arguments = (threading.get_ident(),)
        _watch.thread = threading.Thread(target=_watch.patrol, args=arguments, daemon=True)
        _watch.thread.start()
    outer, _watch.deadline = _watch.deadline, time.monotonic() + LIMIT
    try:
        yield
    finally:
        with _watch.lock:
            _watch.deadline = outer and time.monotonic() + LIMIT
