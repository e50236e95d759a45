"""A request to engrave some bars of a longer piece."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

CONTEXT = 24
"""How many bars away the other end of a slur, hairpin or bracket is looked for."""


@dataclass(frozen=True)
class Passage:
    """Bars `first` up to `stop` of `document`, in which far-off bars may be empty.

    The bars around the passage are engraved too and thrown away, so that the slurs, ties and
    lyrics which cross its ends are right. If `closed`, a system must end at `stop`; if not,
    the last one, which more bars might have fitted, is left for the next passage. `opening`
    makes the first bar of an excerpt look like that of a piece. `labels` are the bars' numbers.
    A system starts at each of `breaks`. With `named`, parts have a name on every system.
    """

    document: bytes
    format: str
    first: int
    stop: int
    labels: dict[int, str]
    width: float
    spacing: float = 1.0
    hidden_parts: frozenset[int] = frozenset()
    hidden_staves: frozenset[int] = frozenset()
    closed: bool = True
    opening: bool = False
    breaks: frozenset[int] = frozenset()
    only_these_breaks: bool = False
    named: bool = False

    def with_context(self, spans: Iterable[tuple[int, int]], count: int) -> range:
        """The bars to engrave, given the first and last bars of each mark, and how many exist."""
        low, high = self.first - 2, self.stop
        for start, end in spans:
            if start < self.stop and end >= self.first:
                low, high = min(low, start), max(high, end)
        return range(max(low, self.first - CONTEXT, 0), min(high + 1, self.stop + CONTEXT, count))
