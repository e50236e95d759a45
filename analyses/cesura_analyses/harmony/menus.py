"""The submenus that offer every chord, inversion and key."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from cesura import MenuItem, key_text, symbol_text
from cesura.tonal import ChordLabel, Key
from cesura_analyses.harmony.reading import Reading

_SUFFIXES = "maj m dim aug 7 maj7 m7 m7b5 dim7 sus4 (It) (Ger) (Fr)"
_ROOTS = "C C# Db D D# Eb E F F# Gb G G# Ab A A# Bb B"
_LIKELY_KEYS = 4


def label_menus(
    reading: Reading, likely_keys: Sequence[Key], correct: Callable[..., object]
) -> list[MenuItem]:
    key = reading.tonality

    def chord_item(chord: ChordLabel) -> MenuItem:
        text = f"{symbol_text(chord)}   {Reading.of(chord, key).roman}".strip()
        return MenuItem(text, partial(correct, chord=str(chord)))

    def key_item(other: Key) -> MenuItem:
        text = f"{key_text(Key(other.tonic))} {other.mode}"
        return MenuItem(text, partial(correct, key=str(other)), checked=other == key)

    roots = [
        MenuItem(
            symbol_text(ChordLabel.parse(root)),
            children=[chord_item(ChordLabel.parse(root + suffix)) for suffix in _SUFFIXES.split()],
        )
        for root in _ROOTS.split()
    ]
    inversions = [chord_item(reading.label.over(tone)) for tone in reading.label.tones]
    modes = [
        MenuItem(name, children=[key_item(Key.from_signature(n, minor)) for n in range(-7, 8)])
        for name, minor in (("Major", False), ("Minor", True))
    ]
    return [
        MenuItem("Chord", children=[*roots, MenuItem("No chord", partial(correct, chord="N"))]),
        MenuItem("Inversion", children=inversions, enabled=bool(inversions)),
        MenuItem("Key", children=[*map(key_item, likely_keys[:_LIKELY_KEYS]), *modes]),
    ]
