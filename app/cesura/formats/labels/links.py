"""Keeping the relations of layers whole, as layers are chosen, read and put together."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from cesura.formats.labels.common.report import Report
from cesura.formats.labels.layer import SEGMENT_ID, Layer, LayerRow, Link


def linked(layers: Sequence[Layer], report: Report, first_id: int = 1) -> list[Layer]:
    """With only the relations that have both ends here, and those ends numbered in order."""
    found = Counter(row.get(SEGMENT_ID) for layer in layers for row in layer.rows)
    whole = []
    for link in (link for layer in layers for link in layer.relations):
        if found[link.source] == found[link.target] == 1:
            whole.append(link)
        else:
            report.left_out("being a relation to a segment that is not in the file", link.label)
    ends = {id for link in whole for id in (link.source, link.target)}
    numbers = {id: str(n) for n, id in enumerate(filter(ends.__contains__, found), first_id)}
    return [_renumbered(layer, whole, numbers) for layer in layers]


def _renumbered(layer: Layer, links: Sequence[Link], numbers: Mapping[object, str]) -> Layer:
    def renumbered(row: LayerRow) -> LayerRow:
        if row.get(SEGMENT_ID) in numbers:
            return {**row, SEGMENT_ID: numbers[row[SEGMENT_ID]]}
        return {name: value for name, value in row.items() if name != SEGMENT_ID}

    own = {row.get(SEGMENT_ID) for row in layer.rows}
    relations = [
        replace(link, source=numbers[link.source], target=numbers[link.target])
        for link in links
        if link.source in own
    ]
    return replace(layer, rows=[*map(renumbered, layer.rows)], relations=relations)
