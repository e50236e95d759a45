"""What the user can ask of the quantizer, for the whole performance or for one segment."""

from __future__ import annotations

from dataclasses import asdict, dataclass, fields
from fractions import Fraction

from cesura import CesuraError, parameter
from cesura.music import TimeSignature

SLOWEST, FASTEST = 10, 1000
MOST_BARS = 10_000
_MOST_PULSES = 64
_USUAL = (1, 2, 3, 4, 5, 6, 7, 8, 12, 16)
_VALUES = {"quarter": 4, "eighth": 8, "sixteenth": 16, "32nd": 32, "64th": 64, "no limit": 0}


@dataclass(frozen=True)
class TempoAndMeter:
    """The fields with which the forms begin."""

    tempo: float | None = parameter(
        None,
        help="Quarter notes a minute. Leave it empty to have it estimated.",
        minimum=SLOWEST,
        maximum=FASTEST,
    )
    meter: str | None = parameter(
        None, help="Such as 3/4, 6/8 or 3+2/8. Leave it empty to have it estimated."
    )


@dataclass(frozen=True)
class Grain:
    """Which rhythms may be written. Divisions are of the pulse: the quarter, or the meter's
    shorter note."""

    finest: int = parameter(0, label="Finest value", choices=_VALUES)
    forbidden: tuple[int, ...] = parameter(
        (),
        label="Forbidden divisions",
        help="5, 7 rules out quintuplets and septuplets.",
        minimum=2,
        maximum=16,
    )
    imposed: tuple[int, ...] = parameter(
        (),
        label="Imposed divisions",
        help="3 allows nothing but triplets; 4, 6 also sextuplets.",
        minimum=1,
        maximum=16,
    )
    exactness: float = parameter(
        0.5,
        label="Simple to exact",
        help="0 prefers a plain rhythm, 1 the timing as it was played.",
        minimum=0,
        maximum=1,
        widget="slider",
    )

    def divisions(self, pulse: Fraction) -> tuple[int, ...]:
        """The numbers of parts into which a pulse of so many quarters may be cut."""
        # A tuplet is written in the value of the power of two below it.
        limit = 2 * max(self.finest * float(pulse) / 4, 1) if self.finest else 99
        usual = [n for n in _USUAL if n < limit and all(n % each for each in self.forbidden)]
        allowed = set(self.imposed or usual)
        return tuple(sorted(n for n in allowed if not any(m % n == 0 for m in allowed - {n})))

    @property
    def tolerance(self) -> float:
        return float(
            8 ** (0.5 - self.exactness) if self.exactness < 0.5 else 60 ** (0.5 - self.exactness)
        )

    def grain(self) -> Grain:
        """These four fields alone, from a form that has more."""
        if clash := [n for n in self.imposed if any(n % each == 0 for each in self.forbidden)]:
            raise CesuraError(f"The division {clash[0]} cannot be both imposed and forbidden.")
        return Grain(*(getattr(self, field.name) for field in fields(Grain)))


@dataclass(frozen=True)
class Settings:
    """What is stated of one segment; `None` is estimated.

    `pickup` is the quarters before its first barline, which `bars` does not count. `pins` has
    note ids with their quarters from the segment's start.
    """

    tempo: float | None = None
    meter: str | None = None
    bars: Fraction | None = None
    pickup: Fraction | None = None
    grain: Grain | None = None
    pins: tuple[tuple[str, Fraction], ...] = ()


@dataclass(frozen=True)
class _Extent(TempoAndMeter):
    bars: Fraction | None = parameter(
        None,
        help="How many follow the pickup, up to the next marker.",
        minimum=1 / 64,
        maximum=MOST_BARS,
    )
    pickup: Fraction | None = parameter(
        None,
        help="Quarter notes from the marker to the first barline, such as 1 or 1/2.",
        minimum=0,
    )


@dataclass(frozen=True)
class SegmentForm(Grain, _Extent):
    """A segment's settings as the user edits them."""

    @staticmethod
    def of(settings: Settings, general: Grain) -> SegmentForm:
        grain = asdict(settings.grain or general)
        return SegmentForm(settings.tempo, settings.meter, settings.bars, settings.pickup, **grain)

    def applied_to(self, settings: Settings, general: Grain) -> Settings:
        meter = str(parse_meter(self.meter)) if self.meter else None
        grain = None if self.grain() == general else self.grain()
        count = self.tempo, meter, self.bars, self.pickup
        # Pins are places in the old bars.
        same = count == (settings.tempo, settings.meter, settings.bars, settings.pickup)
        return Settings(*count, grain, settings.pins if same else ())


def parse_meter(text: str) -> TimeSignature:
    signature = TimeSignature({"C": "4/4", "C|": "2/2"}.get(text.strip(), "".join(text.split())))
    try:
        unit = signature.denominator
    except ValueError:
        raise CesuraError(f"{text[:20]!r} is not a meter such as 3/4 or 3+2/8.") from None
    if unit not in (1, 2, 4, 8, 16, 32, 64):
        raise CesuraError(f"The meter {text} needs a denominator of 1, 2, 4, 8, 16, 32 or 64.")
    if max(signature.numerator, int(signature.bar_duration)) > _MOST_PULSES:
        raise CesuraError(f"A bar of {text} is too long; the limit is {_MOST_PULSES} pulses.")
    return signature
