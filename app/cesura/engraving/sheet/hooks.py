"""Calling the drawing hooks, so that any plugin follows its lane's style and the page's."""

from __future__ import annotations

from itertools import takewhile

from cesura.engraving.sheet.lane_canvas import AnalysisCanvas
from cesura.engraving.sheet.marks import Group, Label
from cesura.framework import AbstractAnalysis, Segment, SupervisedAnalysis
from cesura.music import Time

_HANDWRITING = 36.0


def draw_hooks(
    analysis: AbstractAnalysis,
    segment: Segment | None,
    canvas: AnalysisCanvas,
    opening: Time | None = None,
) -> None:
    """With no segment, what belongs to the whole lane.

    `opening` is where the printed music begins, if that is here: a worksheet gives what is there.
    """
    style = canvas.lane_style
    is_asked = canvas.print_style == "worksheet" and style.worksheet == "blanks"
    is_given = is_asked and opening is not None and _is_first(analysis, segment, opening)
    if is_given:
        canvas.print_style = "journal"
    if segment is None:
        analysis.draw_lane(canvas)
        if is_asked and not canvas.has_blank:
            # Only what stands before the first notes, such as the key, is given.
            given = [mark for mark in canvas.marks if is_given and mark.box.right <= canvas.left]
            canvas.forget_answers()
            canvas.marks = given
            _lower_to_blanks(canvas)
        return
    canvas.color = analysis.color_of(segment)
    if canvas.is_supervised and opening is not None:
        canvas.is_first = True  # An excerpt names the chord that it begins in the middle of.
    analysis.draw(segment, canvas)
    if style.shape != "own" and not canvas.shape:
        _reshape(analysis, segment, canvas)
    if is_given:
        _lower_to_blanks(canvas)
    elif is_asked and not canvas.has_blank:
        _ask(canvas)


def _is_first(analysis: AbstractAnalysis, segment: Segment | None, opening: Time) -> bool:
    """Whether nothing to be named comes before. A piece may begin with a rest, or with no chord."""
    if segment is None:
        return True
    here = analysis.state.between(opening, max(segment.end, segment.start + 1))
    earlier = takewhile(lambda other: other.id != segment.id, here)
    # Of the segments from before the opening, only a chord shows its label.
    shown = (s for s in earlier if s.start >= opening or isinstance(analysis, SupervisedAnalysis))
    return not any(s.notes(analysis.music) and analysis.row(s).get("chord") != "N" for s in shown)


def _lower_to_blanks(canvas: AnalysisCanvas) -> None:
    words = [mark.box.bottom for mark in canvas.marks if isinstance(mark, Label)]
    if words and canvas.shape in (None, "none"):
        given = Group.of(None, canvas.marks).moved(0, max(_HANDWRITING - min(words), 0))
        canvas.marks = list(given.placed_marks())


def _reshape(analysis: AbstractAnalysis, segment: Segment, canvas: AnalysisCanvas) -> None:
    """A span takes the place of what `draw_segment` drew in the lane. The data stays.

    A segment that shows itself on its notes is left to do so.
    """
    canvas.forget_answers()
    analysis.draw_segment(segment, canvas)
    shows_data = analysis.overrides("draw_segment_data") or canvas.is_supervised
    if not canvas.marks and (canvas.note_marks or canvas.connectors):
        shows_data = True
    else:
        has_words, depth = _has_words(canvas), canvas.place(0, 0).y
        canvas.erase()
        canvas.span(analysis.label_of(segment) if has_words or not shows_data else "")
        if not canvas.marks:  # The data stays level with what `draw_lane` writes.
            canvas.place(0, depth)
    is_waiting = segment.data is None and (analysis.can_analyse or analysis.can_run)
    if shows_data and not is_waiting:
        analysis.draw_segment_data(segment, canvas)


def _ask(canvas: AnalysisCanvas) -> None:
    """A blank takes the place of the answer. A bracket stays, to show what is to be named."""
    has_words = _has_words(canvas) and canvas.is_first
    canvas.forget_answers()
    if canvas.shape in ("brackets", "bands") and canvas.start < canvas.end:
        if not canvas.lane_style.is_above:
            canvas.span()
        if has_words:
            canvas.blank(width=100)
        else:
            canvas.place(0, _HANDWRITING)
        if canvas.lane_style.is_above:
            canvas.place(0, -9)
            canvas.span()
    elif has_words and canvas.shape == "boxes":
        canvas.rectangle(canvas.x(canvas.start) - 14, 4, 52, 28, line_width=0.8)
    elif has_words:
        canvas.blank()


def _has_words(canvas: AnalysisCanvas) -> bool:
    return any(isinstance(mark, Label) for mark in canvas.marks)
