"""Drawing a bar's waveform under its notes, once for each time that it is played."""

from bisect import bisect_left, bisect_right
from itertools import pairwise

from cesura import Canvas, Music, Segment, Time, colors
from cesura.sound import Pass, Recording

DOUBTFUL_BELOW = 0.45
"""A bar whose notes fit the sound less than this is doubtful."""

_HEIGHT, _GAP, _COLUMN = 34.0, 4.0, 1.5
# Notes are centred on `canvas.x`, and the mouse reports the time at their left.
_HALF_NOTEHEAD = 5.0
_WAVE, _CLEAR = "#6b8ba4", "#00000000"


def draw_waveforms(
    canvas: Canvas, music: Music, recording: Recording, bar: Segment, is_open: bool
) -> None:
    """Draw a waveform for each time through a bar, tagged with the number of its pass."""
    top = canvas.place(0, max(len(bar.data), 1) * (_HEIGHT + _GAP)).y + 1
    left, width = canvas.left + 1, canvas.right - canvas.left - 2
    if not bar.data:
        middle = top + _HEIGHT / 2
        canvas.line(left, middle, left + width, middle, color=colors.MUTED, dashed=True)
    places = _places(canvas, music)
    for turn in bar.data:
        is_doubtful = is_open and turn.confidence < DOUBTFUL_BELOW
        color = colors.DOUBTFUL if is_doubtful else _WAVE
        wash = f"{color}1c" if is_doubtful else _CLEAR
        canvas.rectangle(left, top, width, _HEIGHT, color=None, fill=wash, tag=turn.number)
        timing = recording.alignment.passes[turn.number]
        if heights := _heights(recording, timing, places, left, left + width):
            middle = top + _HEIGHT / 2
            outline = [(x, middle - height) for x, height in heights]
            outline += [(x, middle + height) for x, height in reversed(heights)]
            canvas.path(outline, color=None, fill=color, closed=True, tag=turn.number)
        if canvas.is_first:
            is_set = any(
                (each.index, each.onset) == (turn.number, turn.first)
                for each in recording.alignment.anchors
            )
            x = max(canvas.x(turn.first) - _HALF_NOTEHEAD, left)
            _draw_barline(canvas, x, top, is_set, turn.number)
            if is_doubtful:
                canvas.text("?", x + 5, top - 1, size=11, color=color, bold=True, tag=turn.number)
        top += _HEIGHT + _GAP


def _draw_barline(canvas: Canvas, x: float, top: float, is_set: bool, tag: int) -> None:
    """Draw a barline with a knob, which is filled once the analyst has moved it."""
    canvas.path([(x, top), (x, top + _HEIGHT)], line_width=0.8, tag=tag)
    if not canvas.printing:
        canvas.circle(x, top + 3, 2.6, fill=colors.INK if is_set else colors.PAPER, tag=tag)


def _places(canvas: Canvas, music: Music) -> list[tuple[float, Time]]:
    """The notes of the bar and the one before it, each with its x."""
    times = music.boundaries
    inside = times[max(bisect_left(times, canvas.start) - 1, 0) : bisect_right(times, canvas.end)]
    places = {canvas.x(t) - _HALF_NOTEHEAD: t for t in sorted({*inside, canvas.start, canvas.end})}
    return sorted(places.items())


def _heights(
    recording: Recording, timing: Pass, places: list[tuple[float, Time]], left: float, right: float
) -> list[tuple[float, float]]:
    heights = []
    for (x, onset), (next_x, next_onset) in pairwise(places):
        count = max(round((next_x - x) / _COLUMN), 1)
        peaks = recording.waveform(timing.time_of(onset), timing.time_of(next_onset), count)
        columns = ((x + (next_x - x) * (n + 0.5) / count, peak) for n, peak in enumerate(peaks))
        # The root lets quiet passages show their attacks too.
        heights += [
            (at, 0.3 + p**0.6 * (_HEIGHT / 2 - 1)) for at, p in columns if left <= at <= right
        ]
    return heights
