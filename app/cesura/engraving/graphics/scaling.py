"""Music drawn smaller, among labels that keep their size."""

from __future__ import annotations

from cesura.engraving.graphics.drawing import Box, Drawing, Glyph, Item, Rule, Shape


def scaled(drawing: Drawing, by: float) -> Drawing:
    """What a system needs of it."""
    if by == 1:
        return drawing

    def box(of: Box) -> Box:
        return Box(*(by * side for side in of))

    return Drawing(
        [_item(item, by) for item in drawing.items],
        box(drawing.ink),
        {id: _glyph(head, by) for id, head in drawing.heads.items()},
        {id: box(head) for id, head in drawing.boxes.items()},
        staves={number: box(staff) for number, staff in drawing.staves.items()},
    )


def _glyph(glyph: Glyph, by: float) -> Glyph:
    return Glyph(glyph.code, by * glyph.x, by * glyph.y, by * glyph.size, *glyph[4:])


def _item(item: Item, by: float) -> Item:
    if isinstance(item, Glyph):
        return _glyph(item, by)
    if isinstance(item, Rule):
        return Rule(by * item.left, by * item.top, by * item.right, by * item.bottom, *item[4:])
    if isinstance(item, Shape):
        steps = tuple(tuple(by * value for value in step) for step in item.steps)
        dashes = tuple(by * length for length in item.dashes)
        return item._replace(steps=steps, stroke=by * item.stroke, dashes=dashes)
    runs = tuple(run._replace(size=by * run.size, rise=by * run.rise) for run in item.runs)
    return item._replace(x=by * item.x, y=by * item.y, runs=runs)
