"""RomanText to a harmony, with its `Form:` and `Pedal:` lines as layers of their own."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import groupby

from cesura.errors import ParseError
from cesura.files.input_file import InputFile
from cesura.formats.labels.common.bar_matching import Alignment, BarName, Placed, Position
from cesura.formats.labels.common.marks import Mark, harmony_layer, joined, numeral_mark, span_layer
from cesura.formats.labels.common.numerals import signature_key
from cesura.formats.labels.common.report import Report
from cesura.formats.labels.layer import Layer
from cesura.formats.labels.romantext.beats import beat_length, parse_beat
from cesura.formats.labels.romantext.syntax import BarLine, Header, parse
from cesura.music import Music
from cesura.tonal import Key

_PLACE = r"m(\d{1,6})([a-z]?)(?: b(\d{1,3}(?:\.\d{1,12})?))?"
_PEDAL = re.compile(rf"(\S+) {_PLACE}(?: {_PLACE})?", re.ASCII)


def read(file: InputFile, music: Music, report: Report) -> list[Layer]:
    bars, trailing = parse(file.text, report)
    downbeats = dict(_downbeats(bars))
    chords, restated = _chords(bars, downbeats, music, report)
    if not chords:
        raise report.error("the file holds no chords, such as m1 C: I")
    position, last = chords[-1]
    chords[-1] = position, replace(last, comment=joined(last.comment, *_notes(trailing)))
    alignment = Alignment(chords, music, report)
    marks = alignment.place(_without_repeats(chords, restated, report))
    if len(marks) > 1 and _closes(marks[-1], music):
        marks[-2:] = [replace(marks[-2], end=marks[-1].start)]
    final = alignment.bar(bars[-1].name)
    headers = [(downbeats[bar.line, bar.name], h) for bar in bars for h in bar.headers]
    headers += [(downbeats[bars[-1].line, bars[-1].name], header) for header in trailing]
    form = [
        (position, Mark(header.value, line=header.line))
        for position, header in headers
        if header.name in ("form", "forme")
    ]
    pedals = [_pedal(h, at, alignment, report) for at, h in headers if h.name == "pedal"]
    return [
        harmony_layer("Harmony", marks, music, report, final.end if final else None),
        span_layer("Form", alignment.place(form), music, report, role="form"),
        span_layer("Pedals", filter(None, pedals), music, report, role="pedals"),
    ]


def _downbeats(bars: list[BarLine]) -> Iterator[tuple[tuple[int, BarName], Position]]:
    """Beat 1 of each bar, knowing how long the beats of its stretch of one meter are."""
    for meter, stretch in groupby(bars, lambda bar: bar.meter):
        group = list(stretch)
        beats = sorted(atom.beat for bar in group for atom in bar.atoms) or [Fraction(1)]
        # A single beat that is too high is more likely a slip than a way of counting.
        usual_last = beats[len(beats) * 9 // 10]
        for bar in group:
            position = Position(bar.name, in_beats=True)
            if meter:
                beat = beat_length(meter[0], meter[1], usual_last)
                position = replace(position, meter=meter[0], beat=beat)
            yield (bar.line, bar.name), position


def _chords(
    bars: list[BarLine],
    downbeats: dict[tuple[int, BarName], Position],
    music: Music,
    report: Report,
) -> tuple[list[Placed], set[Position]]:
    """The chords, and the places at which a key is named that is in force already."""
    chords: list[Placed] = []
    restated = set()
    key: Key | None = None
    comments: list[str] = []
    for bar in bars:
        comments += [*_notes(bar.headers), *bar.variants]
        for atom in bar.atoms:
            position = replace(downbeats[bar.line, bar.name], offset=atom.beat - 1)
            if atom.key and atom.key == key:
                restated.add(position)
            key = atom.key or key
            if not atom.figure:
                continue
            if key is None:
                key = signature_key(music, minor=atom.figure in ("i", "i6", "iv"))
                report.say(f"Line {bar.line} names no key, so {key.name} was assumed.")
            try:
                mark = numeral_mark(atom.figure, key, bar.line)
            except ParseError as error:
                raise report.error(error.cause, bar.line) from error
            if chords and chords[-1][0] == position and chords[-1][1].key != key:
                pivot = chords.pop()[1]
                comments += [pivot.comment, f"Pivot from {pivot.key}: {pivot.roman}"]
            chords.append((position, replace(mark, comment=joined(*comments))))
            comments = []
    if chords and comments:
        position, last = chords[-1]
        chords[-1] = position, replace(last, comment=joined(last.comment, *comments))
    return chords, restated


def _without_repeats(chords: list[Placed], restated: set[Position], report: Report) -> list[Placed]:
    """Analysts write a held chord again in each bar. Naming its key again makes it a new one."""
    kept: list[Placed] = []
    for position, mark in chords:
        held = kept[-1][1] if kept else Mark()
        if (held.key, held.roman) == (mark.key, mark.roman) and position not in restated:
            kept[-1] = kept[-1][0], replace(held, comment=joined(held.comment, mark.comment))
        else:
            kept.append((position, mark))
    if repeats := len(chords) - len(kept):
        report.say(f"Labels that only repeat the chord before were joined to it ({repeats}).")
    return kept


def _notes(headers: tuple[Header, ...] | list[Header]) -> list[str]:
    return [header.value for header in headers if header.name == "note"]


def _closes(mark: Mark, music: Music) -> bool:
    """A last `NC` over notes is where an unfinished analysis stops."""
    return mark.roman == "NC" and bool(music.notes_between(mark.start, music.end))


def _pedal(header: Header, near: Position, alignment: Alignment, report: Report) -> Mark | None:
    if match := _PEDAL.fullmatch(header.value):
        first, last = match.group(2, 3, 4), match.group(5, 6, 7) if match[5] else None
        places = [
            replace(
                near,
                bar=(int(number), letter),
                offset=max(parse_beat(beat or "1"), Fraction(1)) - 1,
            )
            for number, letter, beat in (first, last or first)
        ]
        start, end = map(alignment.time, places)
        if (bar := alignment.bar(places[1].bar)) and not (last and last[2]):
            end = bar.end
        if start is not None and end is not None and start <= end:
            return Mark(match[1], start, end, line=header.line)
    report.left_out("being no pedal of this score, such as G m3 b2 m6", header.value, header.line)
    return None
