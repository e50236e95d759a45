"""Putting layers into the XML of a score, and taking an earlier export's marks out of it."""

from __future__ import annotations

import re
from collections.abc import Sequence

from cesura.errors import CesuraError
from cesura.files import xml
from cesura.files.xml import Element
from cesura.formats.labels.common.report import Report
from cesura.formats.labels.layer import SEGMENT_ID, TITLED_ROLES, Layer
from cesura.formats.labels.links import linked
from cesura.formats.scores.common.embedded_labels import foreign_chords, markup_of
from cesura.formats.scores.common.export_record import Record, read_record, record_text
from cesura.formats.scores.common.markings import markings_of
from cesura.formats.scores.common.markup import Markup
from cesura.music import Score
from cesura.source import Source

_COLOR = re.compile(r"[#\w(),.% ]+", re.ASCII)


def without_our_marks(
    source: Source, score: Score, layers: list[Layer], report: Report
) -> tuple[Element, list[Layer]]:
    """The encoding or `None`, and `layers` with the earlier ones that they do not replace."""
    layers = [layer for layer in layers if layer.rows]
    if not source.encoding:
        return None, layers
    root, markup = xml.parse(source.encoding.data, source.name), markup_of(source.encoding)
    try:
        earlier = read_record(root, markup, score, Report("")) or Record((), {})
    except CesuraError:
        earlier = Record((), {})
    if not (layers or earlier.layers):
        return root, []
    for element in (*markup.our_elements(root), *markup.records(root)):
        element.getparent().remove(element)
    notes = markup.notes(root)
    for id, color in earlier.colors.items():
        if id in notes and _COLOR.fullmatch(color):
            notes[id].set("color", color)
        elif id in notes:
            notes[id].attrib.pop("color", None)
    kept = [old for old in earlier.layers if not any(_replaces(new, old) for new in layers)]
    taken = sum(SEGMENT_ID in row for layer in layers for row in layer.rows)
    return root, layers + linked(kept, report, first_id=taken + 1)


def annotate(root: Element, markup: Markup, score: Score, layers: Sequence[Layer]) -> None:
    if not layers:
        return
    markings = markings_of(layers, score, foreign_chords(root, markup, score))
    markup.add_markings(root, score, markings)
    colors, before = markings.note_colors, {}
    for id, note in markup.notes(root).items():
        if id in colors:
            before[id] = note.get("color", "")
            note.set("color", colors[id])
    markup.add_record(root, record_text(Record(layers, before), root, markup, score))


def _replaces(new: Layer, old: Layer) -> bool:
    def segments(layer: Layer) -> list[tuple[object, ...]]:
        return [(row["start"], row["end"], row["label"]) for row in layer.rows]

    same_role = new.role == old.role and new.role in TITLED_ROLES
    both_harmony = new.is_harmony and old.is_harmony
    return both_harmony or same_role or new.title == old.title or segments(new) == segments(old)
