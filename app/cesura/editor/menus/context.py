"""The menu under the right mouse button."""

from __future__ import annotations

from functools import partial

from cesura import MenuItem, Pointer, Relation, Segment, Selection, SupervisedAnalysis
from cesura.editor.document_page import Page
from cesura.editor.menus import correct, notes, relation
from cesura.editor.menus import segment as segment_menu
from cesura.editor.menus.editor import Editor
from cesura.editor.menus.items import SEPARATOR, performed
from cesura.editor.relations import selected_relations


def items(editor: Editor, page: Page, pointer: Pointer, segment: Segment | None) -> list[MenuItem]:
    """Selects what is under the pointer first, unless it is selected already."""
    document, front = page.document, page.document.front
    selection = document.selection
    if isinstance(pointer.tag, Relation) and selected_relations(document):
        return relation.editing_items(page)
    if front and segment:
        if segment.id not in selection.segment_ids:
            document.select(Selection(selection.notes, frozenset({segment.id}), selection.cursor))

        def own() -> list[MenuItem]:
            return performed(page.session, front, front.segment_menu_items(segment))

        offered: list[MenuItem] = page.session.ask(front, own, [])
        offered.append(SEPARATOR)
        if isinstance(front, SupervisedAnalysis):
            split = MenuItem("Split here", partial(front.split, front.music.snap(pointer.time)))
            wanted = ("Validate", "Reopen", "Merge with next", "Type a label")
            offered += [item for item in correct.items(editor) if item.label in wanted]
            offered += [*performed(page.session, front, [split]), SEPARATOR]
        editing = segment_menu.editing_items(front)
        offered += performed(page.session, front, editing[editing.index(SEPARATOR) + 1 :])
        return [*offered, SEPARATOR, relation.relating_item(editor)]
    if pointer.note and pointer.note not in selection.notes:
        document.select(Selection((pointer.note,), selection.segment_ids))
    elif not selection.notes:
        document.select(Selection(cursor=document.music.snap(pointer.time)))
    marking = [MenuItem("Notes", children=notes.items(editor)), SEPARATOR]
    return [*marking * bool(document.selection.notes), *segment_menu.items(editor)]
