"""Alignments that need no listening: beats that somebody tapped, and a barline that was moved."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

from cesura.errors import CesuraError
from cesura.music import Measure, Score
from cesura.sound.alignment.result import Alignment, Anchor, Pass
from cesura.sound.beats import beats_of
from cesura.sound.unfolding import spans_of

Place = tuple[int, Fraction]
"""The index of a pass, and an onset in it."""
Spans = list[tuple[Fraction, Fraction]]


def from_taps(
    score: Score,
    times: Sequence[float],
    places: Sequence[Fraction] = (),
    heard: Spans | None = None,
) -> Alignment:
    """An alignment from tapped times.

    They are taken for the beats, or the barlines, of the order of playing that has as many. The
    order that was `heard` is tried first. If none fits, `places` may say where each tap is.
    """
    orders = [score.playing_order().bars, score.playing_order(False).bars, score.measures]
    routes = [*([heard] if heard else []), *map(spans_of, orders)]
    barlines = [bar.onset for bar in score.measures if not bar.padding]
    attacks = [note.onset for note in score.notes] or [score.start]
    counts = []
    for grid in (beats_of(score), barlines):
        for spans in routes:
            marks = [(n, at) for n, (a, b) in enumerate(spans) for at in grid if a <= at < b]
            counts.append(len(marks))
            # Nobody need tap in the opening rests, nor through the last chord.
            before = sum(n == 0 and at < attacks[0] for n, at in marks)
            after = sum(n == len(spans) - 1 and at > attacks[-1] for n, at in marks)
            for tapped in (marks, marks[before:]):
                if len(tapped) - after <= len(times) <= len(tapped) + 1:
                    closed = [*tapped, (len(spans) - 1, spans[-1][1])]
                    return _timed_by_taps(spans, closed[: len(times)], times)
    if places:
        return _timed_by_taps(*_route_of(score, places, orders[0]), times)
    taken, skipped = counts[len(routes) - 3 : len(routes) - 1]
    with_repeats = f" with its repeats and {skipped} without" if taken != skipped else ""
    raise CesuraError(
        f"there are {len(times)} taps, but the score has {taken} beats{with_repeats}; tap every "
        "beat or every barline, or label each tap with its bar and beat, as in 12.3"
    )


def stretched(alignment: Alignment, anchor: Anchor, fixed: Iterable[Place]) -> Alignment:
    """The alignment with the times between two `fixed` places stretched to meet the anchor."""
    passes, here = list(alignment.passes), (anchor.index, anchor.onset)
    old = passes[anchor.index].time_of(anchor.onset)
    timed = [(passes[index].time_of(onset), (index, onset)) for index, onset in fixed]
    earlier = [each for each in timed if each[0] < min(old, anchor.time)]
    later = [each for each in timed if each[0] > max(old, anchor.time)]
    low, first = max(earlier, default=(min(old, anchor.time, 0) - 1e-6, here))
    high, last = min(later, default=(max(old, anchor.time, passes[-1].times[-1]) + 1e-6, here))
    for index, onset in (first, here, last):
        passes[index] = _with_point(passes[index], onset)

    def moved(time: float) -> float:
        if not low < time < high:
            return time
        edge = low if time < old else high
        return round(edge + (time - edge) * (anchor.time - edge) / (old - edge), 6)

    passes = [replace(each, times=tuple(map(moved, each.times))) for each in passes]
    return replace(alignment, passes=tuple(passes))


def _with_point(old: Pass, onset: Fraction) -> Pass:
    at = bisect_left(old.onsets, onset)
    if not 0 < at < len(old.onsets) or old.onsets[at] == onset:
        return old
    return Pass(
        (*old.onsets[:at], onset, *old.onsets[at:]),
        (*old.times[:at], old.time_of(onset), *old.times[at:]),
        old.confidence[: at + 1] + old.confidence[at:],
    )


def _route_of(
    score: Score, places: Sequence[Fraction], played: Sequence[Measure]
) -> tuple[Spans, list[Place]]:
    """The passes of labelled taps. One that goes back, or leaps as the signs do, begins another."""
    leaps = {(one.index, other.index) for one, other in pairwise(played) if one.end < other.onset}
    spans, marks = [(places[0], score.measure_at(places[0]).end)], [(0, places[0])]
    for before, place in pairwise(places):
        left, bar = score.measure_at(before), score.measure_at(place)
        jumps = place <= before or (left.index, bar.index) in leaps
        spans.append((bar.onset if jumps else spans.pop()[0], bar.end))
        marks.append((len(spans) - 1, place))
    return spans, marks


def _timed_by_taps(spans: Spans, marks: Sequence[Place], times: Sequence[float]) -> Alignment:
    """The alignment of taps at `marks`. Passes end as if the music ran on through each jump."""
    shifts, reached = [], Fraction(0)
    for start, end in spans:
        shifts.append(reached - start)
        reached += end - start
    whole = Pass(tuple(onset + shifts[index] for index, onset in marks), tuple(times))

    def passes() -> Iterator[Pass]:
        for index, ((start, end), shift) in enumerate(zip(spans, shifts, strict=True)):
            onsets = sorted({start, end, *(onset for at, onset in marks if at == index)})
            heard = (round(max(whole.time_of(onset + shift), 0), 6) for onset in onsets)
            yield Pass(tuple(onsets), tuple(heard))

    return Alignment(tuple(passes()))
