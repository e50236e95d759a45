"""What runs along a whole system: the key that it begins in, pedals, and functions."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from cesura import Canvas, ParseError, colors, key_text, numeral_text
from cesura.tonal import Roman
from cesura_analyses.harmony.details import pedal_note
from cesura_analyses.harmony.drawing.lane import SYMBOL_SIZE, Lane, top_of
from cesura_analyses.harmony.drawing.pen import LINE_WIDTH, Run
from cesura_analyses.harmony.drawing.rows import ROW_HEIGHT
from cesura_analyses.harmony.reading import NO_FUNCTION, Reading

_PEDAL_SIZE, _FUNCTION_SIZE, _LINE_ROW = 12, 14, 18.0
_WIDEST_PEDAL_NAME = 100.0
_INSET, _GAP, _HOOK = 5.0, 4.0, 5.0


def draw_system(lane: Lane, indices: range, canvas: Canvas) -> None:
    """`indices` are those of the segments on the system."""
    if lane.show == "symbols" or not indices:
        return
    _draw_key_reminder(lane, indices, canvas)
    pedals = list(_runs(indices, lambda index: _holds_pedal(lane, index)))
    functions = [index for index in indices if _data(lane, index).function]
    earlier = lane.segments[indices[0] :: -1]
    in_force = next((s.data.function for s in earlier if s.data and s.data.function), "")
    pedals = [run for run in pedals if _data(lane, run[0]).pedal]
    if not (pedals or functions or in_force not in ("", NO_FUNCTION)):
        return

    def bottom(some: range) -> float:
        return top_of(canvas) + max(ROW_HEIGHT * lane.row(i, canvas) + lane.depth(i) for i in some)

    y = bottom(indices)
    for run in pedals:
        left, right = _extent(lane, run, canvas)
        # The name of a short pedal reaches under the labels that follow it.
        reach = 3 * (right - left < _WIDEST_PEDAL_NAME)
        top = bottom(range(run.start, min(run.stop + reach, indices.stop)))
        _draw_pedal(lane, run, canvas, top)
        y = max(y, top + _LINE_ROW)
    for run in _runs(indices, lambda index: not _data(lane, index).function):
        if (name := _data(lane, run[0]).function or in_force) and name != NO_FUNCTION:
            _draw_function(lane, run, name, canvas, y + 1)


def _data(lane: Lane, index: int) -> Reading:
    reading = lane.segments[index].data if 0 <= index < len(lane.segments) else None
    return reading or Reading("X")


def _runs(indices: range, goes_on: Callable[[int], bool]) -> Iterator[range]:
    starts = [index for index in indices if index == indices[0] or not goes_on(index)]
    return map(range, starts, [*starts[1:], indices.stop])


def _holds_pedal(lane: Lane, index: int) -> bool:
    """Whether the segment has the pedal of the one before it."""
    before, reading = _data(lane, index - 1), _data(lane, index)
    both = before.pedal and reading.pedal and not before.pedal_end
    return bool(both) and pedal_note(before) == pedal_note(reading)


def _extent(lane: Lane, run: range, canvas: Canvas) -> tuple[float, float]:
    start, end = lane.segments[run[0]].start, lane.segments[run[-1]].end
    right = canvas.right if end >= canvas.end else canvas.x(end) - 3 * _INSET
    return canvas.x(max(start, canvas.start)) - _INSET, right


def _draw_key_reminder(lane: Lane, indices: range, canvas: Canvas) -> None:
    """Left out where a key is named at the start of the system anyway."""
    right = min(canvas.x(canvas.start) - 18, canvas.left - 4)
    if lane.starts(indices[0], canvas) and lane.key_width(indices[0], canvas):
        return
    for index in indices[1:3]:
        width = lane.key_width(index, canvas)
        if width and canvas.x(lane.segments[index].start) - _INSET - width < right + _GAP:
            return
    if key := _data(lane, indices[0]).tonality:
        text, y = f"({key_text(key)})", top_of(canvas) + 2.8
        color = colors.INK if canvas.printing else colors.MUTED
        canvas.text(text, right, y, size=SYMBOL_SIZE, color=color, anchor="end")


def _draw_pedal(lane: Lane, run: range, canvas: Canvas, y: float) -> None:
    reading = _data(lane, run[0])
    try:
        runs: list[Run] = [*numeral_text(Roman.parse(reading.pedal)), " ped."]
    except ParseError:
        runs = [f"{reading.pedal} ped."]
    if _holds_pedal(lane, run[0]) or not lane.starts(run[0], canvas):
        runs = ["(", *runs, ")"]
    elif reading.roman == reading.pedal and not reading.pivot:
        runs = ["ped."]
    left, right = _extent(lane, run, canvas)
    if run.stop < len(lane.segments) and right < canvas.right:
        right -= lane.key_width(run.stop, canvas)
    left = canvas.text(runs, left, y, size=_PEDAL_SIZE).right + _GAP
    ends = not _holds_pedal(lane, run.stop) and lane.segments[run[-1]].end <= canvas.end
    if right > left:
        points = [(left, y + 10.5), (right, y + 10.5), (right, y + 10.5 - _HOOK)]
        canvas.path(points[: 2 + ends], line_width=LINE_WIDTH)


def _draw_function(lane: Lane, run: range, name: str, canvas: Canvas, y: float) -> None:
    left, right = _extent(lane, run, canvas)
    if _data(lane, run[0]).function and lane.starts(run[0], canvas):
        left = canvas.text(name, left, y, size=_FUNCTION_SIZE).right + _GAP
    if right - left > _GAP:
        canvas.line(left, y + 12.5, right, y + 12.5, line_width=LINE_WIDTH)
