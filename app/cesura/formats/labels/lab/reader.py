"""From a `.lab` file to layers."""

from __future__ import annotations

import re
from dataclasses import replace

from cesura.files.input_file import InputFile
from cesura.formats.labels.common.dialects import chord_symbol
from cesura.formats.labels.common.exact_times import from_seconds
from cesura.formats.labels.common.marks import Mark, harmony_layer, mean_fit, span_layer
from cesura.formats.labels.common.report import Report
from cesura.formats.labels.lab import NO_LABEL
from cesura.formats.labels.layer import Layer
from cesura.music import Music
from cesura.tables import Row, Table, read_table
from cesura.tables.cells import parse_number

_COLUMNS = ("start", "end", "label")
_TIME = r"\d+(?:\.\d+|,\d{6})?"
_LINE = re.compile(rf"({_TIME})[ \t]+({_TIME})(?:[ \t]+([^\t]*))?")
_CONVINCING_FIT = 0.7


def read(file: InputFile, music: Music, report: Report) -> list[Layer]:
    rows = _plain_lines(file) or read_table(
        file.name, ["start"], headerless=_COLUMNS, data=file.data
    )
    for notice in rows.notices:
        report.say(notice)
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


def _plain_lines(file: InputFile) -> Table | None:
    """The format proper, whose label is the rest of the line. Spreadsheets save it otherwise."""
    rows = []
    for number, line in enumerate(file.text.split("\n"), 1):
        if match := _LINE.fullmatch(line.strip()):
            rows.append(Row(file.name, number, dict(zip(_COLUMNS, match.groups(""), strict=True))))
        # Audacity puts the frequencies of a label on a line that starts with a backslash.
        elif line.strip() and not line.startswith(("#", "\\")):
            return None
    return Table(_COLUMNS, tuple(rows), has_header=False)


def _mark(row: Row, music: Music) -> Mark:
    start = from_seconds(music, float(row.required_number("start")))
    if not row["label"] and parse_number(row["end"]) is None:
        return Mark(row["end"], start, line=row.line)
    end = row.number("end")
    label = "" if row["label"] == NO_LABEL else row["label"]
    return Mark(
        label, start, None if end is None else from_seconds(music, float(end)), line=row.line
    )
