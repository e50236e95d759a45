"""The analytical spines of a Humdrum file, timed by the notes or by durations of their own.

The chords are in `**harm`, which the TAVERN corpus also calls `**chords`. Its `**function` and
`**comments` go to the chord on the same line.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace
from fractions import Fraction

from cesura.files.input_file import InputFile
from cesura.files.text import decode
from cesura.formats.labels.common.bar_matching import BarMatching, Position
from cesura.formats.labels.common.dialects import Reading, layers_of_reading, report_unread
from cesura.formats.labels.common.marks import Mark, joined
from cesura.formats.labels.common.numerals import signature_key
from cesura.formats.labels.common.report import Report
from cesura.formats.labels.layer import Layer
from cesura.formats.scores.common.read.values import dotted
from cesura.formats.scores.humdrum.harm import harm_mark
from cesura.formats.scores.humdrum.spines import spines_after
from cesura.music import Music, Score
from cesura.source import Source
from cesura.tonal import Key

_RHYTHM = re.compile(r"(\d{1,5})(?:%([1-9]\d{0,4}))?", re.ASCII)
_DURATION = re.compile(r"^(\(?)\d{1,5}(?:%\d{1,5})?\.*")
_KEY = re.compile(r"\*([A-Ga-g][#-]{0,2}):(?:\w{3})?")
_BARLINE = re.compile(r"=+(\d{1,6})([a-z]?)", re.ASCII)
_TIMED = {"**kern", "**recip"}
_REMARKS = ("**function", "**comments")
_NO_LABELS = {*_TIMED, "**dynam", "**text", "**silbe", "**fing", "**blank"}


@dataclass
class _Label:
    """`offset` counts from the start of the `bar`."""

    mark: Mark
    bar: tuple[int, str]
    offset: Fraction


@dataclass
class _Piece:
    """`report` is its own, since only one piece of a file is read."""

    report: Report
    labels: list[_Label] = field(default_factory=list)
    length: Fraction = Fraction(0)


def read(file: InputFile, music: Music, report: Report) -> list[Layer]:
    return _layers(file.text, music, report)


def embedded(source: Source, music: Music, report: Report) -> list[Layer]:
    text = decode(source.data, source.name)
    has_chords = "**harm" in text or "**chords" in text
    return _layers(text, music, report, source.movement) if has_chords else []


def _layers(text: str, music: Music, report: Report, movement: int = 0) -> list[Layer]:
    """With no `movement`, that piece of the file is read whose length is nearest the music's."""
    pieces = _pieces(text, signature_key(music), report.name)
    pieces = [p for p in (pieces[movement - 1 : movement] if movement else pieces) if p.labels]
    if not pieces:
        return []
    piece = min(pieces, key=lambda each: abs(each.length - music.end))
    if not piece.length:
        raise report.error(
            "the **harm spine has no durations, and no **kern or **recip spine to give them"
        )
    for notice in piece.report.notices:
        report.say(notice)
    marks = [label.mark for label in piece.labels]
    if piece.length != music.end or not isinstance(music, Score):
        placed = [(Position(label.bar, label.offset), label.mark) for label in piece.labels]
        marks = BarMatching([each for each in placed if each[1].chord], music, report).place(placed)
    reading = Reading(
        [mark for mark in marks if mark.chord],
        unread=[replace(mark, end=mark.start) for mark in marks if not mark.chord],
    )
    report_unread(reading, report)
    return layers_of_reading(reading, music, report)


def _pieces(text: str, key: Key, name: str) -> list[_Piece]:
    """`key` counts until the file names one."""
    found: list[_Piece] = []
    reader, is_numbered = None, bool(re.search(r"^=+\d", text, re.MULTILINE))
    for number, line in enumerate(text.split("\n"), 1):
        fields = [each.strip() for each in re.split(r"\t+| {2,}", line.strip())]
        if line.lstrip().startswith("**") and not (reader and reader.spines):
            found.append(_Piece(Report(name)))
            reader = _Reader(found[-1], line.split(), key, is_numbered)
        elif reader and reader.spines and fields[0] and not fields[0].startswith("!"):
            if len(fields) != len(reader.spines) and len(line.split()) == len(reader.spines):
                fields = line.split()
            reader.read(fields, number)
    return found


class _Reader:
    """Follows one piece line by line. Unless the file `is_numbered`, its bars are counted."""

    def __init__(self, piece: _Piece, spines: list[str], key: Key, is_numbered: bool) -> None:
        self.piece, self.spines, self.key, self.report = piece, spines, key, piece.report
        self.is_numbered = is_numbered
        self.chord_spine = "**chords" if "**harm" not in spines else "**harm"
        self.key_is_named = False
        self.bar: tuple[int, str] | None = None
        self.barline = Fraction(0)
        self.sounding_until: set[Fraction] = set()
        self.last_line = self.label_end = Fraction(0)

    def read(self, fields: list[str], line: int) -> None:
        if len(fields) != len(self.spines):
            cause = f"there are {len(self.spines)} spines here, but {len(fields)} fields"
            raise self.report.error(cause, line)
        pairs = list(zip(self.spines, fields, strict=True))
        if fields[0].startswith("*"):
            own_last = sorted(pairs, key=lambda pair: pair[0] == self.chord_spine)
            for match in filter(None, (_KEY.fullmatch(token) for _, token in own_last)):
                self.key, self.key_is_named = Key.parse(match[1]), True
            self.spines = spines_after(self.spines, fields)
        elif not fields[0].startswith("="):
            self._record([pair for pair in pairs if pair[1] != "."], line)
        elif barline := _BARLINE.match(fields[0]):
            self._start_bar(int(barline[1]), barline[2])
        elif not self.is_numbered and self.piece.length > self.barline:
            self._start_bar(self.bar[0] + 1 if self.bar else 2, "")

    def _start_bar(self, number: int, letter: str) -> None:
        for label in () if self.bar else self.piece.labels:
            label.bar = number - 1, ""
        self.bar, self.barline = (number, letter), self.piece.length

    def _record(self, tokens: list[tuple[str, str]], line: int) -> None:
        chords = [_untied(token) for spine, token in tokens if spine == self.chord_spine]
        own = [_length(match[0]) for match in map(_DURATION.match, chords) if match]
        notes = [_length(token.split(" ")[0]) for spine, token in tokens if spine in _TIMED]
        has_notes = not _TIMED.isdisjoint(self.spines)
        now = self._during_a_note() if has_notes and chords and not notes else self.piece.length
        marks = [self._mark(chord, now, line) for chord in chords]
        for spine, token in tokens:
            if spine in _REMARKS and marks:
                marks[0] = _remarked(marks[0], spine, token)
            elif spine in _REMARKS:
                self.report.left_out("having no chord on its line", token, line)
            elif spine not in _NO_LABELS and spine != self.chord_spine:
                self.report.say(f"The spine {spine} was not imported.")
        self.piece.labels += [_Label(m, self.bar or (1, ""), now - self.barline) for m in marks]
        if chords:
            self.label_end = now + max(own, default=0)
        if chords or notes:
            self.last_line = now
        # A line lasts until the first of the notes ends, and no time if it has a grace note.
        if lengths := notes if has_notes else own:
            self.sounding_until.update(now + length for length in lengths)
            self.piece.length = min(self.sounding_until)
            self.sounding_until.discard(self.piece.length)

    def _during_a_note(self) -> Fraction:
        """The time of a line on which no note begins: as the last label says, or else halfway."""
        if self.last_line < self.label_end < self.piece.length:
            return self.label_end
        return (self.last_line + self.piece.length) / 2

    def _mark(self, token: str, time: Fraction, line: int) -> Mark:
        if not self.key_is_named:
            assumed = f"so {self.key.name} was assumed"
            self.report.say(f"The {self.chord_spine} spine names no key, {assumed}.")
        return harm_mark(_DURATION.sub(r"\1", token), self.key, Mark(token, time, line=line))


def _remarked(mark: Mark, spine: str, token: str) -> Mark:
    if spine == "**comments":
        return replace(mark, comment=joined(mark.comment, token))
    function = _DURATION.sub("", token)
    return replace(mark, columns={**mark.columns, "function": {"P": "PD"}.get(function, function)})


def _untied(token: str) -> str:
    """A label with a duration may be tied as a note is. Brackets in pairs hold another reading."""
    return token.strip("[]_") if token.count("[") != token.count("]") else token.rstrip("_")


def _length(token: str) -> Fraction:
    match = _RHYTHM.search(token)
    if not match or "q" in token.lower():
        return Fraction(0)
    count = int(match[1])
    plain = Fraction(4 * int(match[2] or 1), count) if count else Fraction(4 * 2 ** len(match[1]))
    return dotted(plain, token.count("."))
