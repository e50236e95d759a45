"""The parts and measures of a MusicXML file."""

from __future__ import annotations

from fractions import Fraction
from math import lcm

from lxml import etree

from cesura.formats.scores.common.write.elements import Element, add, serialise
from cesura.formats.scores.common.write.layout import Layout
from cesura.formats.scores.common.write.written import Bar, Layer, tuplet_spans
from cesura.formats.scores.musicxml.write.directions import (
    Direction,
    add_navigation,
    directions_by_bar,
    slurs_by_head,
)
from cesura.formats.scores.musicxml.write.notes import NoteWriter
from cesura.music import Clef, KeySignature, Measure, MeterSequence, Score
from cesura.music.repeats import turns_of

DOCTYPE = (
    '<!DOCTYPE score-partwise PUBLIC "-//Recordare//DTD MusicXML {} Partwise//EN" '
    '"http://www.musicxml.org/dtds/partwise.dtd">'
)


def to_musicxml(score: Score) -> bytes:
    """The score at sounding pitch. Noteheads carry their notes' ids, and bars `m{index}`."""
    layout = Layout(score)
    root = etree.Element("score-partwise", version="4.0")
    if score.title:
        add(add(root, "work"), "work-title", score.title)
    identification = add(root, "identification")
    if score.composer:
        add(identification, "creator", score.composer, type="composer")
    encoding = add(identification, "encoding")
    add(encoding, "software", "Cesura")
    for element in ("accidental", "beam"):
        add(encoding, "supports", element=element, type="yes")
    part_list = add(root, "part-list")
    for index, part in enumerate(score.parts):
        name = layout.heads.other_id(f"P{index + 1}")
        entry = add(part_list, "score-part", id=name)
        add(entry, "part-name", part.name)
        if part.abbreviation:
            add(entry, "part-abbreviation", part.abbreviation)
        instrument = add(entry, "score-instrument", id=layout.heads.other_id(f"{name}-I1"))
        add(instrument, "instrument-name", part.name)
        _PartWriter(layout, index).write(add(root, "part", id=name))
    return serialise(root, DOCTYPE.format("4.0"))


class _PartWriter:
    def __init__(self, layout: Layout, part: int) -> None:
        self._part, self._bars, self._staves = part, layout.bars[part], layout.staves[part]
        self._directions = directions_by_bar(layout, part)
        times = [i.duration for bar in self._bars for layer in bar.layers for i in layer.items]
        times += [
            direction.onset - self._bars[index].measure.onset
            for (index, _), directions in self._directions.items()
            for direction in directions
        ]
        self._divisions = lcm(*{time.denominator for time in times})
        self._notes = NoteWriter(self._divisions, self._staves, slurs_by_head(layout, part))

    def write(self, parent: Element) -> None:
        bars = self._bars
        for index, bar in enumerate(bars):
            measure = bar.measure
            before = bars[index - 1] if index else None
            after = bars[index + 1].measure if index + 1 < len(bars) else None
            element = add(
                parent,
                "measure",
                number=measure.label,
                implicit="yes" if measure.padding else None,
                id=None if self._part else f"m{measure.index}",
            )
            _left_barline(element, measure, before.measure if before else None)
            self._attributes(element, bar, before)
            signs = () if self._part else measure.navigation
            for sign in signs:
                if sign.kind in ("segno", "coda"):
                    add_navigation(element, sign)
            for layer in bar.layers:
                if layer is not bar.layers[0]:
                    add(add(element, "backup"), "duration", measure.duration * self._divisions)
                self._layer(element, index, layer)
            for sign in signs:
                if sign.kind not in ("segno", "coda"):
                    add_navigation(element, sign)
            _right_barline(element, measure, after)

    def _attributes(self, parent: Element, bar: Bar, before: Bar | None) -> None:
        attributes = add(parent, "attributes")
        if not before:
            add(attributes, "divisions", self._divisions)
        keys = [(key.fifths, key.mode) for key in bar.keys]
        if not before or keys != [(key.fifths, key.mode) for key in before.closing_keys]:
            shared = len(set(keys)) == 1
            for staff, key in enumerate(bar.keys[:1] if shared else bar.keys, 1):
                _key(attributes, key, None if shared else staff)
        display = bar.measure.time_signature.display
        if not before or str(display) != str(before.measure.time_signature.display):
            _time(attributes, display.level(0))
        if not before and self._staves > 1:
            add(attributes, "staves", self._staves)
        for clef in bar.clefs:
            if clef.onset == bar.measure.onset:
                self._clef(attributes, clef)
        if not len(attributes):
            parent.remove(attributes)

    def _change(self, measure: Element, sign: Clef | KeySignature) -> None:
        if isinstance(sign, Clef):
            self._clef(add(measure, "attributes"), sign)
        else:
            _key(add(measure, "attributes"), sign, sign.staff if self._staves > 1 else None)

    def _clef(self, attributes: Element, clef: Clef) -> None:
        element = add(attributes, "clef", number=clef.staff if self._staves > 1 else None)
        add(element, "sign", clef.sign)
        add(element, "line", clef.line)
        if clef.octave_change:
            add(element, "clef-octave-change", clef.octave_change)

    def _layer(self, parent: Element, index: int, layer: Layer) -> None:
        """A staff's clefs, keys and directions go among the notes of its first voice."""
        bar = self._bars[index]
        signs: list[Clef | KeySignature] = []
        directions: list[Direction] = []
        if layer is bar.main_layer(layer.staff):
            signs = bar.signs_within(layer.staff)
            directions = list(self._directions.get((index, layer.staff), ()))
        spans = tuplet_spans(layer.items)
        for place, item in enumerate(layer.items):
            while signs and signs[0].onset <= item.onset:
                self._change(parent, signs.pop(0))
            while directions and directions[0].onset < item.end:
                self._direction(parent, directions.pop(0), item.onset, layer.staff)
            self._notes.write(parent, layer, place, spans)
        for direction in directions:
            self._direction(parent, direction, bar.measure.end, layer.staff)
        for sign in signs:
            self._change(parent, sign)

    def _direction(self, parent: Element, direction: Direction, now: Fraction, staff: int) -> None:
        direction.write(parent, int((direction.onset - now) * self._divisions), staff)


def _key(attributes: Element, key: KeySignature, staff: int | None) -> None:
    element = add(attributes, "key", number=staff)
    add(element, "fifths", key.fifths)
    if key.mode:
        add(element, "mode", key.mode)


def _time(attributes: Element, terms: MeterSequence) -> None:
    time = add(attributes, "time")
    if len({term.denominator for term in terms}) == 1:
        pairs = [("+".join(str(term.numerator) for term in terms), terms.denominator)]
    else:
        pairs = [(str(term.numerator), term.denominator) for term in terms]
    for beats, beat_type in pairs:
        add(time, "beats", beats)
        add(time, "beat-type", beat_type)


def _turns(measure: Measure) -> str:
    """MusicXML lists the turns of an ending one by one."""
    return ",".join(map(str, sorted(turns_of(measure.ending)))) or measure.ending


def _left_barline(parent: Element, measure: Measure, before: Measure | None) -> None:
    opens_ending = measure.ending and (not before or before.ending != measure.ending)
    if opens_ending or measure.repeat_start:
        barline = add(parent, "barline", location="left")
        if measure.repeat_start:
            add(barline, "bar-style", "heavy-light")
        if opens_ending:
            add(barline, "ending", f"{measure.ending}.", number=_turns(measure), type="start")
        if measure.repeat_start:
            add(barline, "repeat", direction="forward")


def _right_barline(parent: Element, measure: Measure, after: Measure | None) -> None:
    closes_ending = measure.ending and (not after or after.ending != measure.ending)
    if closes_ending or measure.repeat_end or not after:
        barline = add(parent, "barline", location="right")
        if measure.repeat_end or not after:
            add(barline, "bar-style", "light-heavy")
        if closes_ending:
            kind = "stop" if measure.repeat_end else "discontinue"
            add(barline, "ending", number=_turns(measure), type=kind)
        if measure.repeat_end:
            add(barline, "repeat", direction="backward", times=measure.repeat_times or None)
