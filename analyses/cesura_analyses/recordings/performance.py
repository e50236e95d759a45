"""Tempo and loudness in the recordings of a score."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise
from typing import Any, Literal

from cesura import (
    AbstractAnalysis,
    Canvas,
    FollowsRecordings,
    Music,
    Score,
    Segment,
    Time,
    TimeSegment,
    parameter,
)
from cesura.sound import Recording, beats_of
from cesura_analyses.recordings.curves import Chart, Measured
from cesura_analyses.recordings.turns import recording_names, require_recordings, turns


class PerformanceAnalysis(AbstractAnalysis, FollowsRecordings):
    """Tempo and loudness in one or several recordings, by beat, by bar or by any segments."""

    name = "performance"
    role = name
    segment_kinds = ()

    @dataclass(frozen=True)
    class Parameters:
        by: Literal["beat", "bar"] = parameter(
            "beat",
            label="Measure each",
            help="The segments in which tempo and loudness are measured.",
        )
        recordings: tuple[str, ...] = parameter(
            (), help="Their names, with commas between. Left empty, all of them."
        )
        curves: Literal["both", "tempo", "loudness"] = parameter(
            "both", label="Draw", help="Which curves to draw."
        )

    def __init__(self) -> None:
        self._chart: tuple[object, Chart] | None = None

    def compatible_with(self, music: Music) -> bool:
        return isinstance(music, Score)

    def compute_segments(self, music: Music) -> list[Segment]:
        assert isinstance(music, Score)
        require_recordings(self)
        bars = [bar.onset for bar in music.measures]
        starts = beats_of(music) if self.parameters.by == "beat" else bars
        return [TimeSegment(*span) for span in pairwise(sorted({music.start, *starts, music.end}))]

    def analyse_one_segment(self, segment: Segment, music: Music) -> tuple[Measured, ...]:
        assert isinstance(music, Score)
        return tuple(each for one in self._chosen() for each in _measured(one, segment, music))

    def recordings_changed(self, renamed: Mapping[str, str]) -> None:
        names = (renamed.get(name, name) for name in self.parameters.recordings)
        self.configure(recordings=[name for name in names if name in recording_names(self)])
        self.analyse()

    def label_of(self, segment: Segment) -> str:
        return segment.label or ", ".join(f"{each.tempo:.0f}" for each in segment.data or ())

    def row(self, segment: Segment) -> dict[str, Any]:
        """One row for the editor's table, with the recordings side by side."""
        row = super().row(segment) | self._place(segment)
        for each in segment.data or ():
            row |= {f"tempo {each.name}": each.tempo, f"loudness {each.name}": each.loudness}
        return row

    def rows(self) -> list[dict[str, Any]]:
        """A row for each time that a recording goes through a segment."""
        return [
            AbstractAnalysis.row(self, replace(segment, data=(each,)))
            | self._place(segment)
            | each._asdict()
            for segment in self.segments
            for each in segment.data or ()
        ]

    def load_rows(self, rows: Iterable[Mapping[str, Any]]) -> None:
        """Take the segments of a table, and measure them in this document's recordings."""
        require_recordings(self)
        super().load_rows({(row["start"], row["end"]): row for row in rows}.values())

    def draw_segment(self, segment: Segment, canvas: Canvas) -> None:
        """Draw nothing: the curves show where the segments are."""

    def draw_segment_data(self, segment: Segment, canvas: Canvas) -> None:
        """Draw nothing: the curves show the data."""

    def draw_lane(self, canvas: Canvas) -> None:
        segments = self.segments
        if not self._chart or self._chart[0] is not segments:
            self._chart = segments, Chart(segments)
        near = self.segments_between(canvas.start, canvas.end)
        self._chart[1].draw(canvas, near, self.parameters.curves)

    def _chosen(self) -> list[Recording]:
        recordings = self.document.recordings
        return [recordings[name] for name in self.parameters.recordings or recordings.names]

    def _place(self, segment: Segment) -> dict[str, Any]:
        score = self.music
        assert isinstance(score, Score)
        bar, beat = score.measure_at(segment.start), score.beat_at(segment.start)
        return {"measure": bar.label, "beat": beat}


def _measured(recording: Recording, segment: Segment, score: Score) -> Iterator[Measured]:
    """Measure each time through a segment. One with two endings is measured across the leap."""
    runs: list[tuple[float, float, Fraction]] = []
    previous = None
    for turn in turns(recording, segment.start, segment.end):
        start, beats = turn.start, _beats(score, turn.first, turn.last)
        if previous and previous.number + 1 == turn.number and previous.last <= turn.first:
            start, _, earlier = runs.pop()
            beats += earlier
        runs.append((start, turn.end, beats))
        previous = turn
    for count, (start, end, beats) in enumerate(runs, 1):
        if end > start:
            tempo, loudness = 60 * float(beats) / (end - start), recording.loudness(start, end)
            seconds = round(start, 3), round(end - start, 3)
            yield Measured(recording.name, count, *seconds, round(tempo, 1), round(loudness, 1))


def _beats(score: Score, start: Time, end: Time) -> Fraction:
    count = Fraction(0)
    while start < end:
        bar = score.measure_at(start)
        stop, meter = min(bar.end, end) if bar.end > start else end, bar.time_signature
        count += Fraction(stop - start) * len(meter.beat) / meter.bar_duration
        start = stop
    return count
