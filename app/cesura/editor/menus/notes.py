"""The Notes menu: what analyses do with the selected notes, whichever analysis is in front."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

from cesura import AbstractAnalysis, CesuraError, Document, MenuItem
from cesura.editor import score_tabs
from cesura.editor.document_page import DocumentPage
from cesura.editor.forms import FormDialog
from cesura.editor.key_map import commands
from cesura.editor.menus.editor import Editor
from cesura.editor.menus.items import SEPARATOR

_HOOK = "note_menu_items"
_SECONDS_FOR_A_FORM = 0.5


def items(editor: Editor) -> list[MenuItem]:
    page, catalogue = editor.page, editor.plugins.catalogue
    kinds = page.compatible(catalogue) if page and catalogue else []
    sections = [_offered(editor, page, kind) for kind in kinds if page and hasattr(kind, _HOOK)]
    if page and (editing := score_tabs.items(editor.tabs, page)):
        sections.insert(0, editing)
    listed = [item for section in sections for item in (SEPARATOR, *section)][1:]
    return listed or [MenuItem("For marking the notes of a score")]


def _offered(editor: Editor, page: DocumentPage, kind: type[AbstractAnalysis]) -> list[MenuItem]:
    def ask() -> list[MenuItem]:
        own = getattr(kind.attached_to(page.document), _HOOK)()
        choose = partial(_choose, editor, page, kind)
        return commands(kind.name, (replace(i, action=partial(choose, i.label)) for i in own))

    return page.session.ask(kind, ask, [])


def _choose(editor: Editor, page: DocumentPage, kind: type[AbstractAnalysis], label: str) -> None:
    front = page.document.front
    work = partial(_act, page.document, kind, label)
    is_missing = not any(isinstance(each, kind) for each in page.document.analyses)

    def done(_: object) -> None:
        """If the form is cancelled, the analysis that was added for it goes again."""
        forms = editor.window().findChildren(FormDialog) if is_missing else []
        for form in filter(FormDialog.isVisible, forms):
            form.rejected.connect(lambda: page.session.enqueue("Cancel", page.document.undo))

    page.session.perform(label.rstrip("…"), work, front if isinstance(front, kind) else None, done)
    # The next keys may be meant for a form that is about to open, as in ^5.
    if page.session.job and label.endswith("…"):
        page.session.job.wait(_SECONDS_FOR_A_FORM)


def _act(document: Document, kind: type[AbstractAnalysis], label: str) -> None:
    """The analysis is added if it is missing. The one in front stays there, if there is one."""
    front = document.front
    if not (document.selection.notes or isinstance(front, kind)):
        raise CesuraError("Select some notes first.")
    present = (each for each in (front, *reversed(document.analyses)) if isinstance(each, kind))
    analysis: Any = next(present, None) or document.attach(kind)
    document.front = front or analysis
    next(item for item in getattr(analysis, _HOOK)() if item.label == label).action()
