"""Placing labels that are given by bar and beat, when the two files may count bars differently.

Each way of counting, with each small shift, is a state. The Viterbi path through the bars of the
analysis takes the states in which the chords fit best, and pays for every departure from the
printed numbers. So one shift for the whole piece is found, and also a bar lost halfway.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import groupby

from cesura.formats.labels.common.bar_numbering import Bar, Numbering, bars_of, numberings
from cesura.formats.labels.common.chord_fit import GOOD_FIT, NO_EVIDENCE, chord_fit
from cesura.formats.labels.common.marks import Mark
from cesura.formats.labels.common.report import Report
from cesura.music import Measure, Music, Score, TimeSignature, cheapest_path

_SHIFTS = range(-4, 5)
# Costs, in bars' worth of perfect fit.
_OTHER_NUMBERING = 0.3
_SHIFTED = 1.0
_SLIP = 3.0
# A chord or two will fit somewhere nearby by chance.
_FEWEST_CHORDS = 4

BarName = tuple[int, str]


@dataclass(frozen=True)
class Position:
    """`offset` after beat 1 of a bar, in quarters, or in beats if `in_beats`.

    `beat` is the length of a beat if the file states `meter`; otherwise it is the score's.
    """

    bar: BarName
    offset: Fraction = Fraction(0)
    in_beats: bool = False
    meter: TimeSignature | None = None
    beat: Fraction = Fraction(1)

    def time(self, bar: Bar) -> Fraction:
        own = bar.first.time_signature
        if measures := self._measured(bar):
            return measures[0].onset + self.offset * self.beat
        if not self.in_beats or not self.offset:
            return bar.time(self.offset)
        if self.meter and self.meter.bar_duration == own.bar_duration:
            return bar.time(self.offset * self.beat)
        return bar.time(own.offset_of_beat(self.offset + 1))

    def last_moment(self, bar: Bar) -> Fraction:
        return (self._measured(bar) or bar.measures)[-1].end

    def _measured(self, bar: Bar) -> Sequence[Measure]:
        """The bar, or that half of it, if `meter` gives its real length."""
        half = [each for each in bar.measures if each.number == self.bar[0]]
        for measures in (bar.measures, half) if self.meter and self.in_beats else ():
            assert self.meter
            if measures and measures[-1].end - measures[0].onset == self.meter.bar_duration:
                return measures
        return ()

    def __str__(self) -> str:
        return "bar {}{}".format(*self.bar)


Placed = tuple[Position, Mark]


@dataclass(frozen=True)
class _State:
    numbering: Numbering
    shift: int

    def find(self, name: BarName) -> Bar | None:
        return self.numbering.find(name[0] + self.shift, name[1])

    @property
    def cost(self) -> float:
        return _OTHER_NUMBERING * bool(self.numbering.description) + _SHIFTED * bool(self.shift)


class BarMatching:
    """Which bar of the score each bar of an analysis is, judged by its `chords`."""

    def __init__(self, chords: Sequence[Placed], music: Music, report: Report) -> None:
        if not isinstance(music, Score) or not music.measures:
            raise report.error("these labels go by bars, and the music has none; quantize it first")
        self._score, self._report = music, report
        self._chords: dict[BarName, list[Placed]] = {}
        for placed in chords:
            self._chords.setdefault(placed[0].bar, []).append(placed)
        self._fits: dict[tuple[BarName, Bar], float] = {}
        bars = bars_of(music)
        shifts = list(_SHIFTS)
        if chords:
            # An excerpt may keep the numbers of the whole work in one file and not in the other.
            lead = bars[0].first.number - min(self._chords)[0]
            shifts += [lead, lead + 1]
        shifts = sorted(set(shifts), key=abs)
        states = [_State(numbering, shift) for numbering in numberings(bars) for shift in shifts]
        self._printed = states[0]
        self._states = self._best_path(states) if chords else {}
        self._announce()

    def bar(self, name: BarName) -> Bar | None:
        if name in self._states:
            return self._states[name].find(name)
        earlier = [other for other in self._states if other <= name] or list(self._states)[:1]
        return (self._states[earlier[-1]] if earlier else self._printed).find(name)

    def time(self, position: Position) -> Fraction | None:
        bar = self.bar(position.bar)
        return None if bar is None else position.time(bar)

    def place(self, labels: Sequence[Placed]) -> list[Mark]:
        """The marks with their `start`. Those that have no place are reported."""
        marks = []
        for position, mark in labels:
            bar = self.bar(position.bar)
            if bar is None:
                cause = "since the score has no such bar"
                self._report.left_out(cause, f"{mark.label} in {position}", mark.line)
                continue
            start = position.time(bar)
            if start > bar.end or (start == bar.end and mark.chord):
                heading = "Past the end of their bar, and so placed in the next"
                self._report.about(heading, f"{mark.label} in {position}", mark.line)
            marks.append(replace(mark, start=start))
        return marks

    def _best_path(self, states: list[_State]) -> dict[BarName, _State]:
        misfits = ([-self._fit(name, state) for state in states] for name in self._chords)
        _, *path = cheapest_path([[state.cost for state in states], *misfits], _SLIP)
        chosen = (states[index] for index in path)
        return self._without_guesses(dict(zip(self._chords, chosen, strict=True)))

    def _without_guesses(self, path: dict[BarName, _State]) -> dict[BarName, _State]:
        """A shift must make the chords fit well, and not merely less badly."""
        trusted: dict[BarName, _State] = {}
        before = self._printed
        for state, run in groupby(path, path.__getitem__):
            names = list(run)
            fit = sum(self._fit(name, state) for name in names) / len(names)
            lost = sum(before.find(name) is None for name in names)
            enough = lost or sum(len(self._chords[name]) for name in names) >= _FEWEST_CHORDS
            if (fit >= GOOD_FIT and enough) or (
                lost and not state.shift and all(map(state.find, names))
            ):
                before = state
            trusted |= dict.fromkeys(names, before)
        return trusted

    def _fit(self, name: BarName, state: _State) -> float:
        bar = state.find(name)
        if bar is None:
            return 0.0
        if (name, bar) not in self._fits:
            starts = [position.time(bar) for position, _ in self._chords[name]]
            spans = zip(self._chords[name], starts, [*starts[1:], bar.end], strict=True)
            fits = [
                chord_fit(mark.chord, self._score, start, end) if start < bar.end else 0.0
                for (_, mark), start, end in spans
                if mark.chord and (start < end or start >= bar.end)
            ]
            self._fits[name, bar] = sum(fits) / len(fits) if fits else NO_EVIDENCE
        return self._fits[name, bar]

    def _announce(self) -> None:
        before = self._printed
        for name, state in self._states.items():
            bar = state.find(name)
            if state is before or bar is None:
                continue
            if state.numbering is not before.numbering and state.numbering.description:
                self._report.say(f"Unlike the score, the analysis {state.numbering.description}.")
            if bar is not before.find(name):
                self._report.say(
                    f"The analysis numbers its bars differently: its bar {name[0]}{name[1]} fits "
                    f"bar {bar.first.label} of the score, so the labels from there on were "
                    f"shifted by {bar.first.number - name[0]:+d}."
                )
            before = state


def bar_name(text: str) -> BarName | None:
    """`12b` is `(12, "b")`."""
    match = re.fullmatch(r"m?(\d{1,6})(?:[.,]0+)?([a-z]?)", text, re.ASCII)
    return (int(match[1]), match[2]) if match else None
