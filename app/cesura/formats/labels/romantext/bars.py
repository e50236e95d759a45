"""The bars of a score as RomanText has to write them.

A reader that lacks the score takes every bar to be as long as its time signature. So a bar of
another length, such as a cadenza or an upbeat after a repeat, gets a signature of that length.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby

from cesura.formats.labels.common.bar_matching import BarName
from cesura.formats.labels.common.bar_numbering import bar_names
from cesura.formats.labels.romantext.beats import beat_text, meter_text, written_beat
from cesura.music import Measure, Score, Time


@dataclass(frozen=True)
class WrittenBar:
    """`downbeat` is the time of beat 1, and `beat` the length of one."""

    name: BarName
    start: Fraction
    end: Fraction
    meter: str
    downbeat: Fraction
    beat: Fraction

    def beat_at(self, time: Time) -> str:
        return f"b{beat_text(1 + (Fraction(time) - self.downbeat) / self.beat)}"

    def __str__(self) -> str:
        return "m{}{}".format(*self.name)


class WrittenBars:
    def __init__(self, score: Score, first_chord: Time) -> None:
        named = groupby(zip(bar_names(score), score.measures, strict=True), lambda pair: pair[0])
        self.all = [
            _written(name, [measure for _, measure in pairs], score, first_chord)
            for name, pairs in named
        ]
        self._starts = [bar.start for bar in self.all]

    def at(self, time: Time) -> WrittenBar:
        return self.all[max(bisect_right(self._starts, time) - 1, 0)]

    def span(self, start: Time, end: Time) -> str:
        """`m3 b2 m6`, where a last bar with no beat is included whole."""
        first, last = self.at(start), self.at(end)
        if start == end:
            return f"{first} {first.beat_at(start)}"
        if end == last.start:
            last = self.all[bisect_right(self._starts, end) - 2]
        beat = f" {last.beat_at(end)}" if end < last.end else ""
        return f"{first} {first.beat_at(start)} {last}{beat}"


def _written(
    name: BarName, measures: Sequence[Measure], score: Score, first_chord: Time
) -> WrittenBar:
    first, end = measures[0], measures[-1].end
    meter, length = first.time_signature, end - first.onset
    if first.padding:
        # Only bar 0 can be an upbeat, and it begins with its first chord.
        is_usual = name[0] == first.index == 0 and first_chord == first.onset
    else:
        is_usual = length == meter.bar_duration or (
            end == score.end and length < meter.bar_duration
        )
    if is_usual or not length:
        downbeat = first.onset - first.padding
        return WrittenBar(name, first.onset, end, meter_text(meter), downbeat, written_beat(meter))
    unit = meter.denominator * (length * meter.denominator / 4).denominator
    count = int(length * unit / 4)
    pace = "slow " if count % 3 == 0 and (count > 3 or unit >= 8) else ""
    return WrittenBar(
        name, first.onset, end, f"{pace}{count}/{unit}", first.onset, Fraction(4, unit)
    )
