"""The labels that a score came with. Once they are imported, its own copy is not drawn.

Nothing records an import: an analysis counts as one if it has the score's labels. So it holds
for any project, and undoing the import or removing the analysis brings the score's copy back.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from functools import cached_property

from lxml import etree

from cesura.errors import CesuraError
from cesura.files import xml
from cesura.formats.labels.common.dialects import chord_symbol
from cesura.formats.labels.common.marks import Mark
from cesura.formats.labels.common.report import Report
from cesura.formats.labels.layer import Layer
from cesura.formats.scores.common.annotating import without_our_marks
from cesura.formats.scores.common.embedded_labels import markup_of
from cesura.framework import AbstractAnalysis, Segment, SupervisedAnalysis
from cesura.music import Score
from cesura.source import Encoding, Source

EVERY_LABEL = frozenset({-1})
_MAY_HAVE_LABELS = re.compile(rb'<(?:\w+:)?harm|id="cesura-')
# Of so many of a layer's labels, this share must be found. The others may have been corrected.
_SAMPLE, _ENOUGH = 24, 0.3


class OwnLabels:
    """Its layers are known by their indices."""

    def __init__(self, source: Source) -> None:
        self._source = source

    def imported(self, analyses: Collection[AbstractAnalysis]) -> frozenset[int]:
        layers = enumerate(self._layers if analyses else ())
        return frozenset(n for n, layer in layers if any(_holds(a, layer) for a in analyses))

    def encoding_without(self, hidden: frozenset[int]) -> Encoding | None:
        source, score = self._source, self._source.music
        if not (hidden and source.encoding and isinstance(score, Score)):
            return source.encoding
        root, markup = xml.parse(source.encoding.data, source.name), markup_of(source.encoding)
        if markup.our_elements(root):
            layers = self._layers or [Layer("", "", [{"start": 0, "end": 0, "label": ""}])]
            root, _ = without_our_marks(source, score, list(layers), Report(""))
        elements = [
            each
            for each in root.iter("{*}harm", "harmony")
            if each.tag == "harmony" or xml.plain_text(each)
        ]
        marks = list(markup.labels(root, score))
        if len(marks) != len(elements):
            marks = [Mark()] * len(elements)
        for element, mark in zip(elements, marks, strict=True):
            is_figured_bass = element.find("{*}fb") is not None
            if hidden == EVERY_LABEL or self._layer_of(mark, is_figured_bass) in hidden:
                element.getparent().remove(element)
        return Encoding(source.encoding.format, etree.tostring(root, encoding="utf-8"))

    @cached_property
    def _layers(self) -> Sequence[Layer]:
        encoding = self._source.encoding
        if encoding and _MAY_HAVE_LABELS.search(encoding.data):
            from cesura.formats.importing import layers_in_score

            with suppress(CesuraError):
                return layers_in_score(self._source)
        return ()

    @cached_property
    def _places(self) -> dict[tuple[object, str], int]:
        layers = reversed(list(enumerate(self._layers)))
        return {(row["start"], row["label"]): n for n, layer in layers for row in layer.rows}

    def _layer_of(self, mark: Mark, is_figured_bass: bool) -> int | None:
        """A chord may be spelled otherwise in its layer. Symbols come after numerals."""
        chords = [n for n, layer in enumerate(self._layers) if layer.is_harmony]
        if (exact := self._places.get((mark.start, mark.label))) is not None:
            return exact
        if not chords or is_figured_bass:
            return None
        return chords[-1] if mark.chord or chord_symbol(mark.label) else chords[0]


def _holds(analysis: AbstractAnalysis, layer: Layer) -> bool:
    """A proposal that happens to agree with the score is no import."""
    sample = layer.rows[:: len(layer.rows) // _SAMPLE + 1]
    found = 0
    with suppress(Exception):
        for row in sample:
            found += any(
                segment.start == row["start"]
                and _is_decided(analysis, segment)
                and _agree(analysis.row(segment), row)
                for segment in analysis.state.between(row["start"], row["end"] + 1)
            )
    return found >= _ENOUGH * len(sample) > 0


def _is_decided(analysis: AbstractAnalysis, segment: Segment) -> bool:
    return segment.validated or segment.corrected or not isinstance(analysis, SupervisedAnalysis)


def _agree(row: Mapping[str, object], other: Mapping[str, object]) -> bool:
    same_chord = other.get("chord") and row.get("chord") == other["chord"]
    return bool(same_chord) or (row.get("label") or "") == other["label"]
