"""Whether notes lie on a grid, and their exact times if they do."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from statistics import median

from cesura.formats.scores.midi.sequence import Stream, Stroke

# Divisions of a quarter note, the simplest first, and how many attacks make each credible.
_DIVISIONS = {1: 1, 2: 1, 4: 1, 3: 1, 6: 1, 8: 1, 12: 2, 16: 2, 5: 2, 10: 3, 7: 2, 9: 3, 24: 4}
_DIVISIONS |= {14: 4, 11: 5, 13: 5, 15: 5, 18: 5, 20: 5, 32: 4, 28: 6, 48: 6}
_ROUGH_DIVISIONS = (1, 2, 4, 3, 6, 8, 12, 16)
_PLAIN_VALUES = [Fraction(n, 16) for n in (1, 2, 4, 8, 12, 16)]
# Notation programs play grace notes and ornaments between the lines of the grid.
_ENOUGH = 0.85
# Sequencers release a key early by up to this share of its written value.
_GAP = 0.21


class Grid:
    """The exact place of each attack, found quarter by quarter and stream by stream."""

    def __init__(self, strokes: Sequence[Stroke], ticks_per_quarter: int) -> None:
        self._ticks = ticks_per_quarter
        # A tuplet is rounded to ticks, and at a fine resolution the errors may add up.
        self._slack = max(0.99, ticks_per_quarter / 400)
        # At a coarse resolution, any playing lies near the lines of a fine division.
        self._telling = [s for s in _DIVISIONS if s <= 8 or s <= ticks_per_quarter / 6]
        self._onsets: dict[tuple[Stream, int], Fraction] = {}
        self._divisions: dict[tuple[Stream, int], int] = {}
        self._moved: set[tuple[Stream, int]] = set()
        quarters = defaultdict(set)
        for stroke in strokes:
            quarters[stroke.stream, self._quarter(stroke.start)].add(stroke.start)
        for (stream, quarter), ticks in quarters.items():
            self._place(stream, quarter, ticks)
        self._attacks: dict[Stream, list[int]] = defaultdict(list)
        for stream, tick in sorted(self._onsets):
            self._attacks[stream].append(tick)
        self._gates = self._usual_gates(strokes)

    @property
    def fits(self) -> bool:
        return len(self._moved) <= (1 - _ENOUGH) * len(self._onsets)

    def is_moved(self, stroke: Stroke) -> bool:
        return (stroke.stream, stroke.start) in self._moved

    def times(self, stroke: Stroke) -> tuple[Fraction, Fraction]:
        """The onset and the written value. A crushed note before an attack is a grace note."""
        stream, start = stroke.stream, stroke.start
        attacks = self._attacks[stream]
        if self.is_moved(stroke) and stroke.end - start < self._ticks / 6:
            index = bisect_left(attacks, start)
            for tick in attacks[index + 1 : index + 5]:
                if (stream, tick) not in self._moved and tick - start < self._ticks / 3:
                    return self._onsets[stream, tick], Fraction(0)
        onset = self._onsets[stream, start]
        return onset, self._end(stroke, onset) - onset

    def _end(self, stroke: Stroke, onset: Fraction) -> Fraction:
        stream, length = stroke.stream, stroke.end - stroke.start
        attacks = self._attacks[stream]
        own = self._divisions[stream, self._quarter(stroke.start)]
        division = self._divisions.get((stream, self._quarter(stroke.end)), own)
        index = bisect_left(attacks, stroke.end - self._slack)
        following = attacks[min(index, len(attacks) - 1)]
        reached = self._onsets[stream, following]
        if reached > onset and abs(following - stroke.end) <= self._slack:
            return reached
        if (gate := self._gates.get(stream, 1)) != 1:
            end = round(stroke.start + length / gate)
            for steps in (4, own, 3, 8, 6):
                place = self._nearest(end, steps)
                error = abs(float(place) * self._ticks - end)
                if place > onset and error <= 2 * self._slack + min(length / 50, self._ticks / 20):
                    return place
        for steps in (4, division, own, 8 if length < 2 * self._ticks else 4, 3):
            if self._is_on(stroke.end, steps) and self._nearest(stroke.end, steps) > onset:
                return self._nearest(stroke.end, steps)
        if reached > onset and 0 < following - stroke.end <= _GAP * (following - stroke.start):
            return reached
        # Legato playing lets a key up just after the next has gone down.
        previous = attacks[max(index - 1, 0)]
        if self._onsets[stream, previous] > onset and stroke.end - previous <= 0.15 * length:
            return self._onsets[stream, previous]
        played = Fraction(length, self._ticks) * Fraction(19, 20)
        if own & (own - 1):
            return onset + max(-(-played * own // 1), 1) * Fraction(1, own)
        step = next((v for v in _PLAIN_VALUES if v >= played), Fraction(1, 1 + (played < 4)))
        return onset + max(-(-played // step), 1) * step

    def _usual_gates(self, strokes: Sequence[Stroke]) -> dict[Stream, float]:
        """The share of its value for which each stream holds a note that leads to the next."""
        shares = defaultdict(list)
        for stroke in strokes:
            attacks = self._attacks[stroke.stream]
            index = bisect_right(attacks, stroke.start)
            for tick in attacks[index : index + 1]:
                share = (stroke.end - stroke.start) / (tick - stroke.start)
                if 1 - _GAP <= share <= 1.1:
                    shares[stroke.stream].append(share)
        return {stream: median(values) for stream, values in shares.items()}

    def _place(self, stream: Stream, quarter: int, ticks: set[int]) -> None:
        credible = [steps for steps in self._telling if _DIVISIONS[steps] <= len(ticks)]
        whole = next((s for s in credible if all(self._is_on(t, s) for t in ticks)), None)
        # Two hands may divide one quarter in two ways.
        used = [whole] if whole else self._several(ticks, credible)
        stray = [tick for tick in ticks if not any(self._is_on(tick, steps) for steps in used)]
        self._moved.update((stream, tick) for tick in stray)
        rough = self._rough(ticks) if stray else 1
        self._divisions[stream, quarter] = max(used, default=rough)
        for tick in ticks:
            steps = next((steps for steps in used if self._is_on(tick, steps)), rough)
            self._onsets[stream, tick] = self._nearest(tick, steps)

    def _several(self, ticks: set[int], credible: Iterable[int]) -> list[int]:
        used, left = [], ticks
        for steps in credible:
            on = {tick for tick in left if self._is_on(tick, steps)}
            if len(on) >= _DIVISIONS[steps] and steps <= self._ticks / 8:
                used.append(steps)
                left = left - on
        return used

    def _rough(self, ticks: set[int]) -> int:
        """The division that is the best compromise between nearness and simplicity."""

        def cost(steps: int) -> float:
            places = [tick * steps / self._ticks for tick in ticks]
            error = sum(abs(place - round(place)) for place in places) / steps / len(places)
            return error + 0.012 * _ROUGH_DIVISIONS.index(steps)

        return min(_ROUGH_DIVISIONS, key=cost)

    def _quarter(self, tick: int) -> int:
        return int((tick + self._slack) // self._ticks)

    def _is_on(self, tick: int, steps: int) -> bool:
        rest = tick * steps % self._ticks
        return min(rest, self._ticks - rest) <= self._slack * steps

    def _nearest(self, tick: int, steps: int) -> Fraction:
        return Fraction((2 * tick * steps + self._ticks) // (2 * self._ticks), steps)
