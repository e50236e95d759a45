"""Choosing the encoding to start from, and taking an earlier export's marks out of it."""

from __future__ import annotations

import contextlib
import io
import re
import zipfile
from collections.abc import Sequence
from types import ModuleType
from typing import Literal

from lxml import etree

from cesura.errors import CesuraError
from cesura.files import xml
from cesura.files.xml import Element
from cesura.formats.labels.common.numerals import score_of
from cesura.formats.labels.common.report import Report
from cesura.formats.labels.layer import Layer
from cesura.formats.labels_in_scores import foreign_chords
from cesura.formats.scores.common import export_record as record
from cesura.formats.scores.common.markings import markings_of
from cesura.formats.scores.mei.read.score import read_converted
from cesura.formats.scores.mei.tree import XML_ID
from cesura.formats.scores.mei.write import labels as mei
from cesura.formats.scores.mei.write.score import to_mei
from cesura.formats.scores.musicxml.write import labels as musicxml
from cesura.formats.scores.musicxml.write.score import to_musicxml
from cesura.music import Music, Score, Time
from cesura.source import Source
from cesura.worker import process

_COLOR = re.compile(r"[#\w(),.% ]+", re.ASCII)
_DOCTYPE = (
    '<!DOCTYPE score-partwise PUBLIC "-//Recordare//DTD MusicXML {} Partwise//EN" '
    '"http://www.musicxml.org/dtds/partwise.dtd">'
)
_CONTAINER = """<?xml version="1.0" encoding="UTF-8"?>
<container><rootfiles>
  <rootfile full-path="score.musicxml" media-type="application/vnd.recordare.musicxml+xml"/>
</rootfiles></container>
"""


def write_musicxml(source: Source, layers: list[Layer]) -> bytes:
    root = _annotated(source, layers, "musicxml")
    xml.indent(root)
    version = root.get("version", "")
    doctype = _DOCTYPE.format(version if version in ("3.1", "4.0") else "4.0")
    data: bytes = etree.tostring(root, encoding="UTF-8", xml_declaration=True, doctype=doctype)
    xml.release(root)
    return data + b"\n"


def write_mxl(source: Source, layers: list[Layer]) -> bytes:
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("mimetype", "application/vnd.recordare.musicxml", zipfile.ZIP_STORED)
        archive.writestr("META-INF/container.xml", _CONTAINER)
        archive.writestr("score.musicxml", write_musicxml(source, layers))
    return stream.getvalue()


def write_mei(source: Source, layers: list[Layer]) -> bytes:
    root = _annotated(source, layers, "mei")
    data = xml.serialize(root)
    xml.release(root)
    return data + b"\n"


def _annotated(source: Source, layers: list[Layer], format: Literal["musicxml", "mei"]) -> Element:
    score = score_of(source.music, "MusicXML" if format == "musicxml" else "MEI")
    layers = [layer for layer in layers if layer.rows]
    root = None
    if source.encoding:
        root = xml.parse(source.encoding.data, source.name)
        layers += _take_out_earlier(root, score, layers)
    if not source.encoding or source.encoding.format != format:
        root = _converted(root, score, format, source.name)
    if layers:
        _add(root, score, layers, musicxml if format == "musicxml" else mei)
    return root


def _add(root: Element, score: Score, layers: Sequence[Layer], writer: ModuleType) -> None:
    markings = markings_of(layers, score, foreign_chords(root, score))
    writer.add_markings(root, score, markings)
    colors, before = markings.note_colors, {}
    for id, note in _notes(root).items():
        if id in colors:
            before[id] = note.get("color", "")
            note.set("color", colors[id])
    writer.add_record(root, record.record_text(record.Record(layers, before), root, score))


def _take_out_earlier(root: Element, score: Score, layers: Sequence[Layer]) -> list[Layer]:
    """Returns the earlier layers that none of `layers` replaces, to be written again."""
    try:
        earlier = record.read_record(root, score, Report("")) or record.Record((), {})
    except CesuraError:
        earlier = record.Record((), {})
    if not (layers or earlier.layers):
        return []
    for element in (*record.our_elements(root), *record.holders(root)):
        element.getparent().remove(element)
    notes = _notes(root)
    for id, color in earlier.colors.items():
        if id in notes and _COLOR.fullmatch(color):
            notes[id].set("color", color)
        elif id in notes:
            notes[id].attrib.pop("color", None)
    return [old for old in earlier.layers if not any(_replaces(new, old) for new in layers)]


def _replaces(new: Layer, old: Layer) -> bool:
    def segments(layer: Layer) -> list[tuple[object, ...]]:
        return [(row["start"], row["end"], row["label"]) for row in layer.rows]

    both_harmony = new.is_harmony and old.is_harmony
    return both_harmony or new.title == old.title or segments(new) == segments(old)


def _converted(root: Element | None, score: Score, format: str, name: str) -> Element:
    """Verovio keeps more of a MusicXML file than we read, so its MEI is taken if its bars agree."""
    if format == "musicxml":
        return xml.parse(to_musicxml(score), name, keep_spaces=False)
    if root is not None:
        with contextlib.suppress(CesuraError):
            text = process.to_mei(xml.serialize(root).decode(), "musicxml")
            made = read_converted(text.encode(), name)
            if made.encoding and _attacks(made.music) == _attacks(score):
                return xml.parse(made.encoding.data, name)
    return xml.parse(to_mei(score), name)


def _attacks(music: Music) -> tuple[Time, set[tuple[str, Time, int]], int]:
    assert isinstance(music, Score)
    notes = {
        (note.id, note.onset, note.pitch.midi) for note in music.written_notes if note.duration
    }
    return music.end, notes, len(music.measures)


def _notes(root: Element) -> dict[str, Element]:
    return {note.get("id") or note.get(XML_ID): note for note in root.iter("{*}note")}
