"""Verovio in a process of its own.

Verovio holds the interpreter lock while it works, and some files make it abort or loop. So it
runs in a child process, which is started on first use and again after each mishap. The child is
a plain subprocess: `multiprocessing` would run the user's script again, and would refuse to
start from within a pool.
"""

from __future__ import annotations

import atexit
import contextlib
import os
import pickle
import subprocess
import sys
import threading
import weakref
from collections.abc import Callable
from pathlib import Path
from typing import Any, Literal, TypeVar, cast

from cesura.errors import CesuraError
from cesura.worker import toolkit

T = TypeVar("T")

TIME_LIMIT = 20.0
SECONDS_PER_MEGABYTE = 20.0

# The package is entered without running its `__init__`, which the jobs do not need.
_START = """
import importlib.util, sys
sys.path[:] = sys.argv[1:]
sys.modules["cesura"] = importlib.util.module_from_spec(importlib.util.find_spec("cesura"))
from cesura.worker.serve import serve
serve()
"""


class EngravingError(CesuraError):
    """Verovio refused the music, crashed on it, or took too long."""


class Crash(EngravingError):
    """The worker died, which need not be the fault of the music."""


class Worker:
    """Runs functions that import no Qt, one at a time, for any thread."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._lock = threading.Lock()
        _workers.add(self)

    @property
    def pid(self) -> int | None:
        return self._process.pid if self._process else None

    def call(self, function: Callable[..., T], *arguments: Any, seconds: float = TIME_LIMIT) -> T:
        """What `function(*arguments)` returns in the worker. Raises `EngravingError`."""
        request = pickle.dumps((function, arguments, seconds), pickle.HIGHEST_PROTOCOL)
        with self._lock:
            if _exiting.is_set() and threading.current_thread().daemon:
                raise SystemExit  # Ends the thread quietly, before Qt is torn down under it.
            process = self._running()
            assert process.stdin and process.stdout
            late = threading.Event()

            def give_up() -> None:
                late.set()
                process.kill()

            timer = threading.Timer(seconds, give_up)
            timer.daemon = True
            timer.start()
            try:
                process.stdin.write(request)
                process.stdin.flush()
                succeeded, result = pickle.load(process.stdout)
            except (OSError, EOFError, pickle.UnpicklingError):
                self._discard()
                if late.is_set():
                    cause = f"the engraver (Verovio) did not finish in {seconds:.0f} s"
                    raise EngravingError(cause) from None
                raise Crash("the engraver (Verovio) crashed") from None
            except BaseException:
                self._discard()  # Its reply would be taken for that of the next request.
                raise
            finally:
                timer.cancel()
        if not succeeded:
            raise EngravingError(result)
        return cast(T, result)

    def close(self) -> None:
        """End the process, even in the middle of a call. A later call starts another."""
        if process := self._process:
            process.kill()
        with self._lock:
            self._discard()

    def _running(self) -> subprocess.Popen[bytes]:
        if self._process is None or self._process.poll() is not None:
            self._discard()
            folders = [Path(folder).absolute() for folder in sys.path if folder]
            try:
                self._process = subprocess.Popen(
                    [sys.executable, "-P", "-c", _START, *folders],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.DEVNULL,
                    creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
                )
            except OSError as error:
                raise EngravingError(f"the engraver could not start: {error}") from None
        return self._process

    def _discard(self) -> None:
        process, self._process = self._process, None
        if process:
            process.kill()
            with contextlib.suppress(OSError), process:
                pass  # Leaving the block closes the pipes and reaps the child.


def time_limit(size: int) -> float:
    """The seconds allowed for that many bytes of music."""
    return TIME_LIMIT + SECONDS_PER_MEGABYTE * size / 1e6


def to_mei(text: str, format: Literal["humdrum", "abc", "musicxml", "mei"], **options: Any) -> str:
    """Convert to MEI. The same text always gives the same ids. Keywords are Verovio's options."""
    return shared.call(toolkit.convert, text, format, options, seconds=time_limit(len(text)))


def _close_all() -> None:
    _exiting.set()
    for worker in list(_workers):
        worker.close()


def _disown_all() -> None:
    """A forked copy of this process must not talk to its parent's workers."""
    for worker in _workers:
        worker._process, worker._lock = None, threading.Lock()


_exiting = threading.Event()
_workers: weakref.WeakSet[Worker] = weakref.WeakSet()
shared = Worker()
"""The worker for conversions and for scores. Snippets have another."""

atexit.register(_close_all)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_disown_all)
