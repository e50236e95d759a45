"""Second base classes, by which an analysis takes part in more of the editor."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence

from cesura.framework.interaction import MenuItem
from cesura.music import Note, Time


class FollowsRecordings(ABC):
    """A second base class, for an analysis that reads `document.recordings`."""

    @abstractmethod
    def recordings_changed(self, renamed: Mapping[str, str]) -> None:
        """Called in the same step of undo. `renamed` maps old names to new ones."""


class KeepsScore(ABC):
    """A second base class, for an analysis whose `to_score` the user goes on to edit.

    Its `NewDocument` goes to one tab, which is written again when the analysis changes.
    """

    @abstractmethod
    def score_menu_items(self, notes: Sequence[Note]) -> Sequence[MenuItem]:
        """The Notes menu of that tab, for the notes that are selected there."""


class TakesTaps(ABC):
    """A second base class, for an analysis to which the user can tap the beat during playback."""

    @abstractmethod
    def tap(self, downbeats: Sequence[Time], beats: Sequence[Time] = ()) -> None:
        """Called when the playing stops, with the times of the taps as they fell."""
