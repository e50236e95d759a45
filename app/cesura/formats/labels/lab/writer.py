"""Layers as a `.lab` file."""

from __future__ import annotations

from cesura.errors import CesuraError
from cesura.formats.labels.common.numerals import readings
from cesura.formats.labels.common.report import Report
from cesura.formats.labels.common.whole_labels import report_parts
from cesura.formats.labels.lab import NO_LABEL
from cesura.formats.labels.layer import Layer, report_left_out
from cesura.source import Source
from cesura.tables.cells import cell_text


def write(source: Source, layers: list[Layer], report: Report) -> bytes:
    """The format holds one layer: the first harmony if there is one, or else the first of all."""
    filled = sorted((layer for layer in layers if layer.rows), key=lambda it: not it.is_harmony)
    if not filled:
        raise CesuraError("there are no segments to write; run or import an analysis")
    layer, music = filled[0], source.music
    report_left_out(filled[1:], report)
    report_parts(layer, report, held=())
    if layer.is_harmony:
        labelled = [(row, str(chord)) for row, chord, *_ in readings(layer, music)]
    else:
        labelled = [(row, report.one_line(row["label"]) or NO_LABEL) for row in layer.rows]
    lines = []
    for row, label in labelled:
        start, end = (cell_text(float(music.seconds(row[edge]))) for edge in ("start", "end"))
        lines.append(f"{start}\t{end}\t{label}\n")
    return "".join(lines).encode()
