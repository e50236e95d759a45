"""Following Humdrum's spines as they split, join and change places."""

from collections.abc import Sequence
from typing import TypeVar

T = TypeVar("T")


def carried(states: Sequence[T], fields: list[str]) -> list[T]:
    """What belongs to each spine once a line has split, joined, exchanged, added or ended some."""
    before = list(states)
    exchanged = [index for index, field in enumerate(fields) if field == "*x"]
    for left, right in zip(exchanged[::2], exchanged[1::2], strict=False):
        before[left], before[right] = before[right], before[left]
    after: list[T] = []
    for index, (state, field) in enumerate(zip(before, fields, strict=True)):
        if field in ("*^", "*+"):
            after += [state, state]
        elif field != "*-" and not (field == "*v" and index and fields[index - 1] == "*v"):
            after.append(state)
    return after


def spines_after(spines: list[str], fields: list[str]) -> list[str]:
    """The kinds of the spines once a line has split, joined, exchanged, added or ended some."""
    named = [new if new[:2] == "**" else old for old, new in zip(spines, fields, strict=True)]
    return carried(named, fields)
