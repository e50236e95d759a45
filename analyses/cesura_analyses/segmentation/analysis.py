"""Manual segmentation, drawn and entered as its role suggests."""

from dataclasses import dataclass
from functools import partial
from typing import Any

from cesura import (
    AbstractAnalysis,
    Canvas,
    CesuraError,
    LaneStyle,
    MarkerSegment,
    MenuItem,
    Segment,
    TimeSegment,
    colors,
    parameter,
)

_ROLES = {
    "My own": "",
    **{name.capitalize(): name for name in ("cadences", "phrases", "form", "pedals", "functions")},
}
_ABOVE = LaneStyle(place="above", shape="brackets", tint=False)
_STYLES = {
    "form": _ABOVE,
    "phrases": _ABOVE,
    "cadences": LaneStyle(shape="boxes", tint=False),
    "functions": LaneStyle(tint=False),
    "pedals": LaneStyle(tint=False),
}
# For each role: the key, the label that it writes, and what that stands for.
_VOCABULARY = {
    "cadences": (
        ("p", "PAC", "Perfect authentic"),
        ("i", "IAC", "Imperfect authentic"),
        ("h", "HC", "Half cadence"),
        ("d", "DC", "Deceptive"),
        ("e", "EC", "Evaded"),
        ("P", "PC", "Plagal"),
    ),
    "functions": (("t", "T", "Tonic"), ("p", "PD", "Predominant"), ("d", "D", "Dominant")),
}
_INVITATIONS = {
    "form": "Select the notes of a section or an idea, and press s.",
    "phrases": "Select the notes of a phrase, and press s.",
    "cadences": "Click a note of the last chord, and press p (PAC), i (IAC), h (HC), d (DC), "
    "e (EC) or Shift+P (PC).",
    "functions": "Select the notes, and press t (T), p (PD) or d (D).",
}


def color_parameter(default: bool) -> bool:
    return parameter(
        default, label="Colour by label", help="A, A' and A2 share a colour; B gets another."
    )


def role_parameter(default: str) -> Any:
    return parameter(
        default, choices=lambda _: _ROLES, help="What exports and other analyses take it for."
    )


class _GivenRole:
    """The `role` of a segmentation, from its parameters. It can be read on the class too."""

    def __get__(self, analysis: AbstractAnalysis | None, kind: type[AbstractAnalysis]) -> str:
        parameters = analysis.parameters if analysis else kind.Parameters
        return getattr(parameters, "role", "") or "segmentation"


class _StyleOfRole:
    """The `lane_style` of a segmentation, which follows its role."""

    def __get__(self, analysis: AbstractAnalysis | None, kind: type) -> LaneStyle:
        return _STYLES.get(analysis.role if analysis else "", LaneStyle())


class Segmentation(AbstractAnalysis):
    """Your own segments and labels; nested spans stack in rows, as in a form diagram."""

    name = "segmentation"
    role = _GivenRole()
    lane_style = _StyleOfRole()

    @dataclass(frozen=True)
    class Parameters:
        color_by_label: bool = color_parameter(True)
        role: str = role_parameter("")

    _color_numbers: tuple[object, dict[str, int]] = (None, {})

    def color_of(self, segment: Segment) -> str:
        if segment.color or not segment.label or not self.parameters.color_by_label:
            return super().color_of(segment)
        if self._color_numbers[0] is not self.segments:
            names = dict.fromkeys(_family(each.label) for each in self.segments if each.label)
            self._color_numbers = self.segments, {name: index for index, name in enumerate(names)}
        return colors.palette_color(self._color_numbers[1].get(_family(segment.label), 0))

    def draw_segment(self, segment: Segment, canvas: Canvas) -> None:
        shape, is_marker = canvas.lane_style.shape, isinstance(segment, MarkerSegment)
        if not (is_marker or isinstance(segment, TimeSegment)):
            self._draw_on_notes(segment, canvas)
        elif shape == "own" and segment.start == segment.end:
            super().draw_segment(segment, canvas)
        elif shape == "own" and self.role in ("functions", "pedals"):
            _draw_with_line(segment.label, canvas)
        else:
            if not is_marker:
                canvas.tint_staves(strength=0.6)
            elif canvas.is_first:
                canvas.mark_staves(segment.start)
            canvas.span(segment.label, shape="bands")

    def summary(self) -> str:
        return f"{super().summary()}. {_INVITATIONS.get(self.role, '')}".removesuffix(". ")

    def menu_items(self) -> list[MenuItem]:
        return [
            MenuItem(f"{meaning} ({label})", partial(self._write, label), key)
            for key, label, meaning in _VOCABULARY.get(self.role, ())
        ]

    def segment_menu_items(self, segment: Segment) -> list[MenuItem]:
        return [
            MenuItem(f"{meaning} ({label})", partial(self.update, segment, label=label))
            for _, label, meaning in _VOCABULARY.get(self.role, ())
        ]

    def _draw_on_notes(self, segment: Segment, canvas: Canvas) -> None:
        notes = segment.notes(self.music)
        if notes and segment.label.startswith("^"):
            top = min(notes, key=lambda note: (note.onset, -note.pitch.midi))
            canvas.note_text(top, segment.label, color=segment.color or colors.INK)
        else:
            super().draw_segment(segment, canvas)

    def _write(self, label: str) -> None:
        """Put a label at the selected notes or the cursor, or else on the selected segments."""
        selection, chosen = self.selection, self.selected_segments
        if selection.start is not None:
            new: Segment = (
                MarkerSegment(selection.start, instant=True).placed(self.music)
                if self.role == "cadences"
                else TimeSegment.from_selection(selection, self)
            )
            chosen = [each for each in self.segments if each.start == new.start][:1]
            if chosen and chosen[0].end != new.end and self.role != "cadences":
                chosen = [self.update(chosen[0], end=new.end)]
            chosen = chosen or [self.add(new)]
        if not chosen:
            raise CesuraError(_INVITATIONS[self.role])
        self.select([self.update(each, label=label) for each in chosen])


def _draw_with_line(label: str, canvas: Canvas) -> None:
    """Draw the label under the first note, and a line for as long as it holds."""
    top, left = canvas.place(0, 19).y + 2, canvas.left
    if canvas.is_first:
        left = canvas.text(label, canvas.x(canvas.start) - 5, top).right + 4
    if (right := canvas.right - 6 * canvas.is_last) - left > 10:
        canvas.line(left, top + 8, right, top + 8, color=canvas.color, line_width=0.8)


def _family(label: str) -> str:
    """The label without its primes and numbers: A for A' and A2."""
    return label.rstrip("'′’″0123456789 ") or label
