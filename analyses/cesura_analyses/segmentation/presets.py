"""Segmentations that start with a role, so that Add analysis can offer them by name."""

from dataclasses import dataclass, replace
from typing import Any

from cesura import Form, MarkerSegment, Music, Segment, parameter
from cesura_analyses.segmentation.analysis import Segmentation, color_parameter, role_parameter


@dataclass(frozen=True)
class _Name:
    label: str = parameter("", help="For example: presentation, basic idea, A.")


def _starting_with(default_role: str) -> Any:
    """The parameters of a segmentation that has this role, and one colour for all labels."""

    @dataclass(frozen=True)
    class Parameters(Segmentation.Parameters):
        color_by_label: bool = color_parameter(False)
        role: str = role_parameter(default_role)

    return Parameters


class FormDiagram(Segmentation):
    """Brackets above the score for sections, phrases and ideas; the smaller stand inside."""

    name = "form-diagram"
    Parameters = _starting_with("form")

    def make_segment(self, kind: type[Segment] | None = None) -> None:
        """Make a bracket over the selection, and ask for its name at once."""
        before = self.segments
        super().make_segment(kind)
        if self.segments is not before:
            made = self.selected_segments[0]
            self.show(Form("Name", _Name(), lambda name: self.update(made, label=name.label)))


class CadenceLabels(Segmentation):
    """Boxed cadences (PAC, IAC, HC, DC, EC, PC), each entered with one key."""

    name = "cadence-labels"
    segment_class = MarkerSegment
    segment_kinds = ()
    Parameters = _starting_with("cadences")

    def init_segment(self, segment: Segment, music: Music) -> Segment | None:
        if isinstance(segment, MarkerSegment):
            return replace(segment, instant=True, end=segment.start)
        return None


class FunctionLabels(Segmentation):
    """Tonic, predominant and dominant (T, PD, D), each with a line for as long as it lasts."""

    name = "function-labels"
    Parameters = _starting_with("functions")
