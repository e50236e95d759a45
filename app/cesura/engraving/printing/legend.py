"""The lines at the end of a printed score that say what its colours stand for."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from cesura.framework import AbstractAnalysis, Canvas, SupervisedAnalysis
from cesura.music import Time

_MOST_COLORS, _MOST_LABELS = 16, 3
_SIZE, _LINE, _SWATCH, _GAP = 13, 19, 11, 16


class Entry(NamedTuple):
    """`meanings` are the labels of each colour. They are empty where colours mean nothing."""

    title: str
    color: str | None
    meanings: dict[str, str]


def legend_entries(analyses: Sequence[AbstractAnalysis], start: Time, end: Time) -> list[Entry]:
    """Nothing, if the names under the clefs already say all that there is to say."""
    entries = [_entry(analysis, start, end) for analysis in analyses if analysis.segments]
    entries = [entry for entry in entries if entry.color or entry.meanings]
    return entries if len(entries) > 1 or any(entry.meanings for entry in entries) else []


def draw_legend(entries: Sequence[Entry], canvas: Canvas) -> None:
    left = x = 16.0
    y = 0.0

    def write(text: str, color: str | None, bold: bool = False) -> None:
        nonlocal x, y
        indent = _SWATCH + 5 if color else 0
        if x > left and x + indent + canvas.text_width(text, size=_SIZE, bold=bold) > canvas.right:
            x, y = left, y + _LINE
        if color:
            canvas.rectangle(x, y + 2, _SWATCH, _SWATCH, color=None, fill=color)
        room = canvas.right - x - indent
        x = canvas.text(text, x + indent, y, size=_SIZE, bold=bold, max_width=room).right + _GAP

    for entry in entries:
        if entry.meanings and x > left:
            x, y = left, y + _LINE
        write(entry.title, None if entry.meanings else entry.color, bold=True)
        for color, meaning in entry.meanings.items():
            write(meaning, color)
        if entry.meanings:
            x, y = left, y + _LINE


def _entry(analysis: AbstractAnalysis, start: Time, end: Time) -> Entry:
    # The colours of the supervised loop show progress, and are not printed.
    supervised = isinstance(analysis, SupervisedAnalysis)
    labels: dict[str, dict[str, None]] = {}
    for segment in analysis.segments_between(start, end):
        color = segment.color if supervised else analysis.color_of(segment)
        if color and (label := analysis.label_of(segment)):
            labels.setdefault(color, {})[label] = None
    meanings = {
        color: ", ".join(list(names)[:_MOST_LABELS]) + ", …" * (len(names) > _MOST_LABELS)
        for color, names in labels.items()
    }
    few_labels = sum(map(len, labels.values())) <= _MOST_LABELS * len(labels)
    telling = few_labels and 1 < len(labels) <= _MOST_COLORS
    color = "" if supervised else next(iter(labels), analysis.state.color)
    return Entry(analysis.title, color or None, meanings if telling else {})
