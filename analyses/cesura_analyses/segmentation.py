"""Manual segmentation, drawn as a form diagram."""

from dataclasses import dataclass

from cesura import AbstractAnalysis, Canvas, MarkerSegment, Segment, TimeSegment, colors, parameter

__all__ = ["Segmentation"]

_HEIGHT = 18


_ROLES = {
    "My own": "",
    **{name.capitalize(): name for name in ("cadences", "phrases", "form", "pedals")},
}


class _GivenRole:
    def __get__(self, analysis: AbstractAnalysis | None, kind: type) -> str:
        return getattr(analysis and analysis.parameters, "role", "") or "segmentation"


class Segmentation(AbstractAnalysis):
    """Your own segments and labels; nested spans stack in rows, as in a form diagram."""

    name = "segmentation"
    role = _GivenRole()

    @dataclass(frozen=True)
    class Parameters:
        color_by_label: bool = parameter(
            True, label="Colour by label", help="A, A' and A2 share a colour; B gets another."
        )
        role: str = parameter(
            "", choices=lambda _: _ROLES, help="What exports and other analyses take it for."
        )

    _families: tuple[object, dict[str, int]] = (None, {})

    def color_of(self, segment: Segment) -> str:
        if segment.color or not segment.label or not self.parameters.color_by_label:
            return super().color_of(segment)
        if self._families[0] is not self.segments:
            names = dict.fromkeys(_family(each.label) for each in self.segments if each.label)
            self._families = self.segments, {name: index for index, name in enumerate(names)}
        return colors.palette_color(self._families[1].get(_family(segment.label), 0))

    def draw_segment(self, segment: Segment, canvas: Canvas) -> None:
        is_slice = isinstance(segment, MarkerSegment) and not segment.instant
        if not (is_slice or isinstance(segment, TimeSegment)):
            super().draw_segment(segment, canvas)
            return
        if not is_slice:
            canvas.tint_staves(strength=0.6)
        elif canvas.is_first:
            canvas.mark_staves(segment.start)
        top = canvas.place(0, _HEIGHT + 2).y + 1
        left, right, bottom = canvas.left + 1, canvas.right - 1, top + _HEIGHT
        wash = f"{canvas.color[:7]}38"
        canvas.rectangle(left, top, right - left, _HEIGHT, color=None, fill=wash)
        # A side stays open where the span goes on in another system.
        canvas.line(left, top, right, top, color=canvas.color, line_width=1.5)
        for x, closed in ((left, canvas.is_first), (right, canvas.is_last)):
            if closed:
                canvas.line(x, top, x, bottom, color=canvas.color, line_width=1.5)
        room = right - left - 8
        if canvas.is_first and canvas.text_width(segment.label, bold=True) > room:
            canvas.text(segment.label, left + 1, bottom + 1, size=12, bold=True)
        elif segment.label:
            label = segment.label if canvas.is_first else f"({segment.label})"
            canvas.text(label, left + 5, top + 2, bold=canvas.is_first, max_width=room)


def _family(label: str) -> str:
    return label.rstrip("'′’″0123456789 ") or label
