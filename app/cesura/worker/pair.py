"""A second worker beside the shared one, for as long as a long job needs both."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from queue import SimpleQueue
from typing import Any

from cesura.worker import process
from cesura.worker.process import Worker

Submit = Callable[[Callable[[Worker], Any]], Future[Any]]

_second, _users, _lock = Worker(), set[object](), threading.RLock()


@contextmanager
def two_workers(warm_up: Callable[[], object]) -> Iterator[Submit]:
    """Gives a function that runs some work on another thread, with whichever worker is free."""
    threads, free = ThreadPoolExecutor(2), SimpleQueue[Worker]()
    free.put(process.shared)
    free.put(_second)

    def run(work: Callable[[Worker], Any]) -> Any:
        worker = free.get()
        try:
            return work(worker)
        finally:
            free.put(worker)

    def leave() -> None:
        threads.shutdown(cancel_futures=True)
        with _lock:
            _users.remove(threads)
            if not _users:
                _second.close()

    with _lock:
        _users.add(threads)
    try:
        threads.submit(_second.call, warm_up)
        yield lambda work: threads.submit(run, work)
    except BaseException:
        threading.Thread(target=leave, daemon=True).start()  # Whoever gives up need not wait.
        raise
    leave()
