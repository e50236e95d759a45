"""The record that an annotated score keeps of what Cesura added to it.

Notation cannot say all that a row does, so the rows travel beside it. They let the analyses come
back whole, and let a second export take the first one's marks and colours out.
"""

from __future__ import annotations

import json
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from cesura.files.input_file import parse_json
from cesura.files.xml import Element, plain_text
from cesura.formats.labels.common import json_values
from cesura.formats.labels.common.report import Report
from cesura.formats.labels.layer import Layer
from cesura.formats.labels.tables.reader import layers_of, rows_of_json
from cesura.formats.labels.tables.writer import table_rows
from cesura.formats.scores.common.markup import Markup
from cesura.music import Music
from cesura.tables import format_table

ID_PREFIX = "cesura-"
OWN_PREFIX = "score-label-"
"""Begins the id of a label that the score had in another format, and that is no mark of ours."""
NAME = "cesura"


@dataclass(frozen=True)
class Record:
    """`layers` is empty if the score was edited since. `colors` are those that notes had before."""

    layers: Sequence[Layer]
    colors: Mapping[str, str]


def record_text(record: Record, root: Element, markup: Markup, music: Music) -> str:
    """Call it once all the marks are in `root`."""
    shown = [
        replace(layer, rows=[{**row, "shown_color": color} for row, color in layer.colored_rows()])
        for layer in record.layers
    ]
    rows = json.loads(format_table(table_rows(shown), "json"))
    return json.dumps({"check": _check(root, markup, music), "colors": record.colors, "rows": rows})


def read_record(root: Element, markup: Markup, music: Music, report: Report) -> Record | None:
    if not (found := markup.records(root)):
        return None
    stored = json_values.mapping(parse_json(found[0].text or "{}", report.name))
    colors = {id: str(color) for id, color in json_values.mapping(stored.get("colors")).items()}
    if stored.get("check") != _check(root, markup, music):
        report.say("The score was edited after Cesura annotated it; only its chords were read.")
        return Record((), colors)
    rows = rows_of_json(json_values.objects(stored.get("rows"), "our rows", report), report)
    return Record([_with_colors(layer) for layer in layers_of(rows, music, report)], colors)


def _with_colors(layer: Layer) -> Layer:
    rows = [dict(row) for row in layer.rows]
    colors = [row.pop("shown_color", "") for row in rows]
    return replace(layer, rows=rows, colors=colors)


def _check(root: Element, markup: Markup, music: Music) -> int:
    texts = ("".join(plain_text(element).split()) for element in markup.our_elements(root))
    return zlib.crc32(" ".join([str(music.end), *texts]).encode())
