"""What to engrave, and how wide."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from cesura.music import Time


@dataclass(frozen=True)
class Layout:
    """`width` is in logical pixels. `spacing` widens or tightens the notes.

    `bars` are indices into `score.measures`, or whole seconds of a performance; `None` is all.
    `heading` puts the title and composer over the first system. A break is the index of the bar
    that would start a system. `hidden_labels` is explained in `own_labels`. Where `reduced` or
    `hide_empty_staves` is `None`, the document decides. A `scale` under 1 makes a score's notes
    smaller, and not its labels.
    """

    width: float
    hidden_parts: frozenset[int] = frozenset()
    spacing: float = 1.0
    bars: range | None = None
    heading: bool = True
    scale: float = 1.0
    reduced: bool | None = None
    hide_empty_staves: bool | None = None
    forced_breaks: frozenset[int] = frozenset()
    forbidden_breaks: frozenset[int] = frozenset()
    hidden_labels: frozenset[int] = frozenset()


class Room(NamedTuple):
    """A label needs `width` pixels from the notes at `start` to those at `end`."""

    start: Time
    end: Time
    width: float


Rooms = Callable[[Time, Time], Sequence[Room]]
"""Gives the rooms that start between two times."""


def no_rooms(start: Time, end: Time) -> Sequence[Room]:
    return ()


@dataclass(frozen=True, eq=False)
class Outline:
    """The place of a system that is not drawn yet. Its bars and its height are guesses."""

    start: Time
    end: Time
    bars: range
    width: float
    height: float
