"""Proposing segments, and readings of one, from the markers and decisions so far."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import takewhile

from cesura import (
    MarkerSegment,
    Music,
    Proposal,
    Segment,
    SupervisedAnalysis,
    Time,
)
from cesura.transcription import Count
from cesura_analyses.quantization.barlines import Known, Stretch, known_from
from cesura_analyses.quantization.estimation import Estimator, Slice
from cesura_analyses.quantization.markers import Marker, Markers
from cesura_analyses.quantization.notated_rhythm import Reading
from cesura_analyses.quantization.played_notes import PlayedNotes
from cesura_analyses.quantization.settings import Grain, Settings, parse_meter

_RECALLED = 16  # segments whose rhythm may echo in the next
_ECHOING = 48  # keys after a corrected rhythm that follow it sooner than the network
_CACHED_PROPOSALS = 32


class Proposer:
    """Asks the estimator on behalf of an analysis, which it reads and never changes."""

    def __init__(self, analysis: SupervisedAnalysis) -> None:
        self._analysis = analysis
        self._playing: PlayedNotes | None = None
        self._proposals: dict[object, list[Proposal]] = {}

    @property
    def music(self) -> Music:
        return self._analysis.music

    @property
    def grain(self) -> Grain:
        """That of the segments which state none."""
        grain: Grain = self._analysis.parameters.grain()
        return grain

    @property
    def markers(self) -> Markers:
        markers: Markers = self._analysis.memory or Markers()
        return markers

    @property
    def playing(self) -> PlayedNotes:
        playing, music = self._playing, self.music
        if playing is None or playing.music is not music:
            playing = self._playing = PlayedNotes(music)
        return playing

    def propose(self, start: Time, end: Time) -> Iterable[Segment]:
        markers = [self.marker_at(start), *self.markers.between(start, end)]
        stretches = [
            self._stretch(marker, finish)
            for marker, finish in zip(markers, [*(m.time for m in markers[1:]), end], strict=True)
        ]
        head = stretches[0]
        if not head.opens and not self.markers.at(start):
            keys = self.playing.owned(head.start, head.end)
            stretches[:1] = (
                [replace(head, start=self.music.notes[keys.start].onset)] if keys else []
            )
        if stretches and not (stretches[-1].closes or self.playing.owned(stretches[-1].start, end)):
            stretches.pop()
        if not stretches:
            return []
        # With nothing before, the meter and tempo are those of a later decision.
        later = self._analysis.segments_between(start, end + 1)
        touched = (s for s in later if s.data and (s.corrected or s.validated))
        slices = self._estimator(start, fallback=next(touched, None)).estimate(stretches)
        return [MarkerSegment(each.start, end=each.end, data=each.reading) for each in slices]

    def reading(self, segment: Segment) -> Reading:
        return self._estimate(self.marker_at(segment.start), segment.end, segment.data).reading

    def alternatives(self, segment: Segment) -> Sequence[Proposal]:
        reading = segment.data or self.reading(segment)
        stretch = self._stretch(self.marker_at(segment.start), segment.end)
        # The list stays as it is while the user steps through it, and no longer.
        before = self._analysis.segments_between(segment.start - 0.001, segment.start)
        key = self.music, self._analysis.parameters, stretch, *(each.data for each in before)
        known = self._proposals.get(key, [])
        if reading not in [each.data for each in (known if reading.chosen else known[:1])]:
            known = self._estimator(segment.start, reading).alternatives(stretch, reading)
            recent = list(self._proposals.items())[-_CACHED_PROPOSALS:]
            self._proposals = dict([*recent, (key, known)])
        return known

    def marker_at(self, time: float) -> Marker:
        """The user's marker, or one that stands for a proposed marker."""
        notes = self.music.notes
        return self.markers.at(time) or Marker(time, metrical=bool(notes) and time > notes[0].onset)

    def segment_from(self, time: float) -> Segment | None:
        return next(
            (s for s in self._analysis.segments_between(time, time + 1) if s.start == time), None
        )

    def outcome(self, segment: Segment, settings: Settings, end: float | None = None) -> Slice:
        """What a segment becomes under these settings."""
        old, reading = self.marker_at(segment.start), segment.data
        if reading and not old.metrical and settings.bars and settings.pickup is None:
            same_meter = settings.meter in (None, reading.meter)
            settings = replace(settings, pickup=reading.pickup if same_meter else None)
        marker = replace(old, settings=settings)
        recounted = replace(settings, grain=None, pins=()) != replace(
            old.settings, grain=None, pins=()
        )
        if (
            recounted
            and end is None
            and not settings.bars
            and (free := self._free_end(segment, marker))
        ):
            return free
        keep_frame = not recounted and end in (None, segment.end)
        return self._estimate(marker, segment.end if end is None else end, reading, keep_frame)

    def _estimate(
        self, marker: Marker, end: float, near: Reading | None, keep_frame: bool = False
    ) -> Slice:
        stretch = replace(
            self._stretch(marker, end), whole=True, frame=near if keep_frame else None
        )
        return self._estimator(marker.time, near).estimate([stretch])[0]

    def _free_end(self, segment: Segment, marker: Marker) -> Slice | None:
        """In other bars, a proposed marker would be no barline; so another is proposed."""
        reading, settings = segment.data, marker.settings
        if reading is None:
            return None
        bar = float(parse_meter(settings.meter or reading.meter).bar_duration)
        bar *= 60 / (settings.tempo or reading.tempo)
        bars = max(round((segment.end - segment.start) / bar - bool(settings.pickup) / 2), 1)
        limit = min(segment.start + (bars + 1.2) * bar, self.music.end)
        fixed = [m.time for m in self.markers.between(segment.start, limit)]
        fixed += [
            s.start
            for s in self._analysis.segments_between(segment.end, limit)
            if self._analysis.is_decided(s)
        ]
        stretch = self._stretch(marker, min([limit, *fixed]))
        if marker.whole or segment.end == self.music.end or segment.end in fixed:
            return None
        stretch = replace(stretch, closes=False, whole=False)
        estimator = replace(self._estimator(segment.start, reading), segment_bars=bars)
        first, *others = estimator.estimate([stretch])
        return first if others else None

    def _stretch(self, marker: Marker, end: float) -> Stretch:
        markers, settings = self.markers, marker.settings
        closing = markers.at(end)
        if end == self.music.end and markers.all and markers.all[-1].time >= end:
            closing = markers.all[-1]
        next_pickup = (closing and closing.settings.pickup) or Fraction(0)
        if (after := self.segment_from(end)) and after.data and self._analysis.is_decided(after):
            next_pickup = after.data.pickup
        meter = settings.meter or markers.meter_at(marker.time)
        if closing and markers.origin == closing.time:
            meter = meter or closing.settings.meter
        if not meter and self._analysis.parameters.meter:
            meter = str(parse_meter(self._analysis.parameters.meter))
        return Stretch(
            marker.time,
            closing.time if closing else end,
            settings,
            settings.grain or self.grain,
            meter,
            opens=marker.metrical,
            closes=bool(closing) or end < self.music.end,
            whole=marker.whole,
            next_pickup=next_pickup,
        )

    def _estimator(
        self, start: float, near: Reading | None = None, fallback: Segment | None = None
    ) -> Estimator:
        earlier = [s for s in self._analysis.segments_between(start - 120, start) if s.end <= start]
        latest = takewhile(bool, (segment.data for segment in reversed(earlier[-_RECALLED:])))
        before = list(latest)[::-1]
        parameters = self._analysis.parameters
        known = Known(start, None, parameters.tempo, exact=True) if parameters.tempo else None
        lately, time = [each for each in [*before, near] if each and each.length], start
        if lately and lately[-1] is not near:
            time = (earlier[-1].start + start) / 2
        elif not lately and fallback and fallback.data.length:
            lately, time = [fallback.data], fallback.start
        steady = None
        if lately:
            known = known_from(lately, time)
            steady = lately[-1].steady if lately[-1].strain is not None else None
        decided = [
            s.data for s in self._analysis.segments if self._analysis.is_decided(s) and s.data
        ]
        ear = self.playing.ear(parameters.noncommercial, decided)
        settled = earlier[len(earlier) - len(before) :]
        ear = replace(ear, settled=[_count_of(each) for each in settled if each.data.length])
        if before and before[-1].chosen and self.marker_at(earlier[-1].start).settings.grain:
            first = self.playing.owned(start, self.music.end).start
            ear = replace(ear, doubted=range(first, first + _ECHOING))
        return Estimator(self.playing, ear, before, known, steady, parameters.segment_bars)


def _count_of(segment: Segment) -> Count:
    reading: Reading = segment.data
    tempo = 60 * float(reading.length) / (segment.end - segment.start)
    bars = float(reading.length / reading.signature.bar_duration)
    return Count(segment.start, reading.signature, tempo, float(reading.offset), bars)
