"""A second ending goes on in the key from before the first, whatever key that ended in."""

from __future__ import annotations

from itertools import pairwise

from cesura.music import Music, Score, Time
from cesura.tonal import Key


class KeysThroughEndings:
    """Follows labels in order of time."""

    def __init__(self, music: Music) -> None:
        self._ahead: list[tuple[Time, bool]] = []
        for before, bar in pairwise(music.measures if isinstance(music, Score) else ()):
            if bar.ending and bar.ending != before.ending:
                self._ahead.insert(0, (bar.onset, bool(before.ending and before.repeat_end)))
        self._at_the_fork: Key | None = None

    def inherited(self, time: Time, key: Key) -> Key:
        """The key of a label at `time` that names none, if the label before it is in `key`."""
        while self._ahead and self._ahead[-1][0] <= time:
            _, is_later_ending = self._ahead.pop()
            if is_later_ending:
                key = self._at_the_fork or key
            else:
                self._at_the_fork = key
        return key
