"""Layers as a table."""

from __future__ import annotations

import codecs
from collections.abc import Iterator, Sequence

from cesura.formats.labels.common.report import Report
from cesura.formats.labels.layer import SEGMENT_ID, Layer, LayerRow, implied_role
from cesura.source import Source
from cesura.tables import format_table

_FIRST_COLUMNS = ("start", "end", "label")


def write_tsv(source: Source, layers: list[Layer], report: Report) -> bytes:
    return format_table(table_rows(layers), "tsv", _FIRST_COLUMNS).encode()


def write_csv(source: Source, layers: list[Layer], report: Report) -> bytes:
    text = format_table(table_rows(layers), "csv", _FIRST_COLUMNS)
    # Without the mark, Excel takes the file for a Windows code page and garbles ø and é.
    return (b"" if text.isascii() else codecs.BOM_UTF8) + text.encode()


def write_json(source: Source, layers: list[Layer], report: Report) -> bytes:
    return format_table(table_rows(layers), "json").encode()


def table_rows(layers: Sequence[Layer]) -> Iterator[LayerRow]:
    """The segments of each layer, then its relations. A role is stated only where it has to be."""
    ends = {row.get(SEGMENT_ID): row for layer in layers for row in layer.rows}
    for layer in layers:
        names = {"analysis": layer.analysis, "title": layer.title}
        if layer.role != implied_role(layer.analysis, layer.title):
            names["analysis_role"] = layer.role
        yield from ({**row, **names} for row in layer.rows)
        for link in layer.relations:
            source, target = ends[link.source], ends[link.target]
            yield {
                "start": min(source["start"], target["start"]),
                "end": max(source["end"], target["end"]),
                "label": link.label,
                **names,
                "kind": "relation",
                "source_id": link.source,
                "target_id": link.target,
                "style": link.style,
                "color": link.color,
            }
