"""Moving what segments have drawn so that nothing is overprinted.

Spans that overlap in time go on different levels. Within a level, the shapes that are as long as
their span stay on one line, and so do the labels, for which the bars are made wide enough. Where
they cannot be, as in a performance, a label slides a little, then drops, and is at last shortened.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right, insort
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from cesura.engraving.graphics.drawing import Box
from cesura.engraving.graphics.geometry import around, overlap
from cesura.engraving.sheet.marks import Blank, Group, Label, Mark, Path, Snippet

_SLACK, _STEP = 2.5, 4.0
_WORD_GAP, _NUDGE = 4.0, 9.0
# Rather than take more rows than this, labels are shortened, but not below that width.
_MOST_ROWS, _NARROWEST = 4, 56.0


class Sketch(NamedTuple):
    """One piece as it was drawn. `start` and `end` are those of the whole segment."""

    owner: int
    start: float
    end: float
    left: float
    right: float
    marks: Sequence[Mark]
    is_bracket: bool = False
    is_first: bool = True


def levels(sketches: Sequence[Sketch]) -> list[list[Sketch]]:
    """Sketches in order of time, shared out so that each lies below those that enclose it.

    Brackets go the other way, from the smallest unit outward.
    """
    if all(a.end <= b.start and a.start < b.start for a, b in pairwise(sketches)):
        return [list(sketches)] if sketches else []
    if all(sketch.is_bracket for sketch in sketches):
        return _nested(sketches)
    stack: list[list[Sketch]] = []
    for sketch in sorted(sketches, key=lambda each: each.start - each.end):
        met = [_met(level, sketch) for level in stack]
        enclosing = (
            depth
            for depth, others in enumerate(met)
            if any(other.start <= sketch.start and sketch.end <= other.end for other in others)
        )
        below = range(max(enclosing, default=-1) + 1, len(stack))
        depth = next((depth for depth in below if not met[depth]), len(stack))
        if depth == len(stack):
            stack.append([])
        insort(stack[depth], sketch, key=lambda each: each.start)
    return stack


def _nested(sketches: Sequence[Sketch]) -> list[list[Sketch]]:
    """A phrase that ends as the next begins shares its level, though the two overlap a little."""
    stack: list[list[Sketch]] = []
    for sketch in sorted(sketches, key=lambda each: each.end - each.start):
        clashes = (
            depth
            for depth, level in enumerate(stack)
            if any(not _is_elided(sketch, other) for other in _met(level, sketch))
        )
        depth = max(clashes, default=-1) + 1
        if depth == len(stack):
            stack.append([])
        insort(stack[depth], sketch, key=lambda each: each.start)
    for lower, upper in pairwise(stack):
        for sketch in list(lower):
            if (met := _met(upper, sketch)) and all(_is_elided(sketch, other) for other in met):
                lower.remove(sketch)
                insort(upper, sketch, key=lambda each: each.start)
    return [level for level in stack if level]


def _is_elided(one: Sketch, other: Sketch) -> bool:
    shared = min(one.end, other.end) - max(one.start, other.start)
    return 0 < shared <= min(one.end - one.start, other.end - other.start) / 2


def stepped(level: Sequence[Sketch], outward: int) -> list[Sketch]:
    """Of two brackets that overlap, the later steps away from the staff so that both show."""
    result, is_out = list(level[:1]), False
    for before, sketch in pairwise(level):
        is_out = not is_out and sketch.start < before.end
        if not before.is_first:  # Its label is only a reminder, and gives way.
            marks = result[-1].marks
            kept = [m for m in marks if not isinstance(m, Label) or m.box.right < sketch.left]
            result[-1] = before._replace(marks=kept)
        if is_out:
            moved = Group.of(None, sketch.marks).moved(0, outward * _STEP)
            sketch = sketch._replace(marks=list(moved.placed_marks()))
        result.append(sketch)
    return result


def arranged(level: Sequence[Sketch], page_width: float) -> list[Group]:
    """Earlier labels have the right of way, so a correction never moves those before it."""
    parts = [_parted(sketch) for sketch in level]
    _line_up_staves([loose for _, loose in parts])
    groups = [
        Group.of(sketch.owner, frame, "frame")
        for sketch, (frame, _) in zip(level, parts, strict=True)
        if frame
    ]
    brackets = {sketch.owner for sketch in level if sketch.is_bracket}
    taken = [group.box for group in groups if group.owner not in brackets]
    for index, (sketch, (_, loose)) in enumerate(zip(level, parts, strict=True)):
        if not loose:
            continue
        if index + _MOST_ROWS < len(level):
            limit = level[index + _MOST_ROWS].left - _WORD_GAP
            loose = [_kept_before(mark, limit, sketch) for mark in loose]
        group = Group.of(sketch.owner, loose, "label")
        group = group.moved(max(min(page_width - group.box.right, 0), -group.box.left), 0)
        claim = _claim(group)
        leeway = min(_NUDGE, (sketch.right - claim.left) / 2, page_width - group.box.right)
        dx, dy = _free_place(claim, taken, leeway if _is_compact(group) else 0)
        groups.append(group.moved(dx, dy))
        taken.append(claim.moved(dx, dy))
    return groups


def _met(level: list[Sketch], sketch: Sketch) -> list[Sketch]:
    first = bisect_left(level, sketch.start, key=lambda each: each.end)
    last = bisect_right(level, sketch.end, key=lambda each: each.start)
    return [
        other
        for other in level[first:last]
        if other.start == sketch.start or (other.start < sketch.end and sketch.start < other.end)
    ]


def _parted(sketch: Sketch) -> tuple[list[Mark], list[Mark]]:
    """The frame, which is the span-long shapes and what is drawn on them, and the rest."""
    spanning = [
        mark.box
        for mark in sketch.marks
        if isinstance(mark, Path)
        and abs(mark.box.left - sketch.left) <= _SLACK
        and abs(mark.box.right - sketch.right) <= _SLACK + 1
    ]
    if not spanning:
        return [], list(sketch.marks)
    outline = around(spanning)
    frame: list[Mark] = []
    loose: list[Mark] = []
    for mark in sketch.marks:
        box = mark.box
        if isinstance(mark, Label):
            fits = outline.left - _SLACK <= box.left and box.right <= outline.right + 1
            stays = fits and outline.top < (box.top + box.bottom) / 2 < outline.bottom
        else:
            stays = box.top <= outline.bottom and outline.top <= box.bottom
        (frame if stays else loose).append(mark)
    return frame, loose


def _line_up_staves(drawings: list[list[Mark]]) -> None:
    """Snippets are cropped to their ink. Those that end a drawing are lowered to one staff line."""
    found = [
        (marks, last, last.box.top + last.system.staves[0].box.top * last.scale)
        for marks in drawings
        if marks and isinstance(last := marks[-1], Snippet) and last.system and last.system.staves
        if not any(mark.box.bottom > last.box.top + 1 for mark in marks[:-1])
    ]
    lowest = max((line for _, _, line in found), default=0.0)
    for marks, snippet, line in found:
        marks[-1] = snippet._replace(box=snippet.box.moved(0, lowest - line))


def _kept_before(mark: Mark, limit: float, sketch: Sketch) -> Mark:
    if isinstance(mark, Label) and mark.box.right > max(limit, sketch.right):
        return mark.shortened(max(limit - mark.box.left, _NARROWEST))
    return mark


def _is_compact(group: Group) -> bool:
    """Whether it is words alone. A shape may stand for a moment, and must not slide from it."""
    return all(isinstance(mark, Label | Blank) for mark in group.marks)


def _claim(group: Group) -> Box:
    """The room that a group needs: words want air beside them, and have some above."""
    left, top, right, bottom = group.box
    words = [mark.box.right + group.dx for mark in group.marks if isinstance(mark, Label)]
    if words:
        return Box(left, top + 0.5, max(right, max(words) + _WORD_GAP), bottom)
    return Box(left, top, right, max(bottom, top + 1))


def _free_place(claim: Box, taken: list[Box], leeway: float) -> tuple[float, float]:
    left, right = claim.left, claim.right + max(leeway, 0)
    near = [box for box in taken if box.right > left and box.left < right]
    dy = 0.0
    while True:
        here = claim.moved(0, dy)
        blocking = [box for box in near if overlap(box, here)]
        if not blocking:
            return 0.0, dy
        dx = max(box.right for box in blocking) - left
        if dx <= leeway and not any(overlap(box, here.moved(dx, 0)) for box in near):
            return dx, dy
        dy = min(box.bottom for box in blocking) - claim.top + 0.5
