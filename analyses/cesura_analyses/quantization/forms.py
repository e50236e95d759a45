"""What the user types: a segment's settings, a pin, or a line such as `3/4 =96`."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any

from cesura import Canvas, CesuraError, Form, Note, Segment, parameter
from cesura_analyses.quantization.estimation import Slice
from cesura_analyses.quantization.marker_edits import with_pin
from cesura_analyses.quantization.proposer import Proposer
from cesura_analyses.quantization.settings import SegmentForm
from cesura_analyses.quantization.writer import Writer

_ENTRY = re.compile(
    r"\s*(?:(?:[♩q]?\s*=\s*)(?P<tempo>[\d.]+)|(?P<bars>[\d./]+)\s*bars?"
    r"|pickup\s*(?P<pickup>[\d./]+)|(?P<meter>[\d+/]+/\d+))[\s,]*"
)
USUAL_METERS = ("2/4", "3/4", "4/4", "2/2", "3/8", "6/8", "9/8", "12/8", "5/4", "3+2/8")


@dataclass(frozen=True)
class _Place:
    bar: int = parameter(1, help="Counted from 1 in this segment; a pickup is bar 0.", minimum=0)
    beat: Fraction = parameter(Fraction(1), help="Such as 2, 2.5 or 7/3.", minimum=1)


def parse_entry(text: str) -> Mapping[str, Any]:
    if _ENTRY.sub("", text).strip() or not text.strip():
        raise CesuraError("Type a meter, a tempo, bars or a pickup: 3/4 =96 2 bars pickup 1")
    return {str(m.lastgroup): m[str(m.lastgroup)] for m in _ENTRY.finditer(text)}


def settings_form(
    proposer: Proposer, writer: Writer, segment: Segment, correct: Callable[..., None]
) -> Form:
    settings, general = proposer.marker_at(segment.start).settings, proposer.grain

    @lru_cache(4)
    def outcome(form: SegmentForm) -> Slice:
        return proposer.outcome(segment, form.applied_to(settings, general))

    def check(form: SegmentForm) -> str:
        return f"{outcome(form).reading}, {outcome(form).reading.extent()}"

    def preview(form: SegmentForm, canvas: Canvas) -> None:
        if outcome(form).reading.length:
            canvas.snippet(writer.picture_of(outcome(form)).score, scale=0.9)

    def accept(form: SegmentForm) -> None:
        correct(segment, **vars(form))

    values = SegmentForm.of(settings, general)
    return Form("Segment parameters", values, accept, check, preview)


def pin_form(
    proposer: Proposer, writer: Writer, note: Note, pin: Callable[[Note, int, Fraction], None]
) -> Form:
    segment = writer.segment_with(note)
    reading = segment.data

    def preview(place: _Place, canvas: Canvas) -> None:
        outcome = proposer.outcome(
            segment, with_pin(proposer, segment, note, place.bar, place.beat)
        )
        canvas.snippet(writer.picture_of(outcome).score, scale=0.9)

    def check(place: _Place) -> str:
        with_pin(proposer, segment, note, place.bar, place.beat)
        return f"{reading}, {reading.extent()}"

    now = _Place(*reading.bar_and_beat(reading.onsets[reading.ids.index(note.id)]))
    return Form(f"Pin {note.pitch}", now, lambda p: pin(note, p.bar, p.beat), check, preview)
