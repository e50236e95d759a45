"""Layers as a `.dez` file."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from typing import Any

from cesura.formats.labels.common import json_values
from cesura.formats.labels.common.extra_columns import extras
from cesura.formats.labels.common.numerals import readings, score_of
from cesura.formats.labels.common.pedals import pedals_of
from cesura.formats.labels.common.report import Report
from cesura.formats.labels.common.whole_labels import whole_label
from cesura.formats.labels.dezrann import ROLES
from cesura.formats.labels.layer import Layer, LayerRow
from cesura.music import Score
from cesura.source import Source
from cesura.tonal import HarmonyLabel, Numeral, Roman


def write(source: Source, layers: list[Layer], report: Report) -> bytes:
    score = score_of(source.music, "Dezrann")
    labels: list[dict[str, Any]] = []
    for layer in layers:
        if layer.is_harmony:
            labels += _harmony_labels(layer, score)
        else:
            own = {"analysis": layer.analysis, "role": layer.role, "title": layer.title}
            labels += [
                _label(_type(layer, row), row, row["label"], {**own, **extras(row)})
                for row in layer.rows
            ]
    below = {"Harmony": "bot.1", "Tonality": "bot.2", "Pedal": "bot.3"}
    types = list(dict.fromkeys(label["type"] for label in labels))
    above = [name for name in types if name not in below]
    lines = {name: below.get(name) or f"top.{above.index(name) % 3 + 1}" for name in types}
    layout = [{"filter": {"type": name}, "style": {"line": lines[name]}} for name in types]
    meta = {"title": score.title, "producer": "Cesura", "layout": layout}
    return json_values.dump({"labels": labels, "meta": meta})


def _type(layer: Layer, row: LayerRow) -> str:
    """Dezrann's own name for it, where there is one."""
    role = "phrases" if layer.role == "form" and row.get("level") == "phrase" else layer.role
    return next((name.capitalize() for name in ROLES if ROLES[name] == role), layer.title)


def _harmony_labels(layer: Layer, score: Score) -> Iterator[dict[str, Any]]:
    chords = readings(layer, score)
    for row, chord, key, figure in chords:
        label = replace(whole_label(row, key, figure), pedal="", pedal_end=False)
        shown = label if label.pivot else replace(label, key=None)
        tag = figure if shown == HarmonyLabel(numeral=Numeral(Roman.parse(figure))) else str(shown)
        own = {"title": layer.title, "tag": tag, "key": str(key), "chord": str(chord)}
        yield _label("Harmony", row, tag, {**own, "roman": figure, **extras(row)})
    for pedal in pedals_of(row for row, *_ in chords):
        span = {"start": pedal.start, "end": pedal.end}
        yield _label("Pedal", span, pedal.numeral, {"part_of": layer.title})
    for key, group in groupby(chords, lambda reading: reading[2]):
        rows = [reading[0] for reading in group]
        yield _label("Tonality", {"start": rows[0]["start"], "end": rows[-1]["end"]}, str(key), {})


def _label(kind: str, row: LayerRow, tag: str, own: LayerRow) -> dict[str, Any]:
    label = {"type": kind, "start": round(float(row["start"]), 6)}
    optional = {
        "duration": round(float(row["end"] - row["start"]), 6),
        "tag": tag,
        "comment": row.get("comment"),
        "cesura": own,
    }
    return label | {name: value for name, value in optional.items() if value}
