"""What scores and performances have in common when they are broken into systems."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence

from cesura.engraving.layout import Layout, Outline, Room, Rooms, no_rooms
from cesura.engraving.system import System

SYSTEMS_AT_A_TIME = 12


class Typesetter(ABC):
    """Sets any stretch of a piece without setting what comes before it.

    It counts in bars, which in a performance are seconds. `notices` gathers sentences for the
    user, for whoever drives it to take away.
    """

    def __init__(self, count: int) -> None:
        self._count = count
        self.notices: list[str] = []

    def bars(self, layout: Layout) -> range:
        """The bars of `layout` that exist."""
        everything = range(self._count)
        if layout.bars is None:
            return everything
        return everything[max(layout.bars.start, 0) : max(layout.bars.stop, 0)]

    @abstractmethod
    def outlines(self, layout: Layout, bars: range) -> list[Outline]:
        """A quick guess at the systems of `bars`."""

    @abstractmethod
    def systems(
        self, layout: Layout, bars: range, about: int, rooms: Rooms = no_rooms
    ) -> list[System]:
        """At least one system, and `about` that many, from the start of `bars` and within them."""

    def quick_systems(
        self, layout: Layout, bars: range, about: int, rooms: Rooms = no_rooms
    ) -> list[System]:
        """As `systems`, for the screen: sooner, and with breaks that are good, if not the best."""
        return self.systems(layout, bars, about, rooms)

    def all_systems(self, layout: Layout, rooms: Rooms = no_rooms) -> Iterator[System]:
        bars = self.bars(layout)
        while bars:
            systems = self.systems(layout, bars, SYSTEMS_AT_A_TIME, rooms)
            yield from systems
            bars = range(systems[-1].bars.stop, bars.stop)

    def respaced(self, system: System, layout: Layout, rooms: Sequence[Room]) -> System | None:
        """The same bars with these rooms, or `None` if they no longer fit on one system."""
        return system
