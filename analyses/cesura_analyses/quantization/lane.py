"""A segment in its lane: a ruler of its beats, its meter and tempo, and its notes engraved."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from cesura import Canvas, Score, colors
from cesura.music import pitch_class_durations, rank_keys
from cesura_analyses.quantization.estimation import Slice
from cesura_analyses.quantization.notation import Notation, Style
from cesura_analyses.quantization.played_notes import PlayedNotes
from cesura_analyses.quantization.score_writing import Chain, cut
from cesura_analyses.quantization.settings import Settings

RULER = "ruler"
_RULER_HEIGHT = 12
_SLIVER = 0.8  # seconds
_KEY_SECONDS = 20  # on either side of a segment, from which its key signature is judged


@dataclass(frozen=True)
class Beat:
    """The tag of a beat on the ruler."""

    position: Fraction
    time: float


class Picture:
    """What drawing a slice needs, worked out once. Notes of the slice `before` may lead into it."""

    def __init__(
        self,
        playing: PlayedNotes,
        piece: Slice,
        before: Slice | None = None,
        style: Style | None = None,
        key: int | None = None,
    ) -> None:
        """`key` is the signature in force at its start, if the user has set any."""
        self._key = key
        self.playing, self.piece, self.reading = playing, piece, piece.reading
        self._chain = Chain(playing, [before, piece] if before else [piece], style)
        self._origin = self._chain.starts[-2]
        beats = self.reading.beats()
        positions = np.array([position + self._origin for position, _, _ in beats], float)
        times = np.minimum(self._chain.clock.seconds(positions), piece.end).tolist()
        self.beats = [
            Beat(position, time) for (position, _, _), time in zip(beats, times, strict=True)
        ]
        self._downbeats = {position for position, _, number in beats if number == 1}
        self._scores: dict[tuple[Fraction, Fraction], Score] = {}

    def draw(self, canvas: Canvas, settings: Settings, label: str, doubtful: bool) -> None:
        beats = [beat for beat in self.beats if canvas.start - 0.03 <= beat.time < canvas.end]
        if not canvas.printing:
            self._draw_ruler(canvas, beats)
            self._draw_pins(canvas, settings)
            self._mark_decisions(canvas)
        width = canvas.right - canvas.left
        line = canvas.place(width, 17)
        start = Fraction(0) if canvas.is_first else self._break_near(canvas.start)
        end = self.reading.length if canvas.is_last else self._break_near(canvas.end)
        # A sliver at the end of a system leaves the words to the piece that follows it.
        words = []
        opens = canvas.start - self.piece.start < _SLIVER
        if opens and (canvas.is_last or canvas.end - self.piece.start >= _SLIVER):
            words.append(
                f"{label}  {self.reading}, {self.reading.extent()}{'?' * doubtful}".strip()
            )
        if 0 < start < end and start not in self._downbeats:
            words.append(f"(from {self.reading.describe(start)})")
        if words:
            estimated = not (settings.meter or settings.tempo or canvas.printing)
            x, y = line.x + 2, line.y + 1
            canvas.text(" ".join(words), x, y, size=12, italic=estimated, max_width=width - 4)
        if start < end:
            if (start, end) not in self._scores:
                self._scores[start, end] = cut(self.score, start, end)
            canvas.snippet(self._scores[start, end], width=max(width - 6, 1))

    @cached_property
    def score(self) -> Score:
        key = self._likely_key() if self._key is None else self._key
        return self._chain.excerpt(self._origin, self._origin + self.reading.length, key)

    @property
    def downbeat_times(self) -> list[float]:
        return [beat.time for beat in self.beats if beat.position in self._downbeats]

    @property
    def notation(self) -> Notation:
        return self._chain.notation

    def _likely_key(self) -> int:
        first, last = self.piece.start - _KEY_SECONDS, self.piece.end + _KEY_SECONDS
        near = self.playing.music.attacks_between(first, last)
        spelled = float(np.mean([note.pitch.fifths for note in near])) - 2 if near else 0
        return rank_keys(pitch_class_durations(near, first, last))[0].fifths(spelled)

    def _break_near(self, time: float) -> Fraction:
        """Where to break the engraving: at a barline if one is near, or else at a beat."""
        reach = 0.25 * min(time - self.piece.start, self.piece.end - time, 3)
        barlines = [
            b for b in self.beats if b.position in self._downbeats and abs(b.time - time) < reach
        ]
        places = barlines or [*self.beats, Beat(self.reading.length, self.piece.end)]
        return min(places, key=lambda beat: abs(beat.time - time)).position

    def _draw_ruler(self, canvas: Canvas, beats: list[Beat]) -> None:
        box = canvas.place(canvas.right - canvas.left, _RULER_HEIGHT)
        wash = f"{canvas.color[:7]}1c"
        canvas.rectangle(
            canvas.left, box.y, box.width, box.height, color=None, fill=wash, tag=RULER
        )
        for beat in beats:
            strong = beat.position in self._downbeats
            x = min(max(canvas.x(beat.time), canvas.left + 4), canvas.right - 4)
            fill = canvas.color if strong else colors.PAPER
            canvas.circle(
                x, box.center.y, 3.5 if strong else 3, color=canvas.color, fill=fill, tag=beat
            )

    def _draw_pins(self, canvas: Canvas, settings: Settings) -> None:
        music = self.playing.music
        pinned = [music.note(id) for id, _ in settings.pins if music.has_note(id)]
        canvas.color_notes(pinned, colors.DOUBTFUL)
        for point in filter(None, map(canvas.note_position, pinned)):
            canvas.circle(point.x, point.y, 7, color=colors.DOUBTFUL)

    def _mark_decisions(self, canvas: Canvas) -> None:
        music, decisions = self.playing.music, self._chain.style.decisions.all
        shown = (each for each in decisions if not (each.aspect == "key" and each.source))
        canvas.color_notes([music.note(each.note) for each in shown], colors.VALIDATED)
