"""The Edit menu: undo, and moving the selection."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from cesura import CesuraError, Form, MenuItem, Score, Selection, parameter
from cesura.editor.document_page import DocumentPage
from cesura.editor.menus.appearance import put_back_selected
from cesura.editor.menus.editor import Editor, on_page
from cesura.editor.menus.items import SEPARATOR
from cesura.editor.menus.pictures import copy_picture
from cesura.editor.score_tabs import undoing_page
from cesura.editor.view.navigation import Direction

_MOVES: dict[str, tuple[Direction, str]] = {
    "Next note": ("right", "Right"),
    "Previous note": ("left", "Left"),
    "Note above": ("up", "Up"),
    "Note below": ("down", "Down"),
    "Next bar": ("bar_right", "Ctrl+Right"),
    "Previous bar": ("bar_left", "Ctrl+Left"),
    "Start": ("home", "Home"),
    "End": ("end", "End"),
}


def items(editor: Editor) -> list[MenuItem]:
    item, page = partial(on_page, editor), editor.page

    def travel(name: str, key: str) -> MenuItem:
        verb = name.lower()
        target = page and undoing_page(editor.tabs, page, verb)
        step = target and getattr(target.document, f"{verb}_label")

        def go(page: DocumentPage) -> None:
            target = undoing_page(editor.tabs, page, verb)
            target.session.enqueue(name, getattr(target.document, verb))

        is_possible = bool(step or (target and target.session.job))
        return replace(item(f"{name} {step or ''}".strip(), go, key), enabled=is_possible)

    def move(label: str, direction: Direction, key: str, extend: bool = False) -> MenuItem:
        return item(label, lambda page: page.view.move_selection(direction, extend), key)

    moves = [move(label, *how) for label, how in _MOVES.items()]
    moves += [SEPARATOR] + [
        move(f"Extend to {label.lower()}", direction, f"Shift+{key}", extend=True)
        for label, (direction, key) in _MOVES.items()
    ]
    return [
        travel("Undo", "Ctrl+Z"),
        travel("Redo", "Ctrl+Shift+Z"),
        SEPARATOR,
        item("Copy the selected bars as a picture", copy_picture, "Ctrl+Shift+C"),
        item("Put back what was nudged", _put_back, "Ctrl+Shift+N"),
        SEPARATOR,
        item("Select all notes", _select_all, "Ctrl+A"),
        item("Cancel, or select nothing", partial(_escape, editor), "Esc"),
        MenuItem("Move selection", children=moves, enabled=bool(page)),
        item("Context menu", lambda page: page.view.request_context(), "Shift+F10"),
        item("Go to bar…", _go_to, "Ctrl+G"),
    ]


def _escape(editor: Editor, page: DocumentPage) -> None:
    """Stop what is running or sounding; failing that, select nothing."""
    page.relating_from = None
    if editor.tabs.openings or page.session.job:
        editor.tabs.cancel()
    elif editor.player.is_playing:
        editor.player.stop()
    elif page.view.hasFocus():
        page.document.select(Selection())
    page.setFocus()


def _put_back(page: DocumentPage) -> None:
    page.session.perform("Put back", partial(put_back_selected, page.document))


def _select_all(page: DocumentPage) -> None:
    page.document.select(Selection(page.document.music.notes))


@dataclass(frozen=True)
class _Bar:
    bar: str = ""


@dataclass(frozen=True)
class _Seconds:
    seconds: float = parameter(0.0, minimum=0)


def _go_to(page: DocumentPage) -> None:
    music = page.document.music

    def go(values: Any) -> None:
        if isinstance(music, Score):
            wanted = values.bar.strip()
            bars = [bar for bar in music.measures if wanted in (bar.label, str(bar.number))]
            if not bars:
                last = music.measures[-1].label if music.measures else "none"
                raise CesuraError(f"There is no bar {wanted}; the last is {last}.")
            time = bars[0].onset
        else:
            time = music.snap(values.seconds)
        notes = music.attacks_between(time, music.end)
        first = [n for n in notes[:50] if n.onset == time and n.part not in page.view.hidden_parts]
        page.document.select(Selection(tuple(first[-1:]), cursor=time), reveal=True)

    page.document.show(Form("Go to", _Bar() if isinstance(music, Score) else _Seconds(), go))
