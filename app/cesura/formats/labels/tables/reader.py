"""From a table to layers."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from cesura.errors import ParseError
from cesura.files.input_file import InputFile
from cesura.formats.labels.common.bar_matching import Alignment, Position, bar_name
from cesura.formats.labels.common.exact_times import from_table, unrounded
from cesura.formats.labels.common.marks import Mark, harmony_layer, span_layer
from cesura.formats.labels.common.numerals import signature_key
from cesura.formats.labels.common.report import Report
from cesura.formats.labels.layer import Layer, Link, holds_chords, implied_role
from cesura.formats.labels.links import linked
from cesura.formats.labels.tables import ALIASES, place_column
from cesura.music import Music
from cesura.tables import Row, read_table
from cesura.tables.cells import cell_text
from cesura.tables.reader import column_name
from cesura.tonal import ChordLabel, Key, Roman


def read(file: InputFile, music: Music, report: Report) -> list[Layer]:
    place = next(filter(None, map(place_column, file.text.split("\n"))))
    return layers_of(read_table(file.name, [place], aliases=ALIASES, data=file.data), music, report)


def read_json(file: InputFile, music: Music, report: Report) -> list[Layer]:
    return layers_of(rows_of_json(file.json, report), music, report)


def layers_of(rows: Iterable[Row], music: Music, report: Report) -> list[Layer]:
    """A layer for each pair of `analysis` and `title`."""
    groups: dict[tuple[str, str], list[Row]] = {}
    links = []
    for row in rows:
        if row["kind"] == "relation" and (row["source_id"] or row["target_id"]):
            columns = ("source_id", "target_id", "label", "style", "color")
            links.append(Link(*(row[column] for column in columns)))
        else:
            groups.setdefault((row["analysis"], row["title"]), []).append(row)
    layers = [_layer(*names, group, music, report) for names, group in groups.items()]
    return linked([replace(layer, relations=links) for layer in layers[:1]] + layers[1:], report)


def rows_of_json(objects: Sequence[Any], report: Report) -> Iterator[Row]:
    for number, item in enumerate(objects, 1):
        if not isinstance(item, dict):
            raise report.error(f"item {number} is not an object with start, end and label")
        cells = {column_name(name): cell_text(value) for name, value in item.items()}
        cells |= {own: cells[n] for n, own in ALIASES.items() if n in cells and own not in cells}
        yield Row(f"{report.name}, item {number}", None, cells)


def _layer(analysis: str, title: str, rows: list[Row], music: Music, report: Report) -> Layer:
    if not analysis:
        analysis = "harmony" if any(r["chord"] or r["roman"] for r in rows) else "segmentation"
    title = title or analysis.replace("-", " ").capitalize()
    role = rows[0]["analysis_role"] or implied_role(analysis, title)
    is_harmony = analysis == "harmony" or (
        role == "harmony" and holds_chords([r.cells for r in rows])
    )
    marks = [Mark(r["label"], comment=r["comment"], line=r.line, columns=r.cells) for r in rows]
    if is_harmony:
        marks = list(_with_chords(rows, marks, music, report))
    if "start" in rows[0].cells:
        marks = [_timed(row, mark, music) for row, mark in zip(rows, marks, strict=True)]
    else:
        placed = list(zip(map(_position, rows), marks, strict=True))
        marks = Alignment([each for each in placed if each[1].chord], music, report).place(placed)
    if is_harmony:
        return replace(harmony_layer(title, marks, music, report), analysis=analysis, role=role)
    return span_layer(title, marks, music, report, analysis, role)


def _with_chords(
    rows: list[Row], marks: list[Mark], music: Music, report: Report
) -> Iterator[Mark]:
    """A key that is left blank is the one above."""
    key = None
    for row, mark in zip(rows, marks, strict=True):
        try:
            key = Key.parse(row["key"]) if row["key"] else key
            if row["chord"] or not row["roman"]:
                chord = ChordLabel.parse(row["chord"] or row["label"] or "N")
            else:
                if key is None:
                    key = signature_key(music)
                    report.say(f"The table names no key, so {key.name} was assumed.")
                chord = Roman.parse(row["roman"]).chord(key)
            if row["roman"]:
                Roman.parse(row["roman"])
        except ParseError as error:
            raise row.error(error.cause) from error
        label = mark.label or row["roman"] or row["chord"]
        validated = {"validated": row.flag("validated")} if row["validated"] else {}
        columns = {**mark.columns, **validated}
        yield replace(mark, label=label, chord=chord, key=key, roman=row["roman"], columns=columns)


def _timed(row: Row, mark: Mark, music: Music) -> Mark:
    start, end = row.required_number("start"), row.number("end")
    if "end" not in row.cells and row["duration"]:
        end = start + row.required_number("duration")
    last = None if end is None else from_table(music, end, "/" in row["end"])
    return replace(mark, start=from_table(music, start, "/" in row["start"]), end=last)


def _position(row: Row) -> Position:
    name, beat = bar_name(row["bar"]), row.number("beat") or Fraction(1)
    if name is None or beat < 1:
        raise row.error("the row needs a start, or a bar such as 12 and a beat from 1")
    return Position(name, unrounded(beat) - 1, in_beats=True)
