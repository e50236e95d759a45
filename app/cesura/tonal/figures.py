"""From a Roman numeral to its notes, by the rules with which music21 reads RomanText."""

from __future__ import annotations

from dataclasses import dataclass, replace

from cesura.tonal.chord import ChordLabel
from cesura.tonal.key import Key
from cesura.tonal.qualities import AUGMENTED_SIXTHS
from cesura.tonal.spelling import SHARP, alteration, degree_fifths, interval_number

NUMERALS = ("I", "II", "III", "IV", "V", "VI", "VII")
TRIAD_FIGURES = ("", "6", "64")
SEVENTH_FIGURES = ("7", "65", "43", "42")

# Figures, without accidentals: the chord member in the bass, and every interval above it.
_INVERSIONS = {
    "6": (3, "6 3"),
    "6 3": (3, "6 3"),
    "6 4": (5, "6 4"),
    "6 5": (3, "6 5 3"),
    "6 5 3": (3, "6 5 3"),
    "4 3": (5, "6 4 3"),
    "6 4 3": (5, "6 4 3"),
    "2": (7, "6 4 2"),
    "4 2": (7, "6 4 2"),
    "6 4 2": (7, "6 4 2"),
    "7 6 5 3": (3, "7 6 5 3"),
    "6 5 4 3": (5, "6 5 4 3"),
    "6 4 3 2": (7, "6 4 3 2"),
}
_MEMBERS = {"o": "b3 b5 bb7", "ø": "b3 b5 b7", "+": "3 #5", "d": "3 5 b7"}
# The scale degree that the figures of an augmented sixth count from, and its usual figures.
_SIXTHS = {"It": (4, "6"), "Ger": (4, "6 5"), "Fr": (2, "4 3"), "Sw": (2, "4 3")}


@dataclass(frozen=True, slots=True)
class Figure:
    """A `Roman` without the chord that it is applied to."""

    numeral: str
    accidental: str = ""
    sign: str = ""
    figures: tuple[str, ...] = ()
    brackets: tuple[str, ...] = ()


def realize(roman: Figure, key: Key) -> ChordLabel:
    """The chord of a figure in the key that it is applied to."""
    if roman.numeral in _SIXTHS:
        return _augmented_sixth(roman, key)
    if roman.numeral == "Cad":
        roman = replace(roman, numeral="i" if key.minor else "I", figures=("6", "4"))
    elif roman.numeral == "N":
        roman = replace(roman, numeral="II", accidental="b", figures=roman.figures or ("6",))
    degree = NUMERALS.index(roman.numeral.upper()) + 1
    root = key.degree(degree) + SHARP * _root_alteration(roman, degree, key)
    bass, figured = _figured_members(roman.figures)
    members = {}
    for member, alter in figured.items():
        members[member] = key.degree(degree + member - 1) + SHARP * alter
        if member in (1, 3, 5):
            members[member] += root - key.degree(degree)
    # An accidental in the figures overrides the quality only where it names a chord member.
    explicit = {int(f.lstrip("#b")) for f in roman.figures if alteration(f)}
    for name in _quality_members(roman, members.get(7, root) - root):
        member = int(name.lstrip("#b"))
        if member in members and member not in explicit:
            members[member] = root + degree_fifths(name)
    members[1] = root
    tones = _with_brackets(members, roman.brackets, key, degree)
    # If the member that the figures put in the bass is left out, the next note above it is lowest.
    lowest = min(
        tones, key=lambda t: (interval_number(t - members[bass]), t != members[bass]), default=root
    )
    return ChordLabel.from_tones(root, tones, lowest)


def _root_alteration(roman: Figure, degree: int, key: Key) -> int:
    alter = alteration(roman.accidental)
    if not (key.minor and degree >= 6):
        return alter
    if alter:
        return alter + (alter < 0)
    sign = roman.sign[:1]
    return int(sign in ("o", "ø") or (roman.numeral.islower() and sign not in ("+", "d")))


def _figured_members(figures: tuple[str, ...]) -> tuple[int, dict[int, int]]:
    """The member in the bass, and each member (1 to 7) with the accidental on its figure."""
    alters = {int(figure.lstrip("#b")): alteration(figure) for figure in figures}
    if inversion := _INVERSIONS.get(" ".join(map(str, alters))):
        bass, numbers = inversion[0], set(map(int, inversion[1].split()))
    else:
        bass, numbers = 1, set(alters)
        # 73 and 75 name all their notes. music21 reads 7b5 and 7b9 so too, which nobody means.
        if all(number % 2 for number in numbers) and figures not in (("7", "3"), ("7", "5")):
            numbers |= set(range(3, max([5, *numbers]) + 1, 2))
    return bass, {(bass + n - 2) % 7 + 1: alters.get(n, 0) for n in (1, *sorted(numbers))}


def _quality_members(roman: Figure, diatonic_seventh: int) -> list[str]:
    minor = roman.numeral.islower()
    members = _MEMBERS.get(roman.sign[:1], "b3 5" if minor else "3 5").split()
    if "M" in roman.sign:
        return [*members, "7"]
    if "d" in roman.sign or (minor and not roman.sign and diatonic_seventh == degree_fifths("7")):
        return [*members, "b7"]
    return members


def _with_brackets(
    members: dict[int, int], brackets: tuple[str, ...], key: Key, degree: int
) -> list[int]:
    """The tones after `[b5]`, `[no3]` and `[add4]`. An altered member is changed in place."""
    added, omitted = [], set()
    for bracket in brackets:
        signed = bracket.removeprefix("add").removeprefix("no")
        member, shift = (int(signed.lstrip("#b")) - 1) % 7 + 1, SHARP * alteration(signed)
        if bracket.startswith("add"):
            added.append(key.degree(degree + member - 1) + shift)
        elif bracket.startswith("no"):
            omitted.add(member)
        elif member in members:
            members[member] += shift
    return [tone for member, tone in members.items() if member not in omitted] + added


def _augmented_sixth(roman: Figure, key: Key) -> ChordLabel:
    degree, usual = _SIXTHS[roman.numeral]
    figures = roman.figures if roman.figures not in ((), ("6",)) else tuple(usual.split())
    minor = Key(key.tonic, minor=True)
    lowest, counted_from = minor.degree(6), minor.degree(degree)
    tones = [lowest + degree_fifths(name) for name in AUGMENTED_SIXTHS[roman.numeral]]
    members = {interval_number(tone - counted_from): tone for tone in tones}
    if figures in (("6", "4"), ("5", "3")):
        members.pop(7, None)
    tones = _with_brackets(members, roman.brackets, minor, degree)
    return ChordLabel.from_tones(lowest, tones, members.get(_figured_members(figures)[0]))
