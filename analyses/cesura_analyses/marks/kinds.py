"""The kinds of mark, and how each is drawn."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from cesura import Canvas, Note

ON_ONE_NOTE = {
    "degree": "Scale degree",
    "text": "Text",
    "circle": "Circle",
    "parentheses": "Parentheses",
}
AROUND_NOTES = {"box": "Box", "bracket": "Bracket"}
BETWEEN_NOTES = {
    "slur": "Slur",
    "dashed-slur": "Dashed slur",
    "line": "Line",
    "arrow": "Arrow",
    "dashed-arrow": "Dashed arrow",
    "backward-arrow": "Backward arrow",
}
FAMILIES = (ON_ONE_NOTE, AROUND_NOTES, BETWEEN_NOTES)
KINDS = ON_ONE_NOTE | AROUND_NOTES | BETWEEN_NOTES
RINGS = ("circle", "parentheses")


def draw_mark(canvas: Canvas, kind: str, notes: Sequence[Note], label: str) -> None:
    color = canvas.color
    if kind == "box":
        canvas.box_notes(notes, label)
    elif kind == "bracket":
        canvas.bracket_notes(notes, label)
    elif kind in BETWEEN_NOTES and len(notes) > 1:
        source, target = notes[0], notes[-1]
        if kind == "backward-arrow":
            source, target = target, source
        style: Any = kind.removeprefix("backward-")
        canvas.connect(source, target, label, style, color)
    elif kind in RINGS:
        for note in notes:
            canvas.circle_note(note, parentheses=kind == "parentheses", color=color)
        if label:
            canvas.note_text(notes[0], label, side="beside", size=11, color=color)
    else:
        canvas.note_text(notes[0], label or kind, color=color)
