"""A score with its analyses as MEI."""

from __future__ import annotations

import contextlib

from cesura.errors import CesuraError
from cesura.files import xml
from cesura.files.xml import Element
from cesura.formats.labels.common.marks import Mark
from cesura.formats.labels.common.numerals import score_of
from cesura.formats.labels.common.report import Report
from cesura.formats.labels.layer import Layer
from cesura.formats.scores.common.annotating import (
    add_own_chords,
    annotate,
    own_chords,
    spelled_out_chords,
    without_our_marks,
)
from cesura.formats.scores.common.embedded_labels import labels_shown
from cesura.formats.scores.common.export_record import OWN_PREFIX
from cesura.formats.scores.common.losses import report_losses
from cesura.formats.scores.mei.from_musicxml import (
    restore_keys,
    restore_ties,
    restore_transpositions,
)
from cesura.formats.scores.mei.markup import MARKUP
from cesura.formats.scores.mei.read.score import read_converted
from cesura.formats.scores.mei.released import make_released
from cesura.formats.scores.mei.tree import MEI
from cesura.formats.scores.mei.write.score import to_mei
from cesura.music import Music, Note, Score, Time
from cesura.source import Source
from cesura.worker import process


def write(source: Source, layers: list[Layer], report: Report) -> bytes:
    score = score_of(source.music, "MEI")
    root, layers = without_our_marks(source, score, layers, report)
    if not source.encoding or source.encoding.format != "mei":
        root = _converted(root, source, score, report)
    elif spelled_out_chords(source):
        _restore_chords(root, score, own_chords(source, score, root))
    make_released(root)
    annotate(root, MARKUP, score, layers)
    data = xml.serialize(root)
    xml.release(root)
    return data + b"\n"


def _restore_chords(root: Element, score: Score, chords: list[Mark]) -> None:
    """Verovio writes numerals for the eye. If they do not read back the same, ours replace them."""

    def meanings(marks: list[Mark]) -> set[tuple[object, ...]]:
        return {(mark.start, mark.chord, mark.key) for mark in marks if mark.roman}

    if not meanings(chords):
        return
    shown = labels_shown(root, MARKUP, score)
    if meanings(shown.chords) != meanings(chords):
        starts = {mark.start for mark in chords}
        no_chords = {mark.label for mark in shown.unread if mark.start not in starts}
        for harm in list(root.iter(f"{MEI}harm")):
            if harm.find(f"{MEI}fb") is None and xml.plain_text(harm) not in no_chords:
                harm.getparent().remove(harm)
        add_own_chords(root, MARKUP, score, chords)


def _converted(root: Element | None, source: Source, score: Score, report: Report) -> Element:
    """Verovio keeps more of a file than we read, so its MEI is taken if its bars agree."""
    chords = own_chords(source, score, root)
    if source.encoding and root is not None:
        for words in root.xpath(f"//direction[starts-with(@id, '{OWN_PREFIX}')]"):
            words.getparent().remove(words)
        with contextlib.suppress(CesuraError):
            text = process.to_mei(xml.serialize(root).decode(), source.encoding.format)
            converted = xml.parse(text.encode(), source.name)
            restore_keys(converted, root)
            restore_transpositions(converted, root)
            made = read_converted(xml.serialize(converted), source.name)
            if made.encoding and _attacks(made.music) == _attacks(score):
                converted = xml.parse(made.encoding.data, source.name)
                restore_ties(converted, score_of(made.music, "MEI"), score)
                _restore_chords(converted, score, chords)
                return converted
    written = xml.parse(to_mei(score), source.name)
    add_own_chords(written, MARKUP, score, chords)
    report_losses(root, "MEI", report)
    return written


def _attacks(music: Music) -> tuple[Time, set[tuple[str, Time, int, int]], int]:
    assert isinstance(music, Score)
    notes = {
        (note.id, note.onset, note.pitch.midi, _fifths(music, note))
        for note in music.written_notes
        if note.duration
    }
    return music.end, notes, len(music.measures)


def _fifths(score: Score, note: Note) -> int:
    return score.key_signature_at(note.onset, note.part, note.staff).fifths
