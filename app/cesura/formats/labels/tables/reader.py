"""From a table to layers."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from cesura.errors import ParseError
from cesura.files.input_file import InputFile
from cesura.formats.labels.common.dialects import chord_symbol
from cesura.formats.labels.common.marks import Mark, harmony_layer, joined, span_layer
from cesura.formats.labels.common.numerals import signature_key
from cesura.formats.labels.common.report import Report
from cesura.formats.labels.common.whole_labels import numeral_mark
from cesura.formats.labels.layer import SEGMENT_ID, Layer, Link, holds_chords, implied_role
from cesura.formats.labels.links import linked
from cesura.formats.labels.tables import place_column
from cesura.formats.labels.tables.headings import meanings
from cesura.formats.labels.tables.places import (
    COLUMNS,
    placed,
    unused_columns,
    with_offsets_in_bars,
)
from cesura.music import Music
from cesura.tables import Row
from cesura.tables.cells import cell_text
from cesura.tables.reader import table_with_header
from cesura.tonal import ChordLabel, Key

_READ_HERE = COLUMNS | {"analysis", "title", "analysis_role", "label", "comment", "color"}
_NUMERAL = re.compile(r"(\S+: ?)?[(#b]*([IViv]|Ger|Fr|Cad|N\d)")
_AS_TYPED = ("label", "comment", "title", "text", "query")
_OF_RELATIONS = {"kind", SEGMENT_ID, "source_id", "target_id", "style"}


def read(file: InputFile, music: Music, report: Report) -> list[Layer]:
    place = next(filter(None, map(place_column, file.text.split("\n"))))
    table = table_with_header(file.name, file.text, [place], meanings, _AS_TYPED)
    if table is None:
        raise report.error(f"no header among the first lines names the column {place}")
    for notice in table.notices:
        report.say(notice)
    return _of_a_file(
        table.rows, dict(zip(table.columns, table.headings, strict=True)), music, report
    )


def read_json(file: InputFile, music: Music, report: Report) -> list[Layer]:
    rows = list(rows_of_json(file.json, report))
    return _of_a_file(rows, {name: name for row in rows for name in row.cells}, music, report)


def _of_a_file(
    rows: Sequence[Row], headings: Mapping[str, str], music: Music, report: Report
) -> list[Layer]:
    report.check_count(len(rows), "rows")
    if "analysis" not in headings:
        if _notes_are_remarks(rows, music):
            rows = [*map(_with_notes_as_comment, rows)]
        rows = with_offsets_in_bars(rows, headings, music, report)
        for name in unused_columns(rows):
            report.left_out("since another column gives the place", f"the column {headings[name]}")
    used = _READ_HERE | (_OF_RELATIONS if any(map(_is_relation, rows)) else {SEGMENT_ID})
    others = {name: text for name, text in headings.items() if name not in used}
    return [replace(layer, headings=others) for layer in layers_of(rows, music, report)]


def _is_relation(row: Row) -> bool:
    return row["kind"] == "relation" and bool(row["source_id"] or row["target_id"])


def _with_notes_as_comment(row: Row) -> Row:
    comment = joined(row["comment"], row["notes"])
    return replace(row, cells={**row.cells, "notes": "", "comment": comment})


def _notes_are_remarks(rows: Sequence[Row], music: Music) -> bool:
    """Our own column of that name lists the ids of notes."""
    return not all(music.has_note(id) for row in rows for id in row["notes"].split())


def layers_of(rows: Iterable[Row], music: Music, report: Report) -> list[Layer]:
    """A layer for each pair of `analysis` and `title`."""
    groups: dict[tuple[str, str], list[Row]] = {}
    links = []
    for row in rows:
        if _is_relation(row):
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
        cells = dict(zip(meanings(list(item)), map(cell_text, item.values()), strict=True))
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
    marks = placed(rows, marks, music, report)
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
            # Some keep their symbols under Harmony, and their numerals under Chord or Label.
            roman = "" if not row["chord"] and _is_symbol(row["roman"]) else row["roman"]
            symbol = row["chord"] or ("" if roman else row["roman"] or row["label"] or "N")
            is_symbol = symbol and (roman or not _NUMERAL.match(symbol))
            chord = ChordLabel.parse(symbol) if is_symbol else None
            if figure := roman or ("" if chord else symbol):
                if key is None and not chord and ":" not in figure:
                    key = signature_key(music)
                    report.say(f"The table names no key, so {key.name} was assumed.")
                mark = numeral_mark(figure, key or Key(), mark)
                key = key if chord else mark.key
        except ParseError as error:
            raise row.error(error.cause) from error
        validated = {"validated": row.flag("validated")} if row["validated"] else {}
        label = row["label"] if row["label"] != figure else ""
        yield replace(
            mark,
            label=label or mark.roman or row["chord"] or row["roman"],
            chord=chord or mark.chord,
            key=key,
            columns={**mark.columns, **validated},
        )


def _is_symbol(text: str) -> bool:
    chord = None if _NUMERAL.match(text) else chord_symbol(text)
    return chord is not None and chord.root is not None
