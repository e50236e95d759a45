"""Major and minor keys."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

from cesura.errors import ParseError
from cesura.tonal.spelling import major_interval, note_fifths, note_name, pitch_class


@dataclass(frozen=True, slots=True)
class Key:
    """A tonic on the line of fifths, and a mode. Minor keys are written in lower case.

    >>> key = Key.parse("f#")
    >>> key.name, key.signature, key.pitch_class, str(key.relative)
    ('F# minor', 3, 6, 'A')
    """

    tonic: int = 0
    minor: bool = False

    @staticmethod
    @lru_cache(maxsize=256)
    def parse(text: str) -> Key:
        """Read `Eb`, `c#`, `B-`, `F# minor` or `A:major`."""
        tonic, _, mode = text.strip().replace(":", " ").partition(" ")
        mode = mode.strip().lower()
        try:
            minor = {"": tonic[:1].islower(), "major": False, "minor": True}[mode]
            return Key(note_fifths(tonic), minor)
        except (KeyError, ParseError):
            raise ParseError(f"{text!r} is not a key such as Eb or c#", text, 0) from None

    @classmethod
    def from_signature(cls, sharps: int, minor: bool = False) -> Key:
        """The key with so many sharps, or flats when negative."""
        return cls(sharps + 3 * minor, minor)

    @property
    def signature(self) -> int:
        """Sharps, or flats when negative."""
        return self.tonic - 3 * self.minor

    @property
    def pitch_class(self) -> int:
        """That of the tonic: 0 for C to 11 for B."""
        return pitch_class(self.tonic)

    @property
    def mode(self) -> str:
        """`major` or `minor`."""
        return "minor" if self.minor else "major"

    @property
    def name(self) -> str:
        """In full: `F# minor`."""
        return f"{note_name(self.tonic)} {self.mode}"

    @property
    def relative(self) -> Key:
        """The key of the other mode that has the same signature."""
        return Key.from_signature(self.signature, not self.minor)

    @property
    def parallel(self) -> Key:
        """The key of the other mode that has the same tonic."""
        return Key(self.tonic, not self.minor)

    def degree(self, number: int) -> int:
        """That note of the major or natural minor scale, on the line of fifths. The tonic is 1."""
        lowest = self.signature - 1
        return lowest + (self.tonic + major_interval(number) - lowest) % 7

    def transposed(self, fifths: int) -> Key:
        """The key so many fifths higher."""
        return Key(self.tonic + fifths, self.minor)

    def __str__(self) -> str:
        name = note_name(self.tonic)
        return name.lower() if self.minor else name
