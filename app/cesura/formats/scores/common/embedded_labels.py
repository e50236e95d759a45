"""From the labels of a score to layers, on that score or on another edition of it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from cesura.files import xml
from cesura.files.xml import Element
from cesura.formats.labels.common.bar_matching import BarMatching, Placed, Position
from cesura.formats.labels.common.bar_numbering import bar_names
from cesura.formats.labels.common.dialects import (
    Reading,
    chord_symbol,
    layers_of_reading,
    read_chords,
)
from cesura.formats.labels.common.marks import Mark, span_layer
from cesura.formats.labels.common.report import Report
from cesura.formats.labels.layer import Layer, first_harmony
from cesura.formats.registry import BY_NAME
from cesura.formats.scores.common.export_record import read_record
from cesura.formats.scores.common.markup import Markup
from cesura.formats.scores.common.stacked_chords import spread
from cesura.music import Music, Score, Time
from cesura.source import Encoding, Source


def markup_of(encoding: Encoding) -> Markup:
    format = BY_NAME[encoding.format]
    markup: Markup = format.load(format.markup)
    return markup


def layers_in_encoding(source: Source, music: Music, report: Report) -> list[Layer]:
    score = source.music
    if source.encoding is None or not isinstance(score, Score) or not score.measures:
        return []
    root, markup = xml.parse(source.encoding.data, source.name), markup_of(source.encoding)
    ours = read_record(root, markup, score, report)
    layers = list(ours.layers) if ours else []
    for element in markup.our_elements(root) if layers else ():
        element.getparent().remove(element)
    # What was imported from this score and exported with it is there twice.
    known = {(row["start"], row["label"]) for layer in layers for row in layer.rows}
    layers += [
        layer
        for layer in layers_of_reading(_reading(root, markup, score, report), score, report)
        if not all((row["start"], row["label"]) in known for row in layer.rows)
    ]
    return carried_over(layers, score, music, report)


def labels_shown(root: Element, markup: Markup, score: Score) -> Reading:
    """Those that the XML of a score holds, read with no notices."""
    return _reading(root, markup, score, Report(""))


def _reading(root: Element, markup: Markup, score: Score, report: Report) -> Reading:
    # A key that stands alone counts for the chord at its time, whichever the file has first.
    marks = sorted(markup.labels(root, score), key=lambda m: (m.start, not m.label.endswith(":")))
    reading = read_chords(marks, score, report)
    return replace(reading, chords=list(spread(reading.chords, score, report)))


def _same_bars(score: Score, music: Music) -> bool:
    def lengths(of: Score) -> list[Time]:
        return [measure.duration for measure in of.measures]

    return isinstance(music, Score) and lengths(score) == lengths(music)


def carried_over(
    layers: Sequence[Layer], score: Score, music: Music, report: Report
) -> list[Layer]:
    """The layers of `score` on `music`. Another edition is matched bar by bar, by the chords."""
    if _same_bars(score, music):
        return list(layers)
    names = bar_names(score)

    def position(time: Time, is_end: bool = False) -> Position:
        measure = score.measure_at(time)
        if is_end and time == measure.onset and measure.index:
            measure = score.measures[measure.index - 1]
        return Position(names[measure.index], time - measure.onset + measure.padding)

    def placed(layer: Layer) -> Iterable[Placed]:
        for row in layer.rows:
            chord = chord_symbol(row["chord"]) if layer.is_harmony else None
            # Ids name other notes in another file.
            columns = {name: value for name, value in row.items() if name != "notes"}
            yield position(row["start"]), Mark(row["label"], chord=chord, columns=columns)

    harmony = first_harmony(layers)
    matching = BarMatching(list(placed(harmony)) if harmony else [], music, report)
    carried = []
    for layer in layers:
        marks = []
        for mark in matching.place(list(placed(layer))):
            end = matching.time(position(mark.columns["end"], is_end=True))
            instant = mark.columns["start"] == mark.columns["end"]
            end = mark.start if instant else end if end and end > mark.start else None
            marks.append(replace(mark, end=end))
        rows = span_layer(layer.title, marks, music, report).rows
        carried.append(replace(layer, rows=rows, colors=()))
    return carried
