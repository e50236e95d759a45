"""Moving the items of a drawing sideways, each by the amount that holds at its place."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import replace

from cesura.engraving.graphics import smufl
from cesura.engraving.graphics.drawing import (
    SPACE,
    Box,
    Cluster,
    Drawing,
    Glyph,
    Item,
    Rule,
    Shape,
    Step,
)

_WIGGLES = {0xE59D, 0xE59E, 0xEAA4}  # A trill's line is a row of these.
_AT_A_STEM = 0.3 * SPACE


class Shift:
    """How far to move what is at `x`. It is given at some places, and even in between."""

    def __init__(self, knots: Sequence[tuple[float, float]]) -> None:
        self._places, self._moves = zip(*knots, strict=True)

    def __call__(self, x: float) -> float:
        places, moves = self._places, self._moves
        index = bisect_right(places, x)
        if not 0 < index < len(places):
            return float(moves[-1 if index else 0])
        share = (x - places[index - 1]) / (places[index] - places[index - 1])
        return float(moves[index - 1] + share * (moves[index] - moves[index - 1]))


def stretched(drawing: Drawing, shift: Shift) -> Drawing:
    """Clusters keep their shape, lines get longer, and beams stay straight."""
    moves: dict[int, float] = {}
    clusters = []
    for first, stop, left, right in drawing.clusters:
        move = shift(left) if left == right else (shift(left) + shift(right)) / 2
        moves.update(dict.fromkeys(range(first, stop), move))
        clusters.append(Cluster(first, stop, left + shift(left), right + shift(right)))
    items = [
        moved(item, moves[index]) if index in moves else _pulled(item, shift)
        for index, item in enumerate(drawing.items)
    ]
    for beam in drawing.beams:
        _mend_beam(drawing.items, items, beam, moves)
    with_head = {id(drawing.items[index]): move for index, move in moves.items()}
    by_id = {name: with_head.get(id(head), shift(head.x)) for name, head in drawing.heads.items()}

    def move_of(name: str, x: float) -> float:
        return by_id[name] if name in by_id else shift(x)

    def widened(box: Box) -> Box:
        return box._replace(left=box.left + shift(box.left), right=box.right + shift(box.right))

    return replace(
        drawing,
        items=items,
        ink=widened(drawing.ink),
        heads={name: head._replace(x=head.x + by_id[name]) for name, head in drawing.heads.items()},
        boxes={name: box.moved(move_of(name, box.left), 0) for name, box in drawing.boxes.items()},
        lefts={name: x + move_of(name, x) for name, x in drawing.lefts.items()},
        staves={number: widened(box) for number, box in drawing.staves.items()},
        bars={bar: (a + shift(a), b + shift(b)) for bar, (a, b) in drawing.bars.items()},
        clusters=clusters,
    )


def moved(item: Item, dx: float) -> Item:
    if isinstance(item, Rule):
        return Rule(item.left + dx, item.top, item.right + dx, *item[3:])
    if isinstance(item, Shape):
        return _scaled(item, 1, dx)
    if isinstance(item, Glyph):
        return Glyph(item.code, item.x + dx, *item[2:])
    return item._replace(x=item.x + dx)


def extent(item: Item) -> tuple[float, float]:
    """Its left and its right; of a glyph or a text, only the place where it is set."""
    if isinstance(item, Rule):
        return item.left, item.right
    if isinstance(item, Shape):
        xs = [step[-2] for step in item.steps if step]
        return min(xs), max(xs)
    return item.x, item.x


def _pulled(item: Item, shift: Shift) -> Item:
    left, right = extent(item)
    if isinstance(item, Glyph) and item.code in _WIGGLES and not item.angle:
        width = smufl.advance(item.code, item.size) * item.stretch or 1
        growth = max(1 + (shift(left + width) - shift(left)) / width, 0.1)
        return item._replace(x=left + shift(left), stretch=item.stretch * growth)
    if right - left < SPACE:
        return moved(item, shift((left + right) / 2))
    start, end = left + shift(left), right + shift(right)
    if isinstance(item, Rule):
        return Rule(start, item.top, end, *item[3:])
    assert isinstance(item, Shape)
    scale = (end - start) / (right - left)
    return _scaled(item, scale, start - left * scale)


def _scaled(shape: Shape, by: float, dx: float) -> Shape:
    steps = [
        (by * s[0] + dx, s[1], by * s[2] + dx, s[3], by * s[4] + dx, s[5])
        if len(s) == 6
        else s and (by * s[0] + dx, s[1])
        for s in shape.steps
    ]
    return Shape(tuple(steps), *shape[1:])


def _mend_beam(old: list[Item], new: list[Item], beam: range, moves: dict[int, float]) -> None:
    """Its outer stems keep their lengths, and the others reach the new slope."""
    bars = {i: bar for i in beam if isinstance(bar := old[i], Shape) and i not in moves}
    stems = {
        i: stem
        for i in beam
        if isinstance(stem := old[i], Rule) and i in moves and stem.bottom - stem.top > SPACE
    }
    if not bars or len(stems) < 2:
        return

    def move_at(x: float) -> float | None:
        return next((moves[i] for i, s in stems.items() if abs(s.left - x) < _AT_A_STEM), None)

    main = max(bars.values(), key=lambda bar: extent(bar)[1] - extent(bar)[0])
    corners = sorted(step[-2:] for step in main.steps if step)
    left, right = corners[0][0], corners[-1][0]
    y_left, y_right = (min(y for x, y in corners if x == end) for end in (left, right))
    first, last = move_at(left), move_at(right)
    if first is None or last is None or min(right - left, right + last - left - first) < 1:
        return

    def rise(x: float, move: float) -> float:
        share = (x + move - left - first) / (right + last - left - first)
        return (y_right - y_left) * (share - (x - left) / (right - left))

    for index, bar in bars.items():
        start, end = extent(bar)
        if ends := [move for x in (start, end) if (move := move_at(x)) is not None]:

            def place(
                x: float, y: float, middle: float = (start + end) / 2, ends: list[float] = ends
            ) -> tuple[float, float]:
                move = ends[0] if x < middle else ends[-1]
                return x + move, y + rise(x, move)

            new[index] = _mapped(bar, place)
    for index, stem in stems.items():
        y = y_left + (y_right - y_left) * (stem.left - left) / (right - left)
        dx, dy = moves[index], rise(stem.left, moves[index])
        up = abs(stem.top - y) < abs(stem.bottom - y)
        top, bottom = (stem.top + dy, stem.bottom) if up else (stem.top, stem.bottom + dy)
        new[index] = Rule(stem.left + dx, top, stem.right + dx, bottom, *stem[4:])


def _mapped(shape: Shape, place: Callable[[float, float], tuple[float, float]]) -> Shape:
    def step_at(step: Step) -> Step:
        if len(step) == 6:
            return (*place(*step[:2]), *place(*step[2:4]), *place(*step[4:]))
        return place(*step) if step else step

    return shape._replace(steps=tuple(map(step_at, shape.steps)))
