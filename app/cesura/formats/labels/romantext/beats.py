"""Beats as RomanText counts and spells them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from fractions import Fraction

from cesura.errors import CesuraError
from cesura.formats.labels.common.exact_times import unrounded
from cesura.music import TimeSignature

_METER = re.compile(r"(slow|fast)? *([1-9]\d{0,3}(?:\+[1-9]\d?)*/[1-9]\d{0,3})", re.ASCII)
_NAMED = {"c": "4/4", "common": "4/4", "cut": "2/2", "c|": "2/2", "allabreve": "2/2"}


def parse_beat(text: str) -> Fraction:
    """Each further decimal divides the step of the one before.

    >>> str(parse_beat("2.33")), str(parse_beat("1.66.5"))
    ('7/3', '11/6')
    """
    whole, *decimals = text.replace(",", ".").split(".")
    beat, step = Fraction(int(whole)), Fraction(1)
    for digits in decimals:
        part = unrounded(Fraction(f"0.{digits}"))
        beat += part * step
        step /= part.denominator
    return beat


def beat_text(beat: Fraction) -> str:
    """The shortest decimal that reads back as `beat`."""
    for digits in range(2, 8):
        text = f"{float(beat):.{digits}f}".rstrip("0").rstrip(".")
        if parse_beat(text) == beat:
            break
    return text


def parse_meter(text: str) -> tuple[TimeSignature, str] | None:
    """The time signature, and `slow`, `fast` or nothing."""
    text = text.strip().lower()
    match = _METER.fullmatch(_NAMED.get(text.replace(" ", ""), text))
    try:
        return (TimeSignature(match[2]), match[1] or "") if match else None
    except CesuraError:
        return None


def meter_text(meter: TimeSignature) -> str:
    """3/8 has one beat unless it is called slow, and we count three."""
    pace = "slow " if meter.numerator == 3 and meter.denominator >= 8 else ""
    return f"{pace}{meter.numerator}/{meter.denominator}"


def beat_length(
    meter: TimeSignature, pace: str = "", last_beat: Fraction = Fraction(1)
) -> Fraction:
    """In quarters. A `last_beat` that dotted beats cannot reach shows that they are not meant."""
    unit = Fraction(4, meter.denominator)
    dotted = meter.numerator % 3 == 0 and (
        meter.numerator > 3 or meter.denominator >= 8 or pace == "fast"
    )
    if dotted and pace != "slow" and last_beat < meter.numerator // 3 + 1:
        return 3 * unit
    return unit


def counts_short_beats(meter: TimeSignature, beats: Sequence[Fraction]) -> bool:
    """Whether the analyst counts 6/8 in six, judging by the `beats` of all its chords."""
    within = [beat for beat in beats if beat > 1]
    too_high = [beat for beat in within if beat >= meter.numerator // 3 + 1]
    if len(too_high) <= sum(beat.denominator % 3 == 0 for beat in within):
        return False
    # A single beat that is too high is more likely a slip than a way of counting.
    is_habit = len(too_high) > 1 or len(within) == 1 or meter.numerator == 3
    return is_habit and 10 * len(too_high) >= len(within)


def written_beat(meter: TimeSignature) -> Fraction:
    """The beat that `meter_text` tells a reader to count."""
    return beat_length(meter, "slow" if meter.numerator == 3 else "")
