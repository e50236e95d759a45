"""A score with its analyses as MusicXML, plain or compressed."""

from __future__ import annotations

import io
import zipfile

from lxml import etree

from cesura.files import xml
from cesura.formats.labels.common.numerals import score_of
from cesura.formats.labels.common.report import Report
from cesura.formats.labels.layer import Layer
from cesura.formats.scores.common.annotating import annotate, without_our_marks
from cesura.formats.scores.musicxml.markup import MARKUP
from cesura.formats.scores.musicxml.write.score import to_musicxml
from cesura.source import Source

_DOCTYPE = (
    '<!DOCTYPE score-partwise PUBLIC "-//Recordare//DTD MusicXML {} Partwise//EN" '
    '"http://www.musicxml.org/dtds/partwise.dtd">'
)
_CONTAINER = """<?xml version="1.0" encoding="UTF-8"?>
<container><rootfiles>
  <rootfile full-path="score.musicxml" media-type="application/vnd.recordare.musicxml+xml"/>
</rootfiles></container>
"""


def write(source: Source, layers: list[Layer], report: Report) -> bytes:
    score = score_of(source.music, "MusicXML")
    root, layers = without_our_marks(source, score, layers, report)
    if not source.encoding or source.encoding.format != "musicxml":
        root = xml.parse(to_musicxml(score), source.name, keep_spaces=False)
    annotate(root, MARKUP, score, layers)
    if any(layer.relations for layer in layers):
        report.say("MusicXML has no place for relations: only Cesura will find them in the file.")
    xml.indent(root)
    version = root.get("version", "")
    doctype = _DOCTYPE.format(version if version in ("3.1", "4.0") else "4.0")
    data: bytes = etree.tostring(root, encoding="UTF-8", xml_declaration=True, doctype=doctype)
    xml.release(root)
    return data + b"\n"


def write_mxl(source: Source, layers: list[Layer], report: Report) -> bytes:
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("mimetype", "application/vnd.recordare.musicxml", zipfile.ZIP_STORED)
        archive.writestr("META-INF/container.xml", _CONTAINER)
        archive.writestr("score.musicxml", write(source, layers, report))
    return stream.getvalue()
