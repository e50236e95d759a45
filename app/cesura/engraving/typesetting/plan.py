"""The systems of one layout, drawn only around the part that is looked at."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from statistics import median

from cesura.engraving.layout import Layout, Outline, Rooms, no_rooms
from cesura.engraving.system import System
from cesura.engraving.typesetting.typesetter import Typesetter
from cesura.music import Time

# In systems: how many to draw at once, which is what a jump elsewhere may have to wait for; how
# far ahead and behind to draw; and how far off a system is forgotten.
_AT_ONCE = 2
_AHEAD, _BEHIND, _KEPT = 24, 8, 60
# How many systems share the bars that one of them can no longer hold, or that a break moves.
_NEIGHBOURS = 4


class Plan:
    """`entries` cover the piece without a gap. One that has not changed stays the same object."""

    def __init__(self, typesetter: Typesetter, layout: Layout) -> None:
        self.layout = layout
        self.entries = typesetter.outlines(layout, typesetter.bars(layout))
        self._typesetter = typesetter
        self._usual_height: float | None = None
        self._rooms: Rooms = no_rooms
        self._roomy: set[Outline] = set()

    def make_room(self, rooms: Rooms) -> None:
        """The labels have changed. A system is set again only if it is too tight for them."""
        self._rooms, self._roomy = rooms, set()

    def adopt(self, layout: Layout) -> bool:
        """Change to a layout if it differs in its breaks alone. Systems far from them stay."""
        old = self.layout
        forced, forbidden = layout.forced_breaks, layout.forbidden_breaks
        if replace(old, forced_breaks=forced, forbidden_breaks=forbidden) != layout:
            return False
        self.layout = layout
        for bar in sorted((forced ^ old.forced_breaks) | (forbidden ^ old.forbidden_breaks)):
            index = bisect_right(self.entries, bar - 1, key=lambda entry: entry.bars.start) - 1
            if index >= 0:
                self._set_again(index)
        return True

    def is_settled(self, start: Time, end: Time) -> bool:
        """Whether these times are drawn, with room for their labels."""
        shown = self._between(start, end)
        return self._roomy.issuperset(self.entries[shown.start : shown.stop])

    def advance(self, start: Time, end: Time) -> bool:
        """Draw what is most needed to show these times. False if nothing is."""
        shown = self._between(start, end)
        first, last = shown[0], shown[-1]
        if sum(map(self._widen, shown)):
            return True
        order = (*shown, *range(last + 1, last + _AHEAD), *range(first - 1, first - _BEHIND, -1))
        index = next((index for index in order if self._is_missing(index)), None)
        if index not in shown and any(map(self._widen, (last + 1, last + 2, first - 1))):
            return True
        if index is None:
            return False
        self._forget_all_but(range(first - _KEPT, last + _KEPT))
        low = high = index
        while self._is_missing(high):
            high += 1
        # Going on from a drawn system leaves no seam, so a small gap behind is closed too.
        behind = next(n for n in range(index + 1) if not self._is_missing(index - n - 1))
        if behind <= (2 * _BEHIND if index < first else _AT_ONCE):
            low -= behind
        elif index < first:
            low -= _BEHIND
        systems = self._typesetter.quick_systems
        self._draw(low, high, partial(systems, about=_AT_ONCE, rooms=self._rooms))
        return True

    def _draw(self, low: int, high: int, make: Callable[[Layout, range], list[System]]) -> None:
        """From entry `low`, or from where a break is allowed before it, and at most to `high`."""
        while low and not self._may_break(low):
            low -= 1
        while high < len(self.entries) and not self._may_break(high):
            high += 1
        bars = range(self.entries[low].bars.start, self.entries[high - 1].bars.stop)
        systems = make(self.layout, bars)
        self._roomy.update(systems)
        self._splice(low, systems)

    def _may_break(self, index: int) -> bool:
        before, bar = self.entries[index - 1].bars, self.entries[index].bars.start
        return bar == before.stop and bar not in self.layout.forbidden_breaks

    def _widen(self, index: int) -> bool:
        """False if this entry needs no look at its labels."""
        entry = self.entries[index] if 0 <= index < len(self.entries) else None
        if not isinstance(entry, System) or entry in self._roomy:
            return False
        rooms = self._rooms(entry.start, entry.end)
        if system := self._typesetter.respaced(entry, self.layout, rooms):
            self.entries[index] = system
            self._roomy.add(system)
        else:
            self._set_again(index)
        return True

    def _set_again(self, index: int) -> None:
        make = partial(self._typesetter.systems, about=2 * _NEIGHBOURS, rooms=self._rooms)
        self._draw(index, min(index + _NEIGHBOURS, len(self.entries)), make)

    def _between(self, start: Time, end: Time) -> range:
        """The indices of the entries from `start` up to `end`: at least one."""
        first = max(bisect_right(self.entries, start, key=lambda entry: entry.start) - 1, 0)
        stop = bisect_left(self.entries, end, key=lambda entry: entry.start)
        return range(first, max(stop, first + 1))

    def _is_missing(self, index: int) -> bool:
        return 0 <= index < len(self.entries) and not isinstance(self.entries[index], System)

    def _splice(self, low: int, systems: list[System]) -> None:
        stop = systems[-1].bars.stop
        high = bisect_right(self.entries, stop - 1, key=lambda entry: entry.bars.start)
        rest = self._typesetter.outlines(self.layout, range(stop, self.entries[high - 1].bars.stop))
        if self._usual_height is None:
            self._usual_height = median(system.bottom - system.top for system in systems)
            self.entries = [replace(entry, height=self._usual_height) for entry in self.entries]
        rest = [replace(entry, height=self._usual_height) for entry in rest]
        self.entries[low:high] = [*systems, *rest]

    def _forget_all_but(self, kept: range) -> None:
        for index, entry in enumerate(self.entries):
            if isinstance(entry, System) and index not in kept:
                place = entry.start, entry.end, entry.bars, entry.width, entry.height
                self.entries[index] = Outline(*place)
                self._roomy.discard(entry)
