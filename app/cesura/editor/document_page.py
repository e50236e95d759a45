"""One open document: its score, and the strips above and below it."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

from PySide6.QtWidgets import QVBoxLayout, QWidget

from cesura import AbstractAnalysis, Document
from cesura.editor import dialogs, focus
from cesura.editor.autosave import Autosave
from cesura.editor.hints import hint
from cesura.editor.notice_banner import Banner
from cesura.editor.proposal_bar import ProposalBar
from cesura.editor.session import Session
from cesura.editor.toast import Toast
from cesura.editor.tour import Tour
from cesura.editor.view import Overview, ScoreView
from cesura.editor.widgets import Line, after_the_frame
from cesura.framework.registry import Catalogue


class Maker(NamedTuple):
    """The analysis that has made a page's score, with its own page and its state at the time."""

    page: DocumentPage
    analysis: AbstractAnalysis
    state: object


class DocumentPage(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.relating_from: int | None = None
        """The id of a segment at which the user has begun an arrow."""
        self.maker: Maker | None = None
        self.session = Session(document, self)
        self.last_message = ""
        """What was said about the latest change."""
        self.session.message.connect(partial(setattr, self, "last_message"))
        self.session.changed.connect(partial(setattr, self, "last_message", ""))
        self.autosave = Autosave(self.session)
        self.banner = Banner()
        self.session.noticed.connect(self.banner.tell)
        self.session.asked.connect(partial(dialogs.ask_to_overwrite, self, self.session))
        focus.return_after_use(self.banner)
        self.view = ScoreView(self.session)
        self.overview = Overview(self.session, self.view)
        self.supervision = ProposalBar(self.session, self.view)
        self.tour = Tour(self.session)
        self.supervision.entry.textChanged.connect(self.tour.hear_of_typing)
        self.toast = Toast(self.view)
        self.session.refused.connect(self.toast.say)
        self.session.changed.connect(self.toast.hide)
        self.hint = Line("Keys for now", muted=True)
        self._compatible: tuple[Catalogue | None, list[type[AbstractAnalysis]]] = None, []
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        below = self.tour, self.supervision, self.hint
        for widget in (self.banner, self.overview, self.view, *below):
            layout.addWidget(widget, stretch=widget is self.view)
        self.setFocusProxy(self.view)
        hinting = after_the_frame(self, self._show_hint)
        self.session.changed.connect(hinting.start)
        self.session.selected.connect(lambda _: hinting.start())
        self.supervision.refresh()
        self.tour.refresh()
        self._show_hint()

    @property
    def has_unsaved_work(self) -> bool:
        return self.session.is_editing or self.document.modified

    def compatible(self, catalogue: Catalogue) -> list[type[AbstractAnalysis]]:
        """The installed analyses that work on this music, by title."""

        def works(kind: type[AbstractAnalysis]) -> bool:
            return kind.attached_to(self.document).compatible_with(self.document.music)

        if self._compatible[0] is not catalogue:
            kinds = sorted(catalogue.analyses.values(), key=lambda kind: kind.display_name())
            asked = [kind for kind in kinds if self.session.ask(kind, partial(works, kind), False)]
            self._compatible = catalogue, asked
        return self._compatible[1]

    def take_music(self, ids: Mapping[str, str]) -> None:
        """The document has the whole score in place of its first bars."""
        self._compatible = None, []
        self.view.take_music(ids)
        self.overview.take_music()
        self.banner.tell(self.document.notices)
        self.session.changed.emit()

    def show_keys(self) -> None:
        self._show_hint()
        self.supervision.proposals.update()
        self.tour.refresh()

    def shut_down(self) -> None:
        self.session.close()
        self.supervision.stop()
        self.autosave.discard()
        self.view.close_engraver()

    def _show_hint(self) -> None:
        maker = self.maker and self.maker.analysis
        is_attached = maker and maker in maker.document.analyses
        self.hint.setText(hint(self.session, maker if is_attached else None))
