"""Passages in other bars than their composer's, since the planner may count them so."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from cesura.music import TimeSignature
from cesura.transcription.listening.answers import KINDS, Hearing

# For each kind of meter, others that fit the same music, and how many of its bars they take.
_FITTING = {
    "2/4": "4/4:1 4/4:2 2/4:2 2/4:1/2 4/4:1/2",
    "4/4": "2/4:1 2/4:1/2 4/4:1/2 4/4:2 2/4:1/4",
    "3/4": "6/8:2 2/4:2 12/8:4 3/2:1 4/4:4",
    "6/8": "3/4:1/2 12/8:2 2/4:1 4/4:2 4/4:1",
    "9/8": "3/4:1 3/4:1/3",
    "12/8": "6/8:1/2 3/4:1/4 4/4:1 2/4:1/2",
    "3/2": "3/4:1 2/4:1/3",
    "4/2": "4/4:1 4/4:1/2",
}
_RECOUNTED, _RESPELLED = 0.28, 0.4  # shares; 3/8 is respelled as 3/4
_SHORTEST, _LONGEST = 0.45, 8  # seconds of a bar


def recounted(piece, chance):
    """The piece, and how many of its printed bars make one now."""
    bars = piece.played_bars()
    printed, *others = set(piece.meters[bars.start : bars.stop])
    kind, lot = Hearing.kind_of(TimeSignature(printed)), chance.random()
    if others or kind == len(KINDS) or lot > _RECOUNTED + _RESPELLED:
        return piece, 1
    seconds = np.median(np.diff(piece.downbeats)[bars])
    listed = (each.split(":") for each in _FITTING.get(KINDS[kind][0], "").split())
    ways = [(meter, Fraction(ratio)) for meter, ratio in listed]
    ways = [way for way in ways if _SHORTEST < way[1] * seconds < _LONGEST and lot < _RECOUNTED]
    meter, ratio = ways[chance.integers(len(ways))] if ways else (KINDS[kind][0], 1)
    return _rebarred(piece, bars, meter, ratio), ratio


def _rebarred(piece, bars, meter, ratio):
    start, old = piece.barlines[bars.start], ratio * np.diff(piece.barlines)[bars.start]
    count, new = int(np.ceil(len(bars) / ratio)), float(TimeSignature(meter).bar_duration)
    notes, numbers = piece.notes.copy(), np.arange(count + 1)
    notes["at"], notes["value"] = (notes["at"] - start) * new / old, notes["value"] * new / old
    downbeats = np.interp(start + numbers * old, piece.barlines, piece.downbeats)
    return replace(
        piece, notes=notes, barlines=numbers * new, downbeats=downbeats, meters=[meter] * count
    )
