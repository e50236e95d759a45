"""Where a piece of music came from, and what is handed to the engraver."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from cesura.music import Music, Score


@dataclass(frozen=True)
class Encoding:
    """One movement as UTF-8 XML, with the id of every `Note` stamped on its element."""

    format: Literal["musicxml", "mei"]
    data: bytes = field(repr=False)


@dataclass(frozen=True)
class Source:
    """Music, with the file that it was read from.

    `movements` are the titles of the file's tunes or movements if it has several; `movement`
    counts from 1. `encoding` is `None` where the file holds no notation. `notices` are sentences
    that the user should see about how the file was read. `stand_ins` gives, by the id of a
    notehead that is no note (linked tablature, the finger of a harmonic), the note that it shows.
    """

    music: Music
    name: str = ""
    data: bytes = field(default=b"", repr=False)
    encoding: Encoding | None = None
    movements: tuple[str, ...] = ()
    movement: int = 1
    notices: tuple[str, ...] = ()
    stand_ins: Mapping[str, str] = field(default_factory=dict, repr=False, compare=False)
    own_bars: Score | None = field(default=None, repr=False, compare=False)
    """The bars and tempos, without notes, of a MIDI file on a grid that is read as played."""
