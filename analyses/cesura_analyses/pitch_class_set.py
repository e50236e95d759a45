"""Pitch-class sets: the example in the appendix of Bresson and Pérez-Sancho (2012).

"New Framework for Score Segmentation and Analysis in OpenMusic".
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Literal

from cesura import (
    AbstractAnalysis,
    Canvas,
    ChordsSegment,
    MenuItem,
    Music,
    Note,
    Segment,
    colors,
    parameter,
)
from cesura.music import PcSet

__all__ = ["PitchClassSet"]


class PitchClassSet(AbstractAnalysis):
    """Each chord on the pitch-class circle, with its normal order, prime form and Forte name."""

    name = "pitch-class-set"
    role = name
    display_title = "Pitch-class sets"
    segment_class = ChordsSegment

    @dataclass(frozen=True)
    class Parameters:
        caption: Literal["name", "normal-order", "prime-form", "interval-vector", "all"] = (
            parameter("name", help="What is written under each circle.")
        )
        held_notes: bool = parameter(False, help="Count the notes held from before a chord too.")
        packing: Literal["forte", "rahn"] = parameter(
            "forte", help="Whose rule picks the normal order; they differ for six set classes."
        )

    def compute_segments(self, music: Music) -> list[Segment]:
        return [ChordsSegment([index]) for index in range(len(music.chords))]

    def analyse_one_segment(self, segment: Segment, music: Music) -> PcSet:
        notes = segment.notes(music)
        if self.parameters.held_notes:
            held = music.notes_between(segment.start, segment.end)
            notes += tuple(note for note in held if note.onset < segment.start)
        return PcSet.of(note.pitch.pitch_class for note in notes)

    def color_of(self, segment: Segment) -> str:
        """One colour for all sets of a class, and grey for single notes."""
        if segment.color or segment.data is None:
            return super().color_of(segment)
        if len(segment.data) < 2:
            return colors.PALETTE["Grey"]
        size, number = segment.data.set_class.replace("Z", "").split("-")
        return colors.palette_color(int(size) + int(number))

    def draw_segment(self, segment: Segment, canvas: Canvas) -> None:
        """Bracket a chord. Only the user's own groups colour their notes, or all would be."""
        is_one_chord = isinstance(segment, ChordsSegment) and len(segment.indices) == 1
        if segment.color or segment.label or not is_one_chord:
            super().draw_segment(segment, canvas)
        else:
            canvas.bracket(color=colors.MUTED, line_width=0.6)

    def draw_segment_data(self, segment: Segment, canvas: Canvas) -> None:
        if not canvas.is_first:
            return
        circle = canvas.pitch_class_circle(segment.data.members, radius=11)
        for name, text in self._descriptions(segment.data).items():
            if self.parameters.caption in (name, "all"):
                canvas.text(text, circle.center.x, size=9, anchor="middle")

    def label_of(self, segment: Segment) -> str:
        return segment.label or ("" if segment.data is None else segment.data.forte_name)

    def describe_note(self, note: Note) -> str:
        for segment in self.segments_between(note.onset, note.end):
            if segment.data and note in segment.notes(self.music):
                return " ".join(self._descriptions(segment.data).values())
        return ""

    def row(self, segment: Segment) -> dict[str, Any]:
        pcs, packing = segment.data, self.parameters.packing
        if pcs is None:
            return super().row(segment)
        return super().row(segment) | {
            "forte": pcs.forte_name,
            "normal_order": " ".join(map(str, pcs.normal_order(packing))),
            "prime_form": " ".join(map(str, pcs.prime_form(packing))),
            "interval_vector": " ".join(map(str, pcs.interval_vector)),
        }

    def menu_items(self) -> list[MenuItem]:
        return [
            MenuItem("Clean analysis", self.clean),
            MenuItem("Remove single pitch classes", self.remove_single_pitch_classes),
        ]

    def clean(self) -> None:
        """Remove the segments of fewer than two chords, which leaves the user's own groups."""
        self._remove("fewer than two chords", lambda segment: self._chords(segment) < 2)

    def remove_single_pitch_classes(self) -> None:
        """Remove the segments that have only one pitch class, such as unisons and octaves."""
        self._remove("one pitch class", lambda s: len(self.analyse_one_segment(s, self.music)) < 2)

    def _chords(self, segment: Segment) -> int:
        if isinstance(segment, ChordsSegment):
            return len(segment.indices)
        return len({note.onset for note in segment.notes(self.music)})

    def _remove(self, reason: str, test: Callable[[Segment], bool]) -> None:
        if unwanted := list(filter(test, self.segments)):
            self.remove(*unwanted)
        self.tell(f"Segments of {reason} removed: {len(unwanted)}.")

    def _descriptions(self, pcs: PcSet) -> dict[str, str]:
        return {
            "name": pcs.forte_name,
            "normal-order": f"[{_digits(pcs.normal_order(self.parameters.packing))}]",
            "prime-form": f"({_digits(pcs.prime_form(self.parameters.packing))})",
            "interval-vector": f"<{_digits(pcs.interval_vector)}>",
        }


def _digits(numbers: Iterable[int]) -> str:
    return "".join("0123456789TEC"[number] for number in numbers)
