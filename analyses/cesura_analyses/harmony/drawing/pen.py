"""One numeral on the canvas, with each of its moving figures under the note where it sounds."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from cesura import Canvas, Figures, numeral_text
from cesura.music import Time
from cesura.tonal import Numeral, Roman

Run = str | Figures
SIZE = 15
LINE_WIDTH = 0.8
_SIGNS = str.maketrans("b#n", "♭♯♮")
# Where dashes run beside a stack of one or two figures, and the measures of a taller stack.
_DASH_HEIGHTS = (4.2, 12.6)
_TALL_SIZE, _TALL_STEP, _TALL_TOP = 8.5, 10.2, -3.0
# Blanks after a figure, so that the bar is made wide enough for its dash.
_DASH_ROOM = "\u2002"
_DASH_GAP = 1.5


@dataclass
class Pen:
    """Writes from `x` onwards, in the row whose top is `y`."""

    canvas: Canvas
    x: float
    y: float
    color: str

    def write(self, runs: Sequence[Run], size: float = SIZE, *, italic: bool = False) -> None:
        if any(runs):
            top = self.y + 0.92 * (SIZE - size)
            box = self.canvas.text(runs, self.x, top, size=size, color=self.color, italic=italic)
            self.x = box.right

    def move_to(self, time: Time | None, inset: float = 5) -> None:
        """To the notes at that time, if they are on this system and not passed already."""
        if time is not None and time < self.canvas.end:
            self.x = max(self.x, self.canvas.x(time) - inset)

    def stack(self, figures: Sequence[str], *, dashed: bool = False) -> float:
        """Write figures from the top down. Returns where their ink ends."""
        shown, room = [figure.translate(_SIGNS) for figure in figures], _DASH_ROOM * dashed
        if len(shown) <= len(_DASH_HEIGHTS):
            end = self.x + self.canvas.text_width([Figures(*shown)], size=SIZE)
            self.write([Figures(*shown), room])
            return end
        end = self.x + 1 + max(self.canvas.text_width(each, size=_TALL_SIZE) for each in shown)
        for index, figure in enumerate(shown):
            left = end - self.canvas.text_width(figure, size=_TALL_SIZE)
            top = self.y + _TALL_TOP + index * _TALL_STEP
            if figure:
                box = self.canvas.text(
                    figure + 2 * room, left, top, size=_TALL_SIZE, color=self.color
                )
                self.x = max(self.x, box.right)
        return end

    def dash(self, voice: int, voices: int, left: float, right: float) -> None:
        tall = _TALL_TOP + (voice + 0.5) * _TALL_STEP
        y = self.y + (_DASH_HEIGHTS[voice] if voices <= len(_DASH_HEIGHTS) else tall)
        if right - left > 2 * _DASH_GAP:
            left, right = left + _DASH_GAP, right - _DASH_GAP
            self.canvas.line(left, y, right, y, color=self.color, line_width=0.7)

    def figures(self, numeral: Numeral, times: Sequence[Time | None]) -> None:
        """A numeral whose figures move."""
        self.write(head_of(numeral.roman))
        voices, last = numeral.voices, len(times) - 1
        ends = [self.x] * len(voices)
        for stage, time in enumerate(times):
            if stage:
                self.move_to(time, 3.5)
            for voice, row in enumerate(voices):
                if stage and row[stage] and any(row[:stage]):
                    self.dash(voice, len(voices), ends[voice], self.x)
            end = self.stack([row[stage] for row in voices], dashed=stage < last)
            ends = [end if row[stage] else old for row, old in zip(voices, ends, strict=True)]
        self.write(target_of(numeral.roman))


def head_of(roman: Roman) -> tuple[Run, ...]:
    return numeral_text(replace(roman, figures=(), target=None))


def target_of(roman: Roman) -> tuple[Run, ...]:
    return ("/", *numeral_text(roman.target)) if roman.target else ()
