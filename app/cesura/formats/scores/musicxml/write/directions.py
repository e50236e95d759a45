"""MusicXML's directions and slurs, with the numbers that pair each start with its stop."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from itertools import count

from cesura.formats.scores.common.navigation import to_words
from cesura.formats.scores.common.write import marks
from cesura.formats.scores.common.write.elements import Element, add
from cesura.formats.scores.common.write.layout import Layout
from cesura.formats.scores.common.write.written import Head
from cesura.formats.scores.musicxml.names import DYNAMICS, NOTE_TYPES
from cesura.music import Navigation
from cesura.music.written_values import dots_of, undotted


@dataclass(frozen=True)
class Direction:
    """`tag` is `dynamics`, `wedge`, `pedal` or `metronome`; `value` is its mark or its type."""

    onset: Fraction
    tag: str
    value: str = ""
    number: int | None = None
    tempo: marks.Tempo | None = None
    side: str = "above"

    def write(self, parent: Element, offset: int, staff: int) -> None:
        tempo = self.tempo
        if tempo and not tempo.unit:
            sound = add(parent, "sound", tempo=f"{tempo.quarters_per_minute:.6g}")
            if offset:
                add(sound, "offset", offset)
            return
        direction = add(parent, "direction", placement=self.side)
        mark = add(add(direction, "direction-type"), self.tag, number=self.number)
        if offset:
            add(direction, "offset", offset, sound="yes")
        add(direction, "staff", staff)
        if tempo and tempo.unit:
            add(mark, "beat-unit", NOTE_TYPES[undotted(tempo.unit)])
            if dots_of(tempo.unit):
                add(mark, "beat-unit-dot")
            add(mark, "per-minute", tempo.per_minute)
            add(direction, "sound", tempo=f"{tempo.quarters_per_minute:.6g}")
        elif self.tag != "dynamics":
            mark.set("type", self.value)
            if self.tag == "pedal":  # Where it is changed often, Ped. and * run into each other.
                mark.set("line", "yes")
        else:
            first, _, words = self.value.partition(" ")
            if is_usual := DYNAMICS.fullmatch(first):
                add(mark, first)
            if words or not is_usual:
                add(mark, "other-dynamics", f" {words}" if is_usual else self.value)


def add_navigation(measure: Element, sign: Navigation) -> None:
    """The sign as it is printed, and as it is played."""
    direction = add(measure, "direction", placement="above")
    shown = add(direction, "direction-type")
    if sign.kind in ("segno", "coda"):
        add(shown, sign.kind)
    else:
        add(shown, "words", to_words(sign), justify="right")
    target = {"to coda": "coda", "dal segno": "segno"}.get(sign.kind, sign.kind)
    value = "yes" if sign.kind in ("fine", "da capo") else sign.name or target
    add(direction, "sound").set(sign.kind.replace(" ", ""), value)


def directions_by_bar(layout: Layout, part: int) -> dict[tuple[int, int], list[Direction]]:
    """A part's directions in order, by the index of the bar and the staff."""
    placed: dict[tuple[int, int], list[Direction]] = {}

    def place(direction: Direction, staff: int) -> None:
        find = layout.index_ending if direction.value == "stop" else layout.index_at
        placed.setdefault((find(direction.onset), staff), []).append(direction)

    for tempo in marks.tempi(layout) if part == 0 else ():
        place(Direction(tempo.onset, "metronome", tempo=tempo), 1)
    side = marks.side_of_dynamics(layout, part)
    for dynamic in marks.dynamics(layout):
        if dynamic.part == part:
            place(Direction(dynamic.onset, "dynamics", dynamic.mark, side=side), dynamic.staff)
    busy_until: dict[tuple[str, int], Fraction] = {}
    for spanner, start, end, staff in marks.lines(layout):
        if spanner.part == part:
            tag, opening = (
                ("pedal", "start") if spanner.kind == "pedal" else ("wedge", spanner.kind)
            )
            number = next(n for n in count(1) if busy_until.get((tag, n), start) <= start)
            busy_until[tag, number], where = end, "below" if tag == "pedal" else side
            place(Direction(start, tag, opening, number, side=where), staff)
            place(Direction(end, tag, "stop", number, side=where), staff)
    for directions in placed.values():
        directions.sort(key=lambda direction: (direction.onset, direction.value != "stop"))
    return placed


def slurs_by_head(layout: Layout, part: int) -> dict[Head, list[tuple[str, int]]]:
    """Voices are written one after another, so within a bar only one voice may reuse a number."""
    ends: dict[Head, list[tuple[str, int]]] = {}
    latest: dict[int, marks.Slur] = {}

    def is_over(old: marks.Slur, new: marks.Slur) -> bool:
        if layout.index_ending(old.spanner.end) < layout.index_at(new.spanner.onset):
            return bool(old.last.note.duration)
        one_voice = old.first.voice == old.last.voice == new.first.voice == new.last.voice
        return one_voice and old.spanner.end <= new.spanner.onset and bool(old.last.note.duration)

    for slur in marks.slurs(layout):
        if slur.spanner.part == part:
            number = next(n for n in count(1) if n not in latest or is_over(latest[n], slur))
            latest[number] = slur
            ends.setdefault(slur.first, []).append(("start", number))
            ends.setdefault(slur.last, []).append(("stop", number))
    return ends
