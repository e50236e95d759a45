"""The menus of a harmony: every chord, inversion and key, and the ways to show them."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from cesura import AbstractAnalysis, ChooseFile, MenuItem, Segment, key_text, symbol_text
from cesura.music import Note
from cesura.tonal import ChordLabel, Key
from cesura_analyses.harmony.non_chord_tones import CHORD_TONE, KINDS
from cesura_analyses.harmony.reading import NO_FUNCTION, Reading

_SUFFIXES = "maj m dim aug 7 maj7 m7 m7b5 dim7 sus4 (It) (Ger) (Fr)"
_ROOTS = "C C# Db D D# Eb E F F# Gb G G# Ab A A# Bb B"
_LIKELY_KEYS = 4
_CHOICES = {
    ("Label with", "show"): {
        "Numerals": "numerals",
        "Chord symbols": "symbols",
        "Numerals and symbols": "both",
    },
    ("Level of detail", "level"): {
        "Structural chords": "structural",
        "Usual": "usual",
        "Every passing chord": "fine",
    },
    ("Cadential six-four", "six_four"): {
        "V with 6–5 over 4–3": "figures",
        "Cad 6/4": "cad",
        "I 6/4 in a bracket with V": "bracket",
    },
    ("Non-chord tones in", "tone_marks"): {
        "Circles": "circles",
        "Parentheses": "parentheses",
        "Colour": "colour",
    },
}
_SWITCHES = {
    "Mark non-chord tones": "non_chord_tones",
    "Propose suspensions, pedals and pivots": "details",
    "Learn from corrections": "learning",
    "Use my profile": "profile",
}
_FUNCTIONS = {
    "Tonic": "T",
    "Predominant": "PD",
    "Dominant": "D",
    "As before": "",
    "None": NO_FUNCTION,
}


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


def role_menus(
    reading: Reading, store: Callable[[Reading], object], toggle_pedal: Callable[[], object]
) -> list[MenuItem]:
    """What the chord does in its phrase."""

    def item(label: str, checked: bool, **changes: Any) -> MenuItem:
        return MenuItem(label, partial(store, replace(reading, **changes)), checked=checked)

    functions = [
        item(label, reading.function == name, function=name) for label, name in _FUNCTIONS.items()
    ]
    return [
        MenuItem("Function", children=functions),
        item("Subordinate chord", reading.subordinate, subordinate=not reading.subordinate),
        item("Prolonged", reading.prolonged, prolonged=not reading.prolonged),
        MenuItem("Over a pedal", toggle_pedal, checked=bool(reading.pedal)),
    ]


def view_menus(harmony: AbstractAnalysis) -> list[MenuItem]:
    now = vars(harmony.parameters)

    def item(label: str, name: str, value: object, checked: bool) -> MenuItem:
        return MenuItem(label, partial(harmony.configure, **{name: value}), checked=checked)

    choices = [
        MenuItem(title, children=[item(k, name, v, now[name] == v) for k, v in values.items()])
        for (title, name), values in _CHOICES.items()
        if name in now
    ]
    switches = (
        item(k, name, not now[name], now[name]) for k, name in _SWITCHES.items() if name in now
    )
    return [*choices, *switches]


def learning_item(harmony: AbstractAnalysis, learn: Callable[[Path], object]) -> MenuItem:
    request = ChooseFile("Learn from a folder of analyses", learn, folder=True)
    return MenuItem("Learn from my finished analyses…", partial(harmony.show, request))


def tone_menu(
    harmony: AbstractAnalysis,
    kinds_in: Callable[[Segment], Mapping[Note, str]],
    mark: Callable[[Sequence[Note], str | None], object],
) -> MenuItem:
    """The kind of the selected notes."""
    notes = [note for note in harmony.selection.notes if harmony.music.has_note(note.id)]

    def next_kind() -> None:
        note, order = harmony.music.note(notes[0].id), [*KINDS, CHORD_TONE]
        found = (kinds_in(s).get(note) for s in harmony.segments_between(note.onset, note.end))
        now = next(filter(None, found), CHORD_TONE)
        mark(notes, order[(order.index(now) + 1) % len(order)] if now in order else order[0])

    labels = {f"{name.capitalize()} ({kind})": kind for kind, name in KINDS.items()}
    choices = labels | {"Not marked": CHORD_TONE, "As proposed": None}
    items = [MenuItem(k, partial(mark, notes, v), enabled=bool(notes)) for k, v in choices.items()]
    following = MenuItem("Next kind", next_kind, "y", enabled=bool(notes))
    return MenuItem("Kind of non-chord tone", children=[following, *items])
