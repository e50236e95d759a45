"""Chord symbols as lead sheets have them: `Bb7`, `F#m7b5/A`, `G7(b9,no5)`."""

import re

from cesura.errors import ParseError
from cesura.tonal.qualities import AUGMENTED_SIXTHS, QUALITIES, SUFFIXES
from cesura.tonal.spelling import NOTE, degree_name, note_fifths

_SYMBOL = re.compile(rf"({NOTE})(.*?)(?:/({NOTE}))?", re.DOTALL)
_CHANGE = re.compile(r"[(), ]*(add|no|omit|sus|/|)([#b]*)(1[0-3]|[1-9]|(?<=sus))[(), ]*")
_QUALITY_OF = {suffix: quality for quality, each in SUFFIXES.items() for suffix in each}
# What is typed in notation programs, whose fonts draw ^ and t as a triangle and 0 as a ø.
_TYPED = (
    (re.compile(r"(?:[\^Δ△]|(?<![a-z])t|(?<!a)j|Maj|MAJ|Ma)(?=7|9|1[13])"), "maj"),
    (re.compile(r"[\^△]$"), "maj7"),
    (re.compile(r"^0(?=7?$)"), "ø"),
    (re.compile(r"^7\+$"), "+7"),
    (re.compile(r"(?<=[\d(,])-(?=5|9|13)"), "b"),
    (re.compile(r"(?<=[\d(,])\+(?=5|9|11)"), "#"),
)


def read_symbol(text: str) -> tuple[int, str, tuple[str, ...], str]:
    """The root, quality, changes and bass of a `ChordLabel`."""
    match = _SYMBOL.fullmatch(text)
    if not match:
        raise _no_chord(text, 0)
    root, rest = note_fifths(match[1]), match[2]
    for pattern, plain in _TYPED:
        rest = pattern.sub(plain, rest)
    bass = degree_name(note_fifths(match[3]) - root) if match[3] else "1"
    if sixth := AUGMENTED_SIXTHS.get(rest.strip("()")):
        omitted = () if "5" in sixth else ("*5",)
        return root, "maj", (*sixth[2:-1], *omitted, "#6") if omitted else ("#6",), bass
    suffix = max(filter(rest.startswith, _QUALITY_OF), key=len)
    quality, position = _QUALITY_OF[suffix], len(suffix)
    changes: list[str] = []
    while position < len(rest):
        change = _CHANGE.match(rest, position)
        if not change:
            raise _no_chord(text, min(match.start(2) + position, len(text)))
        word, degree = change[1], change[2] + (change[3] or "4")
        if word not in ("add", "/"):
            displaced = "3" if word == "sus" else change[3]
            changes += [f"*{d}" for d in QUALITIES[quality] if d.lstrip("#b") == displaced]
        if word not in ("no", "omit"):
            changes.append(degree)
        position = change.end()
    return root, quality, tuple(changes), bass


def _no_chord(text: str, position: int) -> ParseError:
    return ParseError(f"{text!r} is not a chord such as Bb7, F#m/A or G:7", text, position)


def write_suffix(quality: str, changes: tuple[str, ...]) -> str:
    """What follows the root in a symbol."""
    added = {change.lstrip("#b") for change in changes if change[0] != "*"}
    words = []
    for change in changes:
        number = change.lstrip("*#b")
        if change[0] == "*":
            words += [] if number in added else [f"no{number}"]
        else:
            present = [d for d in QUALITIES[quality] if d.lstrip("#b") == number]
            alters = all(f"*{d}" in changes for d in present) and (change != number or present)
            words.append(change if alters else f"add{change}")
    return SUFFIXES[quality][0] + (f"({','.join(words)})" if words else "")
