"""What terms evaluate to: notes, rests and abstractions, arranged in time."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import accumulate
from typing import Any

from cesura.errors import CesuraError
from cesura.music import Pitch

MAX_ELEMENTS = 50_000
ZERO = Fraction(0)


class TermError(CesuraError):
    """A term cannot be played."""


@dataclass(frozen=True, slots=True)
class Sound:
    """A note as it is played, with times in whole notes.

    `written_in` is the definition that holds the note, and `made_by` the named abstractions that
    it went through, innermost first.
    """

    onset: Fraction
    duration: Fraction
    pitch: Pitch
    intensity: int
    color: str = ""
    written_in: str = ""
    made_by: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Piece:
    """A sound or, without one, a rest.

    A note that was cut in two `goes_on` in its first half and is `held_over` in its second, so that
    the halves can be joined again.
    """

    duration: Fraction
    sound: Sound | None = None
    held_over: bool = False
    goes_on: bool = False


@dataclass(frozen=True, slots=True, eq=False)
class Function:
    """An abstraction. It is as long as its prototype, and operations on it change that."""

    call: Callable[[Any], Any]
    prototype: Value
    name: str = ""

    @property
    def duration(self) -> Fraction:
        return ZERO if isinstance(self.prototype, Fraction) else self.prototype.duration


class Arrangement:
    """Pieces of music in sequence, or all at once. `size` counts the notes and rests in it."""

    __slots__ = ("children", "duration", "in_sequence", "onsets", "size")

    def __init__(self, children: Iterable[Value], *, in_sequence: bool) -> None:
        self.in_sequence, self.size = in_sequence, 0
        self.children: list[Music] = []
        for child in map(music, children):
            self.size += child.size if isinstance(child, Arrangement) else 1
            if self.size > MAX_ELEMENTS:
                raise TermError(f"the term grows past {MAX_ELEMENTS:,} notes and rests, the limit")
            if isinstance(child, Arrangement) and (
                child.in_sequence == in_sequence or not child.size
            ):
                self.children += child.children
            else:
                self.children.append(child)
        lengths = [child.duration for child in self.children]
        self.onsets = list(accumulate(lengths, initial=ZERO)) if in_sequence else []
        self.duration: Fraction = self.onsets[-1] if in_sequence else max(lengths, default=ZERO)

    def like(self, children: Iterable[Value]) -> Arrangement:
        return Arrangement(children, in_sequence=self.in_sequence)


Music = Piece | Function | Arrangement
Value = Music | Fraction


def music(value: Value) -> Music:
    if isinstance(value, Fraction):
        raise TermError(f"the number {value} stands where music is needed")
    return value


def sequence(children: Iterable[Value] = ()) -> Arrangement:
    return Arrangement(children, in_sequence=True)


def size(value: Value) -> int:
    return value.size if isinstance(value, Arrangement) else 1


def mapped(value: Value, change: Callable[[Piece], Piece]) -> Value:
    if isinstance(value, Piece):
        return change(value)
    if isinstance(value, Function):
        return replace(value, prototype=mapped(value.prototype, change))
    if isinstance(value, Arrangement):
        return value.like([mapped(child, change) for child in value.children])
    return value


def with_sounds(value: Value, change: Callable[[Sound], Sound]) -> Value:
    return mapped(
        value, lambda piece: replace(piece, sound=change(piece.sound)) if piece.sound else piece
    )


def cut(value: Music, start: Fraction, end: Fraction) -> Music:
    """The part from `start` up to `end`."""
    start, end = max(start, ZERO), min(end, value.duration)
    if start >= end:
        return sequence()
    if not start and end == value.duration and not isinstance(value, Arrangement):
        return value
    if isinstance(value, Piece):
        held_over, goes_on = value.held_over or start > 0, value.goes_on or end < value.duration
        return Piece(end - start, value.sound, held_over, goes_on)
    if isinstance(value, Function):
        return replace(value, prototype=cut(music(value.prototype), start, end))
    if not value.in_sequence:
        return value.like([cut(child, start, end) for child in value.children])
    onsets = value.onsets
    inside = range(bisect_right(onsets, start) - 1, bisect_left(onsets, end))
    parts = [cut(value.children[i], start - onsets[i], end - onsets[i]) for i in inside]
    return parts[0] if len(parts) == 1 else sequence(parts)


def timed(value: Music, onset: Fraction = ZERO) -> Iterator[tuple[Fraction, Piece]]:
    """The pieces that sound, each with its onset."""
    if isinstance(value, Arrangement):
        for index, child in enumerate(value.children):
            yield from timed(child, onset + value.onsets[index] if value.in_sequence else onset)
    elif isinstance(value, Piece) and value.sound and value.duration:
        yield onset, value
