"""Reading a file in the background. The first bars of a long score can be edited meanwhile."""

from __future__ import annotations

import gc
import time
from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, QTimer

from cesura import CesuraError, Document, Score, Selection
from cesura.document.document import FirstBars
from cesura.document.first_bars import ids_in_the_whole
from cesura.editor import dialogs
from cesura.editor.document_page import DocumentPage
from cesura.editor.jobs import Job
from cesura.editor.tabs import Tabs
from cesura.framework.registry import Failure
from cesura.framework.tasks import Cancelled
from cesura.source import Source

_LONGEST_WAIT = 3.0


class Opening(QObject):
    """Is in `tabs.openings` from when it is made until the whole is there, or the complaint."""

    def __init__(
        self,
        tabs: Tabs,
        name: str,
        read: Callable[[], Document],
        opened: Callable[[DocumentPage], object],
        read_first_bars: Callable[[], Source | None] = lambda: None,
    ) -> None:
        super().__init__(tabs)
        self._tabs, self._name, self._read, self._opened = tabs, name, read, opened
        self._page: DocumentPage | None = None
        self.job: Job | None = None
        tabs.openings.append(self)
        self._start(read_first_bars, self._show_first_bars)

    def cancel(self) -> None:
        """Not once the user has begun to work in the first bars."""
        page = self._page if self._page in self._tabs.pages else None
        if page and (page.document.modified or page.document.selection != Selection()):
            return
        if self.job and not self.job.is_over:
            self.job.cancel()
        else:
            self._give_up()

    @property
    def _is_worked_in(self) -> bool:
        return bool(self._page and self._page in self._tabs.pages and self._page.document.modified)

    def _start(self, work: Callable[[], Any], then: Callable[[Job], None]) -> None:
        if self in self._tabs.openings:
            job = self.job = Job(f"Opening {self._name}", work, self)
            job.finished.connect(then)
            self._tabs.changed.emit()
            job.start(0.01)

    def _show_first_bars(self, job: Job) -> None:
        read_all = partial(self._start, self._read_through, self._show_all)
        if isinstance(job.error, Cancelled):
            self._give_up()
        elif job.result is None:
            read_all()
        else:
            self._page = self._tabs.add_page(FirstBars(job.result))
            for signal in (self._tabs.currentChanged, self._tabs.changed):
                signal.connect(self._stop_if_closed)
            # Reading now would compete with showing those bars for the interpreter.
            when_drawn(self._page, read_all)

    def _read_through(self) -> tuple[Document, dict[str, str]]:
        """Index the notes here as well, or the first click in a long score would have to."""
        first = self._page.document.music if self._page else None
        document = self._read()
        music = document.music
        music.notes_between(music.start, music.snap(music.start))
        music.has_note("")
        if isinstance(first, Score) and isinstance(music, Score):
            return document, ids_in_the_whole(first, music)
        return document, {}

    def _show_all(self, job: Job) -> None:
        if job.error or (self._page and self._page not in self._tabs.pages):
            lost = " What you marked in its first bars is gone." * self._is_worked_in
            self._give_up()
            if job.error and not isinstance(job.error, Cancelled):
                if not isinstance(job.error, CesuraError):
                    self._tabs.failed.emit(Failure.of(self._name, job.error))
                dialogs.complain(self._tabs, f"Could not open {self._name}.{lost}", job.error)
            return
        # Full collections over a long score would stall the window again and again.
        gc.freeze()
        if self._page:
            self._page.session.complete(partial(self._complete, self._page, *job.result))
        else:
            self._opened(self._tabs.add_page(job.result[0]))
            self._end()

    def _complete(self, page: DocumentPage, whole: Document, ids: dict[str, str]) -> None:
        assert isinstance(page.document, FirstBars)
        page.document.complete(whole.source, ids)
        page.take_music(ids)
        self._opened(page)
        self._end()

    def _stop_if_closed(self) -> None:
        if self._page not in self._tabs.pages:
            self.cancel()

    def _give_up(self) -> None:
        if self._page and self._page in self._tabs.pages:
            self._tabs.remove_page(self._page)
        self._end()

    def _end(self) -> None:
        if self in self._tabs.openings:
            self._tabs.openings.remove(self)
            self._tabs.changed.emit()
            self.deleteLater()


def when_drawn(
    page: DocumentPage, action: Callable[[], object], at_most: float = _LONGEST_WAIT
) -> None:
    timer, deadline = QTimer(page, interval=15), time.monotonic() + at_most

    def look() -> None:
        if page.view.is_ready or time.monotonic() > deadline:
            timer.stop()
            action()

    timer.timeout.connect(look)
    timer.start()
