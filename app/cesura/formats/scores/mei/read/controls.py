"""MEI's control events: ties, slurs, hairpins and the like, which point at notes or at beats."""

import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction

from cesura.files.xml import Element, plain_text
from cesura.formats.scores.common.read.draft import (
    QUARTER,
    Draft,
    Event,
    Line,
    Place,
    Slur,
    Ticks,
    ticks,
)
from cesura.formats.scores.common.read.values import decimal, integer
from cesura.formats.scores.mei.read import marks, order
from cesura.formats.scores.mei.read.layers import Head, Written
from cesura.formats.scores.mei.read.staves import Staff, Staves
from cesura.formats.scores.mei.tree import kind, target
from cesura.music import Dynamic, TimeSignature

CONTROLS = frozenset(
    ("tie", "slur", "phrase", "fermata", "dynam", "hairpin", "pedal", "octave", "tempo")
) | {"dir", "repeatMark", "reh"}
_TSTAMP2 = re.compile(r"\s*(?:([0-9]{1,6})m\s*\+)?\s*(\S+)\s*")
_SMUFL_LETTERS = str.maketrans("\ue520\ue521\ue522\ue523\ue524\ue525\ue526", "pmfrszn")
# Beats are written with few decimals: 1.33 is the second note of a triplet.
_SLACK = QUARTER // 50


@dataclass
class _Row:
    places: list[Place]
    heads: list[Head]


class ControlReader:
    def __init__(
        self, draft: Draft, staves: Staves, written: Written, meters: list[TimeSignature]
    ) -> None:
        self._draft, self._staves, self._written, self._meters = draft, staves, written, meters
        self._heads = {head.event: head for head in written.heads}
        self._rows: dict[int, _Row] = defaultdict(lambda: _Row([], []))
        for head in sorted(written.heads, key=lambda head: head.event.place):
            self._rows[id(head.staff)].places.append(head.event.place)
            self._rows[id(head.staff)].heads.append(head)
        self._pedals: dict[int, list[tuple[Place, str]]] = defaultdict(list)

    def read(self, controls: list[tuple[int, Element]]) -> None:
        for bar, element in controls:
            if staff := self._staff(element):
                self._control(element, bar, staff)
        self._pair_pedals()
        self._pair_slur_attributes()

    def _control(self, element: Element, bar: int, staff: Staff) -> None:
        draft = self._draft
        start, first = self._anchor(element, "startid", "tstamp", bar, staff)
        stop, last = self._anchor(element, "endid", "tstamp2", bar, staff)
        start = start or (bar, 0)
        if kind(element) in ("dir", "repeatMark", "reh", "tempo"):
            order.read_mark(draft, start, element)
        match kind(element):
            case "tie":
                self._tie(first, last)
            case "slur" | "phrase" if first and last:
                ending = next((event for event in last if event.voice == first[0].voice), last[0])
                draft.slurs.append(Slur(first[0], ending))
            case "fermata":
                for event in self._whole_chord(first, staff):
                    event.fermata = True
            case "dynam" if mark := plain_text(element).translate(_SMUFL_LETTERS):
                draft.signs.append((start, Dynamic(mark, part=staff.part, staff=staff.number)))
            case "hairpin" if stop:
                form = "diminuendo" if element.get("form") == "dim" else "crescendo"
                if target(element, "endid") and last:
                    stop = last[0].bar, last[0].offset + last[0].duration
                draft.lines.append(Line(form, start, stop, staff.part, staff.number))
            case "pedal":
                self._pedals[staff.part].append((start, element.get("dir", "down")))
                if stop and element.get("dir") != "up":
                    self._pedals[staff.part].append((stop, "up"))
            case "octave" if stop:
                for head in self._between(start, stop, staff, element):
                    head.octave_shift = marks.octave_shift(element)
            case "tempo" if tempo := marks.tempo(element, self._meters[bar]):
                draft.tempos.append((start, tempo))

    def _staff(self, element: Element) -> Staff | None:
        staves = self._staves.by_number
        if stated := staves.get(element.get("staff", "").partition(" ")[0]):
            return stated
        for event in self._written.by_id.get(target(element, "startid") or "#", ()):
            if event in self._heads:
                return self._heads[event].staff
        return next(iter(staves.values()), None)

    def _anchor(
        self, element: Element, pointer: str, stamp: str, bar: int, staff: Staff
    ) -> tuple[Place | None, list[Event]]:
        """Where one end of a control lies, and the notes that begin there."""
        if events := self._written.by_id.get(target(element, pointer) or "#"):
            self._draft.cover(len(events))
            return events[0].place, events
        match = _TSTAMP2.fullmatch(element.get(stamp, ""))
        if not match or (beat := decimal(match[2])) is None:
            return None, []
        bar = min(bar + int(match[1] or 0), len(self._meters) - 1)
        offset: Ticks = ticks(max(beat - 1, Fraction(0)) * 4 / self._meters[bar].denominator)
        near = self._between((bar, offset - _SLACK), (bar, offset + _SLACK), staff, element)
        events = [head.event for head in near if head.event.duration]
        return events[0].place if events else (bar, offset), events

    def _between(self, start: Place, stop: Place, staff: Staff, control: Element) -> list[Head]:
        heads = self._on_staff(start, stop, staff)
        if layer := integer(control.get("layer")):
            return [head for head in heads if head.event.voice == staff.first_voice + layer]
        return heads

    def _on_staff(self, start: Place, stop: Place, staff: Staff) -> list[Head]:
        row = self._rows[id(staff)]
        heads = row.heads[bisect_left(row.places, start) : bisect_right(row.places, stop)]
        self._draft.cover(len(heads))
        return heads

    def _whole_chord(self, events: list[Event], staff: Staff) -> list[Event]:
        if not events:
            return []
        first = events[0]
        together = (head.event for head in self._on_staff(first.place, first.place, staff))
        return events + [each for each in together if each.voice == first.voice and each.duration]

    def _tie(self, first: list[Event], last: list[Event]) -> None:
        """Between chords, or from beat to beat, only the notes common to both ends are tied."""
        starts, stops = ([self._heads[e] for e in end if e in self._heads] for end in (first, last))
        if len(starts) == len(stops) == 1:
            starts[0].event.tie_start = stops[0].event.tie_stop = True
            if starts[0].step == stops[0].step and starts[0].event.place < stops[0].event.place:
                stops[0].tied_from = starts[0]
            return
        lines = {(head.step, head.octave): head for head in stops}
        for head in starts:
            if other := lines.get((head.step, head.octave)):
                other.event.tie_stop = True
            head.event.tie_start |= bool(other) or not stops

    def _pair_pedals(self) -> None:
        for part, changes in self._pedals.items():
            down = None
            for place, direction in sorted(
                changes, key=lambda change: (change[0], change[1] != "up")
            ):
                if down:
                    self._draft.lines.append(Line("pedal", down, place, part, None))
                down = None if direction == "up" else place

    def _pair_slur_attributes(self) -> None:
        """`slur="i1"` begins a slur, and `t1` in the same voice ends it."""
        begun: dict[tuple[int, int, str], Event] = {}
        for end, event in self._written.slur_ends:
            key = event.part, event.voice, end[1:]
            if end[0] == "i":
                begun[key] = event
            elif end[0] == "t" and key in begun:
                self._draft.slurs.append(Slur(begun.pop(key), event))
