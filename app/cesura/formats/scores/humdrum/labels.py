"""The `**harm` spine of a Humdrum file, timed by the `**kern` or `**recip` spines beside it."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction

from cesura.errors import ParseError
from cesura.files.input_file import InputFile
from cesura.files.text import decode
from cesura.formats.labels.common.bar_matching import Alignment, Placed, Position
from cesura.formats.labels.common.dialects import Reading, layers_of_reading
from cesura.formats.labels.common.marks import Mark
from cesura.formats.labels.common.numerals import (
    NUMERAL,
    SEVENTH_FIGURES,
    TRIAD_FIGURES,
    degree_of,
    figure_for,
    signature_key,
)
from cesura.formats.labels.common.report import Report
from cesura.formats.labels.common.whole_labels import numeral_mark
from cesura.formats.labels.dcml.chords import chord_members
from cesura.formats.labels.layer import Layer
from cesura.formats.scores.humdrum.reader import spines_after
from cesura.music import Music, Score
from cesura.source import Source
from cesura.tonal import NO_CHORD, ChordLabel, Key, Roman
from cesura.tonal.spelling import SHARP, alteration, degree_fifths

_DEGREE = rf"[-#]{{0,2}}(?:{NUMERAL}|N)"
_CHORD = re.compile(
    rf"~?(?P<numeral>{_DEGREE}|Gn|Lt|Fr|C(?=c|64))(?:64(?<=C64))?(?P<form>[o+]?)"
    r"(?P<intervals>(?:(?:[mMP]|A{1,2}|D{1,2})?(?:1[13]|[79])){0,4})(?P<inversion>[a-g]?)"
    rf"(?P<targets>(?:/{_DEGREE}){{0,5}})(?P<late_inversion>[a-d]?)"
)
_FIGURED = re.compile(rf"(?:{NUMERAL})[o+]?(?:6|64|65|43|42|2)(?:/(?:{NUMERAL}))*")
_RHYTHM = re.compile(r"(\d{1,5})(?:%([1-9]\d{0,4}))?", re.ASCII)
_DURATION = re.compile(r"^(\(?)\d{1,5}(?:%\d{1,5})?\.*")
_KEY = re.compile(r"\*([A-Ga-g][#-]{0,2}):(?:\w{3})?")
_BARLINE = re.compile(r"=+(\d{1,6})([a-z]?)", re.ASCII)
_SIXTHS = {"Gn": "Ger", "Lt": "It", "Fr": "Fr"}
# From root position on. With no letter, an augmented sixth has its usual bass.
_SIXTH_FIGURES = {"It": ("53", "6", "64"), "Ger": SEVENTH_FIGURES, "Fr": SEVENTH_FIGURES}
_USUAL_FIGURES = {"It": "6", "Ger": "65", "Fr": "43"}


@dataclass
class Piece:
    """`labels` have their time from the start, and also their place in a bar."""

    labels: list[Placed] = field(default_factory=list)
    length: Fraction = Fraction(0)


def read(file: InputFile, music: Music, report: Report) -> list[Layer]:
    return _layers(file.text, music, report)


def embedded(source: Source, music: Music, report: Report) -> list[Layer]:
    return _layers(decode(source.data, source.name), music, report, source.movement)


def _layers(text: str, music: Music, report: Report, movement: int = 0) -> list[Layer]:
    """With no `movement`, that piece of the file is read whose length is nearest the music's."""
    pieces = _pieces(text, signature_key(music), report)
    pieces = [p for p in (pieces[movement - 1 : movement] if movement else pieces) if p.labels]
    if not pieces:
        return []
    piece = min(pieces, key=lambda each: abs(each.length - music.end))
    if not piece.length:
        raise report.error(
            "the **harm spine has no durations, and no **kern or **recip spine to give them"
        )
    marks = [mark for _, mark in piece.labels]
    if piece.length != music.end or not isinstance(music, Score):
        marks = Alignment([p for p in piece.labels if p[1].chord], music, report).place(
            piece.labels
        )
    chords = [mark for mark in marks if mark.chord]
    unread = [replace(mark, end=mark.start) for mark in marks if not mark.chord]
    for mark in unread:
        report.about("Not chords, and so kept in a layer of their own", mark.label, mark.line)
    return layers_of_reading(Reading(chords, unread=unread), music, report)


def _pieces(text: str, key: Key, report: Report) -> list[Piece]:
    """`key` counts until the file names one."""
    found: list[Piece] = []
    reader = None
    for number, line in enumerate(text.split("\n"), 1):
        fields = [each.strip() for each in re.split(r"\t+| {2,}", line.strip())]
        if line.lstrip().startswith("**") and not (reader and reader.spines):
            reader = _Reader(fields, key, report)
            found.append(reader.piece)
        elif reader and reader.spines and fields[0] and not fields[0].startswith("!"):
            if len(fields) != len(reader.spines) and len(line.split()) == len(reader.spines):
                fields = line.split()
            reader.read(fields, number)
    return found


class _Reader:
    def __init__(self, spines: list[str], key: Key, report: Report) -> None:
        self.spines, self.key, self.report = spines, key, report
        self.key_is_named = False
        self.piece = Piece()
        self.bar: tuple[int, str] | None = None
        self.barline = Fraction(0)
        self.sounding_until: set[Fraction] = set()

    def read(self, fields: list[str], line: int) -> None:
        if len(fields) != len(self.spines):
            cause = f"there are {len(self.spines)} spines here, but {len(fields)} fields"
            raise self.report.error(cause, line)
        if fields[0].startswith("*"):
            own_last = sorted(zip(self.spines, fields, strict=True), key=lambda p: p[0] == "**harm")
            for match in filter(None, (_KEY.fullmatch(token) for _, token in own_last)):
                self.key, self.key_is_named = Key.parse(match[1]), True
            self.spines = spines_after(self.spines, fields)
        elif fields[0].startswith("="):
            if barline := _BARLINE.match(fields[0]):
                self._start_bar(int(barline[1]), barline[2])
        else:
            self._record(fields, line)

    def _start_bar(self, number: int, letter: str) -> None:
        if self.bar is None:
            labels = self.piece.labels
            labels[:] = [(replace(at, bar=(number - 1, "")), mark) for at, mark in labels]
        self.bar, self.barline = (number, letter), self.piece.length

    def _record(self, fields: list[str], line: int) -> None:
        now, lengths = self.piece.length, []
        is_timed = {"**kern", "**recip"} & set(self.spines)
        for spine, token in zip(self.spines, fields, strict=True):
            if token == ".":
                continue
            if spine == "**harm":
                position = Position(self.bar or (1, ""), now - self.barline)
                self.piece.labels.append((position, self._mark(token, now, line)))
                if not is_timed and (duration := _DURATION.match(_untied(token))):
                    lengths.append(_length(duration[0]))
            elif spine in ("**kern", "**recip"):
                lengths.append(_length(token.split(" ")[0]))
        # A line lasts until the first of the notes ends, and no time if it has a grace note.
        self.sounding_until.update(now + length for length in lengths)
        if lengths:
            self.piece.length = min(self.sounding_until)
            self.sounding_until.discard(self.piece.length)

    def _mark(self, token: str, time: Fraction, line: int) -> Mark:
        if not self.key_is_named:
            self.report.say(f"The **harm spine names no key, so {self.key.name} was assumed.")
        text = _DURATION.sub(r"\1", _untied(token)).rstrip(";")
        main, _, other = text.replace("(", "").replace(")", "").partition("[")
        mark = Mark(token, time, line=line)
        if main == "r":
            return replace(mark, label="NC", chord=NO_CHORD, key=self.key, roman="NC")
        if not (match := _CHORD.fullmatch(main)):
            return _with_figures(main, self.key, mark)
        chord, figure = _chord(match, self.key)
        if second := _CHORD.fullmatch(other.removesuffix("]")):
            mark = replace(mark, columns={"alternative": _chord(second, self.key)[1]})
        elif other:
            mark = replace(mark, comment=f"Or {other.removesuffix(']')}")
        return replace(mark, label=figure, chord=chord, key=self.key, roman=figure)


def _untied(token: str) -> str:
    """A label with a duration may be tied as a note is. Brackets in pairs hold another reading."""
    return token.strip("[]_") if token.count("[") != token.count("]") else token.rstrip("_")


def _with_figures(text: str, key: Key, mark: Mark) -> Mark:
    """Some encoders write `V65` for `V7b`."""
    if _FIGURED.fullmatch(text):
        with suppress(ParseError):
            return numeral_mark(text, key, replace(mark, label=text))
    return mark


def _length(token: str) -> Fraction:
    match = _RHYTHM.search(token)
    if not match or "q" in token.lower():
        return Fraction(0)
    count = int(match[1])
    plain = Fraction(4 * int(match[2] or 1), count) if count else Fraction(4 * 2 ** len(match[1]))
    return plain * (2 - Fraction(1, 2 ** min(token.count("."), 8)))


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
            perfect = digits == "11"
            lowered = (
                {"m": 1}.get(quality, 0) + quality.count("D") + ("D" in quality and not perfect)
            )
            members[int(digits)] = (
                root + degree_fifths(digits) + SHARP * (quality.count("A") - lowered)
            )
    tones = list(members.values())
    chord = ChordLabel.from_tones(root, tones, tones[inversion % len(tones)])
    figures = SEVENTH_FIGURES if 7 in members else TRIAD_FIGURES
    return chord, figure_for(chord, tuple(keys), letters, figures[inversion % len(figures)])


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
