"""The labels that stand in a MuseScore file, and where."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction

from cesura.errors import FileError
from cesura.files.xml import Element
from cesura.formats.labels.common.dialects import chord_symbol
from cesura.formats.labels.common.marks import Mark
from cesura.formats.labels.common.report import Report
from cesura.formats.labels.layer import Layer
from cesura.formats.labels.texts import layers_of_texts
from cesura.formats.scores.common.embedded_labels import carried_over
from cesura.formats.scores.common.read.draft import QUARTER, Place
from cesura.formats.scores.common.read.values import NotationError
from cesura.formats.scores.musescore import harmony
from cesura.formats.scores.musescore.bars import lay_out
from cesura.formats.scores.musescore.container import MuseScoreFile, unpack
from cesura.formats.scores.musescore.parts import Staff, parts_of, transposition
from cesura.formats.scores.musescore.version2 import timeline
from cesura.music import Music, Score
from cesura.source import Source


@dataclass(frozen=True)
class Label:
    """`fifths` lead from the letters of a chord symbol to the chord that sounds."""

    element: Element
    staff: Staff
    place: Place
    time: Fraction
    fifths: int

    @property
    def text(self) -> str:
        return harmony.text_of(self.element, self.fifths)


def embedded(source: Source, music: Music, report: Report) -> list[Layer]:
    score = source.music
    assert isinstance(score, Score)
    layers = layers_of(labels_in(unpack(source.data, source.name), score), score, report)
    return carried_over(layers, score, music, report)


def layers_of(labels: Iterable[Label], score: Score, report: Report) -> list[Layer]:
    """A label that several staves have at once counts once."""
    marks = {}
    for label in labels:
        text = label.text
        chord = chord_symbol(text) if harmony.is_symbol(label.element) else None
        marks[label.time, text] = Mark(text, label.time, chord=chord)
    return layers_of_texts(marks.values(), score, report)


def labels_in(file: MuseScoreFile, score: Score) -> list[Label]:
    """In the order of time. `score` is the music that was read from the file."""
    try:
        return sorted(_labels(file, score), key=lambda label: label.time)
    except NotationError as error:
        raise FileError(file.name, error.cause, error.line) from error


def _labels(file: MuseScoreFile, score: Score) -> Iterator[Label]:
    parts, at_concert_pitch = parts_of(file.score, file.name), file.at_concert_pitch
    bars = lay_out(file.score.find("Staff"))
    if len(bars) != len(score.measures):
        raise NotationError("the MuseScore file is not the one that the notes were read from")
    for part in parts:
        for staff in part.staves:
            if next(staff.music.iter("Harmony"), None) is None:
                continue
            instrument = part.element.find("Instrument")
            for index, bar in enumerate(timeline(staff.music, bars, file.version).content):
                for offset, _, mark in sorted(bar.marks, key=lambda mark: mark[0]):
                    if mark.tag == "InstrumentChange":
                        instrument = mark.find("Instrument")
                    for element in filter(harmony.text_of, harmony.harmonies(mark)):
                        moved = harmony.is_symbol(element) and not at_concert_pitch
                        fifths = transposition(instrument).fifths if moved else 0
                        time = score.measures[index].onset + Fraction(offset, QUARTER)
                        yield Label(element, staff, (index, offset), time, fifths)
