"""Time signatures, whose display, beams, beats and accents are independent of each other."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import accumulate

from cesura.errors import ParseError
from cesura.music.beams import Beams, beam_count, beam_notes
from cesura.music.meter import Division, MeterSequence, MeterTerminal


@dataclass(frozen=True, repr=False)
class TimeSignature:
    """A meter such as `3/4`, `3+2/8` or `2/16+3/8`. Offsets are quarters from the barline.

    The `custom_…` fields are set by `regroup`; read `display`, `beam`, `beat` and `accent`.

    >>> waltz = TimeSignature("3/4")
    >>> jig = waltz.regroup("3/8+3/8")
    >>> str(waltz.beat_at(Fraction(3, 2))), str(jig.beat_at(Fraction(3, 2))), str(jig)
    ('5/2', '2', '3/4')
    """

    text: str = "4/4"
    custom_display: MeterSequence | None = None
    custom_beam: MeterSequence | None = None
    custom_beat: MeterSequence | None = None
    custom_accent: MeterSequence | None = None

    @staticmethod
    def parse(text: str) -> TimeSignature:
        """Read a meter. Raises `ValueError` at once, where the constructor waits for its use."""
        _terms(text)
        return TimeSignature("".join(text.split()))

    @cached_property
    def denominator(self) -> int:
        """The lower number: 8 for `3+2/8`."""
        return _terms(self.text).denominator

    @cached_property
    def numerator(self) -> int:
        """The upper number, summed: 5 for `3+2/8`."""
        return _terms(self.text).numerator

    @cached_property
    def bar_duration(self) -> Fraction:
        """The length of a full bar, in quarters."""
        return _terms(self.text).duration

    @property
    def display(self) -> MeterSequence:
        """What is printed: the top-level parts, joined by plus signs."""
        return self.custom_display or _terms(self.text)

    @cached_property
    def beam(self) -> MeterSequence:
        """The groups of beaming: eighths break between its parts, sixteenths one level down."""
        return self.custom_beam or _usual_beams(self.text)

    @cached_property
    def beat(self) -> MeterSequence:
        """The bar divided into beats: two in 6/8, three in 3/8, two in 3+2/8."""
        return self.custom_beat or _usual_beats(self.text)

    @cached_property
    def accent(self) -> MeterSequence:
        """The bar divided by stress: a weight of 1 on the downbeat, halved at each lower level."""
        return self.custom_accent or _stressed(self.hierarchy.subdivide())

    @cached_property
    def hierarchy(self) -> MeterSequence:
        """The beats, gathered in the groups that lie between them and the bar."""
        return self.custom_beat or _usual_hierarchy(self.text)

    def regroup(
        self,
        grouping: Division | None = None,
        *,
        display: Division | None = None,
        beam: Division | None = None,
        beat: Division | None = None,
        accent: Division | None = None,
    ) -> TimeSignature:
        """The same bar divided otherwise. `grouping` sets beam, beat and accent at once.

        A `MeterSequence` is taken as it is for `accent` (with its weights) and for `display`
        (whatever its length). Raises `ValueError` if a division does not fill the bar.
        """
        divide = _terms(self.text).partition
        changes: dict[str, MeterSequence] = {}
        if grouping is not None:
            groups = divide(grouping)
            changes = {"beam": groups, "beat": groups, "accent": _stressed(groups)}
        for name, how in ("beam", beam), ("beat", beat):
            if how is not None:
                changes[name] = divide(how)
        if accent is not None:
            stressed = _stressed(divide(accent))
            changes["accent"] = accent if isinstance(accent, MeterSequence) else stressed
        if display is not None:
            changes["display"] = display if isinstance(display, MeterSequence) else divide(display)
        return replace(
            self,
            custom_display=changes.get("display", self.custom_display),
            custom_beam=changes.get("beam", self.custom_beam),
            custom_beat=changes.get("beat", self.custom_beat),
            custom_accent=changes.get("accent", self.custom_accent),
        )

    def beat_at(self, offset: Fraction) -> Fraction:
        """The beat, from 1, that many quarters into the bar. An overfull bar counts on."""
        if self._even_beat:
            return 1 + offset / self._even_beat
        bars, offset = divmod(offset, self.bar_duration)
        index = self.beat.index_at(offset)
        progress = (offset - self.beat.offsets[index]) / self.beat[index].duration
        return bars * len(self.beat) + index + 1 + progress

    def offset_of_beat(self, beat: Fraction) -> Fraction:
        """How many quarters into the bar a beat lies. The first beat is 1."""
        bars, rest = divmod(beat - 1, len(self.beat))
        index, progress = divmod(rest, 1)
        start = bars * self.bar_duration + self.beat.offsets[index]
        return start + progress * self.beat[index].duration

    def beat_progress(self, offset: Fraction) -> tuple[int, Fraction]:
        """The whole beat, and the quarters that have passed since it began."""
        beat = int(self.beat_at(offset))
        return beat, offset - self.offset_of_beat(Fraction(beat))

    def beat_depth(self, offset: Fraction) -> int:
        """How many levels of the beat sequence begin here."""
        return self.beat.depth_at(offset % self.bar_duration)

    def level_at(self, offset: Fraction) -> int:
        """The highest metrical level with a pulse here: 0 is the bar, 1 its first division."""
        return _level(self.hierarchy, offset % self.bar_duration)

    def accent_weight(self, offset: Fraction, level: int = 0) -> float:
        """The weight of the part of the accent sequence that holds `offset`."""
        parts = self.accent.level(level)
        return parts[parts.index_at(offset % self.bar_duration)].weight

    def accent_at(self, offset: Fraction) -> float:
        """The stress of an attack here. Between the accents it goes on halving at each level."""
        if not self.custom_accent:
            return 0.5 ** self.level_at(offset)
        parts, offset = self.custom_accent.flat, offset % self.bar_duration
        index = parts.index_at(offset)
        below = _level(parts[index], offset - parts.offsets[index])
        return min(parts.weights) * 0.5**below if below else parts[index].weight

    def beams(
        self, durations: Iterable[Fraction | float], offset: Fraction = Fraction(0)
    ) -> list[Beams]:
        """The beams of successive plain or dotted notes, from the eighth beam inwards.

        >>> TimeSignature("2/4").beams([0.75, 0.25, 1])
        [('begin',), ('end', 'backward hook'), ()]
        """
        lengths = [Fraction(duration) for duration in durations]
        offsets = accumulate(lengths, initial=offset)
        return beam_notes(self.beam, list(zip(offsets, map(beam_count, lengths), strict=False)))

    @cached_property
    def _even_beat(self) -> Fraction | None:
        lengths = {part.duration for part in self.beat}
        return lengths.pop() if len(lengths) == 1 else None

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        customs = {
            "display": self.custom_display,
            "beam": self.custom_beam,
            "beat": self.custom_beat,
            "accent": self.custom_accent,
        }
        changes = ", ".join(f"{name}='{value}'" for name, value in customs.items() if value)
        return f"TimeSignature({self.text!r})" + (f".regroup({changes})" if changes else "")


@lru_cache(maxsize=256)
def _terms(text: str) -> MeterSequence:
    try:
        return MeterSequence.parse(text)
    except ParseError:
        raise ValueError(f"{text!r} is not a time signature") from None


@lru_cache(maxsize=256)
def _usual_hierarchy(text: str) -> MeterSequence:
    terms = _terms(text).flat
    groups = []
    for term in terms:
        count, unit = term.numerator, term.denominator
        if len(terms) > 1 and unit >= 8 and count <= 4:
            per_beat = count
        else:
            per_beat = 3 if count > 3 and count % 3 == 0 else 1
        groups.append(_down_to(term, per_beat))
    only = groups[0]
    if len(groups) == 1 and isinstance(only, MeterSequence):
        return only
    return MeterSequence(tuple(groups))


def _down_to(meter: MeterTerminal | MeterSequence, count: int) -> MeterTerminal | MeterSequence:
    """The meter subdivided until no part has a numerator above `count`."""
    if meter.numerator <= count:
        return meter
    return MeterSequence(tuple(_down_to(part, count) for part in meter.subdivide()))


def _usual_beats(text: str) -> MeterSequence:
    return _usual_hierarchy(text).flat


@lru_cache(maxsize=256)
def _usual_beams(text: str) -> MeterSequence:
    """The groups of beaming: by the beat, unless a beat is so short that it would stand alone."""
    terms = _terms(text).flat
    groups: list[MeterTerminal | MeterSequence] = []
    for term in terms:
        if term.denominator < 8:
            groups += _usual_beats(str(term))
        elif len(terms) > 1 and term.numerator <= 4:
            groups.append(term)
        else:
            groups += MeterSequence((_down_to(term, 3),)).flat
    return MeterSequence(tuple(groups))


def _stressed(groups: MeterSequence) -> MeterSequence:
    """The groups as a flat sequence, each weighted by the level on which it begins."""
    return groups.flat.with_weights(0.5 ** _level(groups, at) for at in groups.flat.offsets[:-1])


def _level(meter: MeterTerminal | MeterSequence, offset: Fraction) -> int:
    """How many divisions of `meter` it takes to reach a pulse at `offset`."""
    level = 0
    while offset:
        if isinstance(meter, MeterTerminal):
            if meter.numerator == 1:  # below this, halves and tuplets alike count one level each
                return level + _count_prime_factors((offset / meter.duration).denominator)
            meter = meter.subdivide()
        parts: MeterSequence = meter
        index = parts.index_at(offset)
        level += len(parts) > 1
        meter, offset = parts[index], offset - parts.offsets[index]
    return level


def _count_prime_factors(number: int) -> int:
    count = 0
    for prime in (2, 3, 5, 7):
        while number % prime == 0:
            number, count = number // prime, count + 1
    return count + (number > 1)
