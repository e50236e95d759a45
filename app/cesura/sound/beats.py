"""Where the beats of a score lie."""

from collections.abc import Iterator
from fractions import Fraction

from cesura.music import Measure, Score


def beats_of(score: Score) -> list[Fraction]:
    """Where each beat begins, in written order: two in a bar of 6/8, three in one of 3/4."""
    return [beat for bar in score.measures for beat in beats_in(bar)]


def beats_in(bar: Measure) -> Iterator[Fraction]:
    meter, downbeat = bar.time_signature, bar.onset - bar.padding
    while downbeat < bar.end:  # A cadenza overfills its bar.
        beats = (downbeat + offset for offset in meter.beat.offsets[:-1])
        yield from (beat for beat in beats if bar.onset <= beat < bar.end)
        downbeat += meter.bar_duration
