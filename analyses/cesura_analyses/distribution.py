"""A chart of pitch classes, intervals or durations for each segment."""

from dataclasses import dataclass
from typing import Any, Literal

from cesura import (
    AbstractAnalysis,
    Canvas,
    Figure,
    MarkerSegment,
    MenuItem,
    Music,
    Segment,
    TimeSegment,
    colors,
    parameter,
)
from cesura.music import Distribution

__all__ = ["DistributionAnalysis"]


class DistributionAnalysis(AbstractAnalysis):
    """A chart for each segment of its pitch classes, melodic intervals or durations."""

    name = "distribution"
    role = name
    segment_class = MarkerSegment

    @dataclass(frozen=True)
    class Parameters:
        of: Literal["pitch-classes", "intervals", "interval-sizes", "durations"] = parameter(
            "pitch-classes", label="Chart of", help="What is counted in each segment."
        )
        bars: int = parameter(
            4,
            label="Bars in a segment",
            minimum=0,
            help="0 for the whole piece. In a performance, two seconds count as a bar.",
        )
        weighted: bool = parameter(True, help="Weigh pitch classes by how long they sound.")

    def compute_segments(self, music: Music) -> list[Segment]:
        bars = self.parameters.bars
        starts = [start for start, _ in music.windows(bars)] if bars else [music.start]
        return [MarkerSegment(start) for start in starts]

    def analyse_one_segment(self, segment: Segment, music: Music) -> Distribution:
        notes, of = segment.notes(music), self.parameters.of
        if of == "pitch-classes" and self.parameters.weighted and segment.end > segment.start:
            return Distribution.of_pitch_classes(notes, during=(segment.start, segment.end))
        struck = [note for note in notes if note.onset >= segment.start]
        if of == "pitch-classes":
            return Distribution.of_pitch_classes(struck)
        if of == "durations":
            return Distribution.of_durations(struck)
        return Distribution.of_intervals(music, struck, directed=of == "intervals")

    def draw_segment(self, segment: Segment, canvas: Canvas) -> None:
        if isinstance(segment, MarkerSegment) and not segment.instant:
            canvas.span(segment.label)  # lines through the staves would read as barlines
        else:
            super().draw_segment(segment, canvas)

    def draw_segment_data(self, segment: Segment, canvas: Canvas) -> None:
        if segment.data.total:
            segment.data.draw(canvas)
        if self.index(segment) == 0:
            canvas.text(segment.data.name, size=9, italic=True, color=colors.MUTED)

    def label_of(self, segment: Segment) -> str:
        return segment.label or (segment.data.commonest if segment.data else "")

    def row(self, segment: Segment) -> dict[str, Any]:
        if segment.data is None:
            return super().row(segment)
        counted = {"entropy": round(segment.data.entropy, 3), "values": str(segment.data)}
        return super().row(segment) | counted

    def menu_items(self) -> list[MenuItem]:
        whole = TimeSegment(self.music.start, self.music.end)
        return [MenuItem("Chart of the whole piece", lambda: self._enlarge(whole))]

    def segment_menu_items(self, segment: Segment) -> list[MenuItem]:
        return [MenuItem("Enlarge the chart", lambda: self._enlarge(segment))]

    def _enlarge(self, segment: Segment) -> None:
        chart, color = self.analyse_one_segment(segment, self.music), self.color_of(segment)
        title = f"{chart.name} from {self.music.describe(segment.start)}"

        def draw(canvas: Canvas) -> None:
            canvas.text(title, bold=True)
            _draw_large(chart.normalized(), canvas, color)

        self.show(Figure(title, draw, width=max(420, 30 * len(chart.values))))


def _draw_large(shares: Distribution, canvas: Canvas, color: str, height: float = 160) -> None:
    box = canvas.place(canvas.right - canvas.left, height + 40)
    step, floor = box.width / max(len(shares.values), 1), box.y + height + 20
    for index, (label, share) in enumerate(zip(shares.labels, shares.values, strict=True)):
        x = box.x + (index + 0.5) * step
        if share:
            rise = height * share / max(shares.values)
            canvas.rectangle(x - 0.4 * step, floor - rise, 0.8 * step, rise, color=None, fill=color)
            canvas.text(f"{share:.0%}", x, floor - rise - 14, size=10, anchor="middle")
        canvas.text(label, x, floor + 3, size=11, anchor="middle")
    canvas.line(box.x, floor, box.right, floor, color=colors.MUTED)
