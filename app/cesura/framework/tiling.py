"""Segments that follow one another without overlap, as in a supervised analysis."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import compress, count
from operator import is_not

from cesura.framework.segment import Segment, next_id
from cesura.music import Time


def overlapping(tiles: Sequence[Segment], start: Time, end: Time) -> slice:
    first = bisect_right(tiles, start, key=lambda tile: tile.end)
    return slice(first, max(first, bisect_left(tiles, end, key=lambda tile: tile.start)))


def laid_over(
    tiles: Sequence[Segment], new: Segment, trimmed: Callable[[Segment], Segment]
) -> list[Segment]:
    """The tiles with `new` in their midst. What it covers goes; what it cuts is `trimmed`."""
    tiles = list(tiles)
    covered = overlapping(tiles, new.start, new.end)
    under = tiles[covered]
    middle = with_comments_of([t for t in under if new.start <= t.start < t.end <= new.end], [new])
    if under and under[0].start < new.start:
        middle.insert(0, trimmed(replace(under[0], end=new.start)))
    if under and under[-1].end > new.end:
        id = next_id() if under[-1].start < new.start else under[-1].id
        middle.append(trimmed(replace(under[-1], start=new.end, id=id)))
    tiles[covered] = middle
    return tiles


def with_comments_of(gone: Iterable[Segment], tiles: Sequence[Segment]) -> list[Segment]:
    """The tiles, of which each takes the comments of those that began in it and are `gone`."""
    tiles = list(tiles)
    for old in gone:
        if old.comment and tiles:
            index = min(overlapping(tiles, old.start, old.end).start, len(tiles) - 1)
            if old.comment != (own := tiles[index].comment):
                tiles[index] = replace(tiles[index], comment=f"{own}\n{old.comment}".strip())
    return tiles


def gaps(decided: Iterable[Segment], start: Time, end: Time) -> Iterator[tuple[Time, Time]]:
    """The stretches from `start` to `end` that are left free by the decided tiles there."""
    for tile in decided:
        if tile.start > start:
            yield start, tile.start
        start = tile.end
    if start < end:
        yield start, end


def shared_tail(old: Sequence[Segment], new: Sequence[Segment]) -> int:
    """How many of the very same tiles the two end with."""
    differences = compress(count(), map(is_not, reversed(old), reversed(new)))
    return next(differences, min(len(old), len(new)))


def changed_segments(
    old: Sequence[Segment], new: Sequence[Segment]
) -> tuple[Sequence[Segment], Sequence[Segment]]:
    """Two versions of `analysis.segments`, without those that both begin with or end with.

    An edit leaves the other segments the very same objects. A plugin that keeps something it has
    worked out for the whole piece can tell quickly from these whether that still holds.

    >>> from cesura import TimeSegment
    >>> a, b, c = (TimeSegment(n, n + 1) for n in range(3))
    >>> changed_segments((a, b, c), (a, c)) == ((b,), ())
    True
    """
    tail = shared_tail(old, new)
    head = next(compress(count(), map(is_not, old, new)), min(len(old), len(new)))
    return old[head : len(old) - tail], new[head : len(new) - tail]
