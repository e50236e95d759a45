"""Reading a file in the background. A long score shows its first bars while the rest is read."""

from __future__ import annotations

import gc
import time
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QLabel, QVBoxLayout, QWidget

from cesura import CesuraError, Document
from cesura.editor import dialogs
from cesura.editor.document_page import Page
from cesura.editor.jobs import Job
from cesura.editor.tabs import Tabs
from cesura.editor.widgets import without_mnemonics
from cesura.framework.registry import Failure
from cesura.framework.tasks import Cancelled
from cesura.source import Source

_LONGEST_WAIT = 3.0


class Opening(QObject):
    """Is in `tabs.openings` from when it is made until the page is there, or the complaint."""

    def __init__(
        self,
        tabs: Tabs,
        name: str,
        read: Callable[[], Document],
        opened: Callable[[Page], object],
        read_first_bars: Callable[[], Source | None] = lambda: None,
    ) -> None:
        super().__init__(tabs)
        self._tabs, self._name, self._read, self._opened = tabs, name, read, opened
        self._preview: _Preview | None = None
        self.job: Job | None = None
        tabs.openings.append(self)
        self._start(read_first_bars, self._show_first_bars)

    def cancel(self) -> None:
        if self.job and not self.job.is_over:
            self.job.cancel()
        else:
            self._end()

    def _start(self, work: Callable[[], Any], then: Callable[[Job], None]) -> None:
        if self in self._tabs.openings:
            job = self.job = Job(f"Opening {self._name}", work, self)
            job.finished.connect(then)
            self._tabs.changed.emit()
            job.start(0.01)

    def _show_first_bars(self, job: Job) -> None:
        if isinstance(job.error, Cancelled):
            self._end()
        elif job.result is None:
            self._start(self._read_through, self._show_all)
        else:
            self._preview = _Preview(job.result)
            self._tabs.addTab(self._preview, without_mnemonics(self._name))
            self._tabs.setCurrentWidget(self._preview)
            # Reading now would compete with showing those bars for the interpreter.
            when_drawn(self._preview.page, lambda: self._start(self._read_through, self._show_all))

    def _read_through(self) -> Document:
        """Index the notes here as well, or the first click in a long score would have to."""
        document = self._read()
        music = document.music
        music.notes_between(music.start, music.snap(music.start))
        music.has_note("")
        return document

    def _show_all(self, job: Job) -> None:
        if job.error is None:
            # Full collections over a long score would stall the window again and again.
            gc.freeze()
            picture = self._preview.page.view.grab() if self._preview else None
            page = self._tabs.add_page(job.result)
            if picture:
                cover = QLabel(page.view, pixmap=picture)
                cover.show()
                when_drawn(page, cover.deleteLater)
            self._opened(page)
        elif not isinstance(job.error, Cancelled):
            if not isinstance(job.error, CesuraError):
                self._tabs.failed.emit(Failure.of(self._name, job.error))
            dialogs.complain(self._tabs, f"Could not open {self._name}.", job.error)
        self._end()

    def _end(self) -> None:
        if self._preview:
            self._tabs.removeTab(self._tabs.indexOf(self._preview))
            self._preview.page.shut_down()
            self._preview.deleteLater()
        self._tabs.openings.remove(self)
        self._tabs.changed.emit()
        self.deleteLater()


class _Preview(QWidget):
    """A tab that looks like a page, but to which no command goes."""

    def __init__(self, source: Source) -> None:
        super().__init__()
        self.page = Page(Document(source))
        self.page.view.setEnabled(False)
        self.page.hint.setText("Reading the rest of the score…")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.page)


def when_drawn(page: Page, action: Callable[[], object]) -> None:
    timer, deadline = QTimer(page, interval=15), time.monotonic() + _LONGEST_WAIT

    def look() -> None:
        if page.view.is_ready or time.monotonic() > deadline:
            timer.stop()
            action()

    timer.timeout.connect(look)
    timer.start()
