"""Laying out bars for music that has none yet."""

from collections.abc import Sequence
from fractions import Fraction

from cesura.music.signs import Measure
from cesura.music.time_signature import TimeSignature

Meters = str | TimeSignature | Sequence[str | TimeSignature]
"""One meter, or one for each bar, of which the last goes on to the end."""


def make_measures(
    meter: Meters, end: Fraction | int, pickup: Fraction | int = 0
) -> tuple[Measure, ...]:
    """Full bars from time 0 until `end` is reached.

    `meter` is one meter, or a list with one for each bar, of which the last goes on to the end. A
    `pickup`, in quarters, becomes bar 0.

    >>> [(bar.number, str(bar.onset)) for bar in make_measures(["3/4", "2/4"], 5, pickup=1)]
    [(0, '0'), (1, '1'), (2, '4')]
    """
    meters = [meter] if isinstance(meter, str | TimeSignature) else meter
    signatures = [TimeSignature(each) if isinstance(each, str) else each for each in meters]
    if not signatures:
        raise ValueError("bars need a meter")
    bars: list[Measure] = []
    onset, number = Fraction(pickup), 1
    if pickup:
        padding = signatures[0].bar_duration - pickup
        if pickup < 0 or padding <= 0:
            raise ValueError(f"a pickup of {pickup} does not fit in a bar of {signatures[0]}")
        bars.append(Measure(0, 0, Fraction(0), onset, signatures[0], padding))
    while onset < end or not bars:
        signature = signatures[min(number, len(signatures)) - 1]
        bars.append(Measure(len(bars), number, onset, signature.bar_duration, signature))
        onset, number = onset + signature.bar_duration, number + 1
    return tuple(bars)
