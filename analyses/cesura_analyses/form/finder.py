"""The form of one score, given its harmony, its cadences and what the analyst has decided."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from cesura import Score, Segment, Time, TimeSegment
from cesura_analyses.form.letters import lettered
from cesura_analyses.form.model import CLOSING_KINDS, Closes, Fitted, Textbook
from cesura_analyses.form.sections import Sections
from cesura_analyses.form.units import PHRASE, SECTION, THEME, Unit
from cesura_analyses.structure.chords import Chords, Entry
from cesura_analyses.structure.forest import peaks
from cesura_analyses.structure.returns import CARRIED, returns_of
from cesura_analyses.structure.surface import surface_of

Rows = Sequence[Mapping[str, Any]]
Span = tuple[Time, Time]


class Finder:
    """Given the `earlier` one, it takes little time where harmony and cadences are the same."""

    def __init__(
        self,
        score: Score,
        harmony: Iterable[Entry | None],
        cadences: Rows,
        noncommercial: bool,
        earlier: Finder | None,
    ) -> None:
        self._score, self._surface = score, surface_of(score)
        self._chords, self._closes = Chords(harmony, self._surface), Closes(cadences, self._surface)
        kind, known = Fitted if noncommercial else Textbook, earlier and earlier._model
        self._model: Fitted | Textbook = known if isinstance(known, kind) else kind()
        self._chances = self._model.chances(self._surface, self._chords, self._closes)

    def completed(
        self, decided: Sequence[Segment], cleared: Sequence[tuple[str, Time, Time]], learning: bool
    ) -> Iterator[Segment]:
        levels: dict[str, list[Segment]] = {SECTION: [], PHRASE: []}
        for unit in decided:
            levels.setdefault(unit.data.level, []).append(unit)
        taken = {level: [(u.start, u.end) for u in units] for level, units in levels.items()}
        for level, start, end in cleared:
            if level in taken:
                taken[level].append((start, end))
        for level, units in levels.items():
            taught = [unit for unit in units if unit.corrected and learning]
            units += self._carried(taught, taken[level])
        larger = [(u.start, u.end) for level in (SECTION, THEME) for u in levels.get(level, ())]
        taught = [unit for unit in levels[PHRASE] if unit.corrected and learning]
        cuts = self._phrase_cuts(taken[PHRASE], larger, taught)
        levels[PHRASE] += self._between(PHRASE, cuts, taken[PHRASE])
        starts = sorted({0, *(self._moment(unit.start) for unit in levels[PHRASE])})
        sections = Sections(self._score, self._surface, self._chords, self._closes, starts)
        cuts = sections.proposed([self._moment(time) for time in self._edges(taken[SECTION])])
        levels[SECTION] += self._between(SECTION, cuts, taken[SECTION])
        levels[PHRASE] = [*map(self._with_elision, levels[PHRASE])]
        for units in levels.values():
            yield from lettered(sorted(units, key=lambda u: u.start), self._surface, learning)

    def _carried(self, taught: Sequence[Segment], taken: list[Span]) -> list[Segment]:
        """Copies of corrected units where their music returns. Their spans are then `taken`."""
        surface, found = self._surface, []
        for unit in reversed(taught):
            for shift in returns_of(surface).shifts(float(unit.start), float(unit.end)):
                start, end = (self._time_near(time + shift) for time in (unit.start, unit.end))
                if start < end and not any(start < b and a < end for a, b in taken):
                    taken.append((start, end))
                    data = Unit(unit.data.level, confidence=CARRIED)
                    found.append(TimeSegment(start, end, data=data))
        return list(found)

    def _phrase_cuts(
        self, taken: list[Span], larger: list[Span], taught: Sequence[Segment]
    ) -> dict[int, float]:
        surface, model = self._surface, self._model
        given = [0, *map(self._moment, self._edges(taken))]
        cuts = {self._moment(time): 1.0 for time in self._edges(larger)}
        # A boundary carries by itself too, where the rest of the phrase comes back changed.
        for time in self._edges([(unit.start, unit.end) for unit in taught]):
            bar = surface.bar[self._moment(time)]
            for shift in returns_of(surface).shifts(time - 1.5 * bar, time + 1.5 * bar):
                moment = self._moment(time + shift)
                if (abs(surface.position[[*given, *cuts]] - surface.position[moment]) >= 1).all():
                    cuts[moment] = CARRIED
        for moment in peaks(surface, self._chances, model.least, model.apart, [*given, *cuts]):
            if surface.end - surface.time[moment] > surface.bar[moment]:
                cuts[moment] = round(float(self._chances[moment]), 2)
        return cuts

    def _between(self, level: str, cuts: dict[int, float], taken: list[Span]) -> list[Segment]:
        """Units from cut to cut, wherever the time is not taken and has notes."""
        score = self._score
        edges = {time: 1.0 for span in (*taken, (score.start, score.end)) for time in span}
        known = {*map(self._moment, self._edges([*taken, (score.start, score.start)])), 0}
        edges |= {score.chords[m].onset: each for m, each in cuts.items() if m not in known}
        begins, ends = np.array(taken, float).reshape(-1, 2).T
        return [
            TimeSegment(start, end, data=Unit(level, confidence=edges[end]))
            for start, end in pairwise(sorted(edges, key=float))
            if not ((begins <= float(start)) & (float(start) < ends)).any()
            and score.attacks_between(start, end)
        ]

    def _with_elision(self, unit: Segment) -> Segment:
        closing = self._closes.moment[self._closes.kind < CLOSING_KINDS]
        elided = bool((self._surface.time[closing] == float(unit.end)).any())
        if unit.validated or elided == unit.data.elided:
            return unit
        return replace(unit, data=replace(unit.data, elided=elided))

    def _edges(self, spans: Sequence[Span]) -> list[Time]:
        last = self._score.chords[-1].onset
        return sorted({time for span in spans for time in span if self._score.start < time <= last})

    def _moment(self, time: Time) -> int:
        return int(self._surface.at(time))

    def _time_near(self, time: float) -> Time:
        if time > self._surface.time[-1] + 1e-3:
            return self._score.end
        return self._score.chords[self._moment(time)].onset
