"""Everything that can change about one analysis, as a value that the history can keep."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate, compress
from operator import is_, is_not
from typing import Any, Generic, NamedTuple, TypeVar

from cesura.framework.appearance import LaneStyle
from cesura.framework.segment import Segment
from cesura.framework.tiling import changed_segments
from cesura.music import Music, Time

T = TypeVar("T")
_INDEXES = ("index_of", "_reach", "_is_tiled")
_ADJOINING = 1e-3


class Link(NamedTuple):
    """A relation as it is kept. Each end is an analysis and the id of one of its segments."""

    id: int
    source: tuple[Any, int]
    target: tuple[Any, int]
    label: str
    style: str
    color: str


def place_of(segment: Segment, music: Music) -> str:
    """What tells a computed segment from the others, and is the same when it is cut again."""
    end = "" if segment.edges == ("start",) else segment.end
    return " ".join(map(str, (segment.start, end, *segment.columns(music).values())))


@dataclass(frozen=True)
class UserEdits:
    """The ids of the segments that the user made or changed, and the places that they overrule."""

    kept: frozenset[int] = frozenset()
    dismissed: frozenset[str] = frozenset()

    def after(self, before: Iterable[Segment], ids: Iterable[int], music: Music) -> UserEdits:
        """With an edit in which the segments `before` gave way to those with these `ids`."""
        computed = (place_of(each, music) for each in before if each.id not in self.kept)
        return UserEdits(self.kept.union(ids), self.dismissed.union(computed))


@dataclass(frozen=True, eq=False)
class AnalysisState:
    """`automatic` holds while the segments are as the analysis cut them.

    In a supervised analysis, proposals from `pending` onward are still to be made again, and
    `changed` has the ids of those that the last correction altered.

    `inputs` are the analyses that this one stands on, `seen` their states when it last read them,
    and `trouble` why that failed. It has `edits` once it has cut its segments from them.
    It is `postponed` while it waits to be read before it follows them.
    `locked` is the reason why it cannot be edited. `role` overrules that of its class,
    and so does `style`. `nudges` say how far the user has dragged a drawing, by the id of its
    segment or relation and a name for the part of it.
    """

    title: str
    color: str
    parameters: Any
    visible: bool = True
    excluded_parts: frozenset[int] = frozenset()
    segments: tuple[Segment, ...] = field(default=(), repr=False)
    memory: Any = None
    automatic: bool = False
    pending: Time | None = None
    changed: frozenset[int] = frozenset()
    links: tuple[Link, ...] = ()
    inputs: Mapping[str, Any] = field(default_factory=dict)
    seen: tuple[AnalysisState, ...] = field(default=(), repr=False)
    trouble: str = ""
    postponed: bool = False
    edits: UserEdits | None = None
    locked: str = ""
    role: str = ""
    style: LaneStyle | None = None
    nudges: Mapping[tuple[int, str], tuple[float, float]] = field(default_factory=dict)

    def same_work(self, other: AnalysisState | None) -> bool:
        """Whether the two differ at most in how they are shown and related."""
        names = ("segments", "parameters", "memory", "excluded_parts")
        return all(getattr(self, name) is getattr(other, name, None) for name in names)

    def same_around(self, other: AnalysisState, start: Time, end: Time) -> bool:
        """Whether the two differ only in segments that neither reach that time nor adjoin it."""
        if self.segments is other.segments or not self._same_but_for_segments(other):
            return False
        ours, theirs = (
            each.between(start - _ADJOINING, end + _ADJOINING) for each in (self, other)
        )
        return len(ours) == len(theirs) and all(map(is_, ours, theirs))

    def _same_but_for_segments(self, other: AnalysisState) -> bool:
        names = ("parameters", "memory", "excluded_parts", "title", "color", "style", "nudges")
        return all(getattr(self, name) is getattr(other, name) for name in names)

    def same_but_for_validation(self, other: AnalysisState) -> bool:
        """Whether the two are drawn from the same values, but for which segments are validated."""
        ours, theirs = self.segments, other.segments
        if ours is theirs or len(ours) != len(theirs) or not self._same_but_for_segments(other):
            return False
        return all(
            value is vars(theirs[index]).get(name) or name == "validated"
            for index in compress(range(len(ours)), map(is_not, ours, theirs))
            for name, value in vars(ours[index]).items()
        )

    def altered(
        self, *, same_extents: bool = False, tiled: bool = False, **fields: Any
    ) -> AnalysisState:
        """A changed copy. Where no segment has moved, it shares the indexes with this one.

        If the new segments are `tiled`, none overlaps another, and they need no index by time.
        """
        state, known = replace(self, **fields), vars(self)
        if same_extents or state.segments is self.segments:
            vars(state).update({name: known[name] for name in _INDEXES if name in known})
        if tiled:
            vars(state)["_is_tiled"] = True
        if counted := known.get("_counted"):
            vars(state)["_counted"] = counted
        return state

    @cached_property
    def index_of(self) -> dict[int, int]:
        return {segment.id: index for index, segment in enumerate(self.segments)}

    def find(self, segment: Segment) -> int | None:
        """The index of a segment or of its later version, without indexing all if that can be."""
        if "index_of" not in vars(self) and segment.start is not None:
            index = bisect_left(self.segments, float(segment.start), key=_start)
            if index < len(self.segments) and self.segments[index].id == segment.id:
                return index
        return self.index_of.get(segment.id)

    @cached_property
    def first_open(self) -> int:
        """The index of the first segment that is not validated."""
        open_ones = (index for index, segment in enumerate(self.segments) if not segment.validated)
        return next(open_ones, len(self.segments))

    @cached_property
    def validated_count(self) -> int:
        """Counted from that of an earlier state, since most of the segments are the same."""
        earlier, count = vars(self).get("_counted", ((), 0))
        gone, come = changed_segments(earlier, self.segments)
        count += sum(each.validated for each in come) - sum(each.validated for each in gone)
        vars(self)["_counted"] = self.segments, count
        return int(count)

    def between(self, start: Time, end: Time) -> list[Segment]:
        """The segments that reach into the time from `start` up to `end`."""
        start, end = float(start), float(end)
        if "_is_tiled" in vars(self):
            first = bisect_left(self.segments, start, key=lambda segment: float(segment.end))
        else:
            first = bisect_left(self._reach, start)
        near = self.segments[first : bisect_left(self.segments, end, first, key=_start)]
        return [s for s in near if float(s.end) > start or float(s.start) >= start]

    def index_at(self, time: Time) -> int:
        """The index of the last segment that starts at or before `time`; -1 if none does."""
        return bisect_right(self.segments, time, key=lambda segment: segment.start) - 1

    @cached_property
    def _reach(self) -> list[float]:
        return list(accumulate((float(segment.end) for segment in self.segments), max))


def _start(segment: Segment) -> float:
    return float(segment.start)


class StateField(Generic[T]):
    """Reads a field of `analysis.state`. Unlike a property, it lets a plugin assign to the name."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __get__(self, analysis: Any, kind: type) -> T:
        value: T = self if analysis is None else getattr(analysis.state, self._name)  # type: ignore[assignment]
        return value
