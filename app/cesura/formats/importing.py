"""Telling the format of an annotation file from its content, whatever its name."""

from __future__ import annotations

import re
from dataclasses import replace
from os import PathLike
from pathlib import Path

from cesura.files.disk import read_file
from cesura.files.text import decode, is_unicode
from cesura.formats import labels_in_scores as in_score
from cesura.formats.labels import dezrann, jams, lab, romantext
from cesura.formats.labels import tables as table
from cesura.formats.labels.common import json_values
from cesura.formats.labels.common.chord_fit import chord_fit
from cesura.formats.labels.common.report import Report
from cesura.formats.labels.dcml import reader as dcml
from cesura.formats.labels.layer import Layer
from cesura.formats.registry import read_music
from cesura.music import Music
from cesura.source import Source
from cesura.tables import read_table
from cesura.tables.reader import column_name
from cesura.tonal import ChordLabel

_ROMANTEXT = re.compile(r"\s*(m\d+[a-z]?:?\s+[^\s\d]|time signature ?:)", re.IGNORECASE)
_NUMBERS = re.compile(r'\s*"?(\d+([.,]\d+)?"?\s*[\s;,]\s*"?\d|\d+[.,]\d+\b)')
_HUMDRUM = re.compile(r"^\*\*(kern|harm|recip)\b|\t\*\*(kern|harm)\b", re.MULTILINE)
_JSON = re.compile(r'\s*(\{\s*("|\}|$)|\[\s*[\[{\]])')
_POOR_FIT = 0.42
_UNKNOWN = (
    "this is not RomanText, a DCML table, Dezrann, JAMS, a .lab file, a score with labels, "
    "or a table with a column named start or bar"
)


def read_annotations(path: str | PathLike[str], music: Music) -> list[Layer]:
    """The layers of a file in any format, aligned to `music`. The first carries the notices."""
    data, report = read_file(Path(path)), Report(str(path))
    layers = _layers(data, music, report)
    if any(layer.is_harmony and _fits_poorly(layer, music) for layer in layers):
        report.say("The chords fit the notes poorly. Are they meant for this piece and tempo?")
    return _finished(layers, report)


def layers_in_score(source: Source) -> list[Layer]:
    """The labels that a score came with; an empty list if it has none."""
    report = Report(source.name)
    return _finished(in_score.read(source, source.music, report), report)


def _finished(layers: list[Layer], report: Report) -> list[Layer]:
    layers = [layer for layer in layers if layer.rows]
    if not layers and report.notices:
        raise report.error(f"no label could be placed. {' '.join(report.notices)}")
    return [replace(layer, notices=report.notices) for layer in layers[:1]] + layers[1:]


def _fits_poorly(harmony: Layer, music: Music) -> bool:
    fits = [
        chord_fit(ChordLabel.parse(row["chord"]), music, row["start"], row["end"])
        for row in harmony.rows
    ]
    return len(fits) >= 4 and sum(fits) / len(fits) < _POOR_FIT


def _layers(data: bytes, music: Music, report: Report) -> list[Layer]:
    if data.startswith(b"PK\x03\x04") and b"[Content_Types].xml" in data:
        raise report.error("this is a workbook or a document; save it as CSV or as plain text")
    text = "<" if data.startswith((b"PK\x03\x04", b"MThd")) else decode(data, report.name)
    if not text.strip():
        raise report.error("the file is empty")
    if _HUMDRUM.search(text):
        return in_score.read_humdrum(text, music, report)
    if text.lstrip().startswith("<"):
        return in_score.read(read_music(data, report.name), music, report)
    if not is_unicode(data):
        report.say("The file is not UTF-8, so its accents were guessed; check the labels.")
    if _JSON.match(text):
        return _from_json(json_values.load(text, report), music, report)
    return _from_text(text, data, music, report)


def _from_json(document: object, music: Music, report: Report) -> list[Layer]:
    if isinstance(document, list):
        return table.read(table.rows_of_json(document, report), music, report)
    if isinstance(document, dict) and "labels" in document:
        return dezrann.read(document, music, report)
    if isinstance(document, dict) and "annotations" in document:
        return jams.read(document, music, report)
    raise report.error("the JSON is not Dezrann (labels), JAMS (annotations) or a list of rows")


def _from_text(text: str, data: bytes, music: Music, report: Report) -> list[Layer]:
    """Whichever comes first decides: a bar of RomanText, a header, or a line of numbers."""
    for line in text.split("\n"):
        if _ROMANTEXT.match(line):
            return romantext.read(text, music, report)
        if _NUMBERS.match(line):
            rows = read_table(report.name, ["start"], headerless=lab.COLUMNS, data=data)
            for notice in rows.notices:
                report.say(notice)
            return lab.read(rows, music, report)
        names = _column_names(line)
        if place := next(filter(names.__contains__, dcml.PLACES), None):
            return dcml.read(read_table(report.name, [place], data=data), music, report)
        names = {table.ALIASES.get(name, name) for name in names}
        if names & {"start", "bar"} and names & {"end", "label", "chord", "roman", "beat"}:
            column = "start" if "start" in names else "bar"
            rows = read_table(report.name, [column], aliases=table.ALIASES, data=data)
            return table.read(rows, music, report)
    raise report.error(_UNKNOWN)


def _column_names(line: str) -> set[str]:
    cells = re.split(r"[\t;,|]", line[:2000])
    if len(cells) == 1 and line.lower().split()[:2] == ["start", "end"]:
        cells = line.split()
    return {column_name(cell.strip('" ')) for cell in cells}
