"""The chord part of a DCML label, such as `viio65(4)/ii`, and the notes that it names."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from cesura.formats.labels.common.numerals import NUMERAL, degree_of, figure_for, key_on
from cesura.tonal import NO_CHORD, ChordLabel, Key, Roman
from cesura.tonal.numeral import CADENTIAL
from cesura.tonal.spelling import SHARP, alteration, degree_fifths

_DEGREE = rf"(?:b{{0,3}}|#{{0,3}})(?:{NUMERAL})"
CHAIN = rf"{_DEGREE}(?:/{_DEGREE}){{0,5}}"
CHORD = (
    rf"(?P<numeral>{_DEGREE}|Ger|It|Fr|@none)(?P<form>\+M|[%o+M])?(?P<figbass>7|65|43|42|2|64|6)?"
    rf"(?:\((?P<changes>[-+^v#b0-9]{{1,24}})\))?(?:/(?P<relativeroot>{CHAIN}))?"
)
CHANGE = re.compile(r"([-+^v]?)([#b]*)(1[0-4]|\d)")

_INVERSIONS = {"": 1, "6": 3, "64": 5, "7": 1, "65": 3, "43": 5, "42": 7, "2": 7}
_TRIADS = {"o": ("b3", "b5"), "%": ("b3", "b5"), "+": ("3", "#5"), "+M": ("3", "#5")}
_SEVENTHS = {"o": "bb7", "M": "7", "+M": "7"}
# An augmented sixth is short for an altered chord of the dominant's key, in its usual inversion.
SIXTHS = {
    "Ger": ("vii", "o", "65", "b3"),
    "It": ("vii", "o", "6", "b3"),
    "Fr": ("V", "", "43", "b5"),
}


@dataclass(frozen=True)
class Tones:
    """On the line of fifths. `members` go upwards from the bass; `added` ones replace none."""

    root: int
    members: tuple[int, ...]
    added: tuple[int, ...]

    @property
    def chord(self) -> ChordLabel:
        bass = self.members[0] if self.members else self.root
        return ChordLabel.from_tones(self.root, self.members + self.added, bass)


@dataclass(frozen=True)
class DcmlChord:
    """The fields have the names of DCML's columns.

    >>> chord = DcmlChord.parse("I(974)")
    >>> chord.tones(Key.parse("C"))
    Tones(root=0, members=(0, -1, 1), added=(2, 5))
    """

    numeral: str
    form: str = ""
    figbass: str = ""
    changes: str = ""
    relativeroot: str = ""

    @classmethod
    def parse(cls, text: str) -> DcmlChord:
        """`text` matches `CHORD`."""
        match = re.fullmatch(CHORD, text)
        assert match
        return cls(**match.groupdict(""))

    def __str__(self) -> str:
        changes = f"({self.changes})" if self.changes else ""
        target = f"/{self.relativeroot}" if self.relativeroot else ""
        return self.numeral + self.form + self.figbass + changes + target

    @property
    def in_full(self) -> DcmlChord:
        """Without the name of an augmented sixth, and with the 7 that `%` and `M` imply."""
        if self.numeral not in SIXTHS:
            implied = self.form in ("%", "M", "+M") and not self.figbass
            return replace(self, figbass="7") if implied else self
        numeral, form, usual, altered = SIXTHS[self.numeral]
        figbass = usual if self.figbass in ("", "6") else self.figbass
        target = "/".join(filter(None, ("V", self.relativeroot)))
        return DcmlChord(numeral, form, figbass, merged_changes(self.changes, altered), target)

    def tones(self, local: Key, *, resolved: bool = False) -> Tones:
        """All that sounds or, if `resolved`, what is left once the suspensions have moved on."""
        whole = self.in_full
        key, degree = keys_along(whole.relativeroot, local)[-1], degree_of(whole.numeral)
        # Annotators also write #vii in major, where the published tables ignore the sharp.
        is_leading = not key.minor and whole.numeral.lower() == "#vii"
        root = key_on(whole.numeral[is_leading:], key).tonic
        is_inverted = _INVERSIONS[whole.figbass] > 1
        plain = chord_members(root, whole.numeral.lstrip("#b").islower(), whole.form, whole.figbass)
        instead: dict[int, list[int]] = {}
        added = []
        for sign, accidental, digits in reversed(CHANGE.findall(whole.changes)):
            number, shift = int(digits), SHARP * alteration(accidental)
            step = (number - 1) % 7 + 1
            tone = (plain[step] if step in (3, 5) else key.degree(degree + step - 1)) + shift
            upward = sign == "^" or (sign != "v" and "#" in accidental)
            member = number + 1 if upward else number - 1
            if sign == "-":
                instead.setdefault(number, [])
            elif sign == "+":
                added.append(tone)
            elif number == 7 and is_inverted and (upward or 7 not in plain):
                instead |= {} if resolved else {1: [*instead.get(1, ()), tone]}
            elif number in plain and number > 1:
                instead.setdefault(number, []).append(plain[number] + shift)
            elif resolved or number in (0, 1, 8):
                continue
            elif number < 7 and member in plain:
                instead.setdefault(member, []).append(tone)
            else:
                added.append(tone)
        upwards = sorted(plain, key=lambda member: (member - _INVERSIONS[whole.figbass]) % 8)
        members = (tone for member in upwards for tone in instead.get(member, [plain[member]]))
        return Tones(root, tuple(members), tuple(reversed(added)))


def merged_changes(*changes: str) -> str:
    """From the highest down, as DCML writes them."""
    each = dict.fromkeys(change for text in changes for change in CHANGE.findall(text))
    return "".join(map("".join, sorted(each, key=lambda change: -int(change[2]))))


def replacing(accidental: str, step: int, *, upward: bool) -> str:
    """A change that stands for the member above it or below it. A sharp alone means the former."""
    arrow = "" if upward == ("#" in accidental) else "^" if upward else "v"
    return f"{arrow}{accidental}{step}"


def keys_along(chain: str, key: Key) -> tuple[Key, ...]:
    """`key`, and each key that a chain such as `V/ii` passes through, from right to left."""
    keys = [key]
    for numeral in reversed(chain.split("/") if chain else ()):
        keys.append(key_on(numeral, keys[-1]))
    return tuple(keys)


def chord_members(root: int, minor: bool, form: str, figbass: str) -> dict[int, int]:
    """The root, third, fifth and perhaps seventh, by their numbers."""
    degrees = ["1", *_TRIADS.get(form, ("b3" if minor else "3", "5"))]
    if figbass not in ("", "6", "64"):
        degrees.append(_SEVENTHS.get(form, "b7"))
    return {int(degree[-1]): root + degree_fifths(degree) for degree in degrees}


@lru_cache(maxsize=8192)
def chord_of(text: str, local: Key) -> tuple[ChordLabel, str, str]:
    """The chord once its suspensions have resolved, its RomanText figure, and its changes."""
    written = DcmlChord.parse(text)
    keys = keys_along(written.relativeroot, local)
    if written.numeral == "@none":
        return NO_CHORD, "NC", ""
    if written.numeral in SIXTHS:
        figures = {"": SIXTHS[written.numeral][2], "2": "42"}.get(written.figbass, written.figbass)
        chord = Roman.parse(written.numeral + figures).chord(keys[-1])
        return chord, figure_for(chord, keys, written.numeral, figures), written.changes
    is_dominant = replace(written, changes="", relativeroot="") == DcmlChord("V")
    if is_dominant and (cadential := CADENTIAL.get(written.changes)):
        chord = Roman.parse(cadential).chord(keys[-1])
        return chord, figure_for(chord, keys, "Cad", cadential.removeprefix("Cad")), ""
    plain = replace(written, changes="").tones(local).chord
    figure = figure_for(plain, keys, written.numeral.lstrip("#b"), written.in_full.figbass)
    return written.tones(local, resolved=True).chord, figure, written.changes
