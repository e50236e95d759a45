"""Pitch-class sets, after Forte's The Structure of Atonal Music (1973)."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from itertools import combinations
from typing import Literal

from cesura.music.forte_table import PRIME_FORMS

Packing = Literal["forte", "rahn"]
Members = tuple[int, ...]

_DIGITS = "0123456789TE"


@dataclass(frozen=True)
class PcSet:
    """A set of pitch classes. Its `members` are numbers from 0 for C to 11 for B.

    Where a method takes a `packing`, that is `forte` or `rahn`; they differ for six set classes.

    >>> triad = PcSet.of([67, 71, 74])
    >>> triad.normal_order(), triad.prime_form(), triad.forte_name, triad.interval_vector
    ((7, 11, 2), (0, 3, 7), '3-11B', (0, 0, 1, 1, 1, 0))
    """

    members: Members = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "members", tuple(sorted({n % 12 for n in self.members})))

    @staticmethod
    def of(numbers: Iterable[int]) -> PcSet:
        """The set of some pitch classes or MIDI numbers."""
        return PcSet(tuple(numbers))

    def normal_order(self, packing: Packing = "forte") -> Members:
        """The members in their most compact rotation."""
        return _normal_order(self.members, packing)

    def prime_form(self, packing: Packing = "forte") -> Members:
        """The more compact of the set and its inversion, transposed to 0."""
        return _prime_form(self.members, packing)

    @property
    def interval_vector(self) -> Members:
        """How many pairs lie 1 to 6 semitones apart."""
        return _interval_vector(self.members)

    @property
    def set_class(self) -> str:
        """Forte's name, such as `4-Z15`, shared by all transpositions and inversions."""
        size = len(self)
        listed = self if size <= 6 else self.complement
        return f"{size}-{_numbers()[listed.prime_form()]}"

    @property
    def forte_name(self) -> str:
        """The set class, with A if the set transposes to its prime form and B if it inverts."""
        upright = _from_zero(self.normal_order())
        if upright == _from_zero(self.inverted().normal_order()):
            return self.set_class
        return self.set_class + ("A" if upright == self.prime_form() else "B")

    @property
    def complement(self) -> PcSet:
        """The pitch classes that are not in the set."""
        return PcSet.of(set(range(12)) - set(self.members))

    def transposed(self, semitones: int) -> PcSet:
        """The set moved up by that many semitones."""
        return PcSet.of(member + semitones for member in self.members)

    def inverted(self) -> PcSet:
        """The set mirrored around C."""
        return PcSet.of(-member for member in self.members)

    def __len__(self) -> int:
        return len(self.members)


@cache
def _normal_order(members: Members, packing: Packing) -> Members:
    rotations = (members[index:] + members[:index] for index in range(len(members)))
    return min(rotations, key=lambda order: _looseness(order, packing), default=())


@cache
def _prime_form(members: Members, packing: Packing) -> Members:
    forms = members, PcSet(members).inverted().members
    candidates = (_from_zero(_normal_order(form, packing)) for form in forms)
    return min(candidates, key=lambda order: _looseness(order, packing))


def _looseness(order: Members, packing: Packing) -> Members:
    """A key to sort by: the outer interval, then from the left (Forte) or the right (Rahn)."""
    steps = _from_zero(order)
    return steps[-1:] + steps if packing == "forte" else steps[::-1]


def _from_zero(order: Members) -> Members:
    return tuple((member - order[0]) % 12 for member in order)


@cache
def _interval_vector(members: Members) -> Members:
    sizes = Counter(min(b - a, 12 - b + a) for a, b in combinations(members, 2))
    return tuple(sizes[size] for size in range(1, 7))


@cache
def _numbers() -> dict[Members, str]:
    """Forte's number for each prime form, with Z if another has the same interval vector."""
    numbers = {}
    for listed in PRIME_FORMS.values():
        forms = [tuple(map(_DIGITS.index, form.strip("-"))) for form in listed.split()]
        vectors = Counter(map(_interval_vector, forms))
        for number, form in enumerate(forms, 1):
            numbers[form] = f"Z{number}" if vectors[_interval_vector(form)] > 1 else str(number)
    return numbers
