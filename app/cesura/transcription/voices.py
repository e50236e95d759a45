"""Sorting the notes of one staff into voices.

Bars in which nothing overlaps have one voice. In the others, a beam search draws an upper and a
lower line with few rests, leaps and crossings, dividing a chord between them where that helps.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import count
from math import inf
from operator import attrgetter
from typing import NamedTuple

_BEAM = 5
_REST, _CROSSING, _DIVIDED_CHORD, _THIRD_VOICE = 3.0, 8.0, 0.4, 30.0
_MOVING, _DISOBEYING = 12.0, 1000.0
_LEAP_PER_SEMITONE = 0.22
_UPPER, _LOWER, _INNER = range(3)


class _Stem(NamedTuple):
    """Notes that begin and end together, by their indices from low to high."""

    onset: float
    end: float
    height: float
    members: tuple[int, ...]


class _Path(NamedTuple):
    """The last stem of each line, and the latest choice with the path that led to it."""

    cost: float
    lines: tuple[_Stem, _Stem]
    placed: tuple[tuple[int, _Stem], ...] = ()
    before: _Path | None = None


def voices(
    onsets: Sequence[float],
    ends: Sequence[float],
    midi: Sequence[int],
    barlines: Sequence[float],
    fixed: Sequence[int | None],
) -> list[int]:
    """For each note 0 (the upper or only voice), 1 (the lower), or more for inner voices.

    Notes come by onset and then from low to high. `barlines` include the first and the last.
    Some notes have a `fixed` voice.
    """
    found = [_UPPER] * len(onsets)
    for passage, overlaps in _passages(_stems(onsets, ends, midi, [None] * len(midi)), barlines):
        if overlaps:
            _assign(found, _weave(passage, midi, barlines, lambda _, __: 0))
    if all(voice is None for voice in fixed):
        return found

    def cost(voice: int, stem: _Stem) -> float:
        """The notes around a fixed one stay where they were, if they can."""
        if (stated := fixed[stem.members[0]]) is not None:
            return 0 if voice == min(stated, _INNER) else _DISOBEYING
        return _MOVING * sum(voice != min(found[index], _INNER) for index in stem.members)

    for passage, _ in _passages(_stems(onsets, ends, midi, fixed), barlines):
        stated = {i: voice for s in passage for i in s.members if (voice := fixed[i]) is not None}
        if any(found[index] != voice for index, voice in stated.items()):
            _assign(found, _weave(passage, midi, barlines, cost))
            for index, voice in stated.items():
                found[index] = voice
    return found


def _stems(
    onsets: Sequence[float], ends: Sequence[float], midi: Sequence[int], fixed: Sequence[int | None]
) -> list[_Stem]:
    together = defaultdict(list)
    for index, likeness in enumerate(zip(onsets, ends, fixed, strict=True)):
        together[likeness].append(index)
    stems = [_stem(onset, end, members, midi) for (onset, end, _), members in together.items()]
    return sorted(stems, key=lambda stem: (stem.onset, -stem.height))


def _assign(found: list[int], woven: list[tuple[int, _Stem]]) -> None:
    inner: dict[int, float] = {}
    for voice, stem in woven:
        if voice == _INNER:
            voice = next(v for v in count(_INNER) if inner.get(v, -inf) <= stem.onset)
            inner[voice] = stem.end
        for index in stem.members:
            found[index] = voice


def _stem(onset: float, end: float, members: Sequence[int], midi: Sequence[int]) -> _Stem:
    return _Stem(onset, end, sum(midi[i] for i in members) / len(members), tuple(members))


def _passages(stems: list[_Stem], barlines: Sequence[float]) -> Iterator[tuple[list[_Stem], bool]]:
    """The stems between barlines that no note crosses, and whether some of them overlap."""
    passage: list[_Stem] = []
    reach, overlapping = -inf, False
    for stem in stems:
        if passage and reach <= barlines[bisect_right(barlines, stem.onset) - 1]:
            yield passage, overlapping
            passage, overlapping = [], False
        passage.append(stem)
        overlapping |= stem.onset < reach
        reach = max(reach, stem.end)
    if passage:
        yield passage, overlapping


def _weave(
    stems: list[_Stem],
    midi: Sequence[int],
    barlines: Sequence[float],
    cost: Callable[[int, _Stem], float],
) -> list[tuple[int, _Stem]]:
    """`cost` says what speaks against a voice for a stem, apart from the lines themselves."""
    start = barlines[bisect_right(barlines, stems[0].onset) - 1]
    silence = _Stem(start, start, 0, ())
    paths = [_Path(0, (silence, silence))]
    for stem in stems:
        barline = barlines[bisect_right(barlines, stem.onset) - 1]
        ways = {way: sum(cost(*part) for part in way) for way in _ways(stem, midi)}
        ways[((_INNER, stem),)] = _THIRD_VOICE + cost(_INNER, stem)
        best: dict[tuple[_Stem, _Stem], _Path] = {}
        for path in paths:
            for longer in _continuations(path, stem, ways, barline):
                if longer.lines not in best or longer.cost < best[longer.lines].cost:
                    best[longer.lines] = longer
        paths = sorted(best.values(), key=attrgetter("cost"))[:_BEAM]
    close = barlines[min(bisect_left(barlines, max(s.end for s in stems)), len(barlines) - 1)]
    last: _Path | None = min(
        paths, key=lambda p: p.cost + _REST * sum(s.end < close for s in p.lines)
    )
    placed: list[tuple[int, _Stem]] = []
    while last:
        placed += last.placed
        last = last.before
    return placed[::-1]


def _ways(stem: _Stem, midi: Sequence[int]) -> Iterator[tuple[tuple[int, _Stem], ...]]:
    """In one line or the other, or with its top or its bottom note in a line of its own."""
    yield ((_UPPER, stem),)
    yield ((_LOWER, stem),)
    members = stem.members
    for cut in sorted({1, len(members) - 1}) if len(members) > 1 else ():
        low, high = (_stem(*stem[:2], part, midi) for part in (members[:cut], members[cut:]))
        yield (_UPPER, high), (_LOWER, low)


def _continuations(
    path: _Path, stem: _Stem, ways: dict[tuple[tuple[int, _Stem], ...], float], barline: float
) -> Iterator[_Path]:
    for way, own in ways.items():
        cost, lines = path.cost + own + _DIVIDED_CHORD * (len(way) - 1), list(path.lines)
        if way[0][0] == _INNER:
            yield _Path(cost, path.lines, way, path)
            continue
        for voice, part in way:
            last = lines[voice]
            if last.end > stem.onset:
                break
            if last.end < stem.onset:
                cost += _REST * ((last.end < barline) + (stem.onset > barline))
            if last.members:
                cost += _LEAP_PER_SEMITONE * min(abs(part.height - last.height), 12)
            lines[voice] = part
        else:
            upper, lower = lines
            if upper.members and upper.height < lower.height:
                cost += _CROSSING if min(upper.end, lower.end) > stem.onset else _CROSSING / 8
            yield _Path(cost, (upper, lower), way, path)
