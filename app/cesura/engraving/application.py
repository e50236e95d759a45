"""Qt for scripts and the command line, where there may be no display."""

import atexit
import sys
import threading

from PySide6.QtCore import QCoreApplication
from PySide6.QtWidgets import QApplication

WINDOWS_PLATFORM = "windows:fontengine=freetype"
"""With its usual engine, Qt cannot embed our fonts, and a PDF's text could not be searched."""

_starting = threading.Lock()


def ensure_application() -> None:
    """Text cannot be measured or drawn without an application. Start one if need be."""
    with _starting:
        if QCoreApplication.instance() is not None:
            return
        if threading.current_thread() is threading.main_thread():
            _start()
        else:
            _start_on_a_lasting_thread()


def _start() -> QApplication:
    # The platform is given as an argument so that child processes do not inherit it.
    if sys.platform != "win32":
        return QApplication(["cesura", "-platform", "offscreen"])
    # Off screen, Qt knows none of the fonts of Windows. Its own platform needs no display.
    QApplication.setDesktopSettingsAware(False)
    return QApplication(["cesura", "-platform", WINDOWS_PLATFORM])


def _start_on_a_lasting_thread() -> None:
    """Qt crashes at exit unless the thread that made the application is there to end it."""
    started, exiting = threading.Event(), threading.Event()

    def hold() -> None:
        try:
            application = _start()
        finally:
            started.set()
        exiting.wait()
        application.shutdown()

    thread = threading.Thread(target=hold, name="Qt", daemon=True)
    thread.start()
    started.wait()
    atexit.register(thread.join)
    atexit.register(exiting.set)
