"""Writing markings into MEI: `<harm>` for chords, `<annot>` and a bracket for spans."""

from __future__ import annotations

from fractions import Fraction
from itertools import count

from lxml import etree

from cesura.files.xml import Element
from cesura.formats.scores.common import export_record as record
from cesura.formats.scores.common.markings import Markings, Span
from cesura.formats.scores.mei.read.labels import measure_elements
from cesura.formats.scores.mei.tree import MEI, XML_ID
from cesura.music import Measure, Score
from cesura.tables.cells import cell_text


def add_markings(root: Element, score: Score, markings: Markings) -> None:
    writer = _Writer(root, score)
    for time, chord in markings.symbols:
        writer.add("harm", time, chord.symbol, type="chord", place="above")
    for time, text, number in markings.numerals:
        writer.add("harm", time, text, type="roman", place="below", n=str(number))
    for span in markings.spans:
        _add_span(writer, span)


def add_record(root: Element, text: str) -> None:
    (first, *_) = root.xpath("//*[@xml:id='m0']")
    etree.SubElement(first, f"{MEI}annot", type=record.NAME).text = text


class _Writer:
    def __init__(self, root: Element, score: Score) -> None:
        self.score = score
        self.elements = {measure.index: each for each, measure in measure_elements(root, score)}
        self.ids = (f"{record.ID_PREFIX}{number}" for number in count(1))

    def add(self, tag: str, time: Fraction, text: str, **attributes: str) -> None:
        """On the bottom staff if its `place` is below, and otherwise on the top one."""
        measure = self.score.measure_at(time)
        parent = self.elements[measure.index]
        staves = [staff.get("n", "1") for staff in parent.iter(f"{MEI}staff")] or ["1"]
        place = {
            XML_ID: next(self.ids),
            "staff": staves[-1 if attributes.get("place") == "below" else 0],
            "tstamp": _tstamp(time, measure),
        }
        given = {name: value for name, value in attributes.items() if value}
        etree.SubElement(parent, f"{MEI}{tag}", place | given).text = text or None

    def reach(self, span: Span) -> str:
        first, last = self.score.measure_at(span.start), self.score.measure_at(span.end)
        if span.end == last.onset:
            last = self.score.measures[last.index - 1]
        return f"{last.index - first.index}m+{_tstamp(span.end, last)}"


def _add_span(writer: _Writer, span: Span) -> None:
    reach = writer.reach(span) if span.start < span.end else ""
    notes = " ".join(f"#{id}" for id in span.note_ids)
    text = span.comment or span.label
    writer.add("annot", span.start, text, label=span.label, tstamp2=reach, plist=notes)
    if span.label:
        writer.add("dir", span.start, span.label, place="above", color=span.color)
    if reach:
        line = {"func": "analytical", "lform": "solid", "color": span.color}
        writer.add("bracketSpan", span.start, "", tstamp2=reach, **line)


def _tstamp(time: Fraction, measure: Measure) -> str:
    return cell_text(float(1 + (time - measure.onset) * measure.time_signature.denominator / 4))
