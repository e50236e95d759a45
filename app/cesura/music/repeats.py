"""Pairing repeat signs, and finding the endings that belong to each pair."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby

from cesura.music.signs import Measure

MAX_TIMES = 100


@dataclass(frozen=True)
class Bracket:
    """One ending: the bars from `first` to `last`, played on those `turns`."""

    first: int
    last: int
    turns: frozenset[int]


@dataclass(eq=False)
class Repeat:
    """A passage that is played `times` in all. Endings that only a jump returns to have 1."""

    first: int
    last: int
    times: int
    brackets: list[Bracket] = field(default_factory=list)


def find_repeats(bars: Sequence[Measure]) -> list[Repeat]:
    """The repeated passages. Their bars are counted by their place in `bars`."""
    endings = {group[0].first: group for group in _groups_of_endings(bars)}
    repeats: list[Repeat] = []
    opened: list[int] = []
    place = free = 0
    while place < len(bars):
        if bars[place].repeat_start:
            opened.append(place)
        group = endings.get(place, [])
        last = group[-1].last if group else place
        closings = [bar for bar in bars[place : last + 1] if bar.repeat_end]
        if closings:
            turns = [turn for bracket in group for turn in bracket.turns]
            # The turn after a last ending that goes back has no bracket of its own.
            needed = max(turns, default=0) + (bars[last].repeat_end and len(group) == 1)
            times = max(needed, *(bar.repeat_times for bar in closings)) or 2
            first = opened.pop() if opened else free
            repeats.append(Repeat(first, last, min(times, MAX_TIMES), group))
            free = last + 1
            if group and not bars[last].repeat_end:
                opened += [n for n in range(place + 1, last + 1) if bars[n].repeat_start][-1:]
        elif len(group) > 1:
            repeats.append(Repeat(place, last, 1, group))
        place = last + 1
    return repeats


def _groups_of_endings(bars: Sequence[Measure]) -> list[list[Bracket]]:
    groups: list[list[Bracket]] = []
    for ending, run in groupby(range(len(bars)), lambda place: bars[place].ending):
        if not ending:
            continue
        first, *rest = run
        before = groups[-1] if groups and groups[-1][-1].last == first - 1 else []
        turns = turns_of(ending) or frozenset([len(before) + 1])
        bracket = Bracket(first, rest[-1] if rest else first, turns)
        if before and 1 not in turns:
            before.append(bracket)
        elif 1 not in turns and groups and _runs_on(groups[-1][-1], first, bars):
            groups[-1][-1] = Bracket(groups[-1][-1].first, first - 1, groups[-1][-1].turns)
            groups[-1].append(bracket)
        else:
            groups.append([bracket])
    return groups


def _runs_on(bracket: Bracket, until: int, bars: Sequence[Measure]) -> bool:
    """Whether an ending goes on past its bracket, which often covers only its first bars."""
    closed = any(bar.repeat_end for bar in bars[bracket.first : until - 1])
    return bars[until - 1].repeat_end and not closed


def turns_of(ending: str) -> frozenset[int]:
    """The turns on which an ending is played.

    >>> sorted(turns_of("1-3,5"))
    [1, 2, 3, 5]
    """
    ranges = re.findall(r"([0-9]{1,2})(?:[.,\s]*[-\u2013][,\s]*([0-9]{1,2}))?", ending)
    return frozenset(n for low, high in ranges for n in range(int(low), int(high or low) + 1))
