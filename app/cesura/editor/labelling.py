"""A label that the user writes in a panel or a form, stored so that it is the one drawn."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from cesura import AbstractAnalysis, Form, Segment, SupervisedAnalysis, parameter


@dataclass(frozen=True)
class _Fields:
    label: str
    color: str = parameter("", label="Colour", widget="color")
    comment: str = parameter("", widget="lines")


def annotate(analysis: AbstractAnalysis, segment: Segment, **fields: Any) -> None:
    """A supervised analysis draws its own reading, so there a label is entered as a correction."""
    if not isinstance(analysis, SupervisedAnalysis):
        analysis.update(segment, **fields)
        return
    text = fields.pop("label", None)
    segment = analysis.update(segment, **fields)
    if text is not None and text.strip() != analysis.label_of(segment):
        segment = analysis.update(segment, label="")
        if text.strip():
            analysis.enter(text, segment)


def entry_form(analysis: SupervisedAnalysis, segment: Segment) -> Form:
    values = _Fields(analysis.label_of(segment), segment.color, segment.comment)
    return Form("Segment", values, lambda new: annotate(analysis, segment, **vars(new)))
