"""One label of a `**harm` spine, such as `V7b/ii`, and the chord that it names."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import replace

from cesura.errors import ParseError
from cesura.formats.labels.common.marks import Mark
from cesura.formats.labels.common.numerals import NUMERAL, degree_of, figure_for
from cesura.formats.labels.common.whole_labels import numeral_mark
from cesura.formats.labels.dcml.chords import chord_members
from cesura.tonal import NO_CHORD, ChordLabel, Key, Roman
from cesura.tonal.figures import SEVENTH_FIGURES, TRIAD_FIGURES
from cesura.tonal.spelling import SHARP, alteration, degree_fifths

_DEGREE = rf"[-#]{{0,2}}(?:{NUMERAL}|N)"
_CHORD = re.compile(
    rf"~?(?P<numeral>{_DEGREE}|Gn|Lt|Fr|C(?=c|64))(?:64(?<=C64))?(?P<form>[o+]?)"
    r"(?P<intervals>(?:(?:[mMP]|A{1,2}|D{1,2})?(?:1[13]|[79])){0,4})(?P<inversion>[a-g]?)"
    rf"(?P<targets>(?:/{_DEGREE}){{0,5}})(?P<late_inversion>[a-d]?)"
)
_FIGURED = re.compile(
    rf"(?:[-#b]?(?:{NUMERAL})[o+ø]?|N|It|Fr|Ger)(?:6|64|65|43|42|2|7)(?:/-?(?:{NUMERAL}))*"
)
_SIXTHS = {"Gn": "Ger", "Lt": "It", "Fr": "Fr"}
# From root position on. With no letter, an augmented sixth has its usual bass.
_SIXTH_FIGURES = {"It": ("53", "6", "64"), "Ger": SEVENTH_FIGURES, "Fr": SEVENTH_FIGURES}
_USUAL_FIGURES = {"It": "6", "Ger": "65", "Fr": "43"}


def harm_mark(text: str, key: Key, mark: Mark) -> Mark:
    """`mark` with the chord that `text` names, or as it is if that is no chord."""
    main, _, other = text.rstrip(";").replace("(", "").replace(")", "").partition("[")
    if main == "r":
        return replace(mark, label="NC", chord=NO_CHORD, key=key, roman="NC")
    if not (match := _CHORD.fullmatch(main)):
        return _with_figures(main, key, mark)
    chord, figure = _chord(match, key)
    if second := _CHORD.fullmatch(other.removesuffix("]")):
        mark = replace(mark, columns={"alternative": _chord(second, key)[1]})
    elif other:
        mark = replace(mark, comment=f"Or {other.removesuffix(']')}")
    return replace(mark, label=figure, chord=chord, key=key, roman=figure)


def _with_figures(text: str, key: Key, mark: Mark) -> Mark:
    """Some encoders write `V65` for `V7b`."""
    if _FIGURED.fullmatch(text):
        with suppress(ParseError):
            return numeral_mark(text, key, replace(mark, label=text))
    return mark


def _chord(match: re.Match[str], local: Key) -> tuple[ChordLabel, str]:
    keys = [local]
    for target in reversed(match["targets"].split("/")[1:]):
        keys.append(Key(_root(target, keys[-1]), target.islower()))
    key, numeral = keys[-1], match["numeral"]
    letter = match["inversion"] or match["late_inversion"]
    inversion = "abcdefg".index(letter or "a")
    if numeral == "C":  # The cadential six-four, as the TAVERN corpus spells it.
        chord = Roman("Cad").chord(key)
        return chord, figure_for(chord, tuple(keys), "Cad", "64")
    if name := _SIXTHS.get(numeral):
        inversions = _SIXTH_FIGURES[name]
        figure = inversions[inversion % len(inversions)] if letter else _USUAL_FIGURES[name]
        chord = Roman.parse(name + figure).chord(key)
        return chord, figure_for(chord, tuple(keys), name, figure)
    root, letters = _root(numeral, key), numeral.lstrip("-#").replace("N", "II")
    members = chord_members(root, letters.islower(), match["form"], "")
    for quality, digits in re.findall(r"(\D*)(1[13]|\d)", match["intervals"]):
        for number in range(7, int(digits) + 1, 2):
            members.setdefault(number, _in_scale(degree_of(letters) + number - 1, key))
        if quality:
            members[int(digits)] = root + _interval(quality, digits)
    tones = list(members.values())
    chord = ChordLabel.from_tones(root, tones, tones[inversion % len(tones)])
    figures = SEVENTH_FIGURES if 7 in members else TRIAD_FIGURES
    return chord, figure_for(chord, tuple(keys), letters, figures[inversion % len(figures)])


def _interval(quality: str, number: str) -> int:
    """In fifths. A diminished interval is a semitone less than a minor or a perfect one."""
    is_minor = quality == "m" or ("D" in quality and number != "11")
    return degree_fifths(number) + SHARP * (quality.count("A") - quality.count("D") - is_minor)


def _root(numeral: str, key: Key) -> int:
    letters = numeral.lstrip("-#")
    if letters == "N":
        return key.tonic + degree_fifths("b2")
    # Encoders write VII for the major chord on the subtonic, whatever the scale says.
    if key.minor and numeral == "VII":
        return key.degree(7)
    return _in_scale(degree_of(letters), key) + SHARP * alteration(numeral)


def _in_scale(degree: int, key: Key) -> int:
    """`**harm` counts in the harmonic minor scale."""
    return key.degree(degree) + SHARP * (key.minor and degree % 7 == 0)
