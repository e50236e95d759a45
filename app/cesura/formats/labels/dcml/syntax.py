"""Reading a label such as `Eb.V.I[viio65(4)/ii|HC}`."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

from cesura.errors import ParseError
from cesura.formats.labels.common.marks import Mark, joined
from cesura.formats.labels.common.numerals import NUMERAL, degree_of, figure_for, key_on
from cesura.music import Music
from cesura.tonal import NO_CHORD, ChordLabel, Key, Roman
from cesura.tonal.spelling import SHARP, alteration, degree_fifths

_DEGREE = rf"(?:b{{0,3}}|#{{0,3}})(?:{NUMERAL})"
_CHAIN = rf"{_DEGREE}(?:/{_DEGREE}){{0,5}}"
_CHORD = (
    rf"(?P<numeral>{_DEGREE}|Ger|It|Fr|@none)(?P<form>\+M|[%o+M])?(?P<figbass>7|65|43|42|2|64|6)?"
    rf"(?:\((?P<changes>[-+^v#b0-9]{{1,24}})\))?(?:/(?P<relativeroot>{_CHAIN}))?"
)
CADENCES = ("HC", "PAC", "IAC", "DC", "EC", "PC")
_LABEL = re.compile(
    rf"\.?(?:(?P<globalkey>[A-Ga-g][b#]{{0,3}})\.)?(?:(?P<localkey>{_CHAIN})\.)?"
    rf"(?:(?P<pedal>{_CHAIN})\[)?(?P<chord>{_CHORD})?(?P<pedalend>\])?(?:-(?P<other>[^|{{}}\\]+))?"
    rf"(?:\|(?P<cadence>(?:{'|'.join(CADENCES)})(?:\.[^{{}}\\]+)?))?"
    r"(?P<phrase>\\\\|\}\{|\{|\})?"
)
_CHANGE = re.compile(r"([-+^v]?)([#b]*)(1[0-4]|\d)")
_SIGNS = re.compile(r"[.%({}|@\\]")

_INVERSIONS = {"": 1, "6": 3, "64": 5, "7": 1, "65": 3, "43": 5, "42": 7, "2": 7}
_TRIADS = {"o": ("b3", "b5"), "%": ("b3", "b5"), "+": ("3", "#5"), "+M": ("3", "#5")}
_SEVENTHS = {"o": "bb7", "M": "7", "+M": "7"}
_SIXTHS = {"Ger": "65", "It": "6", "Fr": "43"}


@dataclass(frozen=True)
class Label:
    """`chord` is `None` where the label only has a cadence or a phrase mark."""

    key: Key
    chord: ChordLabel | None = None
    figure: str = ""
    text: str = ""
    cadence: str = ""
    phrase: str = ""
    remark: str = ""

    def on(self, mark: Mark) -> Mark:
        comment = joined(mark.comment, self.remark)
        chord = replace(mark, chord=self.chord, key=self.key, roman=self.figure)
        return replace(chord, label=self.figure, comment=comment)


class LabelReader:
    """Reads labels in order, each in the keys that those before it have set."""

    def __init__(self, key: Key) -> None:
        self.global_key = self.key = key
        self.key_is_named = False

    def set_keys(self, global_key: str | None, local_key: str | None) -> None:
        if global_key:
            self.global_key = self.key = Key.parse(global_key)
            self.key_is_named = True
        if local_key:
            if not re.fullmatch(_CHAIN, local_key):
                raise ParseError(f"{local_key!r} is not a local key such as V or iii", local_key, 0)
            self.key = keys_along(local_key, self.global_key)[-1]

    def read(self, text: str) -> Label | None:
        """`None` if the text is not a DCML label."""
        match = _LABEL.fullmatch(text)
        if not match or not (match["chord"] or match["cadence"] or match["phrase"]):
            return None
        self.set_keys(match["globalkey"], match["localkey"])
        remark = joined(
            f"Pedal on {match['pedal']}" if match["pedal"] else "",
            f"Or {match['other']}" if match["other"] else "",
        )
        label = Label(self.key, None, "", "", match["cadence"] or "", match["phrase"] or "", remark)
        if not match["chord"]:
            return label
        chord, figure = chord_of(match["chord"], self.key)
        return replace(label, chord=chord, figure=figure, text=match["chord"])


def looks_like_dcml(text: str) -> bool:
    """Whether it is a DCML label that could be nothing else."""
    match = _LABEL.fullmatch(text)
    return bool(match and (match["chord"] or match["cadence"]) and _SIGNS.search(text))


def phrases(signs: Iterable[tuple[str, Mark]], music: Music) -> Iterator[Mark]:
    """A phrase runs from `{` to `}`. Older labels only mark its end, with two backslashes."""
    start = music.start
    for sign, mark in signs:
        if sign and sign != "{" and start < mark.start:
            yield Mark("", start, mark.start, line=mark.line)
        if sign:
            start = mark.start


def keys_along(chain: str, key: Key) -> tuple[Key, ...]:
    """`key`, and each key that a chain such as `V/ii` passes through, from right to left."""
    keys = [key]
    for numeral in reversed(chain.split("/") if chain else ()):
        keys.append(key_on(numeral, keys[-1]))
    return tuple(keys)


@lru_cache(maxsize=4096)
def chord_of(text: str, local: Key) -> tuple[ChordLabel, str]:
    """The chord that the chord part of a label names, and its RomanText figure."""
    match = re.fullmatch(_CHORD, text)
    assert match
    numeral, form, figbass = match["numeral"], match["form"] or "", match["figbass"] or ""
    keys = keys_along(match["relativeroot"] or "", local)
    if numeral == "@none":
        return NO_CHORD, "NC"
    if numeral in _SIXTHS:
        figures = {"": _SIXTHS[numeral], "2": "42"}.get(figbass, figbass)
        chord = Roman.parse(numeral + figures).chord(keys[-1])
        return chord, figure_for(chord, keys, numeral, figures)
    if (numeral, form, figbass, match["changes"]) == ("V", "", "", "64"):
        chord = Roman.parse("Cad64").chord(keys[-1])
        return chord, figure_for(chord, keys, "Cad", "64")
    if form in ("%", "M", "+M") and not figbass:
        figbass = "7"
    root = key_on(numeral, keys[-1]).tonic
    members = chord_members(root, numeral.lstrip("#b").islower(), form, figbass)
    added, brackets = _change(members, match["changes"] or "", degree_of(numeral), keys[-1])
    present = sorted(members, key=lambda member: (member - _INVERSIONS[figbass]) % 8)
    bass = members[present[0]] if present else root
    chord = ChordLabel.from_tones(root, [*members.values(), *added], bass)
    return chord, figure_for(chord, keys, numeral.lstrip("#b"), figbass + brackets)


def chord_members(root: int, minor: bool, form: str, figbass: str) -> dict[int, int]:
    """The root, third, fifth and perhaps seventh, by their numbers."""
    degrees = ["1", *_TRIADS.get(form, ("b3" if minor else "3", "5"))]
    if figbass not in ("", "6", "64"):
        degrees.append(_SEVENTHS.get(form, "b7"))
    return {int(degree[-1]): root + degree_fifths(degree) for degree in degrees}


def _change(members: dict[int, int], changes: str, degree: int, key: Key) -> tuple[list[int], str]:
    """Put suspensions in the place of their members. Returns added notes, and the brackets."""
    added, brackets = [], ""
    for sign, accidental, digits in _CHANGE.findall(changes):
        number = int(digits)
        step = (number - 1) % 7 + 1
        tone = key.degree(degree + step - 1) + SHARP * alteration(accidental)
        if sign == "-":
            brackets += f"[no{step}]" if members.pop(step, None) is not None else ""
        elif step in (3, 5) and not sign and step in members:
            members[step] = tone
            brackets += f"[{accidental}{step}]"
        elif number:
            upward = sign == "^" or (sign != "v" and ("#" in accidental or step == 7))
            member = step % 7 + 1 if upward else step - 1
            if sign != "+" and (number < 8 or sign) and member in members:
                members[member] = tone
                brackets += f"[no{member}]"
            else:
                added.append(tone)
            brackets += f"[add{accidental}{number}]"
    return added, brackets
