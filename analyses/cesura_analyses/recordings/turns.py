"""The times at which a recording goes through a stretch of the score."""

from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

from cesura import AbstractAnalysis, CesuraError, Time
from cesura.sound import Recording


class Turn(NamedTuple):
    """One time through a stretch: the `number` of its pass, its onsets, and its seconds."""

    number: int
    first: Time
    last: Time
    start: float
    end: float
    confidence: float


def turns(recording: Recording, start: Time, end: Time) -> Iterator[Turn]:
    for number, each in enumerate(recording.alignment.passes):
        first, last = max(start, each.onsets[0]), min(end, each.onsets[-1])
        if first < last:
            sure = each.confidence[bisect_left(each.onsets, first) : bisect_left(each.onsets, last)]
            confidence = round(sum(sure) / len(sure), 2) if sure else 1.0
            yield Turn(number, first, last, each.time_of(first), each.time_of(last), confidence)


def recording_names(analysis: AbstractAnalysis) -> list[str]:
    return list(analysis.document.recordings.names)


def require_recordings(analysis: AbstractAnalysis) -> None:
    if not analysis.document.recordings:
        raise CesuraError(
            f"{analysis.title} needs a recording: drop one on the score, or give --recording."
        )


def ordinal(number: int) -> str:
    """A number as an English ordinal."""
    digit = 0 if 10 < number % 100 < 14 else number % 10
    return f"{number}{({1: 'st', 2: 'nd', 3: 'rd'}).get(digit, 'th')}"
