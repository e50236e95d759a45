"""Spelled chords, and their Harte labels."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache

from cesura.errors import ParseError
from cesura.tonal.qualities import AUGMENTED_SIXTHS, QUALITIES
from cesura.tonal.spelling import (
    NOTE,
    degree_fifths,
    degree_name,
    interval_number,
    note_fifths,
    note_name,
    pitch_class,
    plain_signs,
)
from cesura.tonal.symbols import read_symbol, write_suffix

_DEGREE = r"[#b]*(?:1[0-3]|[1-9])"
_HARTE = re.compile(
    rf"({NOTE})(?::(?=[\w(])(\w*))?(?:\((\*?{_DEGREE}(?:, ?\*?{_DEGREE})*)\))?(?:/({_DEGREE}))?"
)
# The qualities that any other chord is described from. The rest name a chord only if it is exact.
_BASES = ("maj", "min", "dim", "aug", "7", "maj7", "min7", "hdim7", "dim7", "minmaj7", "sus4")


@dataclass(frozen=True, slots=True)
class ChordLabel:
    """A chord as Harte's syntax has it; `str` gives the label.

    `root` is on the line of fifths. `quality` is one of `QUALITIES`, or empty if `changes` lists
    every degree. `changes` are added degrees (`b9`) and omitted ones (`*5`). `bass` is a degree.
    No chord (`N`) and an unknown chord (`X`) have that letter as their quality, and no root.
    An augmented sixth is rooted on its usual bass: the German sixth of C is `Ab:maj(#6)`.

    >>> chord = ChordLabel.parse("F#m7b5/A")
    >>> str(chord), chord.inversion, [note_name(tone) for tone in chord.tones]
    ('F#:hdim7/b3', 1, ['F#', 'A', 'C', 'E'])
    """

    root: int | None
    quality: str = "maj"
    changes: tuple[str, ...] = ()
    bass: str = "1"

    @staticmethod
    @lru_cache(maxsize=4096)
    def parse(text: str) -> ChordLabel:
        """Read a Harte label (`Bb:7/3`) or a chord symbol (`Bb7/D`). Raises `ParseError`."""
        plain = plain_signs(text)
        if plain in ("N", "NC", "N.C.", "X"):
            return ChordLabel(None, plain[0])
        match = _HARTE.fullmatch(plain)
        if not match or plain.endswith("6/9"):
            return ChordLabel(*read_symbol(plain))
        quality = "maj" if match[2] is None else match[2]
        if quality and quality not in QUALITIES:
            raise ParseError(f"{quality!r} is not a chord quality", plain, match.start(2))
        changes = tuple(match[3].replace(" ", "").split(",")) if match[3] else ()
        return ChordLabel(note_fifths(match[1]), quality, changes, match[4] or "1")

    @classmethod
    def from_tones(cls, root: int, tones: Iterable[int], bass: int | None = None) -> ChordLabel:
        """The plainest label for those notes, which are all on the line of fifths.

        >>> str(ChordLabel.from_tones(1, [1, 5, -1, -4], bass=5))
        'G:7(*5,b9)/3'
        """
        quality, changes = _describe(frozenset(tone - root for tone in tones))
        return cls(root, quality, changes).over(root if bass is None else bass)

    @property
    def degrees(self) -> tuple[str, ...]:
        """What sounds above the root, in rising order. A bass that is foreign is not among them."""
        return () if self.root is None else _degrees(self.quality, self.changes)

    @property
    def tones(self) -> tuple[int, ...]:
        """The degrees as notes on the line of fifths."""
        return tuple((self.root or 0) + degree_fifths(degree) for degree in self.degrees)

    @property
    def bass_tone(self) -> int | None:
        """The bass on the line of fifths; `None` for no chord."""
        return None if self.root is None else self.root + degree_fifths(self.bass)

    @property
    def pitch_classes(self) -> frozenset[int]:
        """Those of the tones and the bass."""
        tones = (*self.tones, self.bass_tone)
        return frozenset(pitch_class(tone) for tone in tones if tone is not None)

    @property
    def inversion(self) -> int | None:
        """From 0 to 3, or `None` if the bass is not the root, third, fifth or seventh."""
        if self.bass != "1" and self.bass_tone not in self.tones:
            return None
        return {1: 0, 3: 1, 5: 2, 7: 3}.get(interval_number(degree_fifths(self.bass)))

    @property
    def augmented_sixth(self) -> str:
        """`It`, `Ger`, `Fr`, `Sw`, or empty."""
        degrees = self.degrees
        return next((name for name, own in AUGMENTED_SIXTHS.items() if own == degrees), "")

    @property
    def symbol(self) -> str:
        """The chord as a lead sheet has it: `Bb7/D`."""
        if self.root is None:
            return "N.C." if self.quality == "N" else self.quality
        if self.augmented_sixth:
            suffix = f"({self.augmented_sixth})"
        elif self.quality:
            suffix = write_suffix(self.quality, self.changes)
        else:
            suffix = write_suffix(*_describe(frozenset(map(degree_fifths, self.degrees))))
        bass = self.root + degree_fifths(self.bass)
        return note_name(self.root) + suffix + (f"/{note_name(bass)}" if bass != self.root else "")

    def over(self, bass: int) -> ChordLabel:
        """The same chord with that note, on the line of fifths, in the bass."""
        return self if self.root is None else replace(self, bass=degree_name(bass - self.root))

    def transposed(self, fifths: int) -> ChordLabel:
        """The same chord so many fifths higher."""
        return self if self.root is None else replace(self, root=self.root + fifths)

    def __str__(self) -> str:
        if self.root is None:
            return self.quality
        changes = f"({','.join(self.changes)})" if self.changes else ""
        bass = "" if self.bass == "1" else f"/{self.bass}"
        return f"{note_name(self.root)}:{self.quality}{changes}{bass}"


NO_CHORD = ChordLabel(None, "N")
"""The label `N`."""


@lru_cache(maxsize=1024)
def _degrees(quality: str, changes: tuple[str, ...]) -> tuple[str, ...]:
    listed = {*QUALITIES.get(quality, ("1",)), *changes}
    kept = (d for d in listed if d[0] != "*" and f"*{d}" not in listed)
    return tuple(sorted(kept, key=lambda d: (int(d.lstrip("#b")), degree_fifths(d))))


@lru_cache(maxsize=1024)
def _describe(intervals: frozenset[int]) -> tuple[str, tuple[str, ...]]:
    """A quality and the fewest changes to it that give those intervals above the root."""
    own = {quality: set(map(degree_fifths, degrees)) for quality, degrees in QUALITIES.items()}
    for quality in (*_BASES, "sus2", "9", "maj9", "min9", "11", "min11", "13", "maj13", "min13"):
        if own[quality] == intervals:
            return quality, ()
    base = min(_BASES, key=lambda q: 3 * len(intervals - own[q]) + 2 * len(own[q] - intervals))
    seventh = len(own[base]) > 3
    changes = [f"*{degree_name(interval)}" for interval in own[base] - intervals]
    changes += [degree_name(interval, seventh) for interval in intervals - own[base]]
    return base, tuple(sorted(changes, key=lambda d: (int(d.lstrip("*#b")), d[0] != "*", d)))
