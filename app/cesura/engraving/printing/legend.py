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
    colors = [color for entry in entries for color in (entry.color, *entry.meanings)]
    entries = [e for e in entries if e.meanings or (e.color and colors.count(e.color) == 1)]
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
    """A colour means a label only if the user gave it, or if it is that label's alone."""
    # The colours of the supervised loop show progress, and are not printed.
    supervised = isinstance(analysis, SupervisedAnalysis)
    labels: dict[str, dict[str, None]] = {}
    given: set[str] = set()
    for segment in analysis.segments_between(start, end):
        if color := segment.color if supervised else analysis.color_of(segment):
            labels.setdefault(color, {})[analysis.label_of(segment)] = None
            given.add(segment.color)
    if len(labels) == 1 and not supervised:
        return Entry(analysis.title, next(iter(labels)), {})
    kinds = {color: {_kind(label) for label in names} for color, names in labels.items()}
    is_shared = len(set().union(*kinds.values())) < sum(map(len, kinds.values()))
    is_mixed = any(len(kinds[color]) > (_MOST_LABELS if color in given else 1) for color in kinds)
    if is_shared or is_mixed or not 1 < len(labels) <= _MOST_COLORS:
        return Entry(analysis.title, None, {})
    named = {color: [*filter(None, names)] for color, names in labels.items()}
    meanings = {
        color: ", ".join(names[:_MOST_LABELS]) + ", …" * (len(names) > _MOST_LABELS)
        for color, names in named.items()
        if names
    }
    return Entry(analysis.title, None, meanings)


def _kind(label: str) -> str:
    """A, A′ and A2 are of one kind."""
    return label.rstrip("'′’″0123456789 ") or label
