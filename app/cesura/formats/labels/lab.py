"""`.lab` files and Audacity's labels: start and end in seconds, then a label."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from cesura.errors import CesuraError
from cesura.formats.labels.common.dialects import chord_symbol
from cesura.formats.labels.common.exact_times import from_seconds
from cesura.formats.labels.common.marks import Mark, harmony_layer, mean_fit, span_layer
from cesura.formats.labels.common.numerals import readings
from cesura.formats.labels.common.report import Report
from cesura.formats.labels.layer import Layer
from cesura.music import Music
from cesura.source import Source
from cesura.tables import Row, format_table
from cesura.tables.cells import parse_number

COLUMNS = ("start", "end", "label")
# Readers of the format need three fields on every line.
_NO_LABEL = "-"
_CONVINCING_FIT = 0.7


def write(source: Source, layers: list[Layer]) -> bytes:
    """The format holds one layer: the first harmony if there is one, or else the first of all."""
    filled = sorted((layer for layer in layers if layer.rows), key=lambda it: not it.is_harmony)
    if not filled:
        raise CesuraError("there are no segments to write; run or import an analysis")
    layer, music = filled[0], source.music
    if layer.is_harmony:
        labelled = [(row, str(chord)) for row, chord, *_ in readings(layer, music)]
    else:
        labelled = [(row, " ".join(row["label"].split()) or _NO_LABEL) for row in layer.rows]
    rows = (
        {"start": music.seconds(row["start"]), "end": music.seconds(row["end"]), "label": label}
        for row, label in labelled
    )
    return format_table(rows).partition("\n")[2].encode()


def read(rows: Iterable[Row], music: Music, report: Report) -> list[Layer]:
    marks = [_mark(row, music) for row in rows]
    harmony = [replace(mark, chord=chord_symbol(mark.label)) for mark in marks]
    unread = [mark for mark in harmony if mark.chord is None]
    explicit = sum(":" in mark.label for mark in harmony if mark.chord)
    if unread and explicit >= len(unread):
        raise report.error(f"{unread[0].label!r} is not a chord such as C:min7/b3", unread[0].line)
    # Sections called A, B and C would pass for chords, so bare letters have to fit the notes.
    if unread or not (explicit or mean_fit(harmony, music) > _CONVINCING_FIT):
        return [span_layer("Segments", marks, music, report)]
    return [harmony_layer("Harmony", harmony, music, report)]


def _mark(row: Row, music: Music) -> Mark:
    start = from_seconds(music, float(row.required_number("start")))
    if not row["label"] and parse_number(row["end"]) is None:
        return Mark(row["end"], start, line=row.line)
    end = row.number("end")
    label = "" if row["label"] == _NO_LABEL else row["label"]
    return Mark(
        label, start, None if end is None else from_seconds(music, float(end)), line=row.line
    )
