"""Unlimited undo over immutable snapshots, which share all that did not change."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Generic, NamedTuple, TypeVar

T = TypeVar("T")


class _Step(NamedTuple, Generic[T]):
    label: str
    snapshot: T
    rest: _Step[T] | None


@dataclass(frozen=True, eq=False, repr=False)
class History(Generic[T]):
    """Itself immutable, so that a reader on any thread sees it whole."""

    present: T
    past: _Step[T] | None = None
    future: _Step[T] | None = None

    def after(self, label: str, snapshot: T) -> History[T]:
        return History(snapshot, _Step(label, self.present, self.past))

    def amended(self, snapshot: T) -> History[T]:
        return replace(self, present=snapshot)

    def mapped(self, change: Callable[[T], T]) -> History[T]:
        def steps(step: _Step[T] | None) -> _Step[T] | None:
            return step and _Step(step.label, change(step.snapshot), steps(step.rest))

        return History(change(self.present), steps(self.past), steps(self.future))

    def undone(self) -> History[T]:
        if self.past is None:
            return self
        label, snapshot, rest = self.past
        return History(snapshot, rest, _Step(label, self.present, self.future))

    def redone(self) -> History[T]:
        if self.future is None:
            return self
        label, snapshot, rest = self.future
        return History(snapshot, _Step(label, self.present, self.past), rest)
