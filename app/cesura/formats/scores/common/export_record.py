"""The record that an annotated score keeps of what Cesura added to it.

Notation cannot say all that a row does, so the rows travel beside it. They let the analyses come
back whole, and let a second export take the first one's marks and colours out.
"""

from __future__ import annotations

import json
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from lxml import etree

from cesura.files.xml import Element, plain_text
from cesura.formats.labels import tables as table
from cesura.formats.labels.common import json_values as values
from cesura.formats.labels.common.report import Report
from cesura.formats.labels.layer import Layer
from cesura.music import Music
from cesura.tables import format_table

ID_PREFIX = "cesura-"
NAME = "cesura"

_OURS = etree.XPath(
    f"//*[starts-with(@id, '{ID_PREFIX}') or starts-with(@xml:id, '{ID_PREFIX}')]"
    "[contains(' harmony direction harm dir annot bracketSpan ', concat(' ', local-name(), ' '))]"
)
_HOLDER = etree.XPath(
    f"//miscellaneous-field[@name='{NAME}'] | //*[local-name()='annot'][@type='{NAME}']"
)


@dataclass(frozen=True)
class Record:
    """`layers` is empty if the score was edited since. `colors` are those that notes had before."""

    layers: Sequence[Layer]
    colors: Mapping[str, str]


def our_elements(root: Element) -> list[Element]:
    return list(_OURS(root))


def holders(root: Element) -> list[Element]:
    return list(_HOLDER(root))


def record_text(record: Record, root: Element, music: Music) -> str:
    """Call it once all the marks are in `root`."""
    shown = [
        {**row, "analysis": layer.analysis, "title": layer.title, "shown_color": color}
        for layer in record.layers
        for row, color in layer.colored_rows()
    ]
    rows = json.loads(format_table(shown, "json"))
    return json.dumps({"check": _check(root, music), "colors": record.colors, "rows": rows})


def read_record(root: Element, music: Music, report: Report) -> Record | None:
    if not (found := holders(root)):
        return None
    stored = values.mapping(values.load(found[0].text or "{}", report))
    colors = {id: str(color) for id, color in values.mapping(stored.get("colors")).items()}
    if stored.get("check") != _check(root, music):
        report.say("The score was edited after Cesura annotated it; only its chords were read.")
        return Record((), colors)
    rows = table.rows_of_json(values.objects(stored.get("rows"), "our rows", report), report)
    layers = table.read(rows, music, report)
    return Record([_with_colors(layer) for layer in layers], colors)


def _with_colors(layer: Layer) -> Layer:
    rows = [dict(row) for row in layer.rows]
    colors = [row.pop("shown_color", "") for row in rows]
    return Layer(layer.analysis, layer.title, rows, colors=colors)


def _check(root: Element, music: Music) -> int:
    texts = ("".join(plain_text(element).split()) for element in our_elements(root))
    return zlib.crc32(" ".join([str(music.end), *texts]).encode())
