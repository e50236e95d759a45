"""Having Verovio draw some bars of a score, and getting over its mishaps."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from cesura.engraving.from_verovio import systems as jobs
from cesura.engraving.graphics.drawing import Drawing
from cesura.engraving.layout import Layout
from cesura.engraving.typesetting.landmarks import find_landmarks
from cesura.engraving.typesetting.notation import Notation
from cesura.engraving.typesetting.spacing import Line
from cesura.formats.scores.common.passage import CONTEXT, Passage
from cesura.framework.tasks import stop_if_cancelled
from cesura.music import Score
from cesura.source import Encoding
from cesura.worker.process import Crash, EngravingError, Worker, time_limit

Encodings = Callable[[frozenset[int]], Encoding | None]
"""Gives a score's own notation, if it has any, without some `hidden_labels`."""


class Passages:
    """Sentences for the user are added to `notices`. Two threads may use it at once."""

    def __init__(self, score: Score, encoding: Encodings, notices: list[str]) -> None:
        self._score, self._encoding, self._notices = score, encoding, notices
        self._events = {event.id: event for event in score.events}
        self._notations: dict[tuple[bool, frozenset[int]], Notation] = {}

    def lines(self, engraver: Worker, layout: Layout, bars: range, **how: Any) -> list[Line]:
        """Keywords are fields of the `Passage`."""
        drawings = self._draw(jobs.engrave, engraver, layout, bars, **how)
        for drawing in drawings:
            _add_doublings(drawing, self.notation(layout).doublings)
        return [*map(self._line, drawings)]

    def one_line(self, engraver: Worker, layout: Layout, bars: range) -> Line:
        (drawing,) = self._draw(jobs.engrave_line, engraver, layout, bars)
        return self._line(drawing)

    def notation(self, layout: Layout) -> Notation:
        key = (True, layout.hidden_parts) if layout.reduced else (False, layout.hidden_labels)
        if (notation := self._notations.get(key)) is None:
            notation = (
                Notation.reduced(self._score, layout.hidden_parts)
                if layout.reduced
                else Notation.of(self._score, self._encoding(layout.hidden_labels))
            )
            others = {k: kept for k, kept in self._notations.items() if k[0] != key[0]}
            self._notations = others | {key: notation}
        return notation

    def _line(self, drawing: Drawing) -> Line:
        stop_if_cancelled()
        has_lyrics = any(getattr(self._events.get(id), "lyrics", ()) for id in drawing.heads)
        return Line.of(drawing, find_landmarks(drawing, self._score, self._events), has_lyrics)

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
            return engraver.call(job, passage, seconds=time_limit(len(passage.document)))

        is_original = self.notation(layout).is_original
        try:
            try:
                return attempt()
            except Crash:
                drawings = attempt()
                self._notices.append("The engraver (Verovio) crashed and was started again.")
                return drawings
        except EngravingError as error:
            if not is_original:
                raise
            self._encoding, self._notations = lambda _: None, {}
            self._notices.append(
                f"The file's own notation could not be drawn: {error}. The score is drawn from "
                "its notes instead, and may lack some marks."
            )
            return attempt()

    def _passage(self, layout: Layout, bars: range) -> Passage:
        notation = self.notation(layout)
        if notation.index.count != len(self._score.measures):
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


def _add_doublings(drawing: Drawing, doublings: Mapping[str, str]) -> None:
    for id, written in doublings.items():
        if written in drawing.heads:
            drawing.heads[id], drawing.boxes[id] = drawing.heads[written], drawing.boxes[written]
