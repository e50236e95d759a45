"""How an analysis hears of a change in the document's recordings."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping


class FollowsRecordings(ABC):
    """A second base class, for an analysis that reads `document.recordings`."""

    @abstractmethod
    def recordings_changed(self, renamed: Mapping[str, str]) -> None:
        """Called in the same step of undo. `renamed` maps old names to new ones."""
