"""Finding trills, turns and mordents among played notes.

They are runs of neighbouring keys that are too quick, or too uneven, to be measured notes.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from cesura import Note
from cesura_analyses.quantization.played_notes import Clock
from cesura_analyses.quantization.signs.limits import LIMITS
from cesura_analyses.quantization.signs.placed import Placed

_TOGETHER, _SLOWEST = 0.012, 0.17  # seconds from one key of an ornament to the next
_LONG_TRILL = 6  # notes
_AROUND = 4  # seconds


class Figure(NamedTuple):
    """The played notes that one sign stands for, in order."""

    kind: str
    members: tuple[Placed, ...]

    @property
    def principal(self) -> Placed:
        """The note that is written."""
        keys = _keys(self.members)
        if self.kind == "trill":
            key = min(key for key, _ in Counter(keys).most_common(2))
        else:
            key = keys[-1]
        return self.members[keys.index(key)]

    @property
    def onset(self) -> Fraction:
        """An ornament may begin before its beat, so the plainest of its first places counts."""
        first = self.members[: 3 if self.kind == "trill" else None]
        return min((each.onset for each in first), key=lambda at: (at.denominator, at))

    def length_of(self, note: Note) -> Fraction:
        """As it would be written out: up to the next note. The last is like the one before."""
        index = next(i for i, each in enumerate(self.members) if each.note.id == note.id)
        first = min(index, len(self.members) - 2)
        length = self.members[first + 1].onset - self.members[first].onset
        return Fraction(0) if self.members[index].grace else max(length, Fraction(0))


def find_ornaments(placed: Sequence[Placed], clock: Clock) -> Iterator[Figure]:
    for run in _runs(placed):
        for figure in _figures(run):
            if _is_ornamental(figure, len(run) - len(figure.members), clock):
                yield figure


def kind_of(keys: Sequence[int]) -> str:
    """The sign that comes nearest to these keys."""
    if len(keys) == 3 and keys[0] == keys[2]:
        return "mordent" if keys[1] < keys[0] else "inverted-mordent"
    if 3 <= len(keys) <= 5 and min(keys) < keys[-1] < max(keys):
        return "turn" if keys.index(max(keys)) < keys.index(min(keys)) else "inverted-turn"
    return "trill"


def _runs(placed: Sequence[Placed]) -> Iterator[list[Placed]]:
    """Lines of quick steps."""
    runs: list[list[Placed]] = []
    live: list[list[Placed]] = []
    for each in sorted(placed, key=lambda each: each.note.onset):
        time, key = each.note.onset, each.note.pitch.midi
        live = [run for run in live if time - run[-1].note.onset < _SLOWEST]
        near = [
            run
            for run in live
            if 0 < abs(key - run[-1].note.pitch.midi) <= 2 and time - run[-1].note.onset > _TOGETHER
        ]
        if near:
            max(near, key=lambda run: (_keys(run[-2:-1]) == [key], len(run))).append(each)
        else:
            runs.append([each])
            live.append(runs[-1])
    return (run for run in runs if len(run) > 2)


def _figures(run: list[Placed]) -> Iterator[Figure]:
    """What has the shape of an ornament."""
    keys, first = _keys(run), 0
    while first < len(keys) - 2:
        stop = first + 2
        while stop < len(keys) and keys[stop] == keys[stop - 2]:
            stop += 1
        if stop - first > 3:
            if stop == len(keys) and keys[-1] > keys[-2] and _lands(run[first:]):
                stop -= 1
        elif first == 0 and keys[0] in keys[2:3] and _is_turn(keys[1:5]):
            stop = 5
        elif _is_turn(keys[first : first + 4]):
            stop = first + 4
        elif stop - first < 3 or _is_turn(keys[first + 1 : first + 5]):
            first += 1
            continue
        yield Figure(kind_of(keys[first:stop]), tuple(run[first:stop]))
        first = stop


def _is_turn(keys: Sequence[int]) -> bool:
    return len(keys) == 4 and keys[1] == keys[3] and (keys[0] - keys[1]) * (keys[2] - keys[1]) < 0


def _lands(trill: Sequence[Placed]) -> bool:
    """Whether its last key is the note that it resolves to."""
    last = trill[-1]
    return not last.grace and last.onset > trill[0].onset and last.onset.denominator <= 2


def _is_ornamental(figure: Figure, others_in_run: int, clock: Clock) -> bool:
    members = figure.members
    start, end = members[0].note.onset, members[-1].note.onset
    seconds = (end - start) / (len(members) - 1)
    before, after = clock.quarters(np.array([start - 1, end + 1]))
    quarters = seconds * (after - before) / (end - start + 2)
    first, last = np.searchsorted(clock.times, [start - _AROUND, end + _AROUND])
    gaps = np.diff(clock.times[first:last])
    contrast = np.median(gaps) / seconds if len(gaps) else np.inf
    steps = {later.onset - earlier.onset for earlier, later in pairwise(members)}
    if 0 in steps and quarters <= LIMITS.unmeasured and others_in_run <= 3:
        return True
    if figure.kind == "trill" and len(members) >= _LONG_TRILL:
        if steps == {Fraction(1, 6)} and contrast < LIMITS.turn_contrast:
            return False  # sextuplets among sextuplets
        return bool(
            quarters <= LIMITS.trill
            or contrast > LIMITS.trill_contrast
            or (0 in steps and contrast > 1)
        )
    if figure.kind == "trill":
        return bool(quarters <= LIMITS.short_trill and contrast > LIMITS.short_trill_contrast)
    if figure.kind.endswith("turn"):
        return bool(
            quarters <= LIMITS.turn and contrast > LIMITS.turn_contrast and others_in_run <= 3
        )
    return bool(
        quarters <= LIMITS.mordent and contrast > LIMITS.mordent_contrast and not others_in_run
    )


def _keys(members: Sequence[Placed]) -> list[int]:
    return [each.note.pitch.midi for each in members]
