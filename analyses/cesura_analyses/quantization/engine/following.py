"""From playing whose meter and tempo are roughly known to the chords that begin its bars."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from cesura.music import TimeSignature
from cesura.transcription import Count
from cesura_analyses.quantization.engine import bar_pointer, steady
from cesura_analyses.quantization.engine.bar_pointer import TICKS
from cesura_analyses.quantization.engine.ear import Ear
from cesura_analyses.quantization.engine.grid import Floats, Ints, Meter
from cesura_analyses.quantization.engine.tempo_plan import Section

_CONTEXT = 64  # keys that are heard on either side
_TAPPING = 0.04  # seconds by which a marker may miss its chord
_FIRM_BARS, _FIRM = 2, 6  # for so many bars after a marker, an uneven one costs so many times more
_SETTLED_BARS = 16  # and for so many if the bars before the marker are known
_STRICT = 12  # how much more a tempo counts if it is stated
_UPBEAT = 0.1  # seconds: keys that are nearer than this to the first marker take no time
_SHORT_BAR = 0.2  # of a bar: a misfit beyond which a leg is not squeezed into whole bars


@dataclass(frozen=True)
class Leg:
    """Keys in one `section`. If it has a marker at either end, that is so many quarters into a bar.

    A `whole` leg has regular bars, of which the last may be cut short unless they are `full_bars`.
    The tempo of a `strict` one is stated.
    """

    start: float
    end: float
    keys: range
    section: Section
    offset: Fraction | None
    end_offset: Fraction | None
    whole: bool = False
    full_bars: bool = False
    strict: bool = False


class Bars(NamedTuple):
    """`length` quarters that begin `offset` into a bar. The end of the music has no length."""

    start: float
    end: float
    signature: TimeSignature
    tempo: float
    offset: Fraction
    length: Fraction | None


class _Post(NamedTuple):
    """A time at which bars may be cut: its ticks from the first chord, and from a downbeat."""

    time: float
    distance: int
    place: int


def follow(ear: Ear, legs: Sequence[Leg]) -> list[list[Bars]]:
    """The bars of each of some consecutive legs, which together leave no gap."""
    found: list[list[Bars]] = []
    for _, run in groupby(legs, lambda leg: leg.section.signature):
        found += _Follower(ear, list(run)).bars()
    for before, after in pairwise(found):
        _join(before, after)
    return found


def _join(before: list[Bars], after: list[Bars]) -> None:
    """Where the meter changes with no marker, the old one lasts up to the new one's downbeat."""
    if (last := before[-1]).length is not None:
        return
    if after[0].offset and len(after) > 1:
        del after[0]
    pulse, seconds = Meter.of(last.signature).pulse, after[0].start - last.start
    reach = max(round((last.offset + seconds * last.tempo / 60) / pulse), last.offset // pulse + 1)
    bar, length = last.signature.bar_duration, reach * pulse - last.offset
    if abs(reach * pulse / bar - (bars := max(round(reach * pulse / bar), 1))) <= _SHORT_BAR:
        length = bars * bar - last.offset
    before[-1] = last._replace(end=after[0].start, length=length, tempo=60 * length / seconds)


class _Follower:
    """Legs in one meter."""

    def __init__(self, ear: Ear, legs: Sequence[Leg]) -> None:
        self.ear, self.legs, self.signature = ear, legs, legs[0].section.signature
        self.meter = Meter.of(self.signature)
        self.bar = self.meter.pulses * TICKS
        # The chords just beyond the end tell how far away it is.
        self.keys = range(legs[0].keys.start, min(legs[-1].keys.stop + 12, len(ear.keys)))
        keys = ear.keys[self.keys.start : self.keys.stop]
        self.chord = keys.strokes()
        self.times = keys.onset[np.unique(self.chord, return_index=True)[1]]

    def bars(self) -> list[list[Bars]]:
        course = self._course() if self.keys else None
        return [
            list(self._exact(leg, course) or self._followed(leg, course))
            if course and leg.keys
            else [self._by_the_clock(leg)]
            for leg in self.legs
        ]

    def _course(self) -> bar_pointer.Course:
        counts = list(self._counts())
        heard = self.ear.hear(self.keys, counts, _CONTEXT).pooled(self.chord, len(self.times))
        tempos = np.interp(self.times, *np.array([(c.start, c.tempo) for c in counts]).T)
        self.rates = tempos / 60 / float(self.meter.pulse)  # pulses a second
        expected = np.diff(self.times, prepend=self.times[0]) * self.rates
        elapsed = np.cumsum(expected)
        pins: dict[int, Floats] = {}
        firmness, strictness = np.ones((2, len(self.times)))
        for leg in self.legs:
            for time, offset in (leg.start, leg.offset), (leg.end, leg.end_offset):
                if offset is not None:
                    pins[self._nearest(time)] = self._pin(time, offset)
            first, last = self._nearest(leg.start), self._nearest(leg.end)
            bars = _SETTLED_BARS if self.ear.settled else _FIRM_BARS
            soon = elapsed[first:last] < elapsed[first] + bars * self.meter.pulses
            firmness[first:last][(soon & (leg.offset is not None)) | leg.whole] = _FIRM
            strictness[first : last + 1] = _STRICT if leg.strict else 1
        firmness[list(pins)] = 1 / _FIRM  # a marker may well cut a bar short
        return bar_pointer.follow(heard, self.meter, expected, pins, firmness, strictness)

    def _counts(self) -> Iterator[Count]:
        for leg in self.legs:
            offset = None if leg.offset is None else float(leg.offset)
            yield Count(leg.start, self.signature, leg.section.tempo_at(leg.start), offset)
            for time, tempo in zip(leg.section.times, leg.section.tempos, strict=True):
                if leg.start + 0.2 < time < leg.end - 0.2:
                    yield Count(float(time), self.signature, float(tempo))
        if leg.end_offset is not None:
            tempo = leg.section.tempo_at(leg.end)
            yield Count(leg.end, self.signature, tempo, float(leg.end_offset))

    def _nearest(self, time: float) -> int:
        key = self.ear.keys.under(time)
        if key is not None and key in self.keys:
            return int(self.chord[key - self.keys.start])
        return int(abs(self.times - time).argmin())

    def _away(self, time: float) -> float:
        """The ticks from a marker to the nearest chord, by the clock."""
        chord, is_struck = self._nearest(time), self.ear.keys.under(time) is not None
        return 0 if is_struck else float((self.times[chord] - time) * self.rates[chord] * TICKS)

    def _misses(self, places: Ints, time: float, offset: Fraction) -> Floats:
        """By how many ticks the chord nearest to a marker would be off the clock at `places`."""
        due = self._ticks(offset) + self._away(time)
        misses: Floats = (places - due + self.bar / 2) % self.bar - self.bar / 2
        return misses

    def _pin(self, time: float, offset: Fraction) -> Floats:
        misses, away = self._misses(np.arange(self.bar), time, offset), abs(self._away(time))
        tapping = _TAPPING * self.rates[self._nearest(time)] * TICKS
        costs: Floats = np.minimum((misses / (tapping + away / 5 if away else 0.1)) ** 2, 1000)
        return costs

    def _marker(self, course: bar_pointer.Course, time: float, offset: Fraction) -> _Post:
        chord = self._nearest(time)
        away = self._away(time) + self._misses(course.places[chord], time, offset)
        return _Post(time, round(course.distances[chord] - away), self._ticks(offset))

    def _followed(self, leg: Leg, course: bar_pointer.Course) -> Iterator[Bars]:
        first, last = self.chord[np.array([leg.keys[0], leg.keys[-1]]) - self.keys.start]
        posts = [_Post(leg.start, int(course.distances[first]), int(course.places[first]))]
        if leg.offset is not None:
            posts = [self._marker(course, leg.start, leg.offset)]
        end = None if leg.end_offset is None else self._marker(course, leg.end, leg.end_offset)
        if leg.whole and end and leg.offset is not None:
            end = self._squeezed(leg, posts[0], end)
        for chord in first + np.flatnonzero(course.places[first : last + 1] == 0):
            post = _Post(float(self.times[chord]), int(course.distances[chord]), 0)
            regular = (post.distance - posts[0].distance + posts[0].place) % self.bar == 0
            inside = posts[-1].distance < post.distance < (end.distance if end else np.inf)
            if inside and leg.start < post.time < leg.end and (regular or not leg.whole):
                posts.append(post)
        if leg.whole and end:
            del posts[1:]
        if leg.offset is None and leg.end_offset is not None and leg.end - leg.start < _UPBEAT:
            tempo = leg.section.tempo_at(leg.end)
            yield Bars(leg.start, leg.end, self.signature, tempo, leg.end_offset, Fraction(0))
            return
        if leg.offset is None and (barline := posts[1] if posts[1:] else end):
            # What comes before the first barline leads up to it.
            distance = min(posts[0].distance, barline.distance - 1)
            posts[0] = _Post(
                leg.start, distance, (barline.place - barline.distance + distance) % self.bar
            )
        for post, after in zip(posts, [*posts[1:], end], strict=True):
            offset = leg.offset if post is posts[0] and leg.offset else self._quarters(post.place)
            if after is None:
                tempo = leg.section.tempo_at(post.time)
                yield Bars(post.time, leg.end, self.signature, tempo, offset, None)
                continue
            reach = self._quarters(post.place + max(after.distance - post.distance, 1))
            if after is end and leg.end_offset:  # which may lie between ticks
                reach += leg.end_offset - self._quarters(after.place)
            yield self._closed(
                post.time, after.time, offset, max(reach - offset, self._quarters(1))
            )

    def _squeezed(self, leg: Leg, start: _Post, end: _Post) -> _Post:
        """A marker that is about whole bars on, by the count or by the clock, is exactly so."""
        around = start.place - end.place
        timed = (leg.end - leg.start) * self.rates[self._nearest(leg.start)] * TICKS
        for ticks in (end.distance - start.distance, timed):
            bars = max(round((ticks + around) / self.bar), around // self.bar + 1)
            if abs(ticks + around - bars * self.bar) < _SHORT_BAR * self.bar or leg.full_bars:
                return end._replace(distance=start.distance + bars * self.bar - around)
        return end

    def _exact(self, leg: Leg, course: bar_pointer.Course) -> list[Bars]:
        """Playing that keeps perfect time has one tempo, and its bars are all alike."""
        found = steady.find_unit(self.ear.keys.onset[leg.keys.start : leg.keys.stop])
        if found is None or (leg.whole and leg.end_offset is not None):
            return []
        chords = self.chord[leg.keys.start - self.keys.start : leg.keys.stop - self.keys.start]
        units = np.array(found[0], float)
        gaps, steps = np.diff(units), np.diff(course.distances[chords])
        if not (moving := (gaps > 0) & (steps > 0)).any():
            return []
        ratios, votes = np.unique((steps[moving] / gaps[moving]).round(3), return_counts=True)
        unit = Fraction(ratios[votes.argmax()] / TICKS).limit_denominator(48) * self.meter.pulse
        tempo, offset = 60 * float(unit) / found[1], leg.offset
        if offset is None:
            ticks = np.round(units * self._ticks(unit)).astype(int)
            offset = self._quarters(
                np.bincount((course.places[chords] - ticks) % self.bar).argmax()
            )
        steadily = Section(self.signature, np.zeros(1), np.full(1, tempo))
        return [self._by_the_clock(replace(leg, section=steadily, offset=offset))] if unit else []

    def _by_the_clock(self, leg: Leg) -> Bars:
        tempo, offset = leg.section.tempo_at(leg.start), leg.offset or Fraction(0)
        if leg.end_offset is None:
            return Bars(leg.start, leg.end, self.signature, tempo, offset, None)
        quarters, around = (leg.end - leg.start) * tempo / 60, offset - leg.end_offset
        for unit in (self.signature.bar_duration, self.meter.pulse):
            length = max(round((quarters + around) / unit), around // unit + 1) * unit - around
            if leg.full_bars or abs(quarters - length) < _SHORT_BAR * unit:
                break
        return self._closed(leg.start, leg.end, offset, length)

    def _closed(self, start: float, end: float, offset: Fraction, length: Fraction) -> Bars:
        return Bars(start, end, self.signature, 60 * float(length) / (end - start), offset, length)

    def _ticks(self, quarters: Fraction) -> int:
        return round(quarters / self.meter.pulse * TICKS)

    def _quarters(self, ticks: int | np.integer) -> Fraction:
        return Fraction(int(ticks), TICKS) * self.meter.pulse
