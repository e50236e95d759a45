"""What the user has decided about single notes. It is stored in projects."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from cesura.music import Ornament

LONGEST = 64  # quarters
WRITTEN_OUT = ("", "")


def _is_flag(value: Any) -> bool:
    return isinstance(value, bool)


_VALID: dict[str, Callable[[Any], bool]] = {
    "staff": lambda value: value in (1, 2),
    "voice": lambda value: value in (1, 2, 3, 4),
    "name": lambda value: value in range(-15, 20),
    "length": lambda value: isinstance(value, Fraction) and 0 < value <= LONGEST,
    "grace": _is_flag,
    "ornament": lambda value: value == WRITTEN_OUT or value[0] in Ornament.KINDS,
    "arpeggio": _is_flag,
    "fermata": _is_flag,
    "key": lambda value: value in range(-7, 8),
}


@dataclass(frozen=True)
class Decision:
    """One `aspect` of the played note with the id `note`.

    A `name` is a place on the line of fifths, and a `key` a signature that begins in the note's
    bar. An `ornament` is its kind with the id of its first note, which all of its notes share.
    A decision that was learned from one about another note has that note as its `source`.
    """

    note: str
    aspect: str
    value: Any
    source: str = ""

    def __post_init__(self) -> None:
        if self.aspect not in _VALID or not _VALID[self.aspect](self.value):
            raise ValueError(f"a note cannot have {self.value!r} as its {self.aspect}")


@dataclass(frozen=True)
class Decisions:
    """At most one for each aspect of a note."""

    all: tuple[Decision, ...] = ()

    @cached_property
    def by_note(self) -> Mapping[str, Mapping[str, Decision]]:
        found: dict[str, dict[str, Decision]] = defaultdict(dict)
        for each in self.all:
            found[each.note][each.aspect] = each
        return dict(found)

    @property
    def own_keys(self) -> list[Decision]:
        """The key signatures that the user has set, in the order of setting them."""
        return [each for each in self.all if each.aspect == "key" and not each.source]

    def values(self, aspect: str) -> dict[str, Any]:
        """By the id of the note."""
        return {each.note: each.value for each in self.all if each.aspect == aspect}

    def is_own(self, note: str, aspect: str) -> bool:
        decision = self.by_note.get(note, {}).get(aspect)
        return bool(decision and not decision.source)

    def about(self, notes: Iterable[str]) -> Decisions:
        return Decisions(tuple(d for id in notes for d in self.by_note.get(id, {}).values()))

    def with_(self, new: Iterable[Decision]) -> Decisions:
        return Decisions(tuple({(d.note, d.aspect): d for d in (*self.all, *new)}.values()))

    def without(self, is_gone: Callable[[Decision], bool]) -> Decisions:
        return Decisions(tuple(each for each in self.all if not is_gone(each)))
