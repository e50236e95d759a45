"""Counts that know their labels, and draw themselves."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from math import log2
from typing import Any, Protocol, TypeVar

from cesura.music.base import Music
from cesura.music.events import Note, Time
from cesura.music.key_finding import pitch_class_durations
from cesura.music.pitch import Interval, Pitch

Box_co = TypeVar("Box_co", covariant=True)


class DrawsCharts(Protocol[Box_co]):
    """What a distribution asks of a `Canvas`."""

    def bar_chart(
        self, values: Sequence[float], labels: Sequence[str], *, height: float
    ) -> Box_co: ...


@dataclass(frozen=True)
class Distribution:
    """A histogram with a `name`: one of `values` for each of `labels`.

    >>> steps = Distribution.of("Steps", ["up", "down", "up", "up"])
    >>> steps["up"], steps.normalized().values, steps.commonest
    (3.0, (0.25, 0.75), 'up')
    """

    name: str
    labels: tuple[str, ...]
    values: tuple[float, ...]

    def __post_init__(self) -> None:
        if len(self.labels) != len(self.values):
            raise ValueError("a distribution needs one label for each value")

    @staticmethod
    def of(name: str, items: Iterable[Any], bins: Sequence[Any] | None = None) -> Distribution:
        """Count items: those in `bins` and in that order, or else all, sorted."""
        counts = Counter(items)
        bins = sorted(counts) if bins is None else bins
        return Distribution(name, tuple(map(str, bins)), tuple(float(counts[b]) for b in bins))

    @staticmethod
    def of_pitch_classes(
        notes: Iterable[Note], during: tuple[Time, Time] | None = None
    ) -> Distribution:
        """Count the notes of each pitch class or, given `during`, how long they sound then.

        Each class is labelled with its commonest spelling.
        """
        notes = tuple(notes)
        spelled = Counter(note.pitch.fifths for note in notes)
        centre = round(sum(f * n for f, n in spelled.items()) / len(notes)) if notes else 2
        places = [*range(centre - 5, centre + 7), *(f for f, _ in spelled.most_common()[::-1])]
        names = {7 * fifths % 12: Pitch.from_fifths(fifths).name for fifths in places}
        counts = Distribution.of("", (note.pitch.pitch_class for note in notes), range(12)).values
        values = tuple(pitch_class_durations(notes, *during)) if during else counts
        return Distribution("Pitch classes", tuple(names[n] for n in range(12)), values)

    @staticmethod
    def of_intervals(music: Music, notes: Iterable[Note], directed: bool = True) -> Distribution:
        """Count the intervals that lead to these notes in their voices.

        They are labelled in semitones up or down or, if not `directed`, by names such as `m3`. A
        leap of more than an octave counts as an octave.
        """
        pairs = ((music.previous_note(note), note) for note in notes)
        steps = [max(min(b.pitch.midi - a.pitch.midi, 12), -12) for a, b in pairs if a]
        if directed:
            bins = range(min([*steps, -2]), max([*steps, 2]) + 1)
            return Distribution.of("Melodic intervals", steps, bins)
        names = [str(Interval.from_semitones(size)).replace("A4", "TT") for size in range(13)]
        return Distribution.of("Interval sizes", (names[abs(step)] for step in steps), names)

    @staticmethod
    def of_durations(notes: Iterable[Note]) -> Distribution:
        """Count lengths: in quarters or, if played, in seconds rounded to a power of two."""
        lengths = (note.duration for note in notes if note.duration)
        rounded = (2.0 ** round(log2(n)) if isinstance(n, float) else n for n in lengths)
        counts = Counter(rounded)
        bins = sorted(counts)
        labels = tuple(f"{n:.2g}s" if isinstance(n, float) else str(n) for n in bins)
        return Distribution("Durations", labels, tuple(float(counts[n]) for n in bins))

    @property
    def total(self) -> float:
        """The sum of the values."""
        return sum(self.values)

    @property
    def commonest(self) -> str:
        """The label with the greatest value, or an empty string if nothing was counted."""
        return self.labels[self.values.index(max(self.values))] if self.total else ""

    @property
    def entropy(self) -> float:
        """How evenly the values are spread, in bits: 0 if one label has them all."""
        return sum(share * log2(1 / share) for share in self.normalized().values if share)

    def normalized(self) -> Distribution:
        """The same distribution, scaled so that its values sum to 1."""
        total = self.total or 1
        return replace(self, values=tuple(value / total for value in self.values))

    def draw(self, canvas: DrawsCharts[Box_co], height: float = 32) -> Box_co:
        """Draw a bar chart in the next free space of the canvas, and return its box."""
        labels = [_engraved(label) for label in self.labels]
        return canvas.bar_chart(self.values, labels, height=height)

    def __getitem__(self, label: str) -> float:
        return dict(zip(self.labels, self.values, strict=True))[label]

    def __str__(self) -> str:
        pairs = zip(self.labels, self.values, strict=True)
        return " ".join(f"{label}:{round(value, 3):g}" for label, value in pairs)


def _engraved(label: str) -> str:
    is_note_name = label[:1] in "ABCDEFG" and not label[1:].strip("#b")
    return label[:1] + label[1:].replace("#", "♯").replace("b", "♭") if is_note_name else label
