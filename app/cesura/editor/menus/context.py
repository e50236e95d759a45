"""The menu under the right mouse button."""

from __future__ import annotations

from functools import partial

from cesura import MenuItem, Pointer, Relation, Segment, Selection, SupervisedAnalysis
from cesura.editor.document_page import DocumentPage
from cesura.editor.key_map import commands
from cesura.editor.menus import registry, relation
from cesura.editor.menus import segment as segment_menu
from cesura.editor.menus.editor import Editor
from cesura.editor.menus.items import SEPARATOR, performed
from cesura.editor.relations import selected_relations


def items(
    editor: Editor, page: DocumentPage, pointer: Pointer, segment: Segment | None
) -> list[MenuItem]:
    """Selects what is under the pointer first, unless it is selected already."""
    document, front = page.document, page.document.front
    selection = document.selection
    if isinstance(pointer.tag, Relation) and selected_relations(document):
        return relation.editing_items(page)
    if front and segment:
        if segment.id not in selection.segment_ids:
            document.select(Selection(selection.notes, frozenset({segment.id}), selection.cursor))

        def own() -> list[MenuItem]:
            listed = front.segment_menu_items(segment)
            return commands(front.name, performed(page.session, front, listed))

        offered: list[MenuItem] = page.session.ask(front, own, [])
        offered.append(SEPARATOR)
        if isinstance(front, SupervisedAnalysis):
            split = MenuItem("Split here", partial(front.split, front.music.snap(pointer.time)))
            wanted = ("Validate", "Reopen", "Merge with next", "Type a label")
            offered += [item for item in registry.items(editor, "Correct") if item.label in wanted]
            offered += [*performed(page.session, front, [split]), SEPARATOR]
        editing = segment_menu.editing_items(front)
        changing = editing[editing.index(SEPARATOR) + 1 :]
        offered += commands("Segment", performed(page.session, front, changing))
        return [*offered, SEPARATOR, *commands("Relation", [relation.relating_item(editor)])]
    if pointer.note and pointer.note not in selection.notes:
        document.select(Selection((pointer.note,), selection.segment_ids))
    elif not selection.notes:
        document.select(Selection(cursor=document.music.snap(pointer.time)))
    marking = [MenuItem("Notes", children=registry.items(editor, "Notes")), SEPARATOR]
    return [*marking * bool(document.selection.notes), *registry.items(editor, "Segment")]
