"""Asking the user before an action takes validated work away."""

from __future__ import annotations

import threading
from dataclasses import dataclass, field

from cesura import Document
from cesura.document.settings import Snapshot
from cesura.framework.tasks import Cancelled, stop_if_cancelled
from cesura.framework.validated_work import losses


class Declined(Cancelled):
    """The user chose to keep the validated work."""


@dataclass
class Question:
    """The action's thread waits, with its draft, until the interface thread gives the answer."""

    action: str
    stakes: list[str]
    is_one_label: bool
    _given: threading.Event = field(default_factory=threading.Event)
    _goes_on: bool = False

    @property
    def is_open(self) -> bool:
        return not self._given.is_set()

    def answer(self, goes_on: bool) -> None:
        if self.is_open:
            self._goes_on = goes_on
            self._given.set()

    def wait(self) -> bool:
        while not self._given.wait(0.05):
            stop_if_cancelled()
        return self._goes_on


def question_about(action: str, before: Snapshot, document: Document) -> Question | None:
    """What to ask about the edit that is under way, if it would cost validated segments."""
    found, stakes = list(losses(before, document.snapshot)), []
    for analysis, segments, _ in found:
        first, last = (document.music.describe(segments[i].start) for i in (0, -1))
        title, count = before[analysis].title, len(segments)
        stakes.append(
            f"1 validated segment of {title}, at {first}"
            if count == 1
            else f"{count} validated segments of {title}, from {first} to {last}"
        )
    is_one_label = len(found) == 1 and len(found[0].segments) == 1 and found[0].relabelled
    return Question(action, stakes, is_one_label) if found else None
