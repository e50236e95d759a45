"""Putting layers into the XML of a score, and taking an earlier export's marks out of it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from cesura.errors import CesuraError
from cesura.files import xml
from cesura.files.xml import Element
from cesura.formats.importing import layers_of_format
from cesura.formats.labels.common.marks import Mark
from cesura.formats.labels.common.numerals import readings
from cesura.formats.labels.common.report import Report
from cesura.formats.labels.common.whole_labels import whole_label
from cesura.formats.labels.layer import SEGMENT_ID, TITLED_ROLES, Layer
from cesura.formats.labels.links import linked
from cesura.formats.scores.common.embedded_labels import labels_shown, markup_of
from cesura.formats.scores.common.export_record import (
    ID_PREFIX,
    OWN_PREFIX,
    Record,
    read_record,
    record_text,
)
from cesura.formats.scores.common.markings import Markings, markings_of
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


def spelled_out_chords(source: Source) -> list[Mark]:
    """The chords that the format's own reader finds; the engraving may show them less exactly."""
    return [
        Mark(start=row["start"], chord=chord, key=key, roman=row["roman"], columns=row)
        for layer in layers_of_format(source)
        if layer.is_harmony
        for row, chord, key, _ in readings(layer, source.music)
    ]


def own_chords(source: Source, score: Score, old: Element | None) -> list[Mark]:
    """Those that the score came with. `old` is its encoding, without marks of ours."""
    if old is None or source.encoding is None:
        return []
    shown = labels_shown(old, markup_of(source.encoding), score).chords
    if exact := [mark for mark in spelled_out_chords(source) if mark.roman]:
        return exact + [mark for mark in shown if not mark.roman]
    return shown


def add_own_chords(
    root: Element,
    markup: Markup,
    score: Score,
    chords: Sequence[Mark],
    *,
    numerals_as_text: bool = True,
) -> None:
    """Write labels that belong to the score, so that no later export takes them out."""
    markings, named = Markings(numerals_as_text=numerals_as_text), None
    for mark in chords:
        if mark.roman and mark.key:
            label = whole_label(mark.columns, mark.key, mark.roman)
            label = replace(label, key=None) if mark.key == named and not label.pivot else label
            markings.numerals.append((Fraction(mark.start), label, mark.key, 1))
            named = mark.key
        elif mark.chord:
            markings.symbols.append((Fraction(mark.start), mark.chord))
    if markings.symbols or markings.numerals:
        markup.add_markings(root, score, markings)
    for element in markup.our_elements(root):
        for name, text in element.items():
            if name.endswith("id") and text.startswith(ID_PREFIX):
                element.set(name, OWN_PREFIX + text.removeprefix(ID_PREFIX))


def annotate(
    root: Element,
    markup: Markup,
    score: Score,
    layers: Sequence[Layer],
    *,
    numerals_as_text: bool = True,
) -> None:
    if not layers:
        return
    markings = markings_of(layers, score, labels_shown(root, markup, score).chords)
    markup.add_markings(root, score, replace(markings, numerals_as_text=numerals_as_text))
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
