"""Which row of the lane a numeral stands in. A pivot takes the new key one row down."""

from __future__ import annotations

from collections.abc import Sequence

from cesura import Canvas, Segment
from cesura.music import Music

ROW_HEIGHT = 23.0
# After so many steps down, a pivot starts again from the top.
_LOWEST_ROW = 2
_MOST_IN_A_SYSTEM = 96


def row_before(segments: Sequence[Segment], index: int, canvas: Canvas, music: Music) -> int:
    """The row of the key in which a segment is reached. Every system begins in the top row."""
    pivots = 0
    for at in range(index, max(index - _MOST_IN_A_SYSTEM, -1), -1):
        reading, before = segments[at].data, segments[at - 1].data if at else None
        if reading is None:
            continue
        if not reading.pivot:
            if before and before.key != reading.key:
                break
        elif at < index:
            if not begins_on(canvas, segments[at], music):
                break
            pivots += 1
    return (pivots - 1) % _LOWEST_ROW + 1 if pivots else 0


def pivot_rows(row: int) -> tuple[int, int]:
    """The rows of a pivot's two readings, where the key that is left stood in `row`."""
    return (row, row + 1) if row < _LOWEST_ROW else (0, 1)


def begins_on(canvas: Canvas, segment: Segment, music: Music) -> bool:
    first = music.attacks_between(segment.start, segment.end)[:1]
    return any(canvas.note_position(note) for note in first)
