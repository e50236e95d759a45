"""MusicXML's `<note>`."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from math import prod

from cesura.formats.scores.common.write.elements import Element, add
from cesura.formats.scores.common.write.written import Head, Item, Layer, TupletSpan
from cesura.formats.scores.musicxml.names import ACCIDENTALS, NOTE_TYPES
from cesura.music.written_values import dots_of, undotted

_ARTICULATIONS = {
    *("accent", "strong-accent", "staccato", "tenuto", "detached-legato", "staccatissimo"),
    *("spiccato", "scoop", "plop", "doit", "falloff", "breath-mark", "caesura", "stress"),
    *("unstress", "soft-accent"),
}


class NoteWriter:
    def __init__(
        self, divisions: int, staves: int, slurs: Mapping[Head, list[tuple[str, int]]]
    ) -> None:
        self._divisions, self._staves, self._slurs = divisions, staves, slurs

    def write(self, parent: Element, layer: Layer, place: int, spans: list[TupletSpan]) -> None:
        item = layer.items[place]
        if item.hidden:
            forward = add(parent, "forward")
            add(forward, "duration", item.duration * self._divisions)
            add(forward, "voice", layer.voice)
            add(forward, "staff", item.staff)
            return
        heads: list[Head | None] = [*item.heads] or [None]
        for head in heads:
            leads = head is heads[0]
            note = self._note(parent, item, head, layer.voice, leads)
            notations = add(note, "notations")
            if head:
                self._head_notations(notations, head)
            if leads:
                _tuplets(notations, layer.items, place, spans)
                _articulations(notations, item)
                if item.fermata:
                    add(notations, "fermata", type="inverted" if item.staff == 2 else None)
            if not len(notations):
                note.remove(notations)
            for lyric in head.note.lyrics if head and head.first else ():
                element = add(note, "lyric", number=lyric.verse)
                add(element, "syllabic", lyric.syllabic)
                add(element, "text", lyric.text)

    def _note(
        self, parent: Element, item: Item, head: Head | None, voice: int, leads: bool
    ) -> Element:
        note = add(parent, "note", id=head.id if head else item.id)
        if not item.duration:
            add(note, "grace", slash="yes" if item.slashed else None)
        if not leads:
            add(note, "chord")
        if head:
            _pitch(note, head)
        else:
            add(note, "rest", measure="yes" if item.whole_bar else None)
        if item.duration:
            add(note, "duration", item.duration * self._divisions)
        for kind in _ties(head) if head else ():
            add(note, "tie", type=kind)
        add(note, "voice", voice)
        if not item.whole_bar:
            _value(note, "type", "dot", item.written)
        if head and head.accidental and head.note.pitch.alter in ACCIDENTALS:
            add(note, "accidental", ACCIDENTALS[head.note.pitch.alter])
        if item.tuplets:
            _time_modification(note, item)
        if head and item.stem:
            add(note, "stem", item.stem)
        if self._staves > 1:
            add(note, "staff", head.note.staff if head else item.staff)
        for number, state in enumerate(item.beams if leads else (), 1):
            add(note, "beam", state, number=number)
        return note

    def _head_notations(self, notations: Element, head: Head) -> None:
        for kind in _ties(head):
            add(notations, "tied", type=kind)
        for kind, number in self._slurs.get(head, ()):
            add(notations, "slur", type=kind, number=number)
        if head.ornament:
            _ornament(add(notations, "ornaments"), head.ornament.kind, head.neighbours)
        if head.is_rolled:
            add(notations, "arpeggiate", number=1)  # one number joins the staves


def _ornament(ornaments: Element, kind: str, neighbours: tuple[int | None, int | None]) -> None:
    add(ornaments, "trill-mark" if kind == "trill" else kind)
    for side, alter in zip(("above", "below"), neighbours, strict=True):
        if alter in ACCIDENTALS:
            add(ornaments, "accidental-mark", ACCIDENTALS[alter], placement=side)


def _pitch(note: Element, head: Head) -> None:
    pitch, element = head.note.pitch, add(note, "pitch")
    add(element, "step", pitch.step)
    if pitch.alter:
        add(element, "alter", pitch.alter)
    add(element, "octave", pitch.octave)
    if head.note.velocity is not None:
        note.set("dynamics", f"{head.note.velocity / 0.9:.2f}")  # a percentage of forte, 90


def _ties(head: Head) -> list[str]:
    return ["stop"] * head.tied_from + ["start"] * (head.tied_to is not None)


def _value(parent: Element, type_tag: str, dot_tag: str, value: Fraction) -> None:
    add(parent, type_tag, NOTE_TYPES[undotted(value)])
    for _ in range(dots_of(value) or 0):
        add(parent, dot_tag)


def _time_modification(note: Element, item: Item) -> None:
    element = add(note, "time-modification")
    add(element, "actual-notes", prod(tuplet.actual for tuplet in item.tuplets))
    add(element, "normal-notes", prod(tuplet.normal for tuplet in item.tuplets))
    if len(item.tuplets) == 1 and item.tuplets[0].unit != item.written:
        _value(element, "normal-type", "normal-dot", item.tuplets[0].unit)


def _tuplets(notations: Element, items: list[Item], place: int, spans: list[TupletSpan]) -> None:
    for span in spans:
        if span.first == place:
            tuplet = span.tuplet
            element = add(
                notations,
                "tuplet",
                type="start",
                number=span.depth + 1,
                bracket="yes" if tuplet.shown and span.needs_bracket(items) else "no",
                show_number=None if tuplet.shown else "none",
            )
            for tag, count in ("tuplet-actual", tuplet.actual), ("tuplet-normal", tuplet.normal):
                portion = add(element, tag)
                add(portion, "tuplet-number", count)
                _value(portion, "tuplet-type", "tuplet-dot", tuplet.unit)
    for span in reversed(spans):
        if span.last == place:
            add(notations, "tuplet", type="stop", number=span.depth + 1)


def _articulations(notations: Element, item: Item) -> None:
    if names := [name for name in item.articulations if name in _ARTICULATIONS]:
        element = add(notations, "articulations")
        for name in names:
            add(element, name)
