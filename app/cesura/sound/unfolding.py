"""A score written out in the order in which it is played, for whatever knows no repeats."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Literal, NamedTuple, get_args

from cesura.errors import CesuraError
from cesura.music import Measure, Note, Score, Spanner, TempoMap, Time
from cesura.music.signs import Sign
from cesura.sound.alignment.result import Alignment

Repeats = Literal["written", "take", "skip"]
REPEATS = dict(zip(get_args(Repeats), ("As written", "Take", "Skip"), strict=True))

# In quarters: the room for the silence before a recording's music, or in a break of it.
_PAUSE = Fraction(4)


class Stretch(NamedTuple):
    """The written score from `start` to `end`, which lies `shift` later once it is unfolded."""

    start: Fraction
    end: Fraction
    shift: Fraction


class Unfolding:
    """The `written` score with its `stretches` laid end to end, as they are played."""

    def __init__(self, written: Score, stretches: Iterable[Stretch], tempo: TempoMap) -> None:
        self.written, self.stretches, self._tempo = written, tuple(stretches), tempo
        self._starts = [float(each.start + each.shift) for each in self.stretches]

    def times_of(self, onset: Time) -> list[Time]:
        """Each time in the unfolded score at which a written place comes."""
        return [onset + shift for start, end, shift in self.stretches if start <= onset < end]

    def onset_at(self, time: Time) -> Time:
        """The written place that comes at a time in the unfolded score."""
        start, end, shift = self.stretches[max(bisect_right(self._starts, float(time)) - 1, 0)]
        return min(max(time - shift, start), end)

    @cached_property
    def score(self) -> Score:
        """The unfolded score: notes with their ties merged, bars, signs and pedal marks."""
        notes: list[Note] = []
        bars: list[Measure] = []
        signs: list[Sign] = []
        pedals: list[Spanner] = []
        for number, (start, end, shift) in enumerate(self.stretches):
            piece = self.written.take_time(start, end)
            notes += (
                _moved(note, f"{note.id}/{number}", end, shift)
                for note in self.written.attacks_between(start, end)
            )
            if (pause := start + shift - (bars[-1].end if bars else 0)) > 0:
                bars.append(Measure(len(bars), 0, start + shift - pause, pause))
            for bar in piece.measures:
                begin, finish = max(bar.onset, start), min(bar.end, end)
                place = len(bars), bar.number, begin + shift, finish - begin
                bars.append(Measure(*place, bar.time_signature, bar.padding + begin - bar.onset))
            signs += (replace(sign, onset=max(sign.onset, start) + shift) for sign in piece.signs)
            pedals += (
                replace(mark, onset=mark.onset + shift, end=mark.end + shift, note_ids=())
                for mark in piece.spanners
                if mark.kind == "pedal"
            )
        held = tuple(notes), self.written.parts, tuple(bars), tuple(signs), tuple(pedals)
        return Score(*held, self._tempo, self.written.title, self.written.composer)


def with_repeats(score: Score, repeats: str) -> Unfolding | None:
    """The score with its repeats taken or skipped, or `None` if that is just as it is written."""
    if repeats not in REPEATS:
        raise CesuraError(f"repeats must be one of {', '.join(REPEATS)}, not {repeats!r}")
    bars = score.measures if repeats == "written" else score.playing_order(repeats == "take").bars
    if (spans := spans_of(bars)) == spans_of(score.measures):
        return None
    ends = accumulate(end - start for start, end in spans)
    stretches = [Stretch(*span, end - span[1]) for span, end in zip(spans, ends, strict=True)]
    changes = [
        (onset + shift, score.tempo.tempo_at(onset))
        for start, end, shift in stretches
        for onset in (start, *(at for at, _ in score.tempo.changes if start < at < end))
    ]
    return Unfolding(score, stretches, TempoMap(tuple(changes)))


def as_recorded(score: Score, alignment: Alignment) -> Unfolding:
    """The score as a recording plays it, at tempos that make its seconds the recording's."""
    stretches, points = [], [(Fraction(0), 0.0)]
    for each in alignment.passes:
        reached, then = points[-1]
        start, end = Fraction(each.onsets[0]), Fraction(each.onsets[-1])
        shift = reached + _PAUSE * (each.times[0] > then) - start
        stretches.append(Stretch(start, end, shift))
        points += zip((onset + shift for onset in each.onsets), each.times, strict=True)
    changes = [
        (onset, 60 * float(later - onset) / max(then - time, 1e-9))
        for (onset, time), (later, then) in pairwise(points)
        if later > onset
    ]
    return Unfolding(score, stretches, TempoMap(tuple(changes)))


def spans_of(bars: Iterable[Measure]) -> list[tuple[Fraction, Fraction]]:
    """The start and end of each run of bars that follow each other in the score."""
    spans: list[tuple[Fraction, Fraction]] = []
    for bar in bars:
        goes_on = spans and spans[-1][1] == bar.onset
        spans.append((spans.pop()[0] if goes_on else bar.onset, bar.end))
    return [(start, end) for start, end in spans if start < end]


def _moved(note: Note, id: str, end: Fraction, shift: Fraction) -> Note:
    onset, duration = note.onset + shift, min(note.end, end) - note.onset
    return replace(
        note, id=id, onset=onset, duration=duration, tie_start=False, tie_stop=False, tied_ids=()
    )
