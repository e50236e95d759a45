"""Spelled pitches and the intervals between them."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import lru_cache

STEPS = "CDEFGAB"
_SEMITONES = (0, 2, 4, 5, 7, 9, 11)
_BY_FIFTHS = "FCGDAEB"
_PITCH = re.compile(r"([A-Ga-g])([#♯]*|[b♭]*)(-?\d+)?")
_INTERVAL = re.compile(r"(-?)(P|M|m|A+|d+)([1-9]\d*)")


@dataclass(frozen=True, slots=True)
class Interval:
    """A distance up or down, in `steps` between letter names and in `semitones`.

    >>> Interval.parse("-M2")
    Interval(steps=-1, semitones=-2)
    """

    steps: int
    semitones: int

    @classmethod
    def parse(cls, text: str) -> Interval:
        """Read a name such as `P5`, `m3`, `A4` or, downwards, `-M2`. Raises `ValueError`."""
        match = _INTERVAL.fullmatch(text)
        if not match:
            raise ValueError(f"{text!r} is not an interval such as P5, m3 or -M2")
        sign, quality, steps = -1 if match[1] else 1, match[2], int(match[3]) - 1
        perfect = _is_perfect(steps)
        if quality in ("Mm" if perfect else "P"):
            raise ValueError(f"there is no interval {text}")
        if quality[0] == "d":
            change = -len(quality) - (not perfect)
        else:
            change = quality.count("A") - (quality == "m")
        return cls(sign * steps, sign * (_natural_semitones(steps) + change))

    @classmethod
    def from_semitones(cls, semitones: int) -> Interval:
        """The usual spelling of a chromatic distance; a tritone is an augmented fourth."""
        octaves, rest = divmod(abs(semitones), 12)
        steps = 7 * octaves + (0, 1, 1, 2, 2, 3, 3, 4, 5, 5, 6, 6)[rest]
        return cls(steps if semitones >= 0 else -steps, semitones)

    @property
    def fifths(self) -> int:
        """How far the interval moves a pitch or a key along the line of fifths."""
        return 7 * self.semitones - 12 * self.steps

    def __neg__(self) -> Interval:
        return Interval(-self.steps, -self.semitones)

    def __str__(self) -> str:
        if (self.steps, self.semitones) < (0, 0):
            return f"-{-self}"
        change, perfect = self.semitones - _natural_semitones(self.steps), _is_perfect(self.steps)
        if change >= 0:
            quality = "A" * change or ("P" if perfect else "M")
        else:
            quality = "d" * (-change - (not perfect)) or "m"
        return f"{quality}{self.steps + 1}"


@dataclass(frozen=True, slots=True)
class Pitch:
    """A spelled pitch: a letter, an alteration in semitones and an octave. C4 has `midi` 60.

    >>> pitch = Pitch.parse("Bb3")
    >>> pitch.midi, pitch.pitch_class, pitch.name, str(pitch.transpose("M3"))
    (58, 10, 'Bb', 'D4')
    """

    step: str
    alter: int = 0
    octave: int = 4
    midi: int = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        if len(self.step) != 1 or self.step not in STEPS:
            raise ValueError(f"{self.step!r} is not a note letter")
        midi = 12 * (self.octave + 1) + _SEMITONES[STEPS.index(self.step)] + self.alter
        object.__setattr__(self, "midi", midi)

    @staticmethod
    @lru_cache(maxsize=1024)
    def parse(text: str) -> Pitch:
        """Read `C#4`, `Bb3` or `G` (octave 4). Raises `ValueError`."""
        match = _PITCH.fullmatch(text)
        if not match:
            raise ValueError(f"{text!r} is not a pitch such as C#4 or Bb3")
        alter = len(match[2]) * (1 if match[2][:1] in "#♯" else -1)
        return Pitch(match[1].upper(), alter, int(match[3] or 4))

    @staticmethod
    @lru_cache(maxsize=4096)
    def from_midi(midi: int, key_fifths: int = 0) -> Pitch:
        """A MIDI number, spelled to suit the key signature with `key_fifths` sharps."""
        lowest = key_fifths - 3
        name = Pitch.from_fifths(lowest + (7 * midi - lowest) % 12)
        return Pitch(name.step, name.alter, 4 + (midi - name.midi) // 12)

    @staticmethod
    def from_fifths(fifths: int, octave: int = 4) -> Pitch:
        """The pitch at a place on the line of fifths: -1 is F, 0 is C, 1 is G."""
        alter, index = divmod(fifths + 1, 7)
        return Pitch(_BY_FIFTHS[index], alter, octave)

    @property
    def pitch_class(self) -> int:
        """The pitch without its octave or spelling: 0 for C to 11 for B."""
        return self.midi % 12

    @property
    def name(self) -> str:
        """The letter and accidental, without the octave."""
        return self.step + "#" * self.alter + "b" * -self.alter

    @property
    def fifths(self) -> int:
        """The place on the line of fifths: F is -1, C is 0, G is 1."""
        return _BY_FIFTHS.index(self.step) - 1 + 7 * self.alter

    @property
    def diatonic(self) -> int:
        """How many letter names the pitch lies above C0, which gives its height on a staff."""
        return 7 * self.octave + STEPS.index(self.step)

    def transpose(self, by: Interval | str | int) -> Pitch:
        """Move by an interval, its name, or a number of semitones."""
        interval = as_interval(by)
        octave, index = divmod(self.diatonic + interval.steps, 7)
        natural = 12 * (octave + 1) + _SEMITONES[index]
        return Pitch(STEPS[index], self.midi + interval.semitones - natural, octave)

    def interval_to(self, other: Pitch) -> Interval:
        """The interval from this pitch to another."""
        return Interval(other.diatonic - self.diatonic, other.midi - self.midi)

    def __str__(self) -> str:
        return f"{self.name}{self.octave}"


def as_interval(value: Interval | str | int) -> Interval:
    if isinstance(value, Interval):
        return value
    return Interval.parse(value) if isinstance(value, str) else Interval.from_semitones(value)


def _is_perfect(steps: int) -> bool:
    return steps % 7 in (0, 3, 4)


def _natural_semitones(steps: int) -> int:
    return 12 * (steps // 7) + _SEMITONES[steps % 7]
