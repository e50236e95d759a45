"""Writing markings into MusicXML.

A chord is a `<harmony>` with its root and kind, and its numeral is text under the system unless
`<numeral>` is asked for: music21 10 fails on that.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import count

from lxml import etree

from cesura.files.xml import Element
from cesura.formats.scores.common.export_record import ID_PREFIX, NAME
from cesura.formats.scores.common.markings import Markings, Span
from cesura.formats.scores.musicxml.read.labels import KIND_OF, Step, walk
from cesura.formats.scores.musicxml.read.marks import count_staves
from cesura.formats.scores.musicxml.write.numerals import numeral_harmony
from cesura.music import Pitch, Score
from cesura.tables.cells import cell_text
from cesura.tonal import QUALITIES, ChordLabel
from cesura.tonal.spelling import alteration

_BEFORE_IDENTIFICATION = ("work", "movement-number", "movement-title")
_MOST_BRACKETS = 16


def add_markings(root: Element, score: Score, markings: Markings) -> None:
    # Ids on notes and directions came with version 3.1, and `<numeral>` with 4.0.
    needed = "3.1" if markings.numerals_as_text else "4.0"
    if root.get("version", "1.0") < needed:
        root.set("version", needed)
    parts = root.findall("part")
    longest = max(len(part.findall("measure")) for part in parts)
    parts = [part for part in parts if len(part.findall("measure")) == longest]
    concert = next((part for part in parts if part.find("*/*/transpose") is None), parts[0])
    ids = (f"{ID_PREFIX}{number}" for number in count(1))
    writers = {part: _PartWriter(part, score, ids) for part in {parts[0], concert, parts[-1]}}
    for time, chord in markings.symbols:
        transposed = chord.transposed(-writers[concert].transposition_at(time))
        writers[concert].insert(_harmony(transposed), time)
    bottom = writers[parts[-1]]
    for time, label, key, _ in markings.numerals:
        if label.numeral and not (markings.numerals_as_text or label.text):
            bottom.insert(numeral_harmony(label.numeral, key), time, bottom.staves)
            # Words say what the element has no place for.
            label = replace(label, numeral=None, subordinate=False)
        if text := str(label).replace(f'"{label.text}"', label.text):
            words = _element("words", text, **{"font-style": "normal"})
            bottom.insert(_direction("below", words), time, bottom.staves)
    for span in markings.spans:
        _add_span(writers[parts[0]], span)


def add_record(root: Element, text: str) -> None:
    identification = root.find("identification")
    if identification is None:
        identification = _element("identification")
        before = [root.index(each) for each in root.iterchildren(*_BEFORE_IDENTIFICATION)]
        root.insert(max(before, default=-1) + 1, identification)
    fields = identification.find("miscellaneous")
    if fields is None:
        fields = etree.SubElement(identification, "miscellaneous")
    fields.append(_element("miscellaneous-field", text, name=NAME))


class _PartWriter:
    def __init__(self, part: Element, score: Score, ids: Iterator[str]) -> None:
        self.score, self.ids = score, ids
        self.measures = list(walk(part, score))
        self.staves = count_staves(part)

    def transposition_at(self, time: Fraction) -> int:
        steps = self.measures[self.score.measure_at(time).index][1]
        notes = [step for step in steps if step.element is not None and step.element.tag == "note"]
        begun = (step for step in notes if step.time <= time)
        return max(begun, key=lambda step: step.time, default=steps[-1]).transposition

    def insert(self, element: Element, time: Fraction, staff: int = 1, stop: bool = False) -> None:
        """Before the note that sounds at `time`, with an offset if it began earlier.

        What comes to a `stop` at a barline goes in the bar before.
        """
        bar = self.score.measure_at(time)
        measure, steps = self.measures[bar.index - (stop and time == bar.onset and bar.index > 0)]

        def nearness(step: Step) -> tuple[bool, Fraction, bool]:
            own = step.element is not None and (step.element.findtext("staff") or "1") == str(staff)
            return step.time <= time, -abs(time - step.time), own

        notes = (s for s in steps if s.element is None or s.element.tag in ("note", "forward"))
        step = max(notes, key=nearness)
        element.set("id", next(self.ids))
        later = [element.find("footnote")]
        if step.time != time:
            later.insert(
                0, _element("offset", cell_text(float((time - step.time) * step.divisions)))
            )
        if self.staves > 1:
            later.append(_element("staff", str(staff)))
        element.extend(each for each in later if each is not None)
        following = step.element
        if following is None and len(measure) and measure[-1].tag == "barline":
            following = measure[-1]
        if following is None:
            measure.append(element)
        else:
            following.addprevious(element)


def _add_span(writer: _PartWriter, span: Span) -> None:
    """Words and bracket stay apart: in one direction, Verovio makes dashes of the bracket."""
    color = {"color": span.color} if span.color else {}
    has_bracket = span.start < span.end and span.level <= _MOST_BRACKETS
    if span.label or span.comment or not has_bracket:
        words = _direction("above", _element("words", span.label, **color))
        if span.comment:
            words.append(_element("footnote", span.comment))
        writer.insert(words, span.start)
    if has_bracket:
        line = {"number": str(span.level), "line-end": "down", "line-type": "solid", **color}
        for kind, time in (("start", span.start), ("stop", span.end)):
            bracket = _direction("above", _element("bracket", type=kind, **line))
            writer.insert(bracket, time, stop=kind == "stop")


def _harmony(chord: ChordLabel) -> Element:
    harmony = _element("harmony", placement="above")
    if chord.root is None or chord.bass_tone is None:
        etree.SubElement(etree.SubElement(harmony, "root"), "root-step", text="").text = "C"
        etree.SubElement(harmony, "kind", text="N.C.").text = "none"
        return harmony
    if not chord.quality:
        chord = ChordLabel.from_tones(chord.root, chord.tones).over(chord.bass_tone)
    assert chord.root is not None and chord.bass_tone is not None
    harmony.append(_note("root", chord.root))
    harmony.append(_element("kind", KIND_OF[chord.quality]))
    if chord.bass_tone != chord.root:
        harmony.append(_note("bass", chord.bass_tone))
    harmony.extend(_degrees(chord))
    return harmony


def _degrees(chord: ChordLabel) -> Iterator[Element]:
    def by_number(names: set[str]) -> dict[str, str]:
        return {name: name.lstrip("#b") for name in sorted(names)}

    own, sounding = set(QUALITIES[chord.quality]), set(chord.degrees)
    lacking = {number: name for name, number in by_number(own - sounding).items()}
    changes = []
    for name, number in by_number(sounding - own).items():
        if number in lacking:
            changes.append((number, alteration(name) - alteration(lacking.pop(number)), "alter"))
        else:
            changes.append((number, alteration(name) + (number == "7"), "add"))
    for number, alter, action in [*changes, *((number, 0, "subtract") for number in lacking)]:
        degree = _element("degree")
        for name, value in (("value", number), ("alter", str(alter)), ("type", action)):
            degree.append(_element(f"degree-{name}", value))
        yield degree


def _note(tag: str, fifths: int) -> Element:
    element, pitch = _element(tag), Pitch.from_fifths(fifths)
    element.append(_element(f"{tag}-step", pitch.step))
    if pitch.alter:
        element.append(_element(f"{tag}-alter", str(pitch.alter)))
    return element


def _direction(placement: str, content: Element) -> Element:
    direction = _element("direction", placement=placement)
    etree.SubElement(direction, "direction-type").append(content)
    return direction


def _element(tag: str, text: str | None = None, /, **attributes: str) -> Element:
    element = etree.Element(tag, attributes)
    element.text = text
    return element
