"""Labels that a score holds as texts at places, to layers and back."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction

from cesura.formats.labels.common.dialects import layers_of_reading, read_chords
from cesura.formats.labels.common.marks import Mark
from cesura.formats.labels.common.report import Report
from cesura.formats.labels.common.whole_labels import report_parts
from cesura.formats.labels.dcml.labelling import HELD, entries
from cesura.formats.labels.layer import Layer, first_harmony
from cesura.music import Music, Score


def layers_of_texts(texts: Iterable[Mark], music: Music, report: Report) -> list[Layer]:
    """Each `label` is a DCML label, a numeral or a chord symbol. One with a `chord` keeps it."""
    reading = read_chords(sorted(texts, key=lambda mark: mark.start), music, report)
    return [layer for layer in layers_of_reading(reading, music, report) if layer.rows]


def dcml_texts(layers: Sequence[Layer], score: Score, report: Report) -> list[tuple[Fraction, str]]:
    """Whole DCML labels in order: the first harmony, the cadences and the phrases."""
    if harmony := first_harmony(layers):
        report_parts(harmony, report, HELD)
    _, found = entries(layers, score, report)
    return [(each.start, "-".join(filter(None, (each.label, each.other)))) for each in found]
