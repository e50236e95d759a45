"""Setting a score with Verovio, a passage at a time.

The cost of the first systems does not depend on the length of the piece, and neither does the
memory that the worker needs.
"""

from __future__ import annotations

import html
import re
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import replace
from itertools import accumulate

from cesura.engraving.bar_index import BarIndex
from cesura.engraving.bar_widths import bar_widths
from cesura.engraving.drawing import SPACE, Drawing
from cesura.engraving.from_verovio import systems as jobs
from cesura.engraving.heading import heading
from cesura.engraving.landmarks import find_landmarks
from cesura.engraving.layout import Layout, Outline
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


class ScoreTypesetter(Typesetter):
    def __init__(self, score: Score, encoding: Encoding | None) -> None:
        super().__init__(len(score.measures))
        self._score = score
        self._events = {event.id: event for event in score.events}
        self._widths = bar_widths(score)
        self._reach = list(accumulate(self._widths, initial=0.0))
        places = (
            (index, n + 1) for index, part in enumerate(score.parts) for n in range(part.staves)
        )
        self._staves = dict(enumerate(places, 1))
        poet = _POET.search(encoding.data, 0, 20_000) if encoding else None
        self._poet = html.unescape(poet[1].decode(errors="replace")) if poet else ""
        self._index = BarIndex(encoding or _written(score))
        self._is_original = encoding is not None

    def outlines(self, layout: Layout, bars: range) -> list[Outline]:
        height = _STAFF_HEIGHT * len(self._shown_staves(layout))
        outlines = []
        while bars:
            count = self._bars_to_fill(layout, bars, 0.9)
            outlines.append(self._place(bars[:count], layout.width, height))
            bars = bars[count:]
        return outlines

    def systems(self, layout: Layout, bars: range, about: int) -> list[System]:
        opening = bars.start == self.bars(layout).start > 0
        drawings: list[Drawing] = []
        while not drawings:
            count = self._bars_to_fill(layout, bars, about + 0.5)
            # A remnant would have too few systems to share its bars evenly among.
            if count + self._bars_to_fill(layout, bars[count:], min(about / 2, 3)) >= len(bars):
                count = len(bars)
            drawings = self._draw(jobs.engrave, worker.shared, layout, bars, count, opening)
            about *= 2
        # An opening has the parts' full names on every system, and only the first should.
        return [self._system(drawing, layout) for drawing in drawings[: 1 if opening else None]]

    def line(self, engraver: Worker, width: float | None) -> System:
        """All of the score as one system, cropped, and as near to `width` as it can be."""
        layout, bars = Layout(width or 0, heading=False), range(self._count)
        (drawing,) = self._draw(jobs.engrave_line, engraver, layout, bars, len(bars), False)
        place = self._place(bars, drawing.ink.width + 1, 0)
        marks = find_landmarks(drawing, self._score, self._events)
        return assemble(place, drawing, marks, self._staves, -drawing.ink.left)

    def _draw(
        self,
        job: Callable[[Passage], list[Drawing]],
        engraver: Worker,
        layout: Layout,
        bars: range,
        count: int,
        opening: bool,
    ) -> list[Drawing]:
        """After a crash, try again; after that, try with the notes as we would write them."""

        def attempt() -> list[Drawing]:
            passage = replace(self._passage(layout, bars[:count]), closed=count == len(bars))
            seconds = worker.time_limit(len(passage.document))
            return engraver.call(job, replace(passage, opening=opening), seconds=seconds)

        try:
            try:
                return attempt()
            except Crash:
                drawings = attempt()
                self.notices.append("The engraver (Verovio) crashed and was started again.")
                return drawings
        except EngravingError as error:
            if not self._is_original:
                raise
            self._index, self._is_original = BarIndex(_written(self._score)), False
            self.notices.append(
                f"The file's own notation could not be drawn: {error}. The score is drawn from "
                "its notes instead, and may lack some marks."
            )
            return attempt()

    def _passage(self, layout: Layout, bars: range) -> Passage:
        if self._index.count != self._count:
            raise EngravingError("its bars are not those that were read from it")
        shown = self._shown_staves(layout).values()
        hidden = {n: place[0] for n, place in self._staves.items() if place not in shown}
        return Passage(
            self._index.thinned(range(bars.start - CONTEXT, bars.stop + CONTEXT)),
            self._index.format,
            bars.start,
            bars.stop,
            labels={bar: self._score.measures[bar].label for bar in bars},
            weights={bar: self._widths[bar] for bar in bars},
            width=layout.width,
            spacing=layout.spacing,
            hidden_parts=frozenset(hidden.values()),
            hidden_staves=frozenset(hidden),
        )

    def _shown_staves(self, layout: Layout) -> dict[int, tuple[int, int]]:
        """Numbered from 1 at the top. To hide every part is to hide none."""
        shown = (place for place in self._staves.values() if place[0] not in layout.hidden_parts)
        return dict(enumerate(shown, 1)) or self._staves

    def _bars_to_fill(self, layout: Layout, bars: range, systems: float) -> int:
        room = systems * max(layout.width - _SIGNATURES, _SIGNATURES) / layout.spacing
        stop = bisect_left(self._reach, self._reach[bars.start] + room)
        return min(max(stop - bars.start, round(systems), 1), len(bars))

    def _place(self, bars: range, width: float, height: float) -> Outline:
        measures = self._score.measures
        return Outline(measures[bars[0]].onset, measures[bars[-1]].end, bars, width, height)

    def _system(self, drawing: Drawing, layout: Layout) -> System:
        score, bars = self._score, range(min(drawing.bars), max(drawing.bars) + 1)
        headed = layout.heading and bars.start == self.bars(layout).start
        return assemble(
            self._place(bars, layout.width, 0),
            drawing,
            find_landmarks(drawing, score, self._events),
            self._shown_staves(layout),
            jobs.MARGIN,
            heading(score.title, score.composer, self._poet, layout.width) if headed else ((), 0),
        )


def _written(score: Score) -> Encoding:
    from cesura.formats.scores.musicxml.write.score import to_musicxml

    return Encoding("musicxml", to_musicxml(score))
