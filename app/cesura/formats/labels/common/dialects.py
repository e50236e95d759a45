"""Chord labels of unknown dialect: chord symbols, RomanText figures or DCML labels."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from cesura.errors import ParseError
from cesura.formats.labels.common.marks import Mark, mean_fit
from cesura.formats.labels.common.numerals import signature_key
from cesura.formats.labels.common.report import Report
from cesura.formats.labels.dcml.syntax import LabelReader, looks_like_dcml, phrases
from cesura.music import Music
from cesura.tonal import ChordLabel, Key, Roman

_LONGEST = 100
_KEY_AND_FIGURE = re.compile(r"([A-Ga-g][#b♯♭-]{0,3}) ?: ?(.+)")


@dataclass
class Reading:
    """Labels sorted by what they turned out to be."""

    chords: list[Mark] = field(default_factory=list)
    cadences: list[Mark] = field(default_factory=list)
    phrases: list[Mark] = field(default_factory=list)
    unread: list[Mark] = field(default_factory=list)
    assumed_key: Key | None = None

    def spans(self) -> dict[tuple[str, str], list[Mark]]:
        """All that is not a chord, by the title and role of its layer."""
        return {
            ("Cadences", "cadences"): self.cadences,
            ("Phrases", "phrases"): self.phrases,
            ("Other labels", ""): self.unread,
        }


def read_chords(marks: Sequence[Mark], music: Music, report: Report) -> Reading:
    """`marks` are in order. Those that have a chord already keep it."""
    signature = signature_key(music)
    reading = _read(marks, signature, music)
    if reading.assumed_key:
        relative = _read(marks, signature.relative, music)
        reading = max(reading, relative, key=lambda each: mean_fit(each.chords, music))
    if reading.assumed_key:
        report.say(f"The numerals name no key, so {reading.assumed_key.name} was assumed.")
    for mark in reading.unread:
        report.about("Not chords, and so kept in a layer of their own", mark.label, mark.line)
    return reading


def _read(marks: Sequence[Mark], default: Key, music: Music) -> Reading:
    dcml = LabelReader(default) if any(looks_like_dcml(mark.label) for mark in marks) else None
    reading, signs, key = Reading(), [], None
    for mark in marks:
        key = mark.key or key
        if mark.chord:
            reading.chords.append(replace(mark, key=key))
        elif dcml and (label := dcml.read(mark.label)):
            signs.append((label.phrase, mark))
            if label.chord:
                reading.chords.append(label.on(mark))
            if label.cadence:
                reading.cadences.append(Mark(label.cadence, mark.start, mark.start))
            if not dcml.key_is_named:
                reading.assumed_key = default
        elif numeral := _numeral(mark.label):
            key, figure = numeral[0] or key, numeral[1]
            if key is None:
                key = reading.assumed_key = default
            chord = Roman.parse(figure).chord(key)
            reading.chords.append(replace(mark, label=figure, roman=figure, chord=chord, key=key))
        elif symbol := chord_symbol(mark.label):
            reading.chords.append(replace(mark, chord=symbol, key=key))
        else:
            reading.unread.append(replace(mark, end=mark.end or mark.start))
    reading.phrases = list(phrases(signs, music))
    return reading


def chord_symbol(text: str) -> ChordLabel | None:
    """The chord of a symbol or a Harte label, if the text is one."""
    try:
        return ChordLabel.parse(text) if len(text) < _LONGEST else None
    except ParseError:
        return None


def _numeral(text: str) -> tuple[Key | None, str] | None:
    match = _KEY_AND_FIGURE.fullmatch(text)
    figure = "".join((match[2] if match else text).split())
    try:
        Roman.parse(figure)
    except ParseError:
        return None
    return Key.parse(match[1]) if match else None, figure
