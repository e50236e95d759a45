"""Finding the meter, the pickup and the barlines of each stretch between markers."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import groupby, pairwise
from math import log, sqrt
from statistics import median

import numpy as np

from cesura import CesuraError
from cesura.music import TimeSignature
from cesura_analyses.quantization.engine.ear import Ear
from cesura_analyses.quantization.engine.following import Bars, Leg, follow
from cesura_analyses.quantization.engine.going_on import first_bars
from cesura_analyses.quantization.engine.grid import Meter
from cesura_analyses.quantization.engine.placing import chords_of
from cesura_analyses.quantization.engine.spans import Span
from cesura_analyses.quantization.engine.tempo_plan import Section
from cesura_analyses.quantization.notated_rhythm import Reading
from cesura_analyses.quantization.played_notes import PlayedNotes
from cesura_analyses.quantization.settings import FASTEST, SLOWEST, Grain, Settings

_FEWEST_TELLING_MARKERS = 3  # fewer say too little about the length of a bar
_SAME_TEMPO = log(1.45)
_RECOUNTS = (1 / 4, 1 / 3, 1 / 2, 1, 2, 3, 4)  # of one meter, at other speeds
_REGROUPINGS = (*_RECOUNTS, 2 / 3, 3 / 2)
_SHORTEST_SECTION = 3.0  # seconds
_USUAL_TEMPO = 100.0


@dataclass(frozen=True)
class Stretch:
    """The time between two markers, with its `settings` and the `meter` that is stated there.

    It `opens` and `closes` with a marker, unless that is the start or the end of the music.
    `next_pickup` is that of the stretch after it. A `frame` lends its meter and its length.
    """

    start: float
    end: float
    settings: Settings
    grain: Grain
    meter: str | None = None
    opens: bool = True
    closes: bool = True
    whole: bool = True
    next_pickup: Fraction = Fraction(0)
    frame: Reading | None = None


@dataclass(frozen=True)
class Known:
    """The meter and the tempo at some time, as the analyst has stated or accepted them."""

    time: float
    signature: TimeSignature | None
    tempo: float
    exact: bool = False


def frame(
    playing: PlayedNotes,
    ear: Ear,
    stretches: Sequence[Stretch],
    known: Known | None,
    before: Sequence[Reading] = (),
) -> list[list[Span]]:
    """The spans of each stretch: one if its bars are stated, else as many as it has barlines.

    What is not stated is heard, and counted in the way that is `known`, going on from `before`.
    """
    return _Framer(playing, ear, stretches, known, before).spans()


def past_of(span: Span, before: Sequence[Reading]) -> list[Fraction]:
    """The last chords of those readings that are in the span's meter."""
    alike = [each for each in before if each.signature == span.signature]
    return chords_of([(each.offset, each.length, each.onsets) for each in alike], span)


@dataclass
class _Framer:
    playing: PlayedNotes
    ear: Ear
    stretches: Sequence[Stretch]
    known: Known | None
    before: Sequence[Reading]
    _plans: dict[str | None, list[Section]] = field(default_factory=dict)

    def spans(self) -> list[list[Span]]:
        if self.known is None:  # an upbeat is counted like the first bars that are stated
            stated = (self._stated(each) for each in self.stretches[1:2] if _is_stated(each))
            self.known = next((_known_by(span) for span in stated), None)
        found: list[list[Span]] = []
        for is_stated, run in groupby(self.stretches, _is_stated):
            if not is_stated:
                found += self._followed(list(run))
                continue
            for stretch in run:
                found.append([self._stated(stretch)])
                self.known = _known_by(found[-1][0])
        return found

    def _stated(self, stretch: Stretch) -> Span:
        if given := stretch.frame:
            span = self._span(stretch, given.signature, given.tempo)
            return replace(
                span, offset=given.offset, length=given.length if stretch.closes else None
            )
        bars, seconds = stretch.settings.bars or Fraction(1), stretch.end - stretch.start
        signature = self._signature(stretch)
        bar, pickup = signature.bar_duration, _pickup(stretch, signature)
        if not stretch.opens and stretch.settings.pickup is None:
            roughly = replace(stretch.settings, bars=None, tempo=60 * float(bars * bar) / seconds)
            (spans,) = self._followed([replace(stretch, settings=roughly, meter=str(signature))])
            pickup = -spans[0].offset % bar
        length = pickup + bars * bar
        if not stretch.closes:
            span = self._span(stretch, signature, stretch.settings.tempo or 60 * length / seconds)
            return replace(span, offset=-pickup % bar)
        if bars.denominator == 1 and stretch.next_pickup < bar:
            length -= stretch.next_pickup
        if not SLOWEST / 10 <= 60 * length / seconds <= 10 * FASTEST:
            raise CesuraError(
                f"The {seconds:.1f} s from {stretch.start:.2f} s on cannot hold "
                f"{bars} bars of {signature}."
            )
        span = self._span(stretch, signature, 60 * length / seconds)
        return replace(span, offset=-pickup % bar, length=length)

    def _signature(self, stretch: Stretch) -> TimeSignature:
        if stretch.meter:
            return TimeSignature(stretch.meter)
        if self.known and self.known.signature:
            return self.known.signature
        return _section_at(self._plan(None), stretch.start).signature

    def _followed(self, run: Sequence[Stretch]) -> list[list[Span]]:
        legs = [(index, leg) for index, stretch in enumerate(run) for leg in self._legs(stretch)]
        found: list[list[Span]] = [[] for _ in run]
        first, others = legs[0][1], [leg for _, leg in legs[1:]]
        if opening := self._first_bars(run[0], first):
            start = opening[-1].end
            keys = self.playing.owned(start, first.end)
            first = replace(first, start=start, keys=keys, offset=Fraction(0))
        followed = follow(self.ear, [first, *others])
        followed[0][:0] = opening
        for (index, _), bars in zip(legs, followed, strict=True):
            found[index] += [
                replace(
                    self._span(replace(run[index], start=start, end=end), signature, tempo),
                    offset=offset,
                    length=length,
                )
                for start, end, signature, tempo, offset, length in bars
            ]
        self.known = _known_by(found[-1][-1])
        return found

    def _first_bars(self, stretch: Stretch, leg: Leg) -> list[Bars]:
        goes_on = self.before and stretch is self.stretches[0]
        if not goes_on or leg.offset is None or leg.whole or leg.strict:
            return []
        if not stretch.closes and stretch.end < self.playing.music.end:
            return []  # These are only the few bars of a segment that is being corrected.
        signature, tempo = leg.section.signature, leg.section.tempo_at(leg.start)
        last = self.before[-1]
        if (known := self.known) and abs(log(tempo / known.tempo)) < _SAME_TEMPO:
            tempo = sqrt(tempo * known.tempo) if known.signature == signature else tempo
        span = self._span(replace(stretch, end=leg.end), signature, tempo)
        is_steady = last.steady and last.strain is not None
        span = replace(span, offset=leg.offset, steady=is_steady)
        return first_bars(self.ear, span, past_of(span, self.before))

    def _legs(self, stretch: Stretch) -> Iterator[Leg]:
        """The stretch, cut where the meter or the tempo changes."""
        settings, plan = stretch.settings, self._plan(stretch.meter)
        if settings.tempo:
            middle = min((stretch.start + stretch.end) / 2, stretch.start + 3)
            signature = self.known.signature if self.known else None
            self.known = Known(middle, signature, settings.tempo, exact=True)
        inner = (stretch.start + _SHORTEST_SECTION, stretch.end - _SHORTEST_SECTION)
        changes = [float(s.times[0]) for s in plan[1:] if inner[0] < s.times[0] < inner[1]]
        edges = [stretch.start, *([] if stretch.whole else changes), stretch.end]
        for start, end in pairwise(edges):
            heard = _section_at(plan, min((start + end) / 2, start + _SHORTEST_SECTION))
            section = self._recounted(heard, plan, bool(stretch.meter))
            bar, opens = section.signature.bar_duration, start == stretch.start
            marked = opens and (stretch.opens or settings.pickup is not None)
            closes = end == stretch.end and stretch.closes
            yield Leg(
                start,
                end,
                self.playing.owned(start, end),
                section,
                offset=-_pickup(stretch, section.signature) % bar if marked else None,
                end_offset=-stretch.next_pickup % bar if closes else None,
                whole=stretch.whole,
                full_bars=bool(settings.tempo or settings.meter or stretch.next_pickup),
                strict=bool(settings.tempo),
            )

    def _recounted(self, section: Section, plan: list[Section], is_stated: bool) -> Section:
        """The section, counted as the analyst counts music that is heard in its meter and tempo."""
        if (known := self.known) is None:
            return section
        there = _section_at(plan, known.time)
        heard = there.tempo_at(known.time)
        if there is not section and (
            there.signature != section.signature
            or abs(log(float(np.median(section.tempos)) / heard)) > _SAME_TEMPO
        ):
            return section
        signature = section.signature if is_stated else known.signature or section.signature
        ratio, pulse = known.tempo / heard, Meter.of(signature).pulse
        if not known.exact:
            if known.signature and Meter.of(known.signature).pulse != pulse:
                return section  # the tempo of another meter says little of this one
            ratios = _RECOUNTS if known.signature == section.signature else _REGROUPINGS
            ratio = min(ratios, key=lambda each: abs(log(each / ratio)))
        return Section(signature, section.times, section.tempos * ratio)

    def _plan(self, meter: str | None) -> list[Section]:
        if meter not in self._plans:
            signature = TimeSignature(meter) if meter else None
            if len(self.ear.keys):
                markers = tuple(self._downbeats())
                self._plans[meter] = self.playing.plan(self.ear.noncommercial, signature, markers)
            else:
                tempos = np.full(1, _USUAL_TEMPO)
                self._plans[meter] = [Section(signature or TimeSignature(), np.zeros(1), tempos)]
        return self._plans[meter]

    def _downbeats(self) -> list[float]:
        """The first unbroken series of markers that were all given as barlines."""
        times: list[float] = []
        for each in self.stretches:
            plain = not (each.settings.pickup or each.next_pickup)
            if each.opens and each.closes and each.whole and plain:
                bars = min(round(each.settings.bars or 1) or 1, 64)
                times[-1:] = np.linspace(each.start, each.end, bars + 1).tolist()
            elif times:
                break
        return times if len(times) >= _FEWEST_TELLING_MARKERS else []

    def _span(self, stretch: Stretch, signature: TimeSignature, tempo: float) -> Span:
        keys, grain = self.playing.owned(stretch.start, stretch.end), stretch.grain
        pins = ((self.playing.key_of.get(id, -1), at) for id, at in stretch.settings.pins)
        return Span(
            stretch.start,
            stretch.end,
            keys,
            signature,
            float(tempo),
            divisions=grain.divisions(Meter.of(signature).pulse),
            tolerance=grain.tolerance,
            pins={key: at for key, at in pins if key in keys},
        )


def known_from(readings: Sequence[Reading], time: float) -> Known:
    """By the last of some readings. Those before it even out a ritardando, but not a recount."""
    last = readings[-1]
    alike = (
        each.tempo
        for each in readings[-3:]
        if each.meter == last.meter and abs(log(each.tempo / last.tempo)) < _SAME_TEMPO
    )
    return Known(time, last.signature, median(alike))


def _known_by(span: Span) -> Known:
    return Known((span.start + span.end) / 2, span.signature, span.tempo)


def _is_stated(stretch: Stretch) -> bool:
    return bool(stretch.frame or stretch.settings.bars)


def _pickup(stretch: Stretch, signature: TimeSignature) -> Fraction:
    pickup = stretch.settings.pickup or Fraction(0)
    if pickup >= signature.bar_duration:
        raise CesuraError(f"A pickup of {pickup} quarters does not fit in a bar of {signature}.")
    return pickup


def _section_at(plan: Sequence[Section], time: float) -> Section:
    return next((each for each in reversed(plan) if each.times[0] <= time), plan[0])
