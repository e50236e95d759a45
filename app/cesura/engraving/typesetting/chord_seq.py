"""A performance as OpenMusic shows a chord-seq: noteheads on a grand staff, placed by the clock.

There are no bars, so an accidental holds for its own note alone.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from itertools import pairwise

from cesura.engraving.graphics import smufl
from cesura.engraving.graphics.drawing import SPACE, Box, Drawing, Glyph, Landmark, Rule, Run, Text
from cesura.engraving.layout import Layout, Outline, Rooms, no_rooms
from cesura.engraving.system import System, assemble
from cesura.engraving.typesetting.heading import heading
from cesura.engraving.typesetting.typesetter import Typesetter
from cesura.music import Note, Performance, Pitch

_BRACE, _G_CLEF, _F_CLEF, _NOTEHEAD, _PEDAL = 0xE000, 0xE050, 0xE062, 0xE0A4, 0xE650
_ACCIDENTALS = {-2: 0xE264, -1: 0xE260, 1: 0xE262, 2: 0xE263}
_HEAD_SIZE = 3.6 * SPACE
_STAFF_LEFT, _TIME_LEFT, _RIGHT_MARGIN = 2 * SPACE, 9 * SPACE, 1.5 * SPACE
_HAIRLINE = 0.1 * SPACE
_BASS_TOP = 10 * SPACE
_MIDDLE_C = Pitch("C").diatonic
_MOST_SYSTEMS = 5000


class ChordSeqTypesetter(Typesetter):
    def __init__(self, performance: Performance) -> None:
        super().__init__(max(math.ceil(performance.end), 1))
        self._music = performance
        # Wide enough for the heads of the quicker passages to stand clear of each other.
        gaps = sorted(b.onset - a.onset for a, b in pairwise(performance.chords))
        quick = gaps[len(gaps) // 8] if gaps else 1.0
        self._pixels_per_second = min(max(2.4 * SPACE / quick, 10 * SPACE), 32 * SPACE)

    def outlines(self, layout: Layout, bars: range) -> list[Outline]:
        step = self._seconds_per_system(layout)
        return [self._place(layout, bars[at : at + step]) for at in range(0, len(bars), step)]

    def systems(
        self, layout: Layout, bars: range, about: int, rooms: Rooms = no_rooms
    ) -> list[System]:
        bars = bars[: about * self._seconds_per_system(layout)]
        return [self._system(layout, place) for place in self.outlines(layout, bars)]

    def _seconds_per_system(self, layout: Layout) -> int:
        fitting = _room(layout) / (self._pixels_per_second * layout.spacing)
        return max(round(fitting), math.ceil(self._count / _MOST_SYSTEMS))

    def _place(self, layout: Layout, bars: range) -> Outline:
        end = self._music.end if bars.stop == self._count and self._music.end else bars.stop
        return Outline(float(bars.start), float(end), bars, layout.width, 24 * SPACE)

    def _system(self, layout: Layout, place: Outline) -> System:
        line = _Line(place.start, place.end, _room(layout) / self._seconds_per_system(layout))
        notes = self._music.notes_between(place.start, place.end + 1e-9)
        last = place.bars.stop == self._count
        line.notes(
            note
            for note in notes
            if note.part not in layout.hidden_parts and (last or note.onset < place.end)
        )
        line.pedal(self._music.pedal)
        line.ruler()
        ends = [(time, line.x(time)) for time in (place.start, place.end)]
        headed = layout.heading and place.bars.start == self.bars(layout).start
        return assemble(
            place,
            line.drawing,
            [Landmark(time, x, x - 0.3 * SPACE) for time, x in ends],
            {1: (0, 1), 2: (0, 2)},
            heading=heading(self._music.title if headed else "", "", "", layout.width),
        )


def _room(layout: Layout) -> float:
    return max(layout.width - _TIME_LEFT - _RIGHT_MARGIN, SPACE)


class _Line:
    """The drawing of one system, from the top downward. The top line of the treble is at 0."""

    def __init__(self, start: float, end: float, pixels_per_second: float) -> None:
        self._start, self._end, self._scale = start, end, pixels_per_second
        right, bottom = self.x(end) + _RIGHT_MARGIN, _BASS_TOP + 4 * SPACE
        self.drawing = Drawing(ink=Box(0, -2 * SPACE, right, bottom + SPACE))
        self._items = self.drawing.items
        for number, top in enumerate((0, _BASS_TOP), 1):
            self.drawing.staves[number] = Box(_STAFF_LEFT, top, right, top + 4 * SPACE)
            for line in range(5):
                self._horizontal(_STAFF_LEFT, right, top + line * SPACE)
        brace = smufl.bounds(Glyph(_BRACE, 0, 0, bottom))
        stretch = 1.2 * SPACE / brace.width
        self._items += [
            Glyph(_BRACE, 0.5 * SPACE, bottom, bottom * bottom / brace.height, stretch=stretch),
            Rule(_STAFF_LEFT, 0, _STAFF_LEFT + 0.15 * SPACE, bottom),
            Glyph(_G_CLEF, _STAFF_LEFT + SPACE, 3 * SPACE),
            Glyph(_F_CLEF, _STAFF_LEFT + SPACE, _BASS_TOP + SPACE),
        ]

    def x(self, time: float) -> float:
        within = min(max(time, self._start), self._end)
        return _TIME_LEFT + (within - self._start) * self._scale

    def notes(self, notes: Iterable[Note]) -> None:
        taken: list[Box] = []
        heads: list[tuple[Note, Glyph]] = []
        for note in notes:
            x, y = self.x(note.onset), _height(note.pitch)
            bar = Rule(
                x + 0.5 * SPACE, y - 0.2 * SPACE, self.x(note.end), y + 0.2 * SPACE, "", 0.28
            )
            if note.onset < self._start:
                bar = bar._replace(left=x)
            else:
                heads.append((note, self._head(note, Glyph(_NOTEHEAD, x, y, _HEAD_SIZE), taken)))
            if bar.right > bar.left:
                self._items.append(bar)
                self._ink(Box(*bar[:4]))
        for note, head in heads:
            if code := _ACCIDENTALS.get(note.pitch.alter):
                self._accidental(head._replace(code=code, size=0.85 * _HEAD_SIZE), taken)

    def pedal(self, spans: Iterable[tuple[float, float]]) -> None:
        """A bracket under the staves for each time that the pedal is down."""
        y = self.drawing.ink.bottom + 1.6 * SPACE
        shown = [(down, up) for down, up in spans if down < self._end and up > self._start]
        for down, up in shown:
            self._horizontal(self.x(down), self.x(up), y)
            for time in (down, up):
                if self._start <= time <= self._end:
                    self._vertical(self.x(time), y - 0.8 * SPACE, y)
        if shown:
            self._glyph(Glyph(_PEDAL, _TIME_LEFT - 3.6 * SPACE, y, 2.6 * SPACE))

    def ruler(self) -> None:
        y = round(self.drawing.ink.bottom + 1.2 * SPACE)
        self._horizontal(self.x(self._start), self.x(self._end), y, 0.55)
        every = math.ceil(5 * SPACE / self._scale)
        ticks = 10 if self._scale > 10 * SPACE else 2 if every == 1 else 1
        for tick in range(round(self._start * ticks), int(self._end * ticks) + 1, every):
            x, whole = self.x(tick / ticks), tick % ticks == 0
            self._vertical(x, y, y + (0.7 if whole else 0.3) * SPACE, 0.55)
            if whole:
                label = Run(f"{tick // ticks} s", 1.4 * SPACE)
                self._items.append(Text(x, y + 2.1 * SPACE, (label,), 0.5))
        self._ink(Box(0, y, 0, y + 2.4 * SPACE))

    def _head(self, note: Note, head: Glyph, taken: list[Box]) -> Glyph:
        """Of two heads that would hide each other, the later gives way to the right."""
        box = smufl.bounds(head)
        near = [other for other in taken[-12:] if _overlap(box, other, -0.3 * SPACE)]
        if near:
            shift = min(max(other.right for other in near) - box.left - 0.15 * SPACE, box.width)
            head, box = head._replace(x=head.x + shift), box.moved(shift, 0)
        taken.append(box)
        top = 0 if note.pitch.diatonic >= _MIDDLE_C else _BASS_TOP
        position = (head.y - top) / SPACE
        for line in (*range(math.ceil(position), 0), *range(5, math.floor(position) + 1)):
            self._horizontal(box.left - 0.3 * SPACE, box.right + 0.3 * SPACE, top + line * SPACE)
        self._glyph(head)
        self.drawing.heads[note.id], self.drawing.boxes[note.id] = head, box
        return head

    def _accidental(self, glyph: Glyph, taken: list[Box]) -> None:
        """In the first free column to the left, but never so far that it loses its note."""
        width = smufl.bounds(glyph).width + 0.15 * SPACE
        near = [box for box in taken if abs(box.left - glyph.x) < 5 * SPACE]
        columns = [glyph._replace(x=glyph.x - column * width) for column in (1, 1.5, 2, 2.5)]
        free = (c for c in columns if not any(_overlap(smufl.bounds(c), box, -1) for box in near))
        chosen = next(free, columns[0])
        taken.append(smufl.bounds(chosen))
        self._glyph(chosen)

    def _glyph(self, glyph: Glyph) -> None:
        self._items.append(glyph)
        self._ink(smufl.bounds(glyph))

    def _horizontal(self, left: float, right: float, y: float, opacity: float = 1.0) -> None:
        self._items.append(Rule(left, y - _HAIRLINE / 2, right, y + _HAIRLINE / 2, "", opacity))

    def _vertical(self, x: float, top: float, bottom: float, opacity: float = 1.0) -> None:
        self._items.append(Rule(x - _HAIRLINE / 2, top, x + _HAIRLINE / 2, bottom, "", opacity))

    def _ink(self, box: Box) -> None:
        ink = self.drawing.ink
        self.drawing.ink = ink._replace(
            top=min(ink.top, box.top), bottom=max(ink.bottom, box.bottom)
        )


def _height(pitch: Pitch) -> float:
    steps = pitch.diatonic - _MIDDLE_C
    middle_c = 5 * SPACE if steps >= 0 else _BASS_TOP - SPACE
    return middle_c - steps * SPACE / 2


def _overlap(a: Box, b: Box, margin: float) -> bool:
    across = min(a.right, b.right) - max(a.left, b.left)
    down = min(a.bottom, b.bottom) - max(a.top, b.top)
    return min(across, down) + margin > 0
