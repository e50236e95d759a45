"""MusicXML's names for note values, accidentals and dynamics."""

import re
from fractions import Fraction

_PLAIN_VALUES = ("maxima", "long", "breve", "whole", "half", "quarter", "eighth")
_SHORT_VALUES = ("16th", "32nd", "64th", "128th", "256th", "512th", "1024th")

NOTE_VALUES = {name: Fraction(32, 2**n) for n, name in enumerate(_PLAIN_VALUES + _SHORT_VALUES)}
NOTE_TYPES = {quarters: name for name, quarters in NOTE_VALUES.items()}
ACCIDENTALS = {-3: "triple-flat", -2: "flat-flat", -1: "flat", 0: "natural"}
ACCIDENTALS |= {1: "sharp", 2: "double-sharp", 3: "triple-sharp"}
DYNAMICS = re.compile(r"p{1,6}|f{1,6}|m[pf]|sf|sfp|sfpp|fp|rf|rfz|sfz|sffz|fz|n|pf|sfzp")
