"""Starting the editor."""

from __future__ import annotations

import ctypes
import gc
import os
import signal
import sys
from collections.abc import Sequence
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QEvent, QMessageLogContext, QtMsgType, Signal, qInstallMessageHandler
from PySide6.QtGui import QFileOpenEvent, QIcon
from PySide6.QtWidgets import QApplication

import cesura_resources
from cesura.editor.examples import Example
from cesura.editor.window import Window
from cesura.engraving.application import WINDOWS_PLATFORM
from cesura.engraving.engraver import warm_up
from cesura.framework.registry import Failure


class Application(QApplication):
    file_asked_for = Signal(object)
    """The Finder names the files to open by events, and not on the command line."""

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent) and event.file():
            self.file_asked_for.emit(Path(event.file()))
            return True
        return super().event(event)


def tune_interpreter() -> None:
    """Keep the window lively while Python works on other threads."""
    # Each call into Qt gives up the interpreter's lock, and waits this long to get it back.
    sys.setswitchinterval(0.0005)
    # A collection stops every thread: keep the frequent ones small, and the full ones rare.
    gc.set_threshold(5_000, 2, 3_000)


def launch(files: Sequence[Path], example: Example | None = None, **options: object) -> int:
    warm_up()
    application = _start_qt()
    tune_interpreter()
    # Ctrl+C ends the editor as a kill would; autosave has the work.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    window = Window()

    def report(
        kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        sys.__excepthook__(kind, error, trace)
        window.report(Failure.of("Cesura", error))

    sys.excepthook = report
    application.file_asked_for.connect(window.files.open)
    window.show()
    window.files.recover()
    for path in files:
        window.files.open(path, **options)
    if example:
        window.files.open_example(example)
    return application.exec()


def _start_qt() -> Application:
    heard: list[str] = []

    def explain(kind: QtMsgType, context: QMessageLogContext, message: str) -> None:
        heard.append(" ".join(message.split()))
        if kind == QtMsgType.QtFatalMsg:
            print(
                f"cesura: the editor cannot open a window: {heard[0]}", file=sys.stderr, flush=True
            )
            os._exit(1)  # Qt would abort as soon as this returned.

    qInstallMessageHandler(explain)
    # Wine lacks the service that Qt asks for the desktop's colours, and Qt would abort.
    if sys.platform == "win32" and hasattr(ctypes.windll.ntdll, "wine_get_version"):
        QApplication.setDesktopSettingsAware(False)
    # Told of the command line, Qt does not announce its files once more on a Mac.
    arguments = ["cesura", *filter(os.path.exists, sys.argv)]
    if sys.platform == "win32" and "QT_QPA_PLATFORM" not in os.environ:
        arguments += ["-platform", WINDOWS_PLATFORM]
    application = Application(arguments)
    qInstallMessageHandler(None)
    application.setApplicationName("Cesura")
    application.setWindowIcon(QIcon(str(cesura_resources.path("icons", "cesura.svg"))))
    return application
