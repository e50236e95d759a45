"""From the spans that a method proposes to segments. A correction leaves most as they were."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import compress, count
from operator import is_not, ne
from typing import Any, Generic, TypeVar

from cesura import Segment
from cesura.music import Time
from cesura_analyses.harmony.method import Span
from cesura_analyses.harmony.reading import Reading

T = TypeVar("T")

# A proposal whose confidence moves by less than this is left as it is.
_NOTICEABLE = 0.04
_STRETCHES_KEPT = 32


class LastTime(Generic[T]):
    """For each stretch between decisions, known by its end: its last spans, and what they gave."""

    def __init__(self) -> None:
        self._known: dict[Time, tuple[Sequence[Span], Sequence[T]]] = {}

    def tail(self, spans: Sequence[Span]) -> Sequence[T]:
        """What those at the end of `spans` gave, as far back as they are the same as then."""
        old, results = self._known.get(spans[-1].end, ((), ())) if spans else ((), ())
        return results[len(results) - _shared_tail(spans, old, ne) :]

    def keep(self, spans: Sequence[Span], results: Sequence[T]) -> None:
        if len(self._known) > _STRETCHES_KEPT:
            self._known = {}
        if spans:
            self._known[spans[-1].end] = spans, results


class Tiler:
    def __init__(self, segment_class: type[Segment]) -> None:
        self._segment_class = segment_class
        self._last = LastTime[Segment]()

    def tiles(self, spans: Sequence[Span], old: Sequence[Segment]) -> list[Segment]:
        """A segment for each span: one of the `old` ones of that stretch, if it says the same."""
        same = _shared_tail(self._last.tail(spans), old, is_not)
        # Fractions are slow to hash and to compare.
        by_start = {s.start.as_integer_ratio(): s for s in old[: len(old) - same] if s.data}
        tiles = []
        for start, end, reading in spans[: len(spans) - same]:
            known = by_start.get(start.as_integer_ratio())
            if not (
                known and (known.end is end or known.end == end) and _alike(known.data, reading)
            ):
                known = self._segment_class(start=start, end=end, data=reading)
            tiles.append(known)
        tiles += old[len(old) - same :]
        self._last.keep(spans, tiles)
        return tiles


def _shared_tail(one: Sequence[Any], other: Sequence[Any], differ: Callable[..., Any]) -> int:
    differences = compress(count(), map(differ, reversed(one), reversed(other)))
    return next(differences, min(len(one), len(other)))


def _alike(old: Reading, new: Reading) -> bool:
    if old is new:
        return True
    close = abs(old.confidence - new.confidence) < _NOTICEABLE
    details = (old.figures, old.pedal, old.pivot) == (new.figures, new.pedal, new.pivot)
    return close and details and old.names_the_same(new)
