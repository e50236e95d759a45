"""From stretches between markers to readings, with further markers where they are too long."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import islice, pairwise
from math import exp, log

from cesura import Proposal
from cesura.music import TimeSignature
from cesura_analyses.quantization.barlines import Known, Stretch, frame, past_of
from cesura_analyses.quantization.engine import placing as engine
from cesura_analyses.quantization.engine.ear import Ear
from cesura_analyses.quantization.engine.spans import Placing, Span
from cesura_analyses.quantization.notated_rhythm import Reading
from cesura_analyses.quantization.played_notes import PlayedNotes

_USUAL_SECONDS = 4.5  # of a proposed segment
_RUNNERS_UP = 4
_KINDRED_METERS = {
    "2/4": "4/4",
    "4/4": "2/4",
    "3/4": "6/8",
    "6/8": "3/4",
    "12/8": "6/8",
    "3/8": "6/8",
}
_LONGEST_WITH_VARIANTS = 400  # keys


@dataclass(frozen=True)
class Slice:
    start: float
    end: float
    reading: Reading


@dataclass(frozen=True)
class Estimator:
    """Quantizes what follows the readings `before`.

    What is heard is counted in the way that is `known`. Whether the playing is `steady` is found
    out if it is not given. Proposed segments have `segment_bars`; 0 proposes none.
    """

    playing: PlayedNotes
    ear: Ear
    before: Sequence[Reading] = ()
    known: Known | None = None
    steady: bool | None = None
    segment_bars: int | None = None

    def estimate(self, stretches: Sequence[Stretch]) -> list[Slice]:
        framed = self._spans(stretches)
        spans = [span for own in framed for span in own]
        placings, slices = iter(engine.place(self.ear, spans, past_of(spans[0], self.before))), []
        for stretch, own in zip(stretches, framed, strict=True):
            for span, count in _regular(own):
                placing = engine.joined(list(islice(placings, count)))
                slices += [
                    self._slice(span, placing, cut, following, span.length is not None)
                    for cut, following in pairwise([*self._cuts(stretch, span, placing), None])
                    if cut
                ]
        return slices

    def alternatives(self, stretch: Stretch, best: Reading) -> list[Proposal]:
        """`best`, the readings that came next in the search, and some that are made otherwise."""
        stretch = replace(stretch, frame=best, whole=True)
        ((span,),) = self._spans([stretch])
        ranked = engine.alternatives(self.ear, span, past_of(span, self.before), _RUNNERS_UP)
        odds = [exp(ranked[0].total_cost - placing.total_cost) for placing in ranked]
        found: dict[Reading, tuple[str, float | None]] = {best: ("", None)}
        for rank, (placing, odd) in enumerate(zip(ranked, odds, strict=True)):
            if rank > 1 and odd < 0.005:
                break
            whole = self._slice(span, placing, (0, span.start, Fraction(0)), None, stretch.closes)
            same = best if whole.reading.onsets == best.onsets else whole.reading
            found[same] = "", odd / sum(odds)
        if len(span.keys) <= _LONGEST_WITH_VARIANTS:
            for name, variant in _variants(stretch, best):
                reading = self.estimate([variant])[0].reading
                found.setdefault(reading, (name, None))
        return [Proposal(label or str(each), each, odd) for each, (label, odd) in found.items()][:9]

    def _spans(self, stretches: Sequence[Stretch]) -> list[list[Span]]:
        framed = frame(self.playing, self.ear, stretches, self.known, self.before)
        framed[0][0] = replace(framed[0][0], steady=self.steady)
        return framed

    def _cuts(self, stretch: Stretch, span: Span, placing: Placing) -> Iterator[_Cut]:
        """The stretch's own marker, then chords on downbeats at even distances."""
        yield 0, span.start, Fraction(0)
        bar, onsets = span.signature.bar_duration, placing.onsets
        if stretch.whole or self.segment_bars == 0 or not placing.length:
            return
        seconds = (span.end - span.start) * float(bar / placing.length)
        size = self.segment_bars or min(
            (1, 2, 4), key=lambda n: abs(log(n * seconds / _USUAL_SECONDS))
        )
        if stretch.opens and stretch.closes and placing.length <= max(2 * size, 4) * bar:
            return
        barline = -placing.offset % bar + size * bar
        tail = 0 if size == 1 or self.segment_bars else bar  # a last bar is not left on its own
        while barline < placing.length - tail:
            key = bisect_left(onsets, barline)
            while key in placing.early:
                key += 1
            if key < len(onsets) and onsets[key] == barline:
                time = self.playing.stroke_time(span.keys[key])
                yield self.playing.owned(time, span.end).start - span.keys.start, time, barline
                barline += size * bar
            else:
                barline += bar

    def _slice(
        self, span: Span, placing: Placing, cut: _Cut, following: _Cut | None, closes: bool
    ) -> Slice:
        first, start, opening = cut
        stop, end, closing = following or (len(span.keys), span.end, placing.length)
        notes = self.playing.notes[span.keys.start + first : span.keys.start + stop]
        shifted = {onset: onset - opening for onset in set(placing.onsets[first:stop])}
        onsets = tuple(shifted[onset] for onset in placing.onsets[first:stop])
        quarters, seconds = closing - opening, end - start
        if not (following or closes):
            quarters, seconds = (onsets[-1], notes[-1].onset - start) if notes else (Fraction(0), 0)
        costs = placing.costs[first:stop]
        reading = Reading(
            meter=str(span.signature),
            offset=(placing.offset + opening) % span.signature.bar_duration,
            length=closing - opening,
            tempo=max(
                60 * float(quarters) / seconds if quarters and seconds > 0 else span.tempo, 0.1
            ),
            ids=tuple(note.id for note in notes),
            onsets=onsets,
            graces=frozenset(n.id for key, n in enumerate(notes, first) if key in placing.graces),
            strain=round(sum(costs) / len(shifted), 2) if any(costs) else None,
            steady=placing.steady,
        )
        return Slice(start, min(end, self.playing.music.end), reading)


_Cut = tuple[int, float, Fraction]  # the first key, the time and the position of a marker


def _regular(spans: Sequence[Span]) -> Iterator[tuple[Span, int]]:
    """Each series of spans whose bars run on evenly as one span, with the number that it joins."""
    breaks = [
        index for index, (one, two) in enumerate(pairwise(spans), 1) if not one.runs_into(two)
    ]
    for first, stop in pairwise([0, *breaks, len(spans)]):
        head, tail = spans[first], spans[stop - 1]
        lengths = (span.length or Fraction(0) for span in spans[first:stop])
        length = None if tail.length is None else sum(lengths, Fraction(0))
        keys = range(head.keys.start, tail.keys.stop)
        yield replace(head, end=tail.end, keys=keys, length=length), stop - first


def _variants(stretch: Stretch, best: Reading) -> Iterator[tuple[str, Stretch]]:
    """Other bars and other grains, as far as the user has not stated them."""
    grain, settings, body = stretch.grain, stretch.settings, best.length - best.pickup

    def framed(meter: str, factor: Fraction) -> Stretch | None:
        bar, pickup = TimeSignature(meter).bar_duration, best.pickup * factor
        if body * factor % bar or pickup >= bar:
            return None
        length, tempo = best.length * factor, best.tempo * factor
        return replace(stretch, frame=Reading(meter, -pickup % bar, length, tempo))

    if not grain.imposed:
        plain = replace(grain, forbidden=(3, 5, 7), exactness=max(grain.exactness - 0.3, 0))
        yield "simpler", replace(stretch, grain=plain)
    if not (settings.pins or settings.bars or settings.tempo):
        frames = {
            "halved values": (best.meter, Fraction(1, 2)),
            "doubled values": (best.meter, Fraction(2)),
        }
        if not stretch.meter and (kin := _KINDRED_METERS.get(best.meter)):
            frames = {f"in {kin}": (kin, Fraction(1))} | frames
        for name, (meter, factor) in frames.items():
            if variant := framed(meter, factor):
                yield name, variant
    if not grain.imposed and 3 not in grain.forbidden:
        triplets = replace(grain, imposed=(3 if grain.finest else 6,))
        yield "in triplets", replace(stretch, grain=triplets)
    yield "closer to the playing", replace(stretch, grain=replace(grain, exactness=1.0))
