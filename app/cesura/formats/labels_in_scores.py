"""From the labels of a score to layers, on that score or on another edition of it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from cesura.files import xml
from cesura.files.text import decode
from cesura.files.xml import Element
from cesura.formats.identify import score_format
from cesura.formats.labels.common.bar_matching import Alignment, Placed, Position
from cesura.formats.labels.common.bar_numbering import bar_names
from cesura.formats.labels.common.dialects import Reading, chord_symbol, read_chords
from cesura.formats.labels.common.marks import Mark, harmony_layer, span_layer
from cesura.formats.labels.common.numerals import signature_key
from cesura.formats.labels.common.report import Report
from cesura.formats.labels.layer import Layer
from cesura.formats.scores.common import export_record as record
from cesura.formats.scores.common.stacked_chords import spread
from cesura.formats.scores.humdrum import labels as humdrum
from cesura.formats.scores.mei.read import labels as mei
from cesura.formats.scores.musicxml.read import labels as musicxml
from cesura.music import Music, Score, Time
from cesura.source import Source


def read(source: Source, music: Music, report: Report) -> list[Layer]:
    score = source.music
    if source.encoding is None or not isinstance(score, Score) or not score.measures:
        return []
    if source.data and score_format(source.data, source.name) == "humdrum":
        text = decode(source.data, source.name)
        if layers := read_humdrum(text, music, report, source.movement):
            return layers
    root = xml.parse(source.encoding.data, source.name)
    ours = record.read_record(root, score, report)
    layers = list(ours.layers) if ours else []
    for element in record.our_elements(root) if layers else ():
        element.getparent().remove(element)
    reading = read_chords(_labels(root, score), score, report)
    reading.chords = list(spread(reading.chords, score, report))
    # What was imported from this score and exported with it is there twice.
    known = {(row["start"], row["label"]) for layer in layers for row in layer.rows}
    layers += [
        layer
        for layer in _layers(reading, score, report)
        if not all((row["start"], row["label"]) in known for row in layer.rows)
    ]
    return layers if _same_bars(score, music) else _carried_over(layers, score, music, report)


def read_humdrum(text: str, music: Music, report: Report, movement: int = 0) -> list[Layer]:
    """With no `movement`, that piece of the file is read whose length is nearest the music's."""
    pieces = humdrum.pieces(text, signature_key(music), report)
    pieces = [p for p in (pieces[movement - 1 : movement] if movement else pieces) if p.labels]
    if not pieces:
        return []
    piece = min(pieces, key=lambda each: abs(each.length - music.end))
    if not piece.length:
        raise report.error("the **harm spine has no **kern or **recip spine to give its rhythm")
    marks = [mark for _, mark in piece.labels]
    if piece.length != music.end or not isinstance(music, Score):
        marks = Alignment([p for p in piece.labels if p[1].chord], music, report).place(
            piece.labels
        )
    chords = [mark for mark in marks if mark.chord]
    unread = [replace(mark, end=mark.start) for mark in marks if not mark.chord]
    for mark in unread:
        report.about("Not chords, and so kept in a layer of their own", mark.label, mark.line)
    return _layers(Reading(chords, unread=unread), music, report)


def foreign_chords(root: Element, score: Score) -> list[Mark]:
    """The chords that a score has of its own."""
    unheard = Report("")
    return list(spread(read_chords(_labels(root, score), score, unheard).chords, score, unheard))


def _labels(root: Element, score: Score) -> list[Mark]:
    format = musicxml if root.tag == "score-partwise" else mei
    return sorted(format.labels(root, score), key=lambda mark: mark.start)


def _layers(reading: Reading, music: Music, report: Report) -> list[Layer]:
    """Numerals and symbols make one harmony where they go hand in hand, and otherwise two."""
    numerals = [mark for mark in reading.chords if mark.roman]
    symbols = {mark.start: mark.chord for mark in reading.chords if not mark.roman}
    harmonies = {"Harmony": reading.chords}
    if numerals and symbols.keys() == {mark.start for mark in numerals}:
        harmonies = {"Harmony": [replace(mark, chord=symbols[mark.start]) for mark in numerals]}
    elif numerals and any(chord and chord.root is not None for chord in symbols.values()):
        harmonies = {
            "Harmony": numerals,
            "Chord symbols": [m for m in reading.chords if not m.roman],
        }
    return [
        *(harmony_layer(title, marks, music, report) for title, marks in harmonies.items()),
        *(span_layer(title, marks, music, report) for title, marks in reading.spans().items()),
    ]


def _same_bars(score: Score, music: Music) -> bool:
    def lengths(of: Score) -> list[Time]:
        return [measure.duration for measure in of.measures]

    return isinstance(music, Score) and lengths(score) == lengths(music)


def _carried_over(
    layers: Sequence[Layer], score: Score, music: Music, report: Report
) -> list[Layer]:
    """The other edition is gone through bar by bar, as a RomanText file would be."""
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

    harmony = next((layer for layer in layers if layer.is_harmony and layer.rows), None)
    alignment = Alignment(list(placed(harmony)) if harmony else [], music, report)
    carried = []
    for layer in layers:
        marks = []
        for mark in alignment.place(list(placed(layer))):
            end = alignment.time(position(mark.columns["end"], is_end=True))
            instant = mark.columns["start"] == mark.columns["end"]
            end = mark.start if instant else end if end and end > mark.start else None
            marks.append(replace(mark, end=end))
        carried.append(span_layer(layer.title, marks, music, report, layer.analysis))
    return carried
