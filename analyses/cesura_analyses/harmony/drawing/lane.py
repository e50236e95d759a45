"""The label of one segment as a textbook prints it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from cesura import Canvas, ParseError, Segment, colors, key_text, numeral_text, symbol_text
from cesura.music import Music
from cesura.tonal import HarmonyLabel, Key, Numeral
from cesura_analyses.harmony.details import pedal_note
from cesura_analyses.harmony.drawing import six_four
from cesura_analyses.harmony.drawing.pen import LINE_WIDTH, SIZE, Pen, Run
from cesura_analyses.harmony.drawing.rows import ROW_HEIGHT, begins_on, pivot_rows, row_before
from cesura_analyses.harmony.reading import Reading
from cesura_analyses.harmony.voice_leading import resolution_of_changes, stage_times

SYMBOL_SIZE, _SMALL_SIZE = 12, 11
_INSET, _KEY_GAP, _SHORTEST_LINE = 5.0, 4.0, 6.0
_BRACKETS_HEIGHT = 7.0
# What each of these adds to the depth of a label.
_SIX_FOUR_BRACKET, _THIRD_FIGURE, _LINE_BELOW = 21, 9, 16


@dataclass(frozen=True)
class Lane:
    """The segments of a harmony, and how the user wants them shown."""

    segments: Sequence[Segment]
    music: Music
    show: str
    six_four_style: six_four.SixFourStyle

    def reading(self, index: int) -> Reading | None:
        """`None` beyond the ends, and where the user's own label stands in its place."""
        if not 0 <= index < len(self.segments) or self.segments[index].label:
            return None
        reading: Reading | None = self.segments[index].data
        return reading

    def row(self, index: int, canvas: Canvas) -> int:
        """The row of the segment's own numeral."""
        if self.show == "symbols":
            return 0
        row, reading = row_before(self.segments, index, canvas, self.music), self.reading(index)
        return (
            pivot_rows(row)[1] if reading and reading.pivot and self.starts(index, canvas) else row
        )

    def starts(self, index: int, canvas: Canvas) -> bool:
        return bool(self.segments[index].start >= canvas.start)

    def draw(self, index: int, canvas: Canvas, *, doubtful: bool) -> None:
        segment = self.segments[index]
        reading: Reading = segment.data
        top = max(canvas.place(0, 0).y, top_of(canvas))
        left = canvas.x(canvas.start) - _INSET
        y = top + ROW_HEIGHT * self.row(index, canvas)
        pen = Pen(canvas, left, y, colors.DOUBTFUL if doubtful else colors.INK)
        if canvas.is_first:
            has_numeral = self.show != "symbols" and (
                reading.roman or reading.text or segment.label
            )
            if has_numeral and self.starts(index, canvas):
                self._draw_keys(index, pen, top)
            self._write(index, pen)
            if doubtful:
                pen.write(["?"], _SMALL_SIZE, italic=True)
            self._write_below(reading, Pen(canvas, left, y + self._numeral_depth(index), pen.color))
        # On a worksheet the line would be taken for a blank.
        if self._is_prolonged(index) and canvas.print_style != "worksheet":
            self._draw_line(index, pen)

    def draw_question(self, index: int, canvas: Canvas) -> None:
        if canvas.is_first and self.segments[index].data.chord != "N":
            canvas.blank()

    def depth(self, index: int) -> float:
        """From the top of its row to the bottom of its label, with any symbol or alternative."""
        reading = self.reading(index)
        if reading is None or self.show == "symbols":
            return ROW_HEIGHT
        lines_below = bool(reading.alternative) + (self.show == "both")
        return self._numeral_depth(index) + _LINE_BELOW * lines_below

    def _numeral_depth(self, index: int) -> float:
        reading, before, after = (self.reading(index + step) for step in (0, -1, 1))
        if reading is None or self.show == "symbols":
            return ROW_HEIGHT
        pair = six_four.resolves(reading, after) or six_four.resolves(before, reading)
        depth = ROW_HEIGHT - 3
        alone = six_four.is_six_four(reading) or six_four.is_both(reading)
        dominant = after if after and six_four.resolves(reading, after) else reading
        is_tall = (
            "7" in dominant.roman and self.six_four_style == "figures"
            if pair
            else bool(reading.numeral and reading.numeral.voices[2:])
        )
        if self.six_four_style == "bracket" and (pair or alone):
            return depth + _SIX_FOUR_BRACKET
        return depth + _THIRD_FIGURE * is_tall

    def key_width(self, index: int, canvas: Canvas) -> float:
        """How far the name of a new key reaches to the left of the segment's numeral."""
        reading = self.segments[index].data if index < len(self.segments) else None
        if not (reading and reading.tonality) or self._keeps_key(index):
            return 0.0
        return canvas.text_width(f"{key_text(reading.tonality)}:", size=SIZE, bold=True) + 9

    def _draw_keys(self, index: int, pen: Pen, top: float) -> None:
        canvas, reading = pen.canvas, self.segments[index].data
        before = self.segments[index - 1].data if index else None
        pivot = None if self.segments[index].label else _parsed(reading.pivot)
        key_left = pen.x
        if (key := reading.tonality) and (pivot or not before or before.key != reading.key):
            key_left = _write_key(key, pen)
        if not (pivot and pivot.numeral):
            return
        row = row_before(self.segments, index, canvas, self.music)
        upper = replace(pen, y=top + ROW_HEIGHT * pivot_rows(row)[0])
        is_known = before and before.tonality == pivot.key and row == pivot_rows(row)[0]
        if pivot.key and not (is_known and begins_on(canvas, self.segments[index - 1], self.music)):
            _write_key(pivot.key, upper)
        upper.write(numeral_text(pivot.numeral))
        # The usual sign: it closes the old key above, and opens the new one below.
        middle, left, right = pen.y - 2.5, key_left - 3, upper.x + 3
        points = [(right, upper.y + 1), (right, middle), (left, middle), (left, pen.y + 18)]
        canvas.path(points, line_width=LINE_WIDTH)

    def _write(self, index: int, pen: Pen) -> None:
        segment = self.segments[index]
        reading: Reading = segment.data
        if segment.label or reading.text:
            pen.write([segment.label or reading.text], SIZE - 1)
        elif self.show == "symbols" or not reading.roman:
            pen.write([symbol_text(reading.label)], SIZE - 1)
        elif reading.subordinate or self._is_over_pedal(index):
            pen.x -= pen.canvas.text_width("(", size=SIZE) * self._keeps_key(index)
            pen.write(["("])
            self._write_numeral(index, pen)
            pen.write([")"])
        else:
            self._write_numeral(index, pen)

    def _write_numeral(self, index: int, pen: Pen) -> None:
        segment = self.segments[index]
        reading: Reading = segment.data
        numeral, span = reading.numeral, (self.music, segment.start, segment.end)
        if numeral is None:
            pen.write([reading.roman])
        elif (
            six_four.is_six_four(reading)
            or six_four.resolves(self.reading(index - 1), reading)
            or (six_four.is_both(reading) and self.six_four_style != "figures")
        ):
            self._write_cadential(index, numeral, pen)
        elif moving := numeral if numeral.figures else resolution_of_changes(*span, reading):
            pen.figures(moving, stage_times(*span, moving))
        else:
            pen.write(numeral_text(numeral))

    def _write_cadential(self, index: int, numeral: Numeral, pen: Pen) -> None:
        segment, style, left = self.segments[index], self.six_four_style, pen.x
        reading: Reading = segment.data
        roman, key, after = numeral.roman, reading.tonality or Key(), self.reading(index + 1)
        if six_four.is_six_four(reading):
            goal = after.numeral if after and six_four.resolves(reading, after) else None
            dominant = goal.roman if goal else None
            six_four.write_six_four(pen, style, roman, key, dominant, segment.end)
            if style == "bracket":
                right = pen.canvas.x(segment.end) - _INSET if goal else pen.x
                six_four.draw_bracket(pen, left, max(right, pen.x), roman, closes=not goal)
            return
        if is_whole := six_four.is_both(reading):
            six_four.write_six_four(pen, style, roman, key, None, segment.end)
            pen.x += _KEY_GAP
            pen.move_to(stage_times(self.music, segment.start, segment.end, numeral)[1])
        six_four.write_dominant(pen, style, roman)
        if style == "bracket":
            six_four.draw_bracket(pen, left, pen.x, roman if is_whole else None, closes=True)

    def _write_below(self, reading: Reading, pen: Pen) -> None:
        if self.show == "symbols":
            return
        if self.show == "both" and reading.roman:
            pen.y = pen.canvas.text(
                symbol_text(reading.label), pen.x, pen.y, size=SYMBOL_SIZE, color=pen.color
            ).bottom
        if reading.alternative:
            other = _parsed(reading.alternative)
            runs: list[Run] = ["or "]
            if other and other.key and other.key != reading.tonality:
                runs.append(f"{key_text(other.key)}: ")
            runs += (
                numeral_text(other.numeral) if other and other.numeral else [reading.alternative]
            )
            pen.canvas.text(runs, pen.x, pen.y, size=SYMBOL_SIZE, color=pen.color)

    def _keeps_key(self, index: int) -> bool:
        before, reading = (
            self.segments[index - 1].data if index else None,
            self.segments[index].data,
        )
        return bool(before and reading and before.key == reading.key and not reading.pivot)

    def _is_over_pedal(self, index: int) -> bool:
        """Whether it is a chord other than that of the pedal note."""
        reading: Reading = self.segments[index].data
        note = pedal_note(reading)
        is_dominant = six_four.is_six_four(reading) and reading.label.bass_tone == note
        return note is not None and reading.label.root != note and not is_dominant

    def _is_prolonged(self, index: int) -> bool:
        """The line of a chord goes on through the subordinate chords after it."""
        while (reading := self.reading(index)) and reading.subordinate and not reading.prolonged:
            index -= 1
        return bool(reading and reading.prolonged and self.show != "symbols")

    def _draw_line(self, index: int, pen: Pen) -> None:
        after, right = self.reading(index + 1), pen.canvas.right - _KEY_GAP
        if pen.canvas.is_last and after and after.subordinate:
            right -= _INSET
        if pen.canvas.is_last:
            right -= self.key_width(index + 1, pen.canvas)
        if right - pen.x > _SHORTEST_LINE + _KEY_GAP:
            y = pen.y + 13.4
            pen.canvas.line(pen.x + _KEY_GAP, y, right, y, line_width=LINE_WIDTH)


def top_of(canvas: Canvas) -> float:
    """Where the first row begins: under the brackets of the segments, if they are drawn."""
    bare = canvas.lane_style.shape == "none" or (
        canvas.printing and canvas.lane_style.shape == "own"
    )
    return 0.0 if bare else _BRACKETS_HEIGHT


def _write_key(key: Key, pen: Pen) -> float:
    """To the left, so that the numeral stays under its notes. Returns where it begins."""
    text = f"{key_text(key)}:"
    return pen.canvas.text(text, pen.x - _KEY_GAP, pen.y, size=SIZE, bold=True, anchor="end").x


def _parsed(text: str) -> HarmonyLabel | None:
    try:
        return HarmonyLabel.parse(text) if text else None
    except ParseError:
        return None
