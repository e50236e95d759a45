"""Sorting the notes of one staff into voices.

Bars in which nothing overlaps, and in which no second line is heard, have one voice. In the others,
a beam search draws an upper and a lower line with few rests, leaps and crossings, dividing a chord
between them where that helps.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from math import exp, inf, log1p
from operator import attrgetter
from typing import NamedTuple

from cesura.transcription.voice_cues import Odds

_BEAM = 5
_REST, _CROSSING, _DIVIDED_CHORD, _THIRD_VOICE = 3.0, 8.0, 0.4, 30.0
_LEAP_PER_SEMITONE = 0.22
# With odds to go by: their weight, and the cost of lengthening a note or of cutting it short.
_HEARD, _LENGTHENED, _CUT = 3.0, 2.5, 4.0
_SURE = 1.0  # the sum of the chances above a half, from which a passage has two lines
_PERHAPS, _CLEARLY, _FAR, _SLOW = -1.5, 4.0, 5, 1  # log-odds twice, semitones, quarters
_MOVING, _DISOBEYING = 12.0, 1000.0
_UPPER, _LOWER, _INNER = range(3)


class _Stem(NamedTuple):
    """Notes that begin and end together, by their indices from low to high."""

    onset: float
    end: float
    height: float
    members: tuple[int, ...]
    is_fixed: bool = False  # in its length


_Way = tuple[tuple[int, _Stem], ...]
_Cost = Callable[[int, _Stem], float]


class _Path(NamedTuple):
    """The last stem of each line, and the latest choice with the path that led to it."""

    cost: float
    lines: tuple[_Stem, _Stem]
    placed: _Way = ()
    before: _Path | None = None


@dataclass(frozen=True)
class Staff:
    """Notes by onset and then from low to high. `barlines` include the first and the last.

    Given `odds`, all lengths but the `exact` ones are guesses, and may overlap within a voice.
    """

    onsets: Sequence[float]
    ends: Sequence[float]
    midi: Sequence[int]
    barlines: Sequence[float]
    odds: Sequence[Odds] = ()
    exact: frozenset[int] = frozenset()

    def voices(self, fixed: Sequence[int | None]) -> list[int]:
        """For each note 0 (the upper or only voice), 1 (the lower), or more for inner voices."""
        found = [_UPPER] * len(self.midi)
        for passage, overlaps in self._passages([None] * len(fixed)):
            if overlaps or self._has_two_lines(passage):
                woven = self._weave(passage, self._unheard)
                if any(voice != _LOWER for voice, _ in woven):
                    _assign(found, woven)
        if any(voice is not None for voice in fixed):
            self._obey(found, fixed)
        return found

    def _obey(self, found: list[int], fixed: Sequence[int | None]) -> None:
        def cost(voice: int, stem: _Stem) -> float:
            """The notes around a fixed one stay where they were, if they can."""
            if (stated := fixed[stem.members[0]]) is not None:
                return 0 if voice == min(stated, _INNER) else _DISOBEYING
            return _MOVING * sum(voice != min(found[index], _INNER) for index in stem.members)

        for passage, _ in self._passages(fixed):
            members = (index for stem in passage for index in stem.members)
            stated = {index: voice for index in members if (voice := fixed[index]) is not None}
            if any(found[index] != voice for index, voice in stated.items()):
                _assign(found, self._weave(passage, cost))
                for index, voice in stated.items():
                    found[index] = voice

    def _has_two_lines(self, passage: list[_Stem]) -> bool:
        odds = [self.odds[i] for stem in passage for i in stem.members] if self.odds else []
        if sum(max(_chance(each.shared) - 0.5, 0) for each in odds) > _SURE:
            return True
        # A few slow notes cannot add up to that. There, one that lies well under the tune will do.
        for before, stem, after in (
            zip(passage, passage[1:], passage[2:], strict=False) if odds else ()
        ):
            own = self.odds[stem.members[0]]
            is_under = min(before.height, after.height) - stem.height >= _FAR
            is_slow = stem.onset - before.onset >= _SLOW
            if is_under and is_slow and own.shared > _PERHAPS and own.lower > _CLEARLY:
                return True
        return False

    def _unheard(self, voice: int, stem: _Stem) -> float:
        if not self.odds or voice == _INNER:
            return 0
        sign = 1 if voice == _UPPER else -1
        odds = map(self.odds.__getitem__, stem.members)
        return _HEARD * sum(_chance(o.shared) * log1p(exp(min(sign * o.lower, 5))) for o in odds)

    def _stem(self, onset: float, end: float, members: Sequence[int]) -> _Stem:
        height = sum(self.midi[index] for index in members) / len(members)
        return _Stem(onset, end, height, tuple(members), not self.exact.isdisjoint(members))

    def _barline(self, time: float) -> float:
        return self.barlines[bisect_right(self.barlines, time) - 1]

    def _passages(self, fixed: Sequence[int | None]) -> Iterator[tuple[list[_Stem], bool]]:
        """The stems between barlines that no note crosses, and whether some of them overlap."""
        together = defaultdict(list)
        for index, likeness in enumerate(zip(self.onsets, self.ends, fixed, strict=True)):
            together[likeness].append(index)
        stems = [self._stem(onset, end, members) for (onset, end, _), members in together.items()]
        passage: list[_Stem] = []
        reach, overlapping = -inf, False
        for stem in sorted(stems, key=lambda stem: (stem.onset, -stem.height)):
            if passage and reach <= self._barline(stem.onset):
                yield passage, overlapping
                passage, overlapping = [], False
            passage.append(stem)
            overlapping |= stem.onset < reach
            reach = max(reach, stem.end)
        if passage:
            yield passage, overlapping

    def _weave(self, stems: list[_Stem], cost: _Cost) -> list[tuple[int, _Stem]]:
        """`cost` says what speaks against a voice for a stem, apart from the lines themselves."""
        start = self._barline(stems[0].onset)
        silence = _Stem(start, start, 0, ())
        paths, attacks = [_Path(0, (silence, silence))], {stem.onset for stem in stems}
        elastic = attacks if self.odds else set()
        for stem in stems:
            barline = self._barline(stem.onset)
            ways = [(way, sum(cost(*part) for part in way)) for way in self._ways(stem)]
            best: dict[tuple[_Stem, _Stem], _Path] = {}
            for path in paths:
                for way, own in ways:
                    longer = _continued(path, way, own, barline, elastic)
                    if longer and longer.cost < best.get(longer.lines, _NOWHERE).cost:
                        best[longer.lines] = longer
            paths = sorted(best.values(), key=attrgetter("cost"))[:_BEAM]
        closing = bisect_left(self.barlines, max(stem.end for stem in stems))
        close = self.barlines[min(closing, len(self.barlines) - 1)]
        last: _Path | None = min(
            paths, key=lambda p: p.cost + _REST * sum(s.end < close for s in p.lines)
        )
        placed: list[tuple[int, _Stem]] = []
        while last:
            placed += last.placed
            last = last.before
        return placed[::-1]

    def _ways(self, stem: _Stem) -> Iterator[_Way]:
        """In one line, or with its top or its bottom note in a line of its own."""
        for voice in _UPPER, _LOWER, _INNER:
            yield ((voice, stem),)
        members = stem.members
        for cut in sorted({1, len(members) - 1}) if len(members) > 1 else ():
            low, high = (self._stem(*stem[:2], part) for part in (members[:cut], members[cut:]))
            yield (_UPPER, high), (_LOWER, low)


_NOWHERE = _Path(inf, (_Stem(0, 0, 0, ()),) * 2)


def _continued(
    path: _Path, way: _Way, cost: float, barline: float, elastic: set[float]
) -> _Path | None:
    """A note that ends at one of the times in `elastic` can be lengthened within its bar."""
    if way[0][0] == _INNER:
        return _Path(path.cost + cost + _THIRD_VOICE, path.lines, way, path)
    cost, lines = path.cost + cost + _DIVIDED_CHORD * (len(way) - 1), list(path.lines)
    for voice, stem in way:
        last = lines[voice]
        if last.end > stem.onset:
            if not elastic or last.onset == stem.onset or last.is_fixed:
                return None
            cost += _CUT
        elif last.end < stem.onset and last.members and last.end in elastic and last.end > barline:
            cost += _LENGTHENED
        elif last.end < stem.onset:
            cost += _REST * ((last.end < barline) + (stem.onset > barline))
        if last.members:
            cost += _LEAP_PER_SEMITONE * min(abs(stem.height - last.height), 12)
        lines[voice] = stem
    upper, lower = lines
    if upper.members and upper.height < lower.height:
        cost += _CROSSING if min(upper.end, lower.end) > way[0][1].onset else _CROSSING / 8
    return _Path(cost, (upper, lower), way, path)


def _assign(found: list[int], woven: list[tuple[int, _Stem]]) -> None:
    inner: dict[int, float] = {}
    for voice, stem in woven:
        if voice == _INNER:
            voice = next(v for v in count(_INNER) if inner.get(v, -inf) <= stem.onset)
            inner[voice] = stem.end
        for index in stem.members:
            found[index] = voice


def _chance(odds: float) -> float:
    return 1 / (1 + exp(min(-odds, 30)))
