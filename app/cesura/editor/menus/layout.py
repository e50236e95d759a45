"""The items of the View menu that decide how the music is set. They are saved and undone."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from cesura import MenuItem
from cesura.document.workspace import Workspace
from cesura.editor.document_page import DocumentPage
from cesura.errors import CesuraError
from cesura.framework import SupervisedAnalysis
from cesura.framework.appearance import ScoreLayout
from cesura.music import Score


def layout_items(page: DocumentPage | None) -> list[MenuItem]:
    is_score = bool(page and isinstance(page.document.music, Score))
    chosen = page.document.setting(ScoreLayout) if page else ScoreLayout()

    def item(
        label: str,
        change: Callable[[Workspace], ScoreLayout],
        key: str = "",
        checked: bool | None = None,
    ) -> MenuItem:
        def act() -> None:
            if page:
                document = page.document
                page.session.perform(label, lambda: document.change_setting(change(document)))

        return MenuItem(label, act, key, is_score, checked)

    def switch(label: str, name: str, key: str = "") -> MenuItem:
        return item(label, partial(_switched, name), key, getattr(chosen, name))

    breaks = [
        item("Start a system at this bar", _with_system_start, "Ctrl+B"),
        item("Keep this bar with the one before", _with_bars_together, "Ctrl+Shift+B"),
        item("Remove all my breaks", _without_breaks),
    ]
    return [
        switch("Reduce to two staves", "reduced", "Ctrl+Shift+R"),
        switch("Hide empty staves", "hide_empty_staves", "Ctrl+Shift+H"),
        switch("Hide the score's own labels", "hide_own_labels"),
        MenuItem("System breaks", children=breaks, enabled=is_score),
    ]


def _switched(name: str, document: Workspace) -> ScoreLayout:
    chosen = document.setting(ScoreLayout)
    return replace(chosen, **{name: not getattr(chosen, name)})  # type: ignore[arg-type]


def _with_system_start(document: Workspace) -> ScoreLayout:
    chosen, bars = document.setting(ScoreLayout), _barlines(document, within=False)
    return _with_breaks(
        chosen, set(chosen.forced_breaks) ^ bars, set(chosen.forbidden_breaks) - bars
    )


def _with_bars_together(document: Workspace) -> ScoreLayout:
    """Several selected bars are kept together. Asked for again, they are let go."""
    chosen, bars = document.setting(ScoreLayout), _barlines(document, within=True)
    old = set(chosen.forbidden_breaks)
    return _with_breaks(
        chosen, set(chosen.forced_breaks) - bars, old - bars if bars <= old else old | bars
    )


def _without_breaks(document: Workspace) -> ScoreLayout:
    return _with_breaks(document.setting(ScoreLayout), set(), set())


def _with_breaks(chosen: ScoreLayout, forced: set[int], forbidden: set[int]) -> ScoreLayout:
    return replace(
        chosen, forced_breaks=tuple(sorted(forced)), forbidden_breaks=tuple(sorted(forbidden))
    )


def _barlines(document: Workspace, within: bool) -> set[int]:
    """The one before the selection or, if wanted and there are any, those within it."""
    score, selection, front = document.music, document.selection, document.front
    assert isinstance(score, Score)
    segments = front.selected_segments if front else []
    if isinstance(front, SupervisedAnalysis) and front.focus and selection.cursor is None:
        segments = segments or [front.focus]
    times = [note.onset for note in selection.notes] or [segment.start for segment in segments]
    if not times and selection.cursor is None:
        raise CesuraError("Select a note of the bar first.")
    bars = [score.measure_at(time).index for time in times or [selection.cursor]]
    if within and min(bars) < max(bars):
        return set(range(min(bars) + 1, max(bars) + 1))
    if not min(bars):
        raise CesuraError("This is the first bar. Select a note of a later one.")
    return {min(bars)}
