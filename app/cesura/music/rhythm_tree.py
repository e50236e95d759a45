"""Rhythms as nested proportions, in OpenMusic's notation."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import groupby, pairwise
from math import gcd, lcm

from cesura.errors import ParseError
from cesura.music.bars import Meters, make_measures
from cesura.music.signs import Measure
from cesura.music.time_signature import TimeSignature
from cesura.music.tuplets import Span, Value, write_bar

_TOKEN = re.compile(r"[()]|[^\s()]+")
_NUMBER = re.compile(r"(-?)([1-9][0-9]{0,8}(?:/[1-9][0-9]{0,8})?)(\.0*)?")
_SIGNATURE = re.compile(r"([1-9][0-9]{0,3})(?://| )([1-9][0-9]{0,3})")
_DEEPEST = 32


@dataclass(frozen=True)
class RhythmTree:
    """A rhythm as nested proportions, in OpenMusic's notation.

    Each node has a `share` of its parent's time. It divides that among its `children`, or else it
    is a note, which may be `tied` to the one before, or a `rest`.

    A negative number is a rest, and `1.0` is tied to the note before. A bar begins with its
    signature; `?` stands for the sum of the bars, and a number at the root counts whole notes.

    >>> tree = RhythmTree.parse("((2 4) (1 (1 (1.0 -1 1))))")
    >>> [(str(onset), str(duration)) for onset, duration in tree.notes()]
    [('0', '4/3'), ('5/3', '1/3')]
    >>> print(RhythmTree.from_notes(tree.notes(), "2/4"))
    (? (((2 4) (1 (1 (1.0 -1 1))))))
    """

    share: Fraction | int | TimeSignature | None = 1
    children: tuple[RhythmTree, ...] = ()
    rest: bool = False
    tied: bool = False

    @staticmethod
    def parse(text: str) -> RhythmTree:
        """Read a tree such as `((3 4) (1 -1 (1 (1 1))))`. Raises `ParseError`."""
        reader = _Reader(text)
        tree = reader.tree(0)
        reader.expect("", "the end")
        return tree

    @staticmethod
    def from_notes(
        notes: Iterable[tuple[Fraction | int, Fraction | int]], meter: Meters = "4/4"
    ) -> RhythmTree:
        """The tree of (onset, duration) pairs that do not overlap, in full bars of `meter`."""
        spans = sorted((Fraction(onset), Fraction(onset + length)) for onset, length in notes)
        edges = [Fraction(0), *(edge for span in spans for edge in span)]
        if edges != sorted(edges) or any(start == end for start, end in spans):
            raise ValueError("the notes of a rhythm tree have a length, and follow each other")
        bars = make_measures(meter, edges[-1])
        return RhythmTree(None, tuple(_bar_tree(bar, spans) for bar in bars))

    @property
    def duration(self) -> Fraction:
        """The length in quarters, if this is the root."""
        if isinstance(self.share, TimeSignature):
            return self.share.bar_duration
        if self.share is None:
            return sum((child.duration for child in self.children), Fraction(0))
        return Fraction(4 * self.share)

    @property
    def depth(self) -> int:
        """How many levels of subdivision lie below: 0 for a note or a rest."""
        return max((child.depth + 1 for child in self.children), default=0)

    def leaves(
        self, duration: Fraction | None = None, onset: Fraction = Fraction(0)
    ) -> Iterator[tuple[Fraction, Fraction, RhythmTree]]:
        """Each (onset, duration, leaf), when the tree lasts `duration` and begins at `onset`."""
        duration = self.duration if duration is None else duration
        if not self.children:
            yield onset, duration, self
        total = sum(child.duration for child in self.children)
        for child in self.children:
            length = duration * child.duration / total
            yield from child.leaves(length, onset)
            onset += length

    def notes(self, duration: Fraction | None = None) -> list[tuple[Fraction, Fraction]]:
        """The (onset, duration) of what sounds, ties merged."""
        notes: list[tuple[Fraction, Fraction]] = []
        for onset, length, leaf in self.leaves(duration):
            if leaf.tied and notes and sum(notes[-1]) == onset:
                notes[-1] = notes[-1][0], notes[-1][1] + length
            elif not leaf.rest:
                notes.append((onset, length))
        return notes

    def __str__(self) -> str:
        if isinstance(self.share, TimeSignature):
            head = f"({self.share.numerator} {self.share.denominator})"
        else:
            head = "?" if self.share is None else str(self.share)
        if self.children:
            return f"({head} ({' '.join(map(str, self.children))}))"
        return f"-{head}" if self.rest else f"{head}.0" if self.tied else head


class _Reader:
    def __init__(self, text: str) -> None:
        self._text = text
        found = [(match[0], match.start()) for match in _TOKEN.finditer(text)]
        self._tokens = [("", len(text)), *reversed(found)]

    def expect(self, token: str, wanted: str = "") -> None:
        if self._tokens[-1][0] != token:
            raise self._error(f"expected {wanted or token}")
        self._tokens.pop()

    def tree(self, depth: int) -> RhythmTree:
        if number := _NUMBER.fullmatch(self._tokens[-1][0]):
            self._tokens.pop()
            rest = bool(number[1])
            return RhythmTree(Fraction(number[2]), rest=rest, tied=bool(number[3]) and not rest)
        if depth == _DEEPEST:
            raise self._error("the tree is nested too deeply")
        self.expect("(", "a number other than 0, or (")
        share = self._share()
        self.expect("(", "a list of subdivisions")
        children = [self.tree(depth + 1)]
        while self._tokens[-1][0] not in (")", ""):
            children.append(self.tree(depth + 1))
        self.expect(")")
        self.expect(")")
        return RhythmTree(share, tuple(children))

    def _share(self) -> Fraction | TimeSignature | None:
        ahead = [token for token, _ in self._tokens[:-5:-1]]
        listed = ahead[0] == "(" and ahead[3:] == [")"]
        share: Fraction | TimeSignature | None = None
        if signature := _SIGNATURE.fullmatch(" ".join(ahead[1:3]) if listed else ahead[0]):
            share = TimeSignature(f"{signature[1]}/{signature[2]}")
        elif (number := _NUMBER.fullmatch(ahead[0])) and not number[1]:
            share = Fraction(number[2])
        elif ahead[0] != "?":
            raise self._error("expected a positive number, a signature such as (4 4), or ?")
        del self._tokens[-4 if listed else -1 :]
        return share

    def _error(self, cause: str) -> ParseError:
        return ParseError(cause, self._text, self._tokens[-1][1])


def _bar_tree(bar: Measure, notes: list[tuple[Fraction, Fraction]]) -> RhythmTree:
    near = [(a - bar.onset, b - bar.onset) for a, b in notes if a < bar.end and b > bar.onset]

    def leaf(offset: Fraction) -> RhythmTree:
        start = next((a for a, b in near if a <= offset < b), None)
        return RhythmTree(rest=start is None, tied=start is not None and start < offset)

    edges = {Fraction(0), bar.duration, *(t for note in near for t in note if 0 < t < bar.duration)}
    spans = tuple(Span(a, b, leaf(a).rest) for a, b in pairwise(sorted(edges)))
    values = write_bar(bar.time_signature, spans)
    timed = _nested([(value, leaf(value.offset)) for value in values], 0)
    return RhythmTree(bar.time_signature, _in_proportion(_by_beat(timed, bar.time_signature)))


_Timed = tuple[Fraction, RhythmTree]


def _nested(values: Sequence[tuple[Value, RhythmTree]], depth: int) -> list[_Timed]:
    """The leaves with their lengths, those of each tuplet gathered under one node."""
    timed: list[_Timed] = []
    for tuplet, run in groupby(values, lambda pair: pair[0].tuplets[depth : depth + 1]):
        if tuplet and tuplet[0].shown:
            timed.append(_joined(_nested([*run], depth + 1)))
        else:
            timed += [(value.duration, leaf) for value, leaf in run]
    return timed


def _by_beat(timed: list[_Timed], signature: TimeSignature) -> list[_Timed]:
    """Gather what lies between two beats that no note crosses."""
    groups: list[list[_Timed]] = []
    offset = Fraction(0)
    for duration, tree in timed:
        if offset in signature.beat.offsets:
            groups.append([])
        groups[-1].append((duration, tree))
        offset += duration
    return [_joined(group) for group in groups] if len(groups) > 1 else timed


def _joined(timed: list[_Timed]) -> _Timed:
    if len(timed) == 1:
        return timed[0]
    return sum((length for length, _ in timed), Fraction(0)), RhythmTree(1, _in_proportion(timed))


def _in_proportion(timed: list[_Timed]) -> tuple[RhythmTree, ...]:
    lengths = [length for length, _ in timed]
    unit = Fraction(gcd(*(n.numerator for n in lengths)), lcm(*(n.denominator for n in lengths)))
    return tuple(replace(tree, share=int(length / unit)) for length, tree in timed)
