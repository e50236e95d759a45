"""The ways in which editions and analysts number the bars of one score."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from string import ascii_lowercase

from cesura.music import Measure, Score

_MOST_ENDINGS = 6


@dataclass(frozen=True, eq=False)
class Bar:
    """A bar as it is counted: one measure, or the halves of one that a double barline splits."""

    measures: tuple[Measure, ...]

    @property
    def first(self) -> Measure:
        return self.measures[0]

    @property
    def end(self) -> Fraction:
        return self.measures[-1].end

    @property
    def downbeat(self) -> Fraction:
        """When beat 1 is, or would be if a pickup were complete."""
        return self.first.onset - self.first.padding

    def time(self, offset: Fraction) -> Fraction:
        """The time that many quarters after beat 1. Some count a pickup from its first note."""
        return (self.first.onset if offset < self.first.padding else self.downbeat) + offset


class Numbering:
    """Finds bars by number. `description` says how it differs from the printed numbers."""

    def __init__(self, numbered: Iterable[tuple[int, Bar]], description: str = "") -> None:
        self.description = description
        self._bars: dict[int, list[Bar]] = {}
        for number, bar in numbered:
            if bar not in self._bars.setdefault(number, []):
                self._bars[number].append(bar)

    def find(self, number: int, letter: str = "") -> Bar | None:
        """The bar with that number; `a` is the first of several and `b` the second."""
        bars = self._bars.get(number, [])
        if not bars or not letter:
            return bars[0] if bars else None
        place = ascii_lowercase.index(letter)
        if place < len(bars):
            return bars[place]
        last = bars[-1].first
        later_ending = last.ending and not last.ending.startswith("1")
        return bars[-1] if later_ending or last.suffix == letter else None

    def letter(self, number: int, bar: Bar) -> str:
        bars = self._bars[number]
        return ascii_lowercase[bars.index(bar)] if len(bars) > 1 else ""

    def same_as(self, other: Numbering) -> bool:
        return self._bars == other._bars


def bars_of(score: Score) -> list[Bar]:
    groups: list[list[Measure]] = []
    for measure in score.measures:
        before = groups[-1][-1] if groups else None
        if before and measure.padding == before.padding + before.duration:
            groups[-1].append(measure)
        else:
            groups.append([measure])
    return [Bar(tuple(group)) for group in groups]


def bar_names(score: Score) -> list[tuple[int, str]]:
    """The number and letter of each measure: as printed, unless that would be ambiguous."""
    bars = bars_of(score)
    numbering = printed(bars)
    numbers = [(measure.number, bar) for bar in bars for measure in bar.measures]
    counts = Counter(number for number, _ in set(numbers))
    if min(counts) < 0 or max(counts.values()) > _MOST_ENDINGS:
        start = max(bars[0].first.number, 0)
        return [(number, "") for number, bar in enumerate(bars, start) for _ in bar.measures]
    return [(number, numbering.letter(number, bar)) for number, bar in numbers]


def printed(bars: list[Bar]) -> Numbering:
    return Numbering((measure.number, bar) for bar in bars for measure in bar.measures)


def numberings(bars: list[Bar]) -> list[Numbering]:
    """The printed numbering first, and then each usual one that differs from it."""
    start = bars[0].first.number
    found = [printed(bars)]
    for other in (
        Numbering(_sharing_endings(bars, start), "gives first and second endings the same numbers"),
        Numbering(enumerate(bars, start), "counts every whole bar once, endings included"),
        Numbering(
            enumerate((bar for bar in bars for _ in bar.measures), start),
            "counts each half of a split bar",
        ),
    ):
        if not any(map(other.same_as, found)):
            found.append(other)
    return found


def _sharing_endings(bars: list[Bar], number: int) -> Iterator[tuple[int, Bar]]:
    ending, fork = "", number
    for bar in bars:
        if bar.first.ending != ending:
            ending = bar.first.ending
            if ending.startswith("1"):
                fork = number
            elif ending:
                number = fork
        yield number, bar
        number += 1
