"""Setting a score with Verovio, a passage at a time.

The cost of the first systems does not depend on the length of the piece, and neither does the
memory that the worker needs.
"""

from __future__ import annotations

import html
import re
from bisect import bisect_left
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import accumulate, groupby
from typing import Any

from cesura.engraving.bar_widths import bar_widths
from cesura.engraving.drawing import SPACE, Drawing, Landmark
from cesura.engraving.filling import bars_of, best_breaks
from cesura.engraving.from_verovio import systems as jobs
from cesura.engraving.heading import heading
from cesura.engraving.landmarks import find_landmarks
from cesura.engraving.layout import Layout, Outline, Room, Rooms, no_rooms
from cesura.engraving.long_bars import broken
from cesura.engraving.notation import Notation
from cesura.engraving.scaling import scaled
from cesura.engraving.spacing import Line
from cesura.engraving.system import System, assemble
from cesura.engraving.typesetter import Typesetter
from cesura.formats.scores.common.passage import CONTEXT, Passage
from cesura.music import Score
from cesura.source import Encoding
from cesura.worker import process as worker
from cesura.worker.process import Crash, EngravingError, Worker

_SIGNATURES = 12 * SPACE
_STAFF_HEIGHT = 10 * SPACE
_POET = re.compile(rb'<creator type="(?:lyricist|poet)">([^<]{1,200})<')
# A system that fills less of its width than this is not stretched; the last has to fill more.
_SPARSE, _SPARSE_AT_THE_END = 0.4, 0.55


class ScoreTypesetter(Typesetter):
    """`encoding` gives the score's own notation, if it has any, without some `hidden_labels`."""

    def __init__(
        self, score: Score, encoding: Callable[[frozenset[int]], Encoding | None] = lambda _: None
    ) -> None:
        super().__init__(len(score.measures))
        self._score, self._encoding = score, encoding
        self._events = {event.id: event for event in score.events}
        self._reach = list(accumulate(bar_widths(score), initial=0.0))
        whole = encoding(frozenset())
        poet = _POET.search(whole.data, 0, 20_000) if whole else None
        self._poet = html.unescape(poet[1].decode(errors="replace")) if poet else ""
        self._notations: dict[tuple[bool, frozenset[int]], Notation] = {}

    def outlines(self, layout: Layout, bars: range) -> list[Outline]:
        parts = (p for n, p in enumerate(self._score.parts) if n not in layout.hidden_parts)
        height = _STAFF_HEIGHT * (2 if layout.reduced else sum(p.staves for p in parts) or 1)
        height *= layout.scale
        outlines = []
        while bars:
            count = self._bars_to_fill(layout, bars, 0.9)
            while count < len(bars) and bars[count] in layout.forbidden_breaks:
                count += 1
            count = next((n for n in range(1, count) if bars[n] in layout.forced_breaks), count)
            outlines.append(self._place(bars[:count], layout.width, height))
            bars = bars[count:]
        return outlines

    def systems(
        self, layout: Layout, bars: range, about: int, rooms: Rooms = no_rooms
    ) -> list[System]:
        opening = bars.start == self.bars(layout).start > 0
        chosen: list[range] = []
        while not chosen:
            count = self._bars_to_fill(layout, bars, about + 0.5)
            # A remnant would have too few systems to share its bars evenly among.
            if count + self._bars_to_fill(layout, bars[count:], min(about / 2, 3)) >= len(bars):
                count = len(bars)
            closed, about = count == len(bars), 2 * about
            breaks = frozenset(layout.forced_breaks.intersection(bars[:count]))
            lines = self._lines(layout, bars[:count], closed=closed, opening=opening, breaks=breaks)
            if lines:
                span = self._place(range(bars.start, bars_of(lines[-1]).stop), 0, 0)
                asked = _unscaled(rooms(span.start, span.end), layout)
                chosen = best_breaks(
                    lines, self._score.measures, layout, _right(layout), asked, closed
                )
        # An opening has the parts' full names on every system, and only the first should.
        chosen = chosen[: 1 if opening else None]
        if any(each.start in layout.forbidden_breaks for each in chosen[1:]):
            self.notices.append("A system breaks where you forbade it: its bars would not fit.")
        return [
            self._system(piece, shown, asked)
            for line, shown in self._broken_at(chosen, lines, layout, opening)
            for piece in _fitted(line, layout, asked)
        ]

    def respaced(self, system: System, layout: Layout, rooms: Sequence[Room]) -> System | None:
        rooms = _unscaled(rooms, layout)
        if not system.line or not system.line.lacks(rooms):
            return system
        if not system.line.fits(_right(layout), rooms):
            return None
        hidden = frozenset(range(len(self._score.parts))) - system.parts
        shown = layout if layout.reduced else replace(layout, hidden_parts=hidden)
        return self._system(system.line, shown, rooms)

    def line(self, engraver: Worker, width: float | None) -> System:
        """All of the score as one system, cropped, and as near to `width` as it can be."""
        layout, bars = Layout(width or 0, heading=False), range(self._count)
        (drawing,) = self._draw(jobs.engrave_line, engraver, layout, bars)
        place = self._place(bars, drawing.ink.width + 1, 0)
        marks = find_landmarks(drawing, self._score, self._events)
        staves = self._notation(layout).staves(frozenset())
        return assemble(place, drawing, marks, staves, -drawing.ink.left)

    def _broken_at(
        self, chosen: list[range], drawn: list[Line], layout: Layout, opening: bool
    ) -> Iterator[tuple[Line, Layout]]:
        """A line for each, with the layout of its own staves. Only what differs is drawn again."""
        known = {bars_of(line): line for line in drawn}

        def what_differs(bars: range) -> frozenset[int] | None:
            hidden = layout.hidden_parts | self._silent_parts(layout, bars)
            return None if bars in known and hidden == layout.hidden_parts else hidden

        for hidden, group in groupby(chosen, what_differs):
            run = list(group)
            if hidden is None:
                yield from ((known[bars], layout) for bars in run)
                continue
            shown, breaks = replace(layout, hidden_parts=hidden), frozenset(b.start for b in run)
            bars = range(run[0].start, run[-1].stop)
            lines = self._lines(shown, bars, opening=opening, breaks=breaks, only_these_breaks=True)
            yield from ((line, shown) for line in lines)

    def _silent_parts(self, layout: Layout, bars: range) -> frozenset[int]:
        """Those to hide on a system. Where all are silent, the top one stays."""
        if not layout.hide_empty_staves or layout.reduced:
            return frozenset()
        place = self._place(bars, 0, 0)
        shown = set(range(len(self._score.parts))) - layout.hidden_parts
        playing = {note.part for note in self._score.notes_between(place.start, place.end)}
        return frozenset(shown - (playing & shown or {min(shown, default=0)}))

    def _lines(self, layout: Layout, bars: range, **how: Any) -> list[Line]:
        drawings = self._draw(jobs.engrave, worker.shared, layout, bars, **how)
        for drawing in drawings if (doublings := self._notation(layout).doublings) else ():
            _add_doublings(drawing, doublings)
        return [
            Line.of(d, find_landmarks(d, self._score, self._events), self._has_lyrics(d))
            for d in drawings
        ]

    def _has_lyrics(self, drawing: Drawing) -> bool:
        return any(getattr(self._events.get(id), "lyrics", ()) for id in drawing.heads)

    def _draw(
        self,
        job: Callable[[Passage], list[Drawing]],
        engraver: Worker,
        layout: Layout,
        bars: range,
        **how: Any,
    ) -> list[Drawing]:
        """After a crash, try again; after that, try with the notes as we would write them."""

        def attempt() -> list[Drawing]:
            passage = replace(self._passage(layout, bars), **how)
            return engraver.call(job, passage, seconds=worker.time_limit(len(passage.document)))

        try:
            try:
                return attempt()
            except Crash:
                drawings = attempt()
                self.notices.append("The engraver (Verovio) crashed and was started again.")
                return drawings
        except EngravingError as error:
            if not self._notation(layout).is_original:
                raise
            self._encoding, self._notations = lambda _: None, {}
            self.notices.append(
                f"The file's own notation could not be drawn: {error}. The score is drawn from "
                "its notes instead, and may lack some marks."
            )
            return attempt()

    def _notation(self, layout: Layout) -> Notation:
        key = (True, layout.hidden_parts) if layout.reduced else (False, layout.hidden_labels)
        if key not in self._notations:
            self._notations = {k: kept for k, kept in self._notations.items() if k[0] != key[0]}
            self._notations[key] = (
                Notation.reduced(self._score, layout.hidden_parts)
                if layout.reduced
                else Notation.of(self._score, self._encoding(layout.hidden_labels))
            )
        return self._notations[key]

    def _passage(self, layout: Layout, bars: range) -> Passage:
        notation = self._notation(layout)
        if notation.index.count != self._count:
            raise EngravingError("its bars are not those that were read from it")
        staves, shown = notation.staves(frozenset()), notation.staves(layout.hidden_parts).values()
        hidden = {n: place[0] for n, place in staves.items() if place not in shown}
        return Passage(
            notation.index.thinned(range(bars.start - CONTEXT, bars.stop + CONTEXT)),
            notation.index.format,
            bars.start,
            bars.stop,
            labels={bar: self._score.measures[bar].label for bar in bars},
            width=layout.width / layout.scale,
            spacing=layout.spacing,
            hidden_parts=frozenset(hidden.values()),
            hidden_staves=frozenset(hidden),
            named=bool(layout.hide_empty_staves) and len(notation.score.parts) > 1,
        )

    def _bars_to_fill(self, layout: Layout, bars: range, systems: float) -> int:
        room = (
            systems * max(layout.width / layout.scale - _SIGNATURES, _SIGNATURES) / layout.spacing
        )
        stop = bisect_left(self._reach, self._reach[bars.start] + room)
        return min(max(stop - bars.start, round(systems), 1), len(bars))

    def _place(self, bars: range, width: float, height: float) -> Outline:
        measures = self._score.measures
        return Outline(measures[bars[0]].onset, measures[bars[-1]].end, bars, width, height)

    def _system(self, line: Line, layout: Layout, rooms: Sequence[Room]) -> System:
        score, shown = self._score, self._place(self.bars(layout), 0, 0)
        place = self._place(bars_of(line), layout.width, 0)
        start, end = (_exact(mark.time, place) for mark in (line.marks[0], line.marks[-1]))
        sparse = _SPARSE_AT_THE_END if end == shown.end else _SPARSE
        line = line.justified(_right(layout), rooms, sparse)
        headed = layout.heading and start == shown.start
        system = assemble(
            replace(place, start=start, end=end),
            scaled(line.drawing, layout.scale),
            [Landmark(time, layout.scale * x, layout.scale * edge) for time, x, edge in line.marks],
            self._notation(layout).staves(layout.hidden_parts),
            jobs.MARGIN * layout.scale,
            heading(score.title, score.composer, self._poet, layout.width) if headed else ((), 0),
        )
        reduced = frozenset(range(len(score.parts))) - layout.hidden_parts
        return replace(system, line=line, parts=reduced if layout.reduced else system.parts)


def _right(layout: Layout) -> float:
    """Where a full system ends, in its drawing."""
    return layout.width / layout.scale - jobs.MARGIN - 1


def _unscaled(rooms: Sequence[Room], layout: Layout) -> list[Room]:
    return [Room(float(start), float(end), width / layout.scale) for start, end, width in rooms]


def _fitted(line: Line, layout: Layout, rooms: Sequence[Room]) -> list[Line]:
    is_too_long = len(line.drawing.bars) == 1 and not line.fits(_right(layout), rooms)
    return broken(line, _right(layout), rooms) if is_too_long else [line]


def _exact(time: float, place: Outline) -> Fraction:
    ends = {float(place.start): place.start, float(place.end): place.end}
    return Fraction(ends[time]) if time in ends else Fraction(time).limit_denominator(10_000)


def _add_doublings(drawing: Drawing, doublings: Mapping[str, str]) -> None:
    for id, written in doublings.items():
        if written in drawing.heads:
            drawing.heads[id], drawing.boxes[id] = drawing.heads[written], drawing.boxes[written]
