"""What the panels share: following one page at a time, and idling while hidden."""

from __future__ import annotations

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from cesura import AbstractAnalysis
from cesura.editor.document_page import DocumentPage


class PagePanel(QWidget):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.page: DocumentPage | None = None

    @property
    def front(self) -> AbstractAnalysis | None:
        return self.page.document.front if self.page else None

    def follow(self, page: DocumentPage | None) -> None:
        if self.page:
            self.page.session.changed.disconnect(self._refresh_if_shown)
            self.page.session.selected.disconnect(self._refresh_if_shown)
        self.page = page
        if page:
            page.session.changed.connect(self._refresh_if_shown)
            page.session.selected.connect(self._refresh_if_shown)
        self.refresh()

    def refresh(self) -> None:
        raise NotImplementedError

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def _refresh_if_shown(self) -> None:
        if self.isVisible():
            self.refresh()
