"""From a JAMS file to layers."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from cesura.errors import ParseError
from cesura.files.input_file import InputFile
from cesura.formats.labels.common import json_values
from cesura.formats.labels.common.exact_times import from_seconds
from cesura.formats.labels.common.extra_columns import extras
from cesura.formats.labels.common.marks import Mark, harmony_layer, span_layer
from cesura.formats.labels.common.report import Report
from cesura.formats.labels.layer import Layer, implied_role
from cesura.music import Music
from cesura.tonal import ChordLabel, Key, Roman

_CHORDS = ("chord", "chord_harte", "chord_roman")
_WORDS = ("segment", "multi_segment", "tag", "lyrics", "scaper", "mood")


def read(file: InputFile, music: Music, report: Report) -> list[Layer]:
    annotations = json_values.objects(file.json["annotations"], "annotations", report)
    keys = [
        mark
        for annotation in annotations
        if annotation.get("namespace") == "key_mode"
        for mark in _marks(annotation, music, report)
    ]
    keys.sort(key=lambda mark: mark.start)
    layers = []
    for annotation in annotations:
        namespace, own = json_values.text(annotation.get("namespace")), _ours(annotation)
        title = json_values.text(own.get("title"))
        if namespace in _CHORDS:
            chords = _chords(_marks(annotation, music, report), keys, report)
            layers.append(harmony_layer(title or "Harmony", chords, music, report))
        elif namespace.startswith(_WORDS):
            analysis = json_values.text(own.get("analysis")) or "segmentation"
            marks = _marks(annotation, music, report)
            role = json_values.text(own.get("role")) or implied_role(analysis, title)
            layers.append(span_layer(title or namespace, marks, music, report, analysis, role))
        elif namespace != "key_mode":
            report.left_out("holding neither chords nor segments", f"the annotation {namespace}")
    if not any(layer.is_harmony for layer in layers):
        layers.append(span_layer("Keys", keys, music, report))
    return layers


def _ours(annotation: dict[str, Any]) -> dict[str, Any]:
    return json_values.mapping(json_values.mapping(annotation.get("sandbox")).get("cesura"))


def _marks(annotation: dict[str, Any], music: Music, report: Report) -> list[Mark]:
    data, namespace = annotation.get("data", []), annotation.get("namespace")
    if isinstance(data, dict) and all(isinstance(column, list) for column in data.values()):
        data = [dict(zip(data, item, strict=True)) for item in zip(*data.values(), strict=False)]
    own: dict[str, list[dict[str, Any]]] = {}
    for row in json_values.objects(_ours(annotation).get("rows", []), "our rows", report):
        own.setdefault(f"{row.get('time')} {row.get('value')}", []).append(row)
    marks = []
    for index, item in enumerate(json_values.objects(data, f"the data of {namespace}", report), 1):
        where = f"item {index} of {namespace}"
        time = json_values.number(item.get("time"), f"the time of {where}", report)
        length = json_values.number(item.get("duration") or 0, f"the duration of {where}", report)
        value = item.get("value")
        row = (own.get(f"{item.get('time')} {value}") or [{}]).pop(0)
        if isinstance(value, dict) and "tonic" in value:
            row = {"roman": value.get("chord"), "key": value["tonic"]}
            value = row["roman"]
        label = json_values.text(value.get("label") if isinstance(value, dict) else value)
        start, end = from_seconds(music, float(time)), from_seconds(music, float(time + length))
        columns = extras(row, "roman", "key")
        marks.append(
            Mark(label, start, end, comment=json_values.text(row.get("comment")), columns=columns)
        )
    return marks


def _chords(marks: list[Mark], keys: list[Mark], report: Report) -> Iterator[Mark]:
    starts = [mark.start for mark in keys]
    for index, mark in enumerate(marks, 1):
        around = keys[max(bisect_right(starts, mark.start) - 1, 0)].label if keys else ""
        figure = mark.columns.get("roman", "")
        try:
            key = Key.parse(mark.columns["key"]) if "key" in mark.columns else _key(around, report)
            roman = Roman.parse(figure) if figure else None
            if roman and key and figure == mark.label:
                chord = roman.chord(key)
            else:
                chord = ChordLabel.parse(mark.label)
        except ParseError as error:
            raise report.error(f"in chord {index}, {error.cause}") from error
        end = None if mark.end == mark.start else mark.end
        yield replace(mark, end=end, chord=chord, key=key, roman=figure)


def _key(text: str, report: Report) -> Key | None:
    if text in ("", "N"):
        return None
    try:
        return Key.parse(text.replace("ionian", "major").replace("aeolian", "minor"))
    except ParseError:
        report.say(f"The key {text[:40]} is neither major nor minor, and was left out.")
        return None
