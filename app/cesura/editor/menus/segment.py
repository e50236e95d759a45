"""The Segment menu: making, choosing and editing the segments of the front analysis."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from dataclasses import replace
from functools import partial

from cesura import (
    AbstractAnalysis,
    CesuraError,
    ChordsSegment,
    Document,
    MarkerSegment,
    MenuItem,
    NotesSegment,
    Pointer,
    PropertySegment,
    Segment,
    Selection,
    SupervisedAnalysis,
    TimeSegment,
    colors,
)
from cesura.editor.key_map import press
from cesura.editor.labelling import entry_form
from cesura.editor.menus.editor import Editor
from cesura.editor.menus.items import SEPARATOR, disabled, performed
from cesura.framework.interaction import Edge

_KINDS: dict[type[Segment], tuple[str, str]] = {
    TimeSegment: ("Time segment", "t"),
    MarkerSegment: ("Marker", "m"),
    ChordsSegment: ("Chords segment", "c"),
    NotesSegment: ("Notes segment", "n"),
    PropertySegment: ("Property segment…", "p"),
}


def items(editor: Editor) -> list[MenuItem]:
    page = editor.page
    front = page.document.front if page else None
    if page and front:
        editing = performed(page.session, front, editing_items(front))
        return [*_making_items(editor), SEPARATOR, *editing]
    return _making_items(editor)


def _making_items(editor: Editor) -> list[MenuItem]:
    page = editor.page
    front = page.document.front if page else None

    def item(label: str, key: str, kind: type[Segment] | None, instant: bool = False) -> MenuItem:
        def make() -> None:
            if page:
                work = partial(_make, page.document, kind, instant)
                page.session.perform("Add segment", work, page.document.front)

        return MenuItem(label, make, key)

    kinds = front.offered_kinds() if front else list(_KINDS)
    made = [item("Segment from selection", "s", None)]
    for kind in dict.fromkeys([*(each for each in _KINDS if each in kinds), *kinds]):
        made.append(item(*_KINDS.get(kind, (f"{kind.kind.capitalize()} segment", "")), kind))
        if kind is MarkerSegment and not isinstance(front, SupervisedAnalysis):
            made.append(item("Marker of an instant", "M", kind, instant=True))
    return made if page else disabled(made)


def editing_items(analysis: AbstractAnalysis) -> list[MenuItem]:
    chosen, any_at_all = bool(analysis.selection.segment_ids), bool(analysis.segments)
    palette = {"Automatic": "", **colors.PALETTE}
    tints = [MenuItem(name, partial(_tint, analysis, color)) for name, color in palette.items()]
    edges = [
        MenuItem("Start earlier", partial(_move_edge, analysis, "start", -1), "Alt+Shift+Left"),
        MenuItem("Start later", partial(_move_edge, analysis, "start", 1), "Alt+Shift+Right"),
        MenuItem("End earlier", partial(_move_edge, analysis, "end", -1), "Alt+Left"),
        MenuItem("End later", partial(_move_edge, analysis, "end", 1), "Alt+Right"),
    ]
    return [
        MenuItem("Next segment", partial(_step, analysis, 1), "]", any_at_all),
        MenuItem("Previous segment", partial(_step, analysis, -1), "[", any_at_all),
        MenuItem("Select all segments", lambda: analysis.select(analysis.segments), "Ctrl+Shift+A"),
        MenuItem("Select the segment's notes", partial(_select_notes, analysis), "", chosen),
        SEPARATOR,
        MenuItem("Edit segment…", partial(_edit, analysis), "F2", any_at_all),
        MenuItem("Colour", children=tints, enabled=chosen),
        MenuItem("Move boundary", children=edges, enabled=chosen),
        MenuItem("Add selected notes", partial(_regroup, analysis, adding=True), "+", any_at_all),
        MenuItem(
            "Remove selected notes", partial(_regroup, analysis, adding=False), "-", any_at_all
        ),
        MenuItem("Delete segment", partial(_delete, analysis), "Delete", any_at_all),
    ]


def step_edge(analysis: AbstractAnalysis, segment: Segment, edge: Edge, step: int) -> None:
    """Move an edge to the next or the previous place where notes begin or end."""
    time, boundaries = getattr(segment, edge), analysis.music.boundaries
    index = bisect_right(boundaries, time) if step > 0 else bisect_left(boundaries, time) - 1
    if 0 <= index < len(boundaries):
        analysis.move_edge(segment, edge, boundaries[index])


def _make(document: Document, kind: type[Segment] | None, instant: bool) -> None:
    analysis = document.front or document.attach("segmentation")
    analysis.visible = True
    if instant:
        marker = MarkerSegment.from_selection(analysis.selection, analysis)
        analysis.select([analysis.add(replace(marker, instant=True))])
    else:
        analysis.make_segment(kind)


def _chosen(analysis: AbstractAnalysis) -> list[Segment]:
    if not (segments := analysis.selected_segments):
        by_key = press("Segment", "]", "Next segment")
        raise CesuraError(f"Select a segment first: click it in its lane, or {by_key}.")
    return segments


def _step(analysis: AbstractAnalysis, step: int) -> None:
    last = len(analysis.segments) - 1
    here = analysis.focus if isinstance(analysis, SupervisedAnalysis) else None
    if here := next(iter(analysis.selected_segments), here):
        index = analysis.index(here) + step
    elif analysis.selection.start is not None:
        index = analysis.state.index_at(analysis.selection.start)
    else:
        index = 0 if step > 0 else last
    analysis.select([analysis.segments[min(max(index, 0), last)]])


def _select_notes(analysis: AbstractAnalysis) -> None:
    notes = (note for segment in _chosen(analysis) for note in segment.notes(analysis.music))
    analysis.document.select(Selection(tuple(dict.fromkeys(notes)), analysis.selection.segment_ids))


def _edit(analysis: AbstractAnalysis) -> None:
    segment = _chosen(analysis)[0]
    if isinstance(analysis, SupervisedAnalysis):
        analysis.show(entry_form(analysis, segment))
    else:
        segment.on_double_click(analysis, Pointer(segment.start))


def _tint(analysis: AbstractAnalysis, color: str) -> None:
    for segment in _chosen(analysis):
        analysis.update(segment, color=color)


def _move_edge(analysis: AbstractAnalysis, edge: Edge, step: int) -> None:
    segment = _chosen(analysis)[0]
    if not segment.edges:
        raise CesuraError(f"A {segment.kind} segment follows its notes: add or remove some.")
    step_edge(analysis, segment, edge, step)


def _regroup(analysis: AbstractAnalysis, *, adding: bool) -> None:
    segment, notes, music = _chosen(analysis)[0], analysis.selection.notes, analysis.music
    if not notes:
        raise CesuraError("Select a segment, then the notes to add to it or to take from it.")
    if changed := (segment.with_notes if adding else segment.without_notes)(notes, music):
        analysis.reshape(changed)
    else:
        analysis.remove(segment)


def _delete(analysis: AbstractAnalysis) -> None:
    analysis.remove(*_chosen(analysis))
    analysis.select([])
