"""Layers as a JAMS file."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Any

from cesura.formats.labels.common import json_values
from cesura.formats.labels.common.extra_columns import extras
from cesura.formats.labels.common.numerals import readings
from cesura.formats.labels.common.report import Report
from cesura.formats.labels.common.whole_labels import PARTS, report_parts
from cesura.formats.labels.layer import Layer, LayerRow
from cesura.music import Music, Pitch
from cesura.source import Source
from cesura.tonal import note_name

_VERSION = "0.3.4"


def write(source: Source, layers: list[Layer], report: Report) -> bytes:
    music = source.music
    metadata = {
        "title": music.title,
        "artist": getattr(music, "composer", ""),
        "duration": round(music.seconds(music.end), 6),
        "jams_version": _VERSION,
    }
    for layer in layers:
        ours = [*PARTS, "level"]
        report_parts(layer, report, ("comment", "color", "notes"), in_own_labels=ours)
    annotations = [each for layer in layers for each in _annotations(layer, music)]
    return json_values.dump({"file_metadata": metadata, "annotations": annotations, "sandbox": {}})


def _annotations(layer: Layer, music: Music) -> Iterator[dict[str, Any]]:
    if not layer.is_harmony:
        yield _annotation("segment_open", layer, ((row, row["label"]) for row in layer.rows), music)
        return
    chords = readings(layer, music)
    yield _annotation("chord", layer, ((row, str(chord)) for row, chord, *_ in chords), music)
    stretches = []
    for key, group in groupby(chords, lambda reading: reading[2]):
        rows = [reading[0] for reading in group]
        # The namespace allows one accidental at most.
        simple = len(note_name(key.tonic)) <= 2
        tonic = note_name(key.tonic) if simple else Pitch.from_midi(key.pitch_class).name
        span = {"start": rows[0]["start"], "end": rows[-1]["end"]}
        stretches.append((span, f"{tonic}:{key.mode}"))
    yield _annotation("key_mode", layer, stretches, music) | {"sandbox": {}}


def _annotation(
    namespace: str, layer: Layer, labelled: Iterable[tuple[LayerRow, str]], music: Music
) -> dict[str, Any]:
    data, own = [], []
    for row, value in labelled:
        start, end = (round(music.seconds(row[edge]), 6) for edge in ("start", "end"))
        confidence = row.get("confidence")
        data.append(
            {
                "time": start,
                "duration": round(end - start, 6),
                "value": value,
                "confidence": confidence if isinstance(confidence, float) else None,
            }
        )
        own.append({"time": start, "value": value, **extras(row, "roman", "key", "comment")})
    names = {"analysis": layer.analysis, "title": layer.title, "role": layer.role}
    return {
        "namespace": namespace,
        "annotation_metadata": {"annotation_tools": "Cesura"},
        "data": data,
        "sandbox": {"cesura": {**names, "rows": own}},
    }
