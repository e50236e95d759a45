"""Chord labels of unknown dialect: chord symbols, RomanText figures or DCML labels."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from cesura.errors import ParseError
from cesura.formats.labels.common.marks import Mark, harmony_layer, mean_fit, span_layer
from cesura.formats.labels.common.numerals import signature_key
from cesura.formats.labels.common.report import Report
from cesura.formats.labels.common.whole_labels import numeral_mark
from cesura.formats.labels.dcml.endings import KeysThroughEndings
from cesura.formats.labels.dcml.syntax import LabelReader, looks_like_dcml, phrases
from cesura.formats.labels.layer import Layer
from cesura.music import Music
from cesura.tonal import ChordLabel, Key

_LONGEST = 100
_KEY_AND_FIGURE = re.compile(r"([A-Ga-g][#b♯♭-]{0,3}) ?: ?(.+)")
_KEY_ALONE = re.compile(r"([A-Ga-g][#b♯♭-]{0,3}) ?:")
_CHANGES = re.compile(r"[IViv][o+M]?\d*\((?!\d+-)[-+^v#b\d]+\)")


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


def read_chords(
    marks: Sequence[Mark], music: Music, report: Report, *, is_dcml: bool = False
) -> Reading:
    """`marks` are in order. Those that have a chord already keep it."""
    signature = signature_key(music)
    is_dcml = is_dcml or _is_dcml([mark for mark in marks if not mark.chord])
    reading = _read(marks, signature, music, is_dcml)
    if reading.assumed_key:
        relative = _read(marks, signature.relative, music, is_dcml)
        reading = max(reading, relative, key=lambda each: mean_fit(each.chords, music))
    if reading.assumed_key:
        report.say(f"The numerals name no key, so {reading.assumed_key.name} was assumed.")
    report_unread(reading, report)
    return reading


def report_unread(reading: Reading, report: Report) -> None:
    for mark in reading.unread:
        report.about("Not chords, and so kept in a layer of their own", mark.label, mark.line)


def _read(marks: Sequence[Mark], default: Key, music: Music, is_dcml: bool) -> Reading:
    dcml = LabelReader(default) if is_dcml else None
    reading, signs, key = Reading(), [], None
    endings = KeysThroughEndings(music)
    for mark in marks:
        key = mark.key or key
        if dcml:
            dcml.key = endings.inherited(mark.start, dcml.key)
        if dcml and mark.key:
            dcml.key, dcml.key_is_named = mark.key, True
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
        elif numeral := _numeral(mark, key or (dcml.key if dcml else default)):
            if key is None and not dcml and ":" not in mark.label:
                reading.assumed_key = default
            key = numeral.key
            reading.chords.append(numeral)
        elif symbol := chord_symbol(mark.label):
            reading.chords.append(replace(mark, chord=symbol, key=key))
        elif named := _KEY_ALONE.fullmatch(mark.label):
            key = Key.parse(named[1])
        else:
            reading.unread.append(replace(mark, end=mark.end or mark.start))
    reading.phrases = list(phrases(signs, music))
    return reading


def _is_dcml(marks: Sequence[Mark]) -> bool:
    """Keys with a colon show the textbooks' way, which shares some signs with DCML's."""
    texts = [mark.label for mark in marks]
    if any(map(_KEY_AND_FIGURE.fullmatch, texts)):
        return any(looks_like_dcml(text) and "." in text for text in texts)
    return any(
        looks_like_dcml(mark.label) or (not mark.key and _CHANGES.search(mark.label))
        for mark in marks
    )


def chord_symbol(text: str) -> ChordLabel | None:
    """The chord of a symbol or a Harte label, if the text is one."""
    try:
        return ChordLabel.parse(text) if len(text) < _LONGEST else None
    except ParseError:
        return None


def at_sounding_pitch(mark: Mark, fifths: int) -> Mark:
    """A chord symbol over a part that sounds that many fifths higher than it is written."""
    chord = chord_symbol(mark.label) if fifths else None
    if chord is None or chord.root is None:
        return mark
    return replace(mark, label=chord.transposed(fifths).symbol, chord=chord.transposed(fifths))


def transposed_symbol(text: str, fifths: int) -> str:
    """Text that is no chord symbol stays as it is."""
    return at_sounding_pitch(Mark(text), fifths).label


def _numeral(mark: Mark, key: Key) -> Mark | None:
    named = _KEY_AND_FIGURE.fullmatch(mark.label)
    figure, own = (named[2], Key.parse(named[1])) if named else (mark.label, key)
    # Engravers put spaces between the figures of a numeral.
    for text in (figure, "".join(figure.split())):
        with suppress(ParseError):
            return numeral_mark(text, own, mark)
    return None


def layers_of_reading(reading: Reading, music: Music, report: Report) -> list[Layer]:
    """Numerals and symbols make one harmony where they go hand in hand, and otherwise two."""
    numerals = [mark for mark in reading.chords if mark.roman]
    symbols = {mark.start: mark.chord for mark in reading.chords if not mark.roman}
    harmonies = {"Harmony": reading.chords}
    if numerals and symbols.keys() == {mark.start for mark in numerals}:
        harmonies = {"Harmony": [replace(mark, chord=symbols[mark.start]) for mark in numerals]}
    elif numerals and any(chord and chord.root is not None for chord in symbols.values()):
        harmonies = {
            "Harmony": numerals,
            "Chord symbols": [m for m in reading.chords if not m.roman],
        }
    return [
        *(harmony_layer(title, marks, music, report) for title, marks in harmonies.items()),
        *(
            span_layer(title, marks, music, report, role=role)
            for (title, role), marks in reading.spans().items()
        ),
    ]
