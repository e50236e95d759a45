"""Keys, spelled chords and Roman numerals.

A note without an octave is a place on the line of fifths, as in `Pitch.fifths`: F is -1, C is 0,
G is 1. Transposing is adding, and the spelling follows.

>>> chord = Roman.parse("V65/V").chord(Key.parse("Eb"))
>>> str(chord), chord.symbol, str(Roman.of(chord, Key.parse("Bb")))
('F:7/3', 'F7/A', 'V65')
"""

from cesura.tonal.chord import NO_CHORD, ChordLabel
from cesura.tonal.key import Key
from cesura.tonal.label import HarmonyLabel
from cesura.tonal.numeral import Numeral
from cesura.tonal.qualities import QUALITIES
from cesura.tonal.roman import Roman
from cesura.tonal.spelling import note_fifths, note_name

__all__ = [
    "NO_CHORD",
    "QUALITIES",
    "ChordLabel",
    "HarmonyLabel",
    "Key",
    "Numeral",
    "Roman",
    "note_fifths",
    "note_name",
]
