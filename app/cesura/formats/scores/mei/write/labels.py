"""Writing markings into MEI: `<harm>` for chords, `<annot>` and a bracket for spans.

A relation is an `<annot>` too, from the `<annot>` of one segment to that of the other.
"""

from __future__ import annotations

from fractions import Fraction
from itertools import count

from lxml import etree

from cesura.files.xml import Element
from cesura.formats.scores.common.export_record import ID_PREFIX, NAME
from cesura.formats.scores.common.markings import Markings, Span
from cesura.formats.scores.mei.read.labels import measure_elements, transpositions
from cesura.formats.scores.mei.tree import MEI, XML_ID
from cesura.music import Measure, Score
from cesura.tables.cells import cell_text


def add_markings(root: Element, score: Score, markings: Markings) -> None:
    writer = _Writer(root, score)
    for time, chord in markings.symbols:
        written = chord.transposed(-writer.transposition_at(time))
        writer.add("harm", time, written.symbol, type="chord", place="above")
    for time, label, _, number in markings.numerals:
        writer.add("harm", time, str(label), type="roman", place="below", n=str(number))
    ends = {}
    for span in markings.spans:
        ends[span.segment_id] = span.start, _add_annot(writer, span)
        _add_bracket(writer, span)
    for span in markings.related_chords:
        ends[span.segment_id] = span.start, _add_annot(writer, span)
    for link in markings.relations:
        (time, source), (_, target) = ends[link.source], ends[link.target]
        pointers = {"startid": source, "endid": target, "plist": f"{source} {target}"}
        writer.add("annot", time, link.label, type="relation", label=link.label, **pointers)


def add_record(root: Element, text: str) -> None:
    (first, *_) = root.xpath("//*[@xml:id='m0']")
    etree.SubElement(first, f"{MEI}annot", type=NAME).text = text


class _Writer:
    def __init__(self, root: Element, score: Score) -> None:
        self.score, self._transpositions = score, transpositions(root)
        self.has_brackets = root.get("meiversion", "4") >= "4"
        self.colors_brackets = root.get("meiversion", "") >= "5.1"
        self.elements = {measure.index: each for each, measure in measure_elements(root, score)}
        self.ids = (f"{ID_PREFIX}{number}" for number in count(1))

    def transposition_at(self, time: Fraction) -> int:
        """That of the top staff."""
        measure = self.elements[self.score.measure_at(time).index]
        top = next((staff.get("n", "1") for staff in measure.iter(f"{MEI}staff")), "1")
        return self._transpositions[measure].get(top, 0)

    def add(self, tag: str, time: Fraction, text: str, **attributes: str) -> str:
        """On the bottom staff if its `place` is below, or else on the top one. Returns its URI."""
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
        return f"#{place[XML_ID]}"

    def reach(self, span: Span) -> str:
        if span.start == span.end:
            return ""
        first, last = self.score.measure_at(span.start), self.score.measure_at(span.end)
        if span.end == last.onset:
            last = self.score.measures[last.index - 1]
        return f"{last.index - first.index}m+{_tstamp(span.end, last)}"


def _add_annot(writer: _Writer, span: Span) -> str:
    reach = writer.reach(span)
    notes = " ".join(f"#{id}" for id in span.note_ids)
    text = span.comment or span.label
    return writer.add("annot", span.start, text, label=span.label, tstamp2=reach, plist=notes)


def _add_bracket(writer: _Writer, span: Span) -> None:
    if span.label:
        writer.add("dir", span.start, span.label, place="above", color=span.color)
    if reach := writer.reach(span):
        color = span.color if writer.colors_brackets else ""
        line = {"func": "analytical", "lform": "solid", "color": color}
        if writer.has_brackets:
            writer.add("bracketSpan", span.start, "", tstamp2=reach, **line)


def _tstamp(time: Fraction, measure: Measure) -> str:
    return cell_text(float(1 + (time - measure.onset) * measure.time_signature.denominator / 4))
