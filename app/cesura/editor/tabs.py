"""The open documents, each in a tab."""

from typing import Protocol

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTabWidget

from cesura import Document
from cesura.editor.document_page import DocumentPage
from cesura.editor.jobs import Job
from cesura.editor.widgets import without_mnemonics


class _Opening(Protocol):
    """Work on a file, apart from any document's own, that shows its progress and can be stopped."""

    job: Job | None

    def cancel(self) -> None: ...


class Tabs(QTabWidget):
    added = Signal(object)
    changed = Signal()
    """A document, its selection or its running work is not what it was."""
    failed = Signal(object)

    def __init__(self) -> None:
        super().__init__(documentMode=True, tabsClosable=True, movable=True, tabBarAutoHide=True)
        self.openings: list[_Opening] = []
        self.changed.connect(self._retitle)

    @property
    def page(self) -> DocumentPage | None:
        return tab if isinstance(tab := self.currentWidget(), DocumentPage) else None

    @property
    def pages(self) -> list[DocumentPage]:
        tabs = (self.widget(index) for index in range(self.count()))
        return [page for page in tabs if isinstance(page, DocumentPage)]

    def add_page(self, document: Document) -> DocumentPage:
        page = DocumentPage(document)
        session = page.session
        for signal in (session.changed, session.selected, session.busy_changed):
            signal.connect(self.changed)
        session.failed.connect(self.failed)
        self.added.emit(page)
        page.banner.tell(document.notices)
        self.addTab(page, "")
        self.show_page(page)
        self.changed.emit()
        session.resume()
        return page

    def show_page(self, page: DocumentPage) -> None:
        self.setCurrentWidget(page)
        page.setFocus()

    def step_page(self, step: int) -> None:
        self.setCurrentIndex((self.currentIndex() + step) % self.count())

    def remove_page(self, page: DocumentPage) -> None:
        self.removeTab(self.indexOf(page))
        page.shut_down()
        page.deleteLater()

    def cancel(self) -> None:
        """Stop all opening, and the work of the front document."""
        for opening in list(self.openings):
            opening.cancel()
        if self.page:
            self.page.session.cancel()

    def _retitle(self) -> None:
        for each in self.pages:
            index = self.indexOf(each)
            title = without_mnemonics(each.document.name) + " •" * each.document.modified
            if self.tabText(index) != title:
                self.setTabText(index, title)
