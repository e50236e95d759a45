"""Laying the bars of a draft end to end: their numbers, meters and pickups."""

import re
from fractions import Fraction

from cesura.formats.scores.common.read.draft import QUARTER, Bar, ticks
from cesura.formats.scores.common.read.values import FINEST, TOO_FINE, NotationError
from cesura.music import Measure, TimeSignature

_LABEL = re.compile(r"\s*(-?[0-9]{1,6})(.{0,8})")


def lay_out(bars: list[Bar]) -> tuple[Measure, ...]:
    measures: list[Measure] = []
    meter, onset = TimeSignature(), Fraction(0)
    full = meter.bar_duration
    for index, bar in enumerate(bars):
        if bar.meter:
            meter, full = bar.meter, bar.meter.bar_duration
        is_full = bar.length in (0, ticks(full))
        duration = full if is_full else Fraction(bar.length, QUARTER)
        previous = measures[-1] if measures else None
        is_short = not is_full and duration < full
        upbeat = is_short and _is_upbeat(bars, index, previous, full - duration)
        number, suffix = _label(bar, previous, upbeat)
        measures.append(
            Measure(
                index=index,
                number=number,
                onset=onset,
                duration=duration,
                time_signature=meter,
                padding=full - duration if upbeat else Fraction(0),
                suffix=suffix,
                ending=bar.ending,
                repeat_start=bar.repeat_start,
                repeat_end=bar.repeat_end,
                repeat_times=bar.repeat_times,
                navigation=bar.navigation,
                section=bar.section,
            )
        )
        onset += duration
        if onset.denominator > FINEST:
            raise NotationError(TOO_FINE)
    return tuple(measures)


def _is_upbeat(bars: list[Bar], index: int, previous: Measure | None, lacking: Fraction) -> bool:
    """Whether a short bar lacks its beginning, and not its end."""
    bar = bars[index]
    if previous is None:
        return len(bars) > 1 or bar.uncounted or bar.label == "0"
    if previous.ending and bar.ending and bar.ending != previous.ending:
        return False
    reached = previous.padding + previous.duration
    if reached == lacking and previous.time_signature == (bar.meter or previous.time_signature):
        return True
    if index == len(bars) - 1 or bar.repeat_end or bar.closes_section:
        return False
    before = bars[index - 1]
    return bar.uncounted or bar.repeat_start or before.repeat_end or before.closes_section


def _label(bar: Bar, previous: Measure | None, upbeat: bool) -> tuple[int, str]:
    if match := _LABEL.match(bar.label):
        return int(match[1]), match[2].strip()
    if previous is None:
        return int(not upbeat), ""
    # Notation programs call a bar that is left out of the count X1, X2 and so on.
    if upbeat or bar.uncounted or bar.label.startswith("X"):
        return previous.number, ""
    return previous.number + 1, ""
