"""What all staves share: the lengths, meters and numbers of the bars."""

import re
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from cesura.files.xml import Element
from cesura.formats.scores.common.read.draft import QUARTER, Ticks, ticks
from cesura.formats.scores.common.read.values import NotationError, integer

_FRACTION = re.compile(r"\s*(-?[0-9]{1,10})(?:/(0*[1-9][0-9]{0,9}))?\s*")
_LONGEST = 10_000 * QUARTER


@dataclass(slots=True)
class Bar:
    """`signature` is the `<TimeSig>` where the meter changes. `start` counts from the first bar."""

    element: Element
    start: Ticks
    length: Ticks
    meter: tuple[int, int]
    signature: Element | None
    number: int
    counted: bool

    @property
    def full_length(self) -> Ticks:
        return ticks(Fraction(4 * self.meter[0], self.meter[1]))


def measures(staff: Element) -> list[Element]:
    """A rest of several bars is stored beside the bars that it stands for."""
    return [
        measure
        for measure in staff.iterchildren("Measure")
        if measure.get("len") is None or measure.find("multiMeasureRest") is None
    ]


def lay_out(first_staff: Element) -> list[Bar]:
    bars: list[Bar] = []
    meter, number = (4, 4), 1
    start: Ticks = 0
    for measure in measures(first_staff):
        if (signature := _signature(measure)) is not None:
            meter = _meter(signature)
        length = time(measure.get("len") or f"{meter[0]}/{meter[1]}")
        if length <= 0:
            raise NotationError(f"bar {number} has no length", measure.sourceline)
        fields = {child.tag: child.text for child in measure}
        counted = fields.get("irregular", "0") == "0"
        number += integer(fields.get("noOffset"))
        bars.append(Bar(measure, start, length, meter, signature, number - (not counted), counted))
        start += length
        number += counted
        if "LayoutBreak" in fields and _restarts_count(measure):
            number = 1
    return bars


@lru_cache(maxsize=4096)
def time(text: str | None) -> Ticks:
    """MuseScore writes times as fractions of a whole note."""
    if not (match := _FRACTION.fullmatch(text or "")):
        raise NotationError(f"a length must be a fraction, not {text or ''!r:.20}")
    length = ticks(Fraction(4 * int(match[1]), int(match[2] or 1)))
    if not -_LONGEST <= length <= _LONGEST:
        raise NotationError(f"a length of {match[0].strip()} is over 10,000 quarter notes")
    return length


def stretch(signature: Element) -> Fraction:
    """A staff may have a meter of its own: this is its bar over that of the score."""
    above, below = (integer(signature.findtext(tag), 1) for tag in ("stretchN", "stretchD"))
    return Fraction(above, below) if 0 < above < 1000 and 0 < below < 1000 else Fraction(1)


def _signature(measure: Element) -> Element | None:
    """One that follows the notes only announces the next bar's."""
    first = next(measure.iter("TimeSig", "Chord", "Rest"), None)
    return first if first is not None and first.tag == "TimeSig" else None


def _meter(signature: Element) -> tuple[int, int]:
    count, unit = (integer(signature.findtext(tag)) for tag in ("sigN", "sigD"))
    if not (0 < count < 1000 and 0 < unit < 1000):
        raise NotationError(f"there is no meter {count}/{unit}", signature.sourceline)
    shared = Fraction(count, unit) / stretch(signature)
    unit = max(unit, shared.denominator) if (shared * unit).denominator > 1 else unit
    return int(shared * unit), unit


def _restarts_count(measure: Element) -> bool:
    return any(
        each.findtext("subtype") == "section" and each.findtext("startWithMeasureOne") != "0"
        for each in measure.iterchildren("LayoutBreak")
    )
