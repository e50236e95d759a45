"""Calling the drawing hooks, so that any plugin follows its lane's style and the page's."""

from __future__ import annotations

from cesura.engraving.sheet.lane_canvas import AnalysisCanvas
from cesura.engraving.sheet.marks import Label
from cesura.framework import AbstractAnalysis, Segment


def draw_hooks(analysis: AbstractAnalysis, segment: Segment | None, canvas: AnalysisCanvas) -> None:
    """With no segment, what belongs to the whole lane."""
    style = canvas.lane_style
    is_asked = canvas.print_style == "worksheet" and style.worksheet == "blanks"
    if segment is None:
        analysis.draw_lane(canvas)
        if is_asked and not canvas.has_blank:
            canvas.forget_answers()
        return
    canvas.color = analysis.color_of(segment)
    analysis.draw(segment, canvas)
    if style.shape != "own" and not canvas.shape and (canvas.marks or not canvas.note_marks):
        _reshape(analysis, segment, canvas)
    if is_asked and not canvas.has_blank and segment.id != analysis.segments[0].id:
        _ask(canvas)


def _reshape(analysis: AbstractAnalysis, segment: Segment, canvas: AnalysisCanvas) -> None:
    """A span takes the place of what `draw_segment` drew in the lane. The data stays."""
    canvas.forget_answers()
    analysis.draw_segment(segment, canvas)
    has_words = any(isinstance(mark, Label) for mark in canvas.marks)
    has_own_data = analysis.overrides("draw_segment_data") or canvas.is_supervised
    depth = canvas.place(0, 0).y
    canvas.erase()
    canvas.span(analysis.label_of(segment) if has_words or not has_own_data else "")
    if not canvas.marks:  # The data stays level with what `draw_lane` writes.
        canvas.place(0, depth)
    if has_own_data and segment.data is not None:
        analysis.draw_segment_data(segment, canvas)


def _ask(canvas: AnalysisCanvas) -> None:
    """A blank takes the place of the answer. A bracket stays, to show what is to be named."""
    has_words = any(isinstance(mark, Label) for mark in canvas.marks)
    canvas.forget_answers()
    if canvas.shape == "brackets" and canvas.start < canvas.end:
        is_above = canvas.lane_style.is_above
        if not is_above:
            canvas.span()
        line = canvas.blank(width=90) if has_words and canvas.is_first else canvas.place(0, 36)
        if is_above:
            canvas.place(0, line.bottom - 12 - canvas.place(0, 0).y)
            canvas.span()
    elif has_words:
        canvas.blank()
