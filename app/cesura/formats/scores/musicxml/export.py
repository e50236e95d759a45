"""A score with its analyses as MusicXML, plain or compressed."""

from __future__ import annotations

import io
import zipfile
from dataclasses import replace

from lxml import etree

from cesura.errors import CesuraError
from cesura.files import xml
from cesura.formats.labels.common.numerals import score_of
from cesura.formats.labels.common.report import Report
from cesura.formats.labels.layer import Layer
from cesura.formats.scores.common.annotating import (
    add_own_chords,
    annotate,
    own_chords,
    without_our_marks,
)
from cesura.formats.scores.common.losses import report_losses
from cesura.formats.scores.musicxml.markup import MARKUP
from cesura.formats.scores.musicxml.write.score import DOCTYPE, to_musicxml
from cesura.music import Score
from cesura.source import Source

_CONTAINER = """<?xml version="1.0" encoding="UTF-8"?>
<container><rootfiles>
  <rootfile full-path="score.musicxml" media-type="application/vnd.recordare.musicxml+xml"/>
</rootfiles></container>
"""


def write(source: Source, layers: list[Layer], report: Report, numerals: str = "text") -> bytes:
    """`numerals` are `text` under the system, or `elements`, on which music21 10 fails."""
    if numerals not in ("text", "elements"):
        raise CesuraError(f"numerals is {numerals!r}, not text or elements")
    score, as_text = score_of(source.music, "MusicXML"), numerals == "text"
    root, layers = without_our_marks(source, score, layers, report)
    if not source.encoding or source.encoding.format != "musicxml":
        old, root = root, xml.parse(to_musicxml(score), source.name, keep_spaces=False)
        add_own_chords(
            root, MARKUP, score, own_chords(source, score, old), numerals_as_text=as_text
        )
        report_losses(old, "MusicXML", report)
    annotate(root, MARKUP, score, layers, numerals_as_text=as_text)
    if any(layer.relations for layer in layers):
        report.say("MusicXML has no place for relations: only Cesura will find them in the file.")
    if score.expansions and _order(score) != _order(replace(score, expansions=())):
        report.say(
            "MusicXML has no place for a list of the sections as they are played, "
            "so only the repeat signs and jumps give the order."
        )
    xml.indent(root)
    version = root.get("version", "")
    doctype = DOCTYPE.format(version if version in ("3.1", "4.0") else "4.0")
    data: bytes = etree.tostring(root, encoding="UTF-8", xml_declaration=True, doctype=doctype)
    xml.release(root)
    return data + b"\n"


def _order(score: Score) -> list[int]:
    return [bar.index for bar in score.playing_order().bars]


def write_mxl(source: Source, layers: list[Layer], report: Report, numerals: str = "text") -> bytes:
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("mimetype", "application/vnd.recordare.musicxml", zipfile.ZIP_STORED)
        archive.writestr("META-INF/container.xml", _CONTAINER)
        archive.writestr("score.musicxml", write(source, layers, report, numerals))
    return stream.getvalue()
