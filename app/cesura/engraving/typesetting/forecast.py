"""Foreseeing where systems will break, so that a passage need be engraved only once."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from cesura.engraving.layout import Layout, Room
from cesura.engraving.typesetting.breaking import Breaker
from cesura.engraving.typesetting.filling import AFTER_A_BARLINE, bars_of, breaks_in
from cesura.engraving.typesetting.spacing import Line
from cesura.music import Measure

# The share of a system that is filled, since one that turns out too tight is engraved again.
_SURELY = 0.98


class Forecast(NamedTuple):
    """From lines that were engraved: their width over the `bar_widths`, and their indent."""

    factor: float
    indent: float

    @classmethod
    def of(cls, lines: Sequence[Line], guessed: Sequence[float]) -> Forecast:
        expected = sum(guessed[bar] for line in lines for bar in bars_of(line))
        return cls(sum(sum(line.natural) for line in lines) / expected, lines[-1].marks[0].x)

    def breaker(
        self,
        measures: Sequence[Measure],
        guessed: Sequence[float],
        layout: Layout,
        right: float,
        rooms: Sequence[Room],
    ) -> Breaker:
        """For these measures, each as wide as its notes are guessed to be or its labels need."""
        onsets = [float(measure.onset) for measure in measures]
        natural = [self.factor * guessed[measure.index] for measure in measures]
        widths = natural.copy()
        for start, end, width in rooms:
            bar = max(bisect_right(onsets, start) - 1, 0)
            share = (end - start) / (float(measures[bar].duration) or 1)
            widths[bar] += max(width - share * (natural[bar] - AFTER_A_BARLINE), 0)
        room = [max(_SURELY * (right - self.indent), 1)] * len(measures)
        return Breaker(widths, widths, room, *breaks_in(measures, layout))
