"""What the user does, as the editor hands it to an analysis."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

from cesura.music import Note, Time

Edge = Literal["start", "end"]


@dataclass(frozen=True)
class Selection:
    """The selected notes, the ids of the selected segments and relations, and the time cursor."""

    notes: tuple[Note, ...] = ()
    segment_ids: frozenset[int] = frozenset()
    cursor: Time | None = None
    relation_ids: frozenset[int] = frozenset()

    @property
    def start(self) -> Time | None:
        """The onset of the first selected note, or else the cursor."""
        return min((note.onset for note in self.notes), default=self.cursor)

    @property
    def end(self) -> Time | None:
        """The latest end of a selected note, or else the cursor."""
        return max((note.end for note in self.notes), default=self.cursor)


@dataclass(frozen=True)
class Pointer:
    """Where the mouse is. `time` is not snapped; `music.snap(time)` does that.

    `drawn_by` is the id of the segment whose drawing is under the mouse, `tag` the tag of that
    shape, and `edge` the edge of that segment if the mouse is on one.
    """

    time: Time
    note: Note | None = None
    in_lane: bool = False
    drawn_by: int | None = None
    tag: object = None
    edge: Edge | None = None
    extend: bool = False


@dataclass(frozen=True)
class Drag:
    """A finished drag, from where the button went down to where it came up."""

    origin: Pointer
    target: Pointer


@dataclass(frozen=True)
class MenuItem:
    """An entry in the analysis's menu. `key` is a shortcut such as `n` or `Shift+Right`.

    An item with `children` is a submenu; one whose `checked` is not `None` shows a tick box.
    Whatever `action` changes is one step of undo.
    """

    label: str
    action: Callable[[], object] | None = None
    key: str = ""
    enabled: bool = True
    checked: bool | None = None
    children: Sequence[MenuItem] = ()


@dataclass(frozen=True)
class Audition:
    """Something to hear: the music from `start` to `end`, with `extra` notes laid over it.

    `notes` limits the music to those notes; with an empty tuple only `extra` sounds.
    `recording` names one to hear it in, and `turn` counts the times through it there, from 0.
    """

    start: Time
    end: Time
    notes: tuple[Note, ...] | None = None
    extra: tuple[Note, ...] = ()
    recording: str = ""
    turn: int = 0
