"""The worker's main loop: call each function that arrives, and send back what came of it."""

import faulthandler
import gc
import os
import pickle
import signal
import sys
import tempfile
from contextlib import suppress

MEMORY_LIMIT = 4 << 30
# The parent enforces the time limit. The worker's own, a little later, is for when it is gone.
GRACE_SECONDS = 1.0


class Refusal(Exception):
    """Verovio will not take this music. The message says why, if it told us."""


def serve() -> None:
    """Answer requests until the parent closes the pipe, or dies."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _limit_memory()
    gc.set_threshold(100_000)  # A drawing is many small objects, and none is garbage.
    requests, replies = os.fdopen(0, "rb"), os.fdopen(os.dup(1), "wb")
    # An error from the pipe of a parent that has died would open a message box on Windows.
    with tempfile.TemporaryFile() as log, suppress(OSError, EOFError, pickle.UnpicklingError):
        os.dup2(log.fileno(), 1)
        os.dup2(log.fileno(), 2)
        while requests.peek(1):
            function, arguments, seconds = pickle.load(requests)
            # This watchdog needs no interpreter lock, which Verovio holds even when it hangs.
            faulthandler.dump_traceback_later(seconds + GRACE_SECONDS, exit=True, file=log)
            _forget_complaints()
            try:
                reply = True, function(*arguments)
            except Refusal as refusal:
                reply = False, str(refusal)
            except MemoryError:
                reply = False, "Verovio ran out of memory"
            except Exception as error:
                reply = False, f"{type(error).__name__}: {error}"
            faulthandler.cancel_dump_traceback_later()
            pickle.dump(reply, replies, pickle.HIGHEST_PROTOCOL)
            replies.flush()
            del arguments, reply


def _forget_complaints() -> None:
    os.ftruncate(2, 0)
    os.lseek(2, 0, os.SEEK_SET)


def complaint() -> str:
    """The first error that Verovio printed during this request, as one line."""
    os.lseek(2, 0, os.SEEK_SET)
    lines = os.read(2, 1 << 16).decode(errors="replace").splitlines()
    errors = [line for line in lines if "error" in line.lower()] or lines or [""]
    words = errors[0].removeprefix("[Error]").removeprefix("[Warning]").split()
    return " ".join(words)[:200].rstrip(".")


def _limit_memory() -> None:
    if sys.platform != "win32":
        import resource

        try:
            resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_LIMIT, MEMORY_LIMIT))
        except (ValueError, OSError):
            return  # A stricter limit is in force already.
