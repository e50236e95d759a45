"""Setting a score with Verovio, a passage at a time.

The cost of the first systems does not depend on the length of the piece, and neither does the
memory that the worker needs.
"""

from __future__ import annotations

import html
import re
from bisect import bisect_left
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import Future
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import accumulate, groupby, takewhile
from typing import NamedTuple

from cesura.engraving.from_verovio import systems as jobs
from cesura.engraving.graphics.drawing import SPACE, Landmark
from cesura.engraving.graphics.scaling import scaled
from cesura.engraving.layout import Layout, Outline, Room, Rooms, no_rooms
from cesura.engraving.system import System, assemble
from cesura.engraving.typesetting.bar_widths import bar_widths
from cesura.engraving.typesetting.filling import bars_of, best_breaks, is_well_filled
from cesura.engraving.typesetting.forecast import Forecast
from cesura.engraving.typesetting.heading import heading
from cesura.engraving.typesetting.long_bars import broken
from cesura.engraving.typesetting.passages import Encodings, Passages
from cesura.engraving.typesetting.spacing import Line
from cesura.engraving.typesetting.typesetter import SYSTEMS_AT_A_TIME, Typesetter
from cesura.framework.tasks import stop_if_cancelled
from cesura.music import Score
from cesura.worker import process as worker
from cesura.worker.pair import two_workers
from cesura.worker.process import Worker

_SIGNATURES = 12 * SPACE
_STAFF_HEIGHT = 10 * SPACE
_POET = re.compile(rb'<creator type="(?:lyricist|poet)">([^<]{1,200})<')
# A system that fills less of its width than this is not stretched; the last has to fill more.
_SPARSE, _SPARSE_AT_THE_END = 0.4, 0.55
# So many more systems are foreseen than are engraved, so that the last are not left a remnant.
_FORESIGHT = 2


class _Trial(NamedTuple):
    """Some bars where Verovio breaks them. If `closed`, no more bars are to follow."""

    lines: list[Line]
    closed: bool


class _Breaks(NamedTuple):
    """The bars of each system, the `lines` that they were chosen by, and their labels' rooms."""

    systems: list[range]
    lines: list[Line]
    rooms: list[Room]


_Shown = tuple[Line, Layout]
"""A line, with the layout of its own staves."""


class ScoreTypesetter(Typesetter):
    def __init__(self, score: Score, encoding: Encodings = lambda _: None) -> None:
        super().__init__(len(score.measures))
        self._score, self._passages = score, Passages(score, encoding, self.notices)
        self._widths = bar_widths(score)
        self._reach = list(accumulate(self._widths, initial=0.0))
        whole = encoding(frozenset())
        poet = _POET.search(whole.data, 0, 20_000) if whole else None
        self._poet = html.unescape(poet[1].decode(errors="replace")) if poet else ""
        self._forecast: tuple[Layout, Forecast] | None = None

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
        breaks = self._breaks(layout, bars, about, rooms, self._trial(layout, bars, about))
        return self._justified(self._broken_at(breaks, layout, worker.shared), layout, breaks.rooms)

    def quick_systems(
        self, layout: Layout, bars: range, about: int, rooms: Rooms = no_rooms
    ) -> list[System]:
        """Engraved once, at breaks that are foreseen, and kept as far as they turn out well."""
        if not (self._forecast and self._forecast[0] == layout) or self._opens(layout, bars):
            return self.systems(layout, bars, about, rooms)
        foreseen = self._foreseen(layout, bars, about, rooms)
        if not layout.forbidden_breaks.isdisjoint(each.stop for each in foreseen.systems):
            return self.systems(layout, bars, about, rooms)
        lines = self._engraved(foreseen.systems, layout, worker.shared)
        self._forecast = layout, Forecast.of(lines, self._widths)
        right, asked = _right(layout), foreseen.rooms
        if good := [*takewhile(lambda line: is_well_filled(line, right, asked), lines)]:
            breaks = _Breaks([*map(bars_of, good)], good, asked)
        else:
            closed = foreseen.systems[-1].stop == bars.stop
            breaks = self._breaks(layout, bars, about, rooms, _Trial(lines, closed))
        return self._justified(self._broken_at(breaks, layout, worker.shared), layout, breaks.rooms)

    def all_systems(self, layout: Layout, rooms: Rooms = no_rooms) -> Iterator[System]:
        """Two workers engrave passages at foreseen breaks, while earlier ones are drawn.

        Only the waiting for them is left to other threads: plugins are asked on this one.
        """
        bars = self.bars(layout)
        if not bars or self._bars_to_fill(layout, bars, SYSTEMS_AT_A_TIME) == len(bars):
            yield from super().all_systems(layout, rooms)
            return
        with two_workers(jobs.warm_up) as submit:
            # The first systems tell how wide this music comes out.
            ready: Sequence[System] = ()
            while bars and not (self._forecast and self._forecast[0] == layout):
                ready = (*ready, *self.systems(layout, bars, 2, rooms))
                bars = range(ready[-1].bars.stop, bars.stop)
            sent = 0
            waiting: deque[tuple[Future[list[_Shown]], list[Room]]] = deque()
            while True:
                while bars and len(waiting) < 2:
                    # The first pages may be all that is wanted, for a preview or to try a size.
                    about, sent = min(max(sent - 2, 3), SYSTEMS_AT_A_TIME), sent + 1
                    foreseen = self._foreseen(layout, bars, about, rooms)
                    waiting.append(
                        (submit(partial(self._mended, foreseen, layout)), foreseen.rooms)
                    )
                    bars = range(foreseen.systems[-1].stop, bars.stop)
                yield from ready
                if not waiting:
                    return
                coming, asked = waiting.popleft()
                lines = coming.result()
                self._forecast = layout, Forecast.of([line for line, _ in lines], self._widths)
                ready = self._justified(lines, layout, asked)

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
        line = self._passages.one_line(engraver, layout, bars)
        place = self._place(bars, line.drawing.ink.width + 1, 0)
        staves = self._passages.notation(layout).staves(frozenset())
        return assemble(place, line.drawing, line.marks, staves, -line.drawing.ink.left)

    def _opens(self, layout: Layout, bars: range) -> bool:
        """Whether an excerpt begins here."""
        return bars.start == self.bars(layout).start > 0

    def _foreseen(self, layout: Layout, bars: range, about: int, rooms: Rooms) -> _Breaks:
        """The first so many systems, with no lines yet."""
        assert self._forecast
        ahead = bars[: self._bars_to_fill(layout, bars, about + _FORESIGHT)]
        asked = self._rooms_in(ahead, layout, rooms)
        measures = self._score.measures[ahead.start : ahead.stop]
        breaker = self._forecast[1].breaker(measures, self._widths, layout, _right(layout), asked)
        units = replace(breaker, open_ended=ahead != bars).best()
        return _Breaks([bars[each.start : each.stop] for each in units[:about]], [], asked)

    def _engraved(
        self, systems: Sequence[range], layout: Layout, engraver: Worker, *, opening: bool = False
    ) -> list[Line]:
        return self._passages.lines(
            engraver,
            layout,
            range(systems[0].start, systems[-1].stop),
            opening=opening,
            breaks=frozenset(bars.start for bars in systems),
            only_these_breaks=True,
        )

    def _mended(self, foreseen: _Breaks, layout: Layout, engraver: Worker) -> list[_Shown]:
        """Engraved as foreseen, and again where that leaves a system too tight or too empty."""
        lines, asked = self._engraved(foreseen.systems, layout, engraver), foreseen.rooms
        chosen = best_breaks(lines, self._score.measures, layout, _right(layout), asked, True)
        self._notice_forbidden(chosen, layout)
        return self._broken_at(_Breaks(chosen, lines, asked), layout, engraver)

    def _notice_forbidden(self, systems: Sequence[range], layout: Layout) -> None:
        if ({each.stop for each in systems} - {self.bars(layout).stop}) & layout.forbidden_breaks:
            self.notices.append("A system breaks where you forbade it: its bars would not fit.")

    def _trial(self, layout: Layout, bars: range, about: int) -> _Trial:
        count = self._bars_to_fill(layout, bars, about + 0.5)
        # A remnant would have too few systems to share its bars evenly among.
        if count + self._bars_to_fill(layout, bars[count:], min(about / 2, 3)) >= len(bars):
            count = len(bars)
        closed, opening = count == len(bars), self._opens(layout, bars)
        breaks = frozenset(layout.forced_breaks.intersection(bars[:count]))
        lines = self._passages.lines(
            worker.shared, layout, bars[:count], closed=closed, opening=opening, breaks=breaks
        )
        return _Trial(lines, closed)

    def _breaks(
        self, layout: Layout, bars: range, about: int, rooms: Rooms, trial: _Trial
    ) -> _Breaks:
        """If the trial is too short to fill a system, one of twice the length is made."""
        lines, measures, chosen = trial.lines, self._score.measures, []
        if lines:
            asked = self._rooms_in(range(bars.start, bars_of(lines[-1]).stop), layout, rooms)
            chosen = best_breaks(lines, measures, layout, _right(layout), asked, trial.closed)
        if not chosen:
            longer = self._trial(layout, bars, 2 * about)
            return self._breaks(layout, bars, 2 * about, rooms, longer)
        if self._opens(layout, bars):
            # An opening has the parts' full names on every system, and only the first should.
            return _Breaks(chosen[:1], lines, asked)
        self._notice_forbidden(chosen, layout)
        self._forecast = layout, Forecast.of(lines, self._widths)
        return _Breaks(chosen, lines, asked)

    def _rooms_in(self, bars: range, layout: Layout, rooms: Rooms) -> list[Room]:
        span = self._place(bars, 0, 0)
        return _unscaled(rooms(span.start, span.end), layout)

    def _broken_at(self, breaks: _Breaks, layout: Layout, engraver: Worker) -> list[_Shown]:
        """A line for each system. Only what differs is drawn again."""
        known, opening = {bars_of(line): line for line in breaks.lines}, breaks.systems[0]

        def what_differs(bars: range) -> frozenset[int] | None:
            hidden = layout.hidden_parts | self._silent_parts(layout, bars)
            return None if bars in known and hidden == layout.hidden_parts else hidden

        found = []
        for hidden, group in groupby(breaks.systems, what_differs):
            run = list(group)
            if hidden is None:
                found += [(known[bars], layout) for bars in run]
                continue
            shown = replace(layout, hidden_parts=hidden)
            lines = self._engraved(run, shown, engraver, opening=self._opens(layout, opening))
            found += [(line, shown) for line in lines]
        return found

    def _justified(
        self, lines: Sequence[_Shown], layout: Layout, rooms: Sequence[Room]
    ) -> list[System]:
        return [
            self._system(piece, shown, rooms)
            for line, shown in lines
            for piece in _fitted(line, layout, rooms)
        ]

    def _silent_parts(self, layout: Layout, bars: range) -> frozenset[int]:
        """Those to hide on a system. Where all are silent, the top one stays."""
        if not layout.hide_empty_staves or layout.reduced:
            return frozenset()
        place = self._place(bars, 0, 0)
        shown = set(range(len(self._score.parts))) - layout.hidden_parts
        playing = {note.part for note in self._score.notes_between(place.start, place.end)}
        return frozenset(shown - (playing & shown or {min(shown, default=0)}))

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
        stop_if_cancelled()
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
            self._passages.notation(layout).staves(layout.hidden_parts),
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
