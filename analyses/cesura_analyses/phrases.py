"""Phrase boundaries by Cambouropoulos's Local Boundary Detection Model (2001)."""

from bisect import bisect_left, insort
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Literal

from cesura import (
    AbstractAnalysis,
    Canvas,
    CesuraError,
    MarkerSegment,
    Music,
    Note,
    Score,
    Segment,
    Time,
    colors,
    parameter,
)

__all__ = ["Phrase", "Phrases", "boundary_strengths"]

_HEIGHT = 30
_PITCH_WEIGHT, _ONSET_WEIGHT, _REST_WEIGHT = 0.25, 0.5, 0.25


@dataclass(frozen=True)
class Phrase:
    """The `strength` of the boundary at which a phrase begins, and how many `notes` it has."""

    strength: float
    notes: int


@dataclass(frozen=True)
class _Curve:
    onsets: list[Time]
    strengths: list[float]
    source: str


class Phrases(AbstractAnalysis):
    """Phrase boundaries in one part, as markers to edit, over the curve of boundary strength."""

    name = "phrases"
    role = name
    segment_class = MarkerSegment

    @dataclass(frozen=True)
    class Parameters:
        part: int | None = parameter(None, widget="part", help="Otherwise the top part.")
        threshold: float = parameter(
            0.3, minimum=0, maximum=1, widget="slider", help="Lower gives more phrases."
        )
        fewest_notes: int = parameter(
            4,
            minimum=1,
            label="Fewest notes in a phrase",
            help="No boundary is set that would leave fewer.",
        )
        line: Literal["highest", "lowest", "only"] = parameter(
            "highest", help="Which notes to follow where the part has several; only refuses them."
        )

    _cached: tuple[object, _Curve] | None = None

    def compute_segments(self, music: Music) -> list[Segment]:
        curve, shortest = self._curve(), self.parameters.fewest_notes
        strengths, cuts = curve.strengths, [0, len(curve.onsets)]
        for index in sorted(range(1, len(strengths)), key=lambda index: -strengths[index]):
            if strengths[index] < self.parameters.threshold or not strengths[index]:
                break
            place = bisect_left(cuts, index)
            is_peak = strengths[index] == max(strengths[max(index - 1, 1) : index + 2])
            if is_peak and min(index - cuts[place - 1], cuts[place] - index) >= shortest:
                insort(cuts, index)
        self.tell(f"Phrases of {curve.source}.")
        return [MarkerSegment(curve.onsets[index]) for index in cuts[:-1] if strengths]

    def analyse_one_segment(self, segment: Segment, music: Music) -> Phrase:
        curve = self._curve()
        first, last = (bisect_left(curve.onsets, time) for time in (segment.start, segment.end))
        strength = curve.strengths[first] if first < len(curve.onsets) else 0
        return Phrase(round(strength, 3), last - first)

    def label_of(self, segment: Segment) -> str:
        return segment.label or str(self.index(segment) + 1)

    def summary(self) -> str:
        count = "1 phrase" if len(self.segments) == 1 else f"{len(self.segments)} phrases"
        return f"{count} of {self._curve().source}" if self.segments else count

    def row(self, segment: Segment) -> dict[str, Any]:
        phrase = segment.data
        found = {"strength": phrase.strength, "count": phrase.notes} if phrase else {}
        return super().row(segment) | found

    def draw_lane(self, canvas: Canvas) -> None:
        if not self.segments:
            return
        curve = self._curve()
        first, last = (bisect_left(curve.onsets, time) for time in (canvas.start, canvas.end))
        if first == last:
            return
        floor = canvas.place(0, _HEIGHT + 4).y + _HEIGHT + 1
        points = [
            (canvas.x(curve.onsets[index]), floor - _HEIGHT * curve.strengths[index])
            for index in range(first, last)
        ]
        area = [(points[0][0], floor), *points, (points[-1][0], floor)]
        canvas.path(area, color=None, fill=f"{canvas.color[:7]}30", closed=True)
        canvas.path(points, color=canvas.color)
        level = floor - _HEIGHT * self.parameters.threshold
        for y, dashed in (floor, False), (level, True):
            ends = canvas.left, y, canvas.right, y
            canvas.line(*ends, color=colors.MUTED, line_width=0.5, dashed=dashed)
        starts = {segment.start for segment in self.segments_between(canvas.start, canvas.end)}
        for onset, point in zip(curve.onsets[first:last], points, strict=True):
            if onset in starts:
                canvas.circle(*point, 2.4, color=None, fill=canvas.color)

    def _curve(self) -> _Curve:
        """The boundary strength along the line, kept until the music or the line changes."""
        music, part, line = choice = self.music, self.parameters.part, self.parameters.line
        if not self._cached or self._cached[0] != choice:
            if part is None:
                part = min((note.part for note in music.notes), default=0)
            try:
                notes = music.melody(part, None if line == "only" else line)
            except CesuraError as error:
                if line != "only" or not 0 <= part < len(music.parts):
                    raise
                raise CesuraError(f"{error} Follow its highest or its lowest line.") from None
            source = music.part_name(part)
            if not music.is_monophonic(part):
                source = f"the {line} line of {source}, which has several voices"
            strengths = boundary_strengths(notes, longest=4 if isinstance(music, Score) else 2)
            self._cached = choice, _Curve([note.onset for note in notes], strengths, source)
        return self._cached[1]


def boundary_strengths(line: Sequence[Note], longest: float = 4) -> list[float]:
    """From 0 to 1, how strongly each note of a line is set off from the one before.

    Leaps are cut at an octave and times at `longest`, or one long silence would dwarf all else.
    A fermata counts as a silence as long as its note.
    """
    leaps, gaps, rests = [], [], []
    for before, note in pairwise(line):
        gap, held = float(note.onset) - float(before.onset), float(before.duration)
        pause = held * before.fermata
        leaps.append(min(abs(note.pitch.midi - before.pitch.midi), 12) + 1.0)
        gaps.append(min(gap + pause, longest))
        rests.append(min(max(round(gap - held, 6), 0) + pause, longest / 2))
    combined = [
        _PITCH_WEIGHT * leap + _ONSET_WEIGHT * gap + _REST_WEIGHT * rest
        for leap, gap, rest in zip(*map(_strengths, (leaps, gaps, rests)), strict=True)
    ]
    return [1.0, *_scaled(combined)][: len(line)]


def _strengths(sizes: list[float]) -> list[float]:
    """Each interval's strength as a boundary: its size times its contrast with its neighbours."""
    changes = [0, *(abs(a - b) / (a + b) if a + b else 0 for a, b in pairwise(sizes)), 0]
    return _scaled([size * (a + b) for size, (a, b) in zip(sizes, pairwise(changes), strict=False)])


def _scaled(values: list[float]) -> list[float]:
    top = max(values, default=0) or 1
    return [value / top for value in values]
