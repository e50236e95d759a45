"""The one tab in which the score of an analysis is kept up to date, and edited."""

from __future__ import annotations

from functools import partial
from typing import Any

from PySide6.QtWidgets import QLabel

from cesura import Document, KeepsScore, MenuItem, Music, Selection
from cesura.document.made_score import later_version, maker_id, score_document, set_aside
from cesura.document.settings import MadeBy
from cesura.editor.document_page import DocumentPage, Maker
from cesura.editor.key_map import commands
from cesura.editor.menus.items import performed
from cesura.editor.opening import when_drawn
from cesura.editor.tabs import Tabs

_LONGEST_COVER = 10  # seconds for which the old bars are shown in place of blank staves
_SET_ASIDE = "The notes have moved, so your analyses stay with the earlier score, in its own tab."


def maker_of(tabs: Tabs, page: DocumentPage) -> Maker | None:
    """The open analysis that made this score. After a crash or a reopening it is found again."""
    if not (wanted := page.document.setting(MadeBy).maker):
        return None
    known = page.maker
    if known and known.page in tabs.pages and known.analysis in known.page.document.snapshot:
        return known
    page.maker = next(
        (
            Maker(other, analysis, None)
            for other in tabs.pages
            for analysis in other.document.analyses
            if isinstance(analysis, KeepsScore) and maker_id(analysis) == wanted
        ),
        None,
    )
    return page.maker


def show(tabs: Tabs, maker: Maker, score: Music) -> None:
    for page in tabs.pages:
        if (its := maker_of(tabs, page)) and its.analysis is maker.analysis:
            tabs.show_page(page)
            _replace(tabs, page, maker, score)
            return
    page = tabs.add_page(score_document(maker.analysis, score))
    page.maker = maker
    page.show_keys()
    tabs.changed.emit()


def follow(tabs: Tabs) -> None:
    """Write the score in front again, if its analysis has changed."""
    page = tabs.page
    maker = page and maker_of(tabs, page)
    if not (page and maker) or maker.analysis.state is maker.state:
        return

    def write() -> tuple[Music | None, Maker]:
        return maker.analysis.to_score(), maker._replace(state=maker.analysis.state)

    def done(result: tuple[Music | None, Maker]) -> None:
        if result[0] is not None and page in tabs.pages:
            _replace(tabs, page, result[1], result[0])

    maker.page.session.enqueue("Writing the score", write, maker.analysis, done)


def items(tabs: Tabs, page: DocumentPage) -> list[MenuItem]:
    """They act on the analysis in its own document, where they are undone and saved."""
    if not (maker := maker_of(tabs, page)):
        return []
    analysis: Any = maker.analysis

    def ask() -> list[MenuItem]:
        own = analysis.score_menu_items(page.document.selection.notes)
        update = MenuItem("Update the score", partial(follow, tabs), "w")
        return commands(analysis.name, [*performed(maker.page.session, analysis, own), update])

    return maker.page.session.ask(analysis, ask, [])


def undoing_page(tabs: Tabs, page: DocumentPage, step: str) -> DocumentPage:
    """Where Undo or Redo goes: to the maker, when the score has no such step of its own."""
    maker = maker_of(tabs, page)
    return maker.page if maker and not getattr(page.document, f"{step}_label") else page


def _replace(tabs: Tabs, old: DocumentPage, maker: Maker, score: Music) -> None:
    def swap(document: Document | None) -> None:
        if document is None:
            set_aside(old.document)
            new = tabs.add_page(score_document(maker.analysis, score))
            new.banner.tell([_SET_ASIDE])
        else:
            new = _in_place_of(tabs, old, document)
        new.maker = maker
        new.show_keys()
        tabs.changed.emit()
        if maker.page.last_message:  # The change of page has wiped it from the status bar.
            new.session.message.emit(maker.page.last_message)
        follow(tabs)

    if score is old.document.music:
        old.maker = maker
    else:
        # In its turn, so that work which is under way on the old score is taken along.
        work = partial(later_version, old.document, score)
        old.session.enqueue("Updating the score", work, None, swap)


def _in_place_of(tabs: Tabs, old: DocumentPage, document: Document) -> DocumentPage:
    """The same bars stay in sight and the same notes selected."""
    music, front, picture = document.music, tabs.page, old.view.grab()
    selected = (note.id for note in old.document.selection.notes if music.has_note(note.id))
    document.select(Selection(tuple(map(music.note, selected))))
    new = tabs.add_page(document)
    tabs.tabBar().moveTab(tabs.indexOf(new), tabs.indexOf(old))
    new.view.set_zoom(old.view.music_zoom)
    for row in old.view.rows_in_sight()[:1]:
        new.view.put(row.entry.start, row.top - old.view.top)
    cover = QLabel(new.view, pixmap=picture)
    cover.show()
    when_drawn(new, cover.deleteLater, at_most=_LONGEST_COVER)
    old.autosave.hand_over(new.autosave)
    tabs.remove_page(old)
    tabs.show_page(front if front and front is not old else new)
    return new
