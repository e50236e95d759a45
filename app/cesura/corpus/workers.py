"""Running jobs on an executor, and on a pool of our own that outlives a crashed worker."""

from __future__ import annotations

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    Executor,
    Future,
    ProcessPoolExecutor,
    as_completed,
    wait,
)
from contextlib import contextmanager

from cesura.corpus.job import Job, Outcome, run_job

_BLAS_THREADS = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)
_CRASHED = "the process that analysed it crashed or was killed"


def on_executor(jobs: Iterable[Job], executor: Executor) -> Generator[Outcome, None, None]:
    """The outcomes as they come. The executor is left running."""
    running: dict[Future[Outcome], Job] = {}
    try:
        for job in jobs:
            try:
                running[executor.submit(run_job, job)] = job
            except BrokenExecutor:
                yield job.failed("the executor had broken down before it was reached")
        for future in as_completed(running):
            yield _outcome(future, running[future])
    finally:
        for future in running:
            future.cancel()


def on_processes(jobs: Iterable[Job], processes: int) -> Generator[Outcome, None, None]:
    """The outcomes as they come from a pool of that many processes.

    A crash takes down a whole pool, so the jobs that were under way run again one by one.
    """
    waiting = deque(jobs)
    while waiting:
        # One job more than workers, so that none of them has to wait for its next.
        suspects = yield from _until_crash(waiting, processes, processes + 1)
        while suspects:
            for culprit in (yield from _until_crash(suspects, 1, 1)):
                yield culprit.failed(_CRASHED)


def _until_crash(
    waiting: deque[Job], processes: int, at_once: int
) -> Generator[Outcome, None, deque[Job]]:
    """Take jobs from `waiting`. Returns those that were lost with the pool."""
    running: dict[Future[Outcome], Job] = {}
    lost: deque[Job] = deque()
    with _pool(min(processes, len(waiting))) as pool:
        while running or (waiting and not lost):
            while waiting and not lost and len(running) < at_once:
                job = waiting.popleft()
                try:
                    running[pool.submit(run_job, job)] = job
                except BrokenExecutor:
                    lost.append(job)
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                job = running.pop(future)
                if isinstance(future.exception(), BrokenExecutor):
                    lost.append(job)
                else:
                    yield _outcome(future, job)
    return lost


def _outcome(future: Future[Outcome], job: Job) -> Outcome:
    try:
        return future.result()
    except Exception as error:
        return job.failed(f"its worker failed: {type(error).__name__}: {error}")


@contextmanager
def _pool(processes: int) -> Iterator[Executor]:
    """A pool whose workers have one BLAS thread each; more would fight over the same cores."""
    unset = [name for name in _BLAS_THREADS if name not in os.environ]
    os.environ.update(dict.fromkeys(unset, "1"))
    pool = ProcessPoolExecutor(processes, multiprocessing.get_context("spawn"), _start_worker)
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)
        for name in unset:
            os.environ.pop(name, None)


def _start_worker() -> None:
    # Ctrl+C ends a worker at once and in silence. Results are written whole or not at all.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
