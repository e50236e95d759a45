"""From the bars of a RomanText file to chords with their keys and pivots."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import groupby, takewhile

from cesura.formats.labels.common.bar_matching import BarMatching, BarName, Placed, Position
from cesura.formats.labels.common.chord_fit import chord_fit
from cesura.formats.labels.common.marks import Mark, joined
from cesura.formats.labels.common.numerals import signature_key
from cesura.formats.labels.common.report import Report
from cesura.formats.labels.common.whole_labels import numeral_mark
from cesura.formats.labels.romantext.atoms import Atom
from cesura.formats.labels.romantext.beats import parse_beat
from cesura.formats.labels.romantext.syntax import BarLine
from cesura.music import Music
from cesura.tonal import Key

Downbeats = Mapping[tuple[int, BarName], Position]

_BEAT = r"b(\d{1,4}(?:\.\d{1,12})?)"
_NOTE_AT_BEAT = re.compile(rf"\({_BEAT}\) (.*)")
_OWN_LABEL = re.compile(rf"{_BEAT} (.*)")


@dataclass
class Chord:
    """`is_named` if a key is written before it, and `is_restated` if that was in force already."""

    bar: BarLine
    atom: Atom
    position: Position
    key: Key
    is_named: bool
    is_restated: bool
    comments: list[str] = field(default_factory=list)

    def mark(self, key: Key | None = None) -> Mark:
        key, figure = key or self.key, self.atom.figure
        mark = Mark(figure, line=self.bar.line, spelling=figure, comment=joined(*self.comments))
        if not self.atom.is_readable:
            return replace(mark, is_gap=True)
        mark = replace(mark, columns={"subordinate": True} if self.atom.is_subordinate else {})
        return numeral_mark(self.bar.minor_degrees.usual_figure(figure, key), key, mark)


def chords_of(
    bars: Sequence[BarLine], downbeats: Downbeats, music: Music, report: Report
) -> list[Chord]:
    chords: list[Chord] = []
    key: Key | None = None
    is_named = is_restated = False
    waiting: list[tuple[Fraction, str]] = []
    for bar in bars:
        waiting = [(Fraction(1), text) for _, text in waiting] + list(_notes(bar))
        for atom in bar.atoms:
            if atom.key:
                is_named, is_restated, key = True, atom.key == key, atom.key
            waiting += [(atom.beat, atom.remark)] if atom.remark else []
            if not atom.figure:
                continue
            if key is None:
                key = signature_key(music, minor=atom.figure in ("i", "i6", "iv"))
                report.say(f"Line {bar.line} names no key, so {key.name} was assumed.")
            position = replace(downbeats[bar.line, bar.name], offset=atom.beat - 1)
            comments = [text for beat, text in waiting if beat <= atom.beat]
            waiting = [(beat, text) for beat, text in waiting if beat > atom.beat]
            chords.append(Chord(bar, atom, position, key, is_named, is_restated, comments))
            is_named = is_restated = False
    if chords:
        chords[-1].comments += [text for _, text in waiting]
    return chords


def _notes(bar: BarLine) -> Iterator[tuple[Fraction, str]]:
    for header in bar.headers:
        if header.name == "note":
            match = _NOTE_AT_BEAT.fullmatch(header.value)
            yield (parse_beat(match[1]), match[2]) if match else (Fraction(1), header.value)


def choose_keys_of_copies(
    chords: Sequence[Chord], matching: BarMatching, music: Music, report: Report
) -> None:
    """Analysts mean a copy in the key that is in force, or in that of its source. The notes decide.

    They also decide whether the source's key goes on after the copy.
    """
    times = [matching.time(chord.position) for chord in chords] + [music.end]

    def fit(index: int, key: Key) -> float:
        chord, start, end = chords[index].mark(key).chord, times[index], times[index + 1]
        return chord_fit(chord, music, start, end) if chord and start is not None and end else 0

    for line, group in groupby(range(len(chords)), lambda index: chords[index].bar.line):
        first = next(group)
        source, present = chords[first].bar.source, chords[first].key
        if source is None or chords[first].is_named:
            continue
        before = [
            each for each in chords[:first] if (each.bar.name[0], each.atom.beat) <= (source, 1)
        ]
        if not before or (key := before[-1].key) == present:
            continue
        unnamed = list(
            takewhile(lambda index: not chords[index].is_named, range(first, len(chords)))
        )
        gains = {index: fit(index, key) - fit(index, present) for index in unnamed}
        copied = [index for index in unnamed if chords[index].bar.line == line]
        if sum(gains[index] for index in copied) > 0:
            best = max(copied, unnamed, key=lambda indices: sum(map(gains.__getitem__, indices)))
            for index in best:
                chords[index].key = key
            report.about("Copies that fit the notes in the key of their source", key.name, line)


def placed_chords(chords: Sequence[Chord], bars: Sequence[BarLine], report: Report) -> list[Placed]:
    """One for each chord that is heard: pivots are one, and so are a chord and its repeats."""
    kept: list[tuple[Chord, Mark]] = []
    repeats = 0
    for index, chord in enumerate(chords):
        mark = replace(chord.mark(), own_label=_own_label(chord))
        last, held = kept[-1] if kept else (None, Mark())
        if (
            held.roman
            and mark.roman
            and held.key != mark.key
            and chords[index - 1].position == chord.position
        ):
            columns = {**mark.columns, "pivot": f"{held.key}: {held.roman}"}
            if last and last.position == chord.position:
                mark = replace(mark, comment=joined(kept.pop()[1].comment, mark.comment))
            kept.append((chord, replace(mark, columns=columns)))
        elif last and _says_the_same(held, mark) and not (chord.is_restated or mark.own_label):
            kept[-1] = last, replace(held, comment=joined(held.comment, mark.comment))
            repeats += not _only_carries_its_bar(chord, last, bars[-1])
        else:
            kept.append((chord, mark))
    if repeats:
        report.say(f"Labels that only repeat the chord before were joined to it ({repeats}).")
    return [(chord.position, mark) for chord, mark in kept]


def _own_label(chord: Chord) -> str:
    lines = (_OWN_LABEL.fullmatch(h.value) for h in chord.bar.headers if h.name == "cesura")
    return next((m[2] for m in lines if m and parse_beat(m[1]) == chord.atom.beat), "")


def _says_the_same(held: Mark, mark: Mark) -> bool:
    def said(each: Mark) -> tuple[object, ...]:
        return each.key, each.roman, *map(each.columns.get, ("changes", "figures", "subordinate"))

    return said(held) == said(mark)


def _only_carries_its_bar(chord: Chord, held: Chord, last: BarLine) -> bool:
    """Whether the bar had to be written for another reason, so that the repeat says nothing."""
    bar = chord.bar
    has_more = bar.name[1] or bar.headers or bar.variants
    return bool(has_more or bar.meter != held.bar.meter or bar is last)
