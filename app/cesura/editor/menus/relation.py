"""The Relation menu: joining segments with an arrow, and editing the selected arrows."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from typing import Any

from cesura import (
    AbstractAnalysis,
    CesuraError,
    Document,
    Form,
    MenuItem,
    Segment,
    colors,
    parameter,
)
from cesura.editor.document_page import DocumentPage
from cesura.editor.key_map import commands, press
from cesura.editor.menus.editor import Editor, on_page
from cesura.editor.menus.items import SEPARATOR, disabled, performed
from cesura.editor.relations import (
    STYLE_NAMES,
    all_relations,
    select_relations,
    selected_relations,
)
from cesura.framework.relations import relate, unrelate, update_relation


def items(editor: Editor) -> list[MenuItem]:
    item, page = partial(on_page, editor), editor.page
    steps = [
        item("Next relation", partial(_step, 1), "}"),
        item("Previous relation", partial(_step, -1), "{"),
    ]
    any_at_all = page and any(state.links for state in page.document.snapshot.values())
    return [
        relating_item(editor),
        *(steps if any_at_all else disabled(steps)),
        SEPARATOR,
        *(editing_items(page) if page else ()),
    ]


def relating_item(editor: Editor) -> MenuItem:
    def run(page: DocumentPage) -> None:
        page.session.perform("Relate", partial(_relate, page))

    return on_page(editor, "Relate segments", run, "k")


def editing_items(page: DocumentPage) -> list[MenuItem]:
    document, chosen = page.document, selected_relations(page.document)

    def choices(field: str, values: dict[str, str]) -> list[MenuItem]:
        def item(name: str, value: str) -> MenuItem:
            work = partial(change_selected, document, **{field: value})
            is_set = {getattr(each, field) for each in chosen} == {value}
            return MenuItem(
                name, partial(page.session.perform, "Edit relation", work), checked=is_set
            )

        return [item(name, value) for name, value in values.items()]

    changes = [
        MenuItem("Edit relation…", partial(ask_for_changes, document), "F2"),
        MenuItem("Reverse relation", partial(change_selected, document, reverse=True), "K"),
        MenuItem("Delete relation", partial(delete_selected, document), "Delete"),
    ]
    edit, reverse, delete = commands("Relation", performed(page.session, None, changes))
    if not chosen:  # Their keys are the Segment menu's meanwhile.
        edit, delete = replace(edit, key=""), replace(delete, key="")
    style = MenuItem("Relation style", children=choices("style", STYLE_NAMES))
    palette = {"Automatic": "", **colors.PALETTE}
    color = MenuItem("Relation colour", children=choices("color", palette))
    editing = [edit, reverse, style, color, delete]
    return editing if chosen else disabled(editing)


@dataclass(frozen=True)
class _Looks:
    label: str = ""
    style: str = parameter("arrow", choices=STYLE_NAMES)
    color: str = parameter("", label="Colour", widget="color")


def ask_for_changes(document: Document) -> None:
    if not (relations := selected_relations(document)):
        return
    old = _Looks(relations[0].label, relations[0].style, relations[0].color)

    def accept(new: _Looks) -> None:
        changes = {name: value for name, value in vars(new).items() if value != vars(old)[name]}
        for relation in relations:
            update_relation(relation, **changes)

    document.show(Form("Relation", old, accept))


def change_selected(document: Document, **changes: Any) -> None:
    for relation in selected_relations(document):
        update_relation(relation, **changes)


def delete_selected(document: Document) -> None:
    unrelate(*selected_relations(document))
    select_relations(document, [])


def _relate(page: DocumentPage) -> None:
    """Each selected segment to the next. One alone waits for its target: keys select only one."""
    document, ids = page.document, list(page.view.selection_order)
    waiting, page.relating_from = page.relating_from, None
    if len(ids) == 1 and waiting is not None and waiting not in ids:
        ids.insert(0, waiting)
    ends = [end for id in ids if (end := _find(document, id))]
    if not ends:
        raise CesuraError("Select two segments first: click one, and Shift-click the other.")
    if len(ends) == 1:
        page.relating_from = ends[0][1].id
        again = press("Relation", "k", "Relate segments")
        ends[0][0].tell(f"The arrow starts here. Select the segment that it goes to, and {again}.")
        return
    if len(ends) > 2:
        ends.sort(key=lambda end: end[1].start)
    made = [
        relate(other if analysis.state.locked else analysis, source, target)
        for (analysis, source), (other, target) in pairwise(ends)
    ]
    select_relations(document, made)


def _find(document: Document, id: int) -> tuple[AbstractAnalysis, Segment] | None:
    for analysis in filter(None, (document.front, *document.analyses)):
        if (index := analysis.state.index_of.get(id)) is not None:
            return analysis, analysis.segments[index]
    return None


def _step(step: int, page: DocumentPage) -> None:
    relations, ids = all_relations(page.document), page.document.selection.relation_ids
    here = next((i for i, each in enumerate(relations) if each.id in ids), -1 if step > 0 else 0)
    select_relations(page.document, [relations[(here + step) % len(relations)]])
