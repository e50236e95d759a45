"""Labels as the analyst types them: `V65/V`, `f#: i`, `Bb7`, or a key alone, `Eb:`."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from difflib import SequenceMatcher

from cesura import ParseError
from cesura.tonal import ChordLabel, HarmonyLabel, Key, Numeral, note_name

_KEY = re.compile(r"\s*([A-Ga-g][#b♯♭-]*):\s*")
_COMMON_NUMERALS = {
    False: "I V IV ii vi iii viio viiø i iv bVI bVII bIII iiø",
    True: "i V iv iiø iio VI III VII viio v I IV III+",
}
_TARGETS = {False: "V IV ii vi iii", True: "V iv III VI VII"}
_TRIADS, _SEVENTHS = ("", "6", "64"), ("7", "65", "43", "42")
_NAMED = ("Cad64", "N6", "It6", "Ger65", "Fr43", "NC")
_SUFFIXES = ("", "m", "7", "m7", "maj7", "dim", "dim7", "m7b5", "aug", "sus4")
_WITH_FIGURES = ("V4-3", "V64-53", "V8-7", "V7(4)", "I9-8", "I4-3", "I ped.", "V ped.", "CTo7")
_MOST_COMPLETIONS, _MOST_NEAR, _LEAST_LIKENESS = 12, 3, 0.45


class UnknownLabelError(ParseError):
    """Its message says in words where the text went wrong, so it needs no column."""

    def __str__(self) -> str:
        return self.cause


def parse_entry(text: str, key: Key | None = None) -> dict[str, str]:
    """The keywords for `correct`. Raises `ParseError`, with the nearest labels of `key`.

    >>> parse_entry("f#: i6"), parse_entry("Bb7"), parse_entry("G:7")
    ({'key': 'f#', 'roman': 'i6'}, {'chord': 'Bb7'}, {'chord': 'G:7'})
    """
    if (keywords := _keywords(text)) is None:
        raise _refusal(text, key or Key())
    return keywords


def names_a_key(label: str) -> bool:
    return bool(label) and HarmonyLabel.parse(label).key is not None


def completions(text: str, key: Key | None, likely: Iterable[str]) -> list[str]:
    """Entries that begin with `text`: the `likely` ones, then those that are common in the key."""
    prefix = _KEY.match(text)
    head = prefix[0] if prefix else ""
    if prefix:
        key, likely = Key.parse(prefix[1]), ()
    entries = (head + label for label in (*likely, *_common_labels(key or Key())))
    matching = dict.fromkeys(entry for entry in entries if entry.startswith(text))
    return list(matching)[:_MOST_COMPLETIONS]


def _reads(parse: Callable[[str], object], text: str) -> bool:
    try:
        parse(text)
    except ParseError:
        return False
    return True


def _keywords(text: str) -> dict[str, str] | None:
    prefix = None if _reads(ChordLabel.parse, text) else _KEY.match(text)
    key = {"key": str(Key.parse(prefix[1]))} if prefix else {}
    label = text[prefix.end() if prefix else 0 :].strip()
    if key and not label:
        return key
    for keyword, parse in (("roman", Numeral.parse), ("chord", ChordLabel.parse)):
        if _reads(parse, label):
            return key | {keyword: label}
    return {"label": text.strip()} if _reads(HarmonyLabel.parse, text) else None


def _refusal(text: str, key: Key) -> UnknownLabelError:
    """What was understood, what was not, and the labels that are most like it."""
    ends = range(min(len(text), 40) - 1, 0, -1)
    end = next((end for end in ends if _keywords(text[:end])), 0)
    understood, rest = text[:end].strip(), text[end:].strip()
    cause = f"“{text.strip()}” is no numeral (V65/V), key (f#:) or chord (Bb7)."
    if understood:
        cause = f"“{understood}” is understood, but not the “{rest}” after it."
    if near := _nearest(text.strip(), key):
        cause += f" Nearest: {', '.join(near)}."
    return UnknownLabelError(cause, text, end)


def _nearest(text: str, key: Key) -> list[str]:
    prefix = _KEY.match(text)
    head, label = (prefix[0], text[prefix.end() :][:40]) if prefix else ("", text[:40])

    def likeness(other: str) -> float:
        pairs = (label, other), (label.lower(), other.lower())
        return sum(SequenceMatcher(None, *pair).ratio() for pair in pairs) / 2

    known = _common_labels(Key.parse(prefix[1]) if prefix else key)
    ranked = sorted((each for each in known if ":" not in each), key=likeness, reverse=True)
    return [head + each for each in ranked[:_MOST_NEAR] if likeness(each) >= _LEAST_LIKENESS]


def _common_labels(key: Key) -> Iterator[str]:
    for numeral in _COMMON_NUMERALS[key.minor].split():
        figures = _SEVENTHS if numeral.endswith("ø") else _TRIADS + _SEVENTHS
        yield from (numeral + figure for figure in figures)
    yield from _NAMED + _WITH_FIGURES
    for target in _TARGETS[key.minor].split():
        for numeral in ("V", "viio"):
            yield from (f"{numeral}{figure}/{target}" for figure in _TRIADS + _SEVENTHS)
    for root in sorted(range(-7, 13), key=lambda root: abs(root - key.signature - 2)):
        yield from (note_name(root) + suffix for suffix in _SUFFIXES)
    for root in range(-7, 11):
        yield from (f"{Key(root, minor)}: " for minor in (False, True))
