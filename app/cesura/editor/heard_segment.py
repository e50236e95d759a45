"""While a score that has recordings plays, the selection moves with it from chord to chord."""

from __future__ import annotations

from PySide6.QtWidgets import QLineEdit, QPlainTextEdit, QTextEdit

from cesura import Document, Selection, SupervisedAnalysis, Time
from cesura.editor.document_page import DocumentPage


class HeardSegment:
    """It gives up once the user selects something, and holds still while they type."""

    def __init__(self) -> None:
        self._page: DocumentPage | None = None
        self._before = self._own = Selection()
        self._start: Time | None = None

    def begin(self, page: DocumentPage, goes_on: bool) -> None:
        self._page = page if goes_on and page.document.recordings else None
        self._before = self._own = page.document.selection
        self._start = None

    def follow(self, time: Time) -> None:
        if not (page := self._page) or page.session.job or _is_typing(page):
            return
        document, front = page.document, page.document.front
        if document.selection is not self._own and document.selection != Selection():
            self._page = self._start = None
            return
        segment = front.segment_at_time(time) if isinstance(front, SupervisedAnalysis) else None
        if segment and segment.id not in document.selection.segment_ids:
            self._own, self._start = Selection((), frozenset({segment.id})), segment.start
            document.select(self._own)

    def leave(self) -> None:
        """The user has stopped the play: the segment stays selected, to be corrected."""
        self._page = None

    def finish(self) -> None:
        """The music is over: what was selected before is selected again."""
        if self._page and self._page.document.selection is self._own:
            self._page.document.select(self._before)
            self._start = None
        self._page = None

    def left_at(self, document: Document) -> Time | None:
        """Where to go on, if the selection is still that at which the play was stopped."""
        return self._start if document.selection is self._own else None


def _is_typing(page: DocumentPage) -> bool:
    return isinstance(page.window().focusWidget(), QLineEdit | QPlainTextEdit | QTextEdit)
