"""From a file of labels, or from the labels in a score, to layers."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from os import PathLike

from cesura.errors import CesuraError
from cesura.files.input_file import InputFile
from cesura.files.text import is_unicode
from cesura.formats.identify import label_format, score_format
from cesura.formats.labels.common.chord_fit import chord_fit
from cesura.formats.labels.common.report import Report
from cesura.formats.labels.layer import Layer
from cesura.formats.labels.links import linked
from cesura.formats.opening import parse
from cesura.formats.registry import Format
from cesura.formats.scores import midi
from cesura.formats.scores.common.embedded_labels import layers_in_encoding
from cesura.music import Music
from cesura.source import Source
from cesura.tonal import ChordLabel

_POOR_FIT = 0.42


def read_annotations(path: str | PathLike[str], music: Music) -> list[Layer]:
    """The layers of a file in any format, aligned to `music`. The first carries the notices."""
    file = InputFile.read(path)
    report = Report(file.name)
    layers = _layers(file, music, report)
    if any(layer.is_harmony and _fits_poorly(layer, music) for layer in layers):
        report.say("The chords fit the notes poorly. Are they meant for this piece and tempo?")
    return _finished(layers, report)


def layers_in_score(source: Source) -> list[Layer]:
    """The labels that a score came with; an empty list if it has none."""
    report = Report(source.name)
    return _finished(_embedded(source, _format_of(source), source.music, report), report)


def layers_of_format(source: Source) -> list[Layer]:
    """Only the labels that the score's format has a reader of its own for, with no notices."""
    format = _format_of(source)
    with suppress(CesuraError):
        if format and format.embedded_labels:
            return list(format.load(format.embedded_labels)(source, source.music, Report("")))
    return []


def _format_of(source: Source) -> Format | None:
    with suppress(CesuraError):
        return score_format(InputFile(source.data, source.name))
    return None


def _layers(file: InputFile, music: Music, report: Report) -> list[Layer]:
    if file.is_office_document:
        raise report.error("this is a workbook or a document; save it as CSV or as plain text")
    if file.archive or file.is_xml or midi.FORMAT.recognises(file):
        format = score_format(file)
        return _embedded(parse(file, format), format, music, report)
    if file.json is None:
        report.check_count(file.text.count("\n") - 1, "lines")
    format = label_format(file)
    if format.kind == "annotations" and not is_unicode(file.data):
        report.say("The file is not UTF-8, so its accents were guessed; check the labels.")
    layers: list[Layer] = format.load(format.label_reader)(file, music, report)
    return layers


def _embedded(source: Source, format: Format | None, music: Music, report: Report) -> list[Layer]:
    """Those of the file itself if its format can tell, or else those that reach the engraver."""
    layers: list[Layer] = []
    if format and format.embedded_labels:
        layers = format.load(format.embedded_labels)(source, music, report)
    return layers or layers_in_encoding(source, music, report)


def _finished(layers: list[Layer], report: Report) -> list[Layer]:
    layers = [layer for layer in linked(layers, report) if layer.rows]
    if not layers and report.notices:
        raise report.error(f"no label could be placed. {' '.join(report.notices)}")
    return [replace(layer, notices=report.notices) for layer in layers[:1]] + layers[1:]


def _fits_poorly(harmony: Layer, music: Music) -> bool:
    fits = [
        chord_fit(ChordLabel.parse(row["chord"]), music, row["start"], row["end"])
        for row in harmony.rows
    ]
    return len(fits) >= 4 and sum(fits) / len(fits) < _POOR_FIT
