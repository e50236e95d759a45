"""Readings joined into a score: bars, a tempo map, and key releases counted in quarters."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from itertools import accumulate
from statistics import median

import numpy as np

from cesura import Note, Score
from cesura.music import Measure, TempoMap, TimeSignature
from cesura.transcription import transcribe
from cesura_analyses.quantization.estimation import Slice
from cesura_analyses.quantization.notation import Notation, Style
from cesura_analyses.quantization.played_notes import Clock, PlayedNotes
from cesura_analyses.quantization.signs.pedal import pedal_marks
from cesura_analyses.quantization.signs.placed import Placed

_RUBATO = 1.15
_LASTING, _LASTING_SECONDS = 3, 15  # for which a new tempo must hold: segments, and seconds


class Chain:
    """Slices end to end. Positions are quarters from the start of the first."""

    def __init__(
        self, playing: PlayedNotes, slices: Sequence[Slice], style: Style | None = None
    ) -> None:
        self.playing, self.slices, self.style = playing, slices, style or Style()
        self.starts = list(
            accumulate((each.reading.length for each in slices), initial=Fraction(0))
        )
        self.placed = [
            Placed(playing.notes[playing.key_of[id]], start + onset, id in each.reading.graces)
            for each, start in zip(slices, self.starts, strict=False)
            for id, onset in zip(each.reading.ids, each.reading.onsets, strict=True)
            if id in playing.key_of
        ]

    @cached_property
    def clock(self) -> Clock:
        points = [(note.onset, float(at)) for note, at, grace in self.placed if not grace]
        points += [
            (each.start, float(at)) for each, at in zip(self.slices, self.starts, strict=False)
        ]
        times, positions = np.array(points).T
        return Clock(times, positions, self.slices[-1].reading.tempo)

    def measures(self) -> list[Measure]:
        """Whole bars. Where a marker cuts one short, it has a time signature of its own."""
        bars = self._pieces_of_bars()
        bars[-1] = replace(
            bars[-1], duration=bars[-1].time_signature.bar_duration - bars[-1].padding
        )
        for index, bar in enumerate(bars):
            is_pickup = not index and bar.padding + bar.duration == bar.time_signature.bar_duration
            if bar.duration != bar.time_signature.bar_duration and not is_pickup:
                bars[index] = _refitted(bar)
        return _numbered(bars)

    @cached_property
    def notation(self) -> Notation:
        return Notation(self.placed, self.clock, self.style)

    @cached_property
    def score(self) -> Score:
        score = self._transcribed(self.notation.notes(Fraction(0)), self.measures(), Fraction(0))
        played = {each.note.id: each.note for each in self.placed}
        marks = pedal_marks(score, played, self.playing.pedal.tolist()) if self.style.pedal else ()
        return replace(score, tempo=self._written_tempo(), spanners=tuple(marks))

    def excerpt(self, start: Fraction, end: Fraction, key: int | None) -> Score:
        """The notes from one position up to another, as a score that begins at 0."""
        bars = _bars_within(self._pieces_of_bars(), start, end)
        inside = [note for note in self.notation.notes(start) if 0 <= note.onset < end - start]
        score = self._transcribed(inside, bars, start, key)
        return replace(score, tempo=TempoMap())  # the lane says the tempo

    def _transcribed(
        self,
        notes: Sequence[Note],
        measures: Sequence[Measure],
        origin: Fraction,
        key: int | None = None,
    ) -> Score:
        pedal = self.playing.pedal
        pedal = pedal[(pedal[:, 1] > self.slices[0].start) & (pedal[:, 0] < self.slices[-1].end)]
        tempos = {
            max(start - origin, Fraction(0)): round(each.reading.tempo, 2)
            for each, start in zip(self.slices, self.starts, strict=False)
        }
        score = transcribe(
            notes,
            measures,
            pedal=[
                (down, up) for down, up in (self.clock.quarters(pedal) - float(origin)).tolist()
            ],
            tempo=TempoMap(tuple(tempos.items())),
            key=key,
            title=self.playing.music.title,
            fixed=self.notation.fixed(),
            noncommercial=self.style.noncommercial,
        )
        return self.notation.completed(score)

    def _written_tempo(self) -> TempoMap:
        """A tempo holds until another lasts for some segments; what is briefer is rubato."""
        timed = [
            (at, s.reading)
            for at, s in zip(self.starts, self.slices, strict=False)
            if s.reading.length and s.reading.ids
        ]
        plateaus: list[tuple[Fraction, list[float]]] = []
        for index, (start, reading) in enumerate(timed):
            if plateaus:
                held = median(plateaus[-1][1][-8:])
                # A segment with no strain kept perfect time, so its tempo is meant.
                seconds = 60 * float(reading.length) / reading.tempo
                lasting = max(_LASTING, round(_LASTING_SECONDS / seconds))
                margin, lasting = (1.01, 1) if reading.strain is None else (_RUBATO, lasting)
                ratios = [each.tempo / held for _, each in timed[index : index + lasting]]
                if len(ratios) < lasting or (min(ratios) < margin and max(ratios) > 1 / margin):
                    plateaus[-1][1].append(reading.tempo)
                    continue
            plateaus.append((start, [reading.tempo]))
        return TempoMap(tuple((start, round(median(tempos), 1)) for start, tempos in plateaus))

    def _pieces_of_bars(self) -> list[Measure]:
        bars: list[Measure] = []
        for each, start in zip(self.slices, self.starts, strict=False):
            signature, padding = each.reading.signature, each.reading.offset
            end = start + each.reading.length
            while start < end:
                duration = min(signature.bar_duration - padding, end - start)
                last = bars[-1] if bars and padding else None
                is_open = last and last.padding + last.duration == padding
                if last and is_open and last.time_signature == signature:
                    bars[-1] = replace(last, duration=last.duration + duration)
                else:
                    bars.append(Measure(0, 0, start, duration, signature, padding))
                start, padding = start + duration, Fraction(0)
        return bars or [Measure(0, 0, Fraction(0), Fraction(0), self.slices[0].reading.signature)]


def cut(score: Score, start: Fraction, end: Fraction) -> Score:
    """A stretch of a score that may begin and end within bars, moved to begin at 0."""
    part = score.take_time(start, end).shift(-start)
    signs = tuple(replace(sign, onset=max(sign.onset, Fraction(0))) for sign in part.signs)
    return replace(part, measures=tuple(_bars_within(score.measures, start, end)), signs=signs)


def _bars_within(measures: Sequence[Measure], start: Fraction, end: Fraction) -> list[Measure]:
    bars = []
    for bar in measures:
        first, last = max(bar.onset, start), min(bar.end, end)
        if first < last:
            padding = bar.padding + first - bar.onset
            bars.append(replace(bar, onset=first - start, duration=last - first, padding=padding))
    return _numbered(bars)


def _refitted(bar: Measure) -> Measure:
    unit = max(bar.time_signature.denominator, 4 * bar.duration.denominator)
    if unit.bit_count() > 1:
        return bar  # no signature measures part of a tuplet
    signature = TimeSignature(f"{bar.duration * unit / 4}/{unit}")
    return replace(bar, time_signature=signature, padding=Fraction(0))


def _numbered(bars: Sequence[Measure]) -> list[Measure]:
    first = 0 if bars and bars[0].padding else 1
    return [replace(bar, index=index, number=first + index) for index, bar in enumerate(bars)]
