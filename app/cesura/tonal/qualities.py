"""The kinds of chord, and how they are written.

The names are the shorthands of Harte, Sandler, Abdallah and Gómez, "Symbolic representation of
musical chords" (ISMIR 2005), with those that mir_eval and JAMS add.
"""

from collections.abc import Mapping
from types import MappingProxyType

# Shorthand: degrees, and the spellings in a chord symbol, of which the first is the one we write.
_TABLE = {
    "maj": ("1 3 5", ("", "M", "maj")),
    "min": ("1 b3 5", ("m", "min", "mi", "-")),
    "dim": ("1 b3 b5", ("dim", "o")),
    "aug": ("1 3 #5", ("aug", "+")),
    "7": ("1 3 5 b7", ("7", "dom7")),
    "maj7": ("1 3 5 7", ("maj7", "M7", "ma7", "Δ7", "Δ")),
    "min7": ("1 b3 5 b7", ("m7", "min7", "mi7", "-7")),
    "hdim7": ("1 b3 b5 b7", ("m7b5", "ø7", "ø", "hdim7", "min7b5", "-7b5")),
    "dim7": ("1 b3 b5 bb7", ("dim7", "o7")),
    "minmaj7": ("1 b3 5 7", ("mM7", "mmaj7", "minmaj7", "m(maj7)", "-maj7")),
    "sus4": ("1 4 5", ("sus4", "sus")),
    "sus2": ("1 2 5", ("sus2",)),
    "maj6": ("1 3 5 6", ("6", "maj6", "M6")),
    "min6": ("1 b3 5 6", ("m6", "min6", "-6")),
    "9": ("1 3 5 b7 9", ("9",)),
    "maj9": ("1 3 5 7 9", ("maj9", "M9")),
    "min9": ("1 b3 5 b7 9", ("m9", "min9", "-9")),
    "11": ("1 3 5 b7 9 11", ("11",)),
    "maj11": ("1 3 5 7 9 11", ("maj11", "M11")),
    "min11": ("1 b3 5 b7 9 11", ("m11", "min11")),
    "13": ("1 3 5 b7 9 11 13", ("13",)),
    "maj13": ("1 3 5 7 9 11 13", ("maj13", "M13")),
    "min13": ("1 b3 5 b7 9 11 13", ("m13", "min13")),
    "aug7": ("1 3 #5 b7", ("aug7", "+7")),
    "5": ("1 5", ("5",)),
    "1": ("1", ("1",)),
}

QUALITIES: Mapping[str, tuple[str, ...]] = MappingProxyType(
    {quality: tuple(degrees.split()) for quality, (degrees, _) in _TABLE.items()}
)
"""The degrees of each Harte shorthand."""

SUFFIXES = {quality: suffixes for quality, (_, suffixes) in _TABLE.items()}

# Degrees above the note that is usually in the bass, the lowered sixth of the key.
AUGMENTED_SIXTHS = {
    "It": ("1", "3", "#6"),
    "Ger": ("1", "3", "5", "#6"),
    "Fr": ("1", "3", "#4", "#6"),
    "Sw": ("1", "3", "##4", "#6"),
}
