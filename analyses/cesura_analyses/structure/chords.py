"""The rows of a harmony as arrays. A chord that is only restated counts once."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cache
from itertools import chain
from typing import Any

import numpy as np

from cesura import ParseError
from cesura.tonal import ChordLabel, Key
from cesura_analyses.structure.surface import Surface

MINOR, MAJOR, DOMINANT, DIMINISHED, OTHER = range(5)
PROPOSED, VALIDATED, CORRECTED = range(3)
_QUALITIES = {
    **dict.fromkeys(("min", "min7"), MINOR),
    **dict.fromkeys(("maj", "maj7"), MAJOR),
    **dict.fromkeys(("7", "9"), DOMINANT),
    **dict.fromkeys(("dim", "dim7", "hdim7"), DIMINISHED),
}


Entry = tuple[float, ...]


def entry_of(row: Mapping[str, Any]) -> Entry | None:
    """The numbers that `Chords` takes from a row, if that has a chord."""
    if (chord := _chord(str(row.get("chord")))) is None:
        return None
    key = _key(str(row.get("key"))) or (chord[0], 0)
    return float(row["start"]), *chord, *key, _standing(row)


class Chords:
    """`root` and `tonic` are pitch classes, and `inversion` is the bass in semitones over the root.

    `first` is the moment at which each chord begins, and `of_moment` the chord of each moment.
    `standing` says whether it is proposed, validated or corrected.
    """

    def __init__(self, entries: Iterable[Entry | None], surface: Surface) -> None:
        known = [*filter(None, entries)] or [(0, 0, OTHER, 0, 0, 0, 0)]
        table = np.fromiter(chain.from_iterable(known), float).reshape(len(known), -1)
        first = surface.at(table[:, 0])
        is_heard = np.diff(first, append=surface.count) > 0
        first, table = first[is_heard], table[is_heard, 1:].astype(int)
        is_new = np.diff(table[:, :3], axis=0, prepend=-1).any(1)
        self.first, self.count = first[is_new], int(is_new.sum())
        self.root, self.quality, self.inversion, self.tonic, self.minor = table[is_new, :5].T
        self.standing = np.maximum.reduceat(table[:, 5], np.flatnonzero(is_new))
        self.start = surface.time[self.first]
        self.length = np.diff(self.start, append=surface.end)
        moments = np.arange(surface.count)
        self.of_moment = np.maximum(np.searchsorted(self.first, moments, "right") - 1, 0)
        self.degree = (self.root - self.tonic) % 12
        weights = np.bincount(self.tonic, self.length, 12)
        weights[self.tonic[0]] += surface.end / 4
        weights[self.tonic[-1]] += surface.end / 4
        self.home = int(weights.argmax())


def _standing(row: Mapping[str, Any]) -> int:
    return CORRECTED if row.get("corrected") else VALIDATED if row.get("validated") else PROPOSED


@cache
def _chord(text: str) -> tuple[int, int, int] | None:
    try:
        chord = ChordLabel.parse(text)
    except ParseError:
        return None
    if chord.root is None or chord.bass_tone is None:
        return None
    inversion = 7 * (chord.bass_tone - chord.root) % 12
    return 7 * chord.root % 12, _QUALITIES.get(chord.quality, OTHER), inversion


@cache
def _key(text: str) -> tuple[int, int] | None:
    try:
        key = Key.parse(text)
    except ParseError:
        return None
    return key.pitch_class, int(key.minor)
