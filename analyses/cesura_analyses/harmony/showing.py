"""How a harmony is seen and heard."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from cesura import (
    Audition,
    Canvas,
    CesuraError,
    MenuItem,
    Segment,
    SupervisedAnalysis,
    colors,
)
from cesura.music import Note, Time
from cesura_analyses.harmony import menus, non_chord_tones
from cesura_analyses.harmony.audition import voiced
from cesura_analyses.harmony.drawing.lane import Lane
from cesura_analyses.harmony.drawing.lines import draw_system
from cesura_analyses.harmony.reading import Reading


class ShownHarmony(SupervisedAnalysis):
    """The half of `Harmony` that shows readings, however they were found."""

    def __init__(self) -> None:
        self._kinds = non_chord_tones.ChosenKinds()

    def label_of(self, segment: Segment) -> str:
        if segment.label or segment.data is None:
            return segment.label
        reading: Reading = segment.data
        symbols = self.parameters.show == "symbols" and not reading.text
        return ("" if symbols else reading.typed) or reading.label.symbol

    def color_of(self, segment: Segment) -> str:
        """A label that was imported or typed looks as decided as one that was validated."""
        is_settled = segment.corrected and segment is not self.current
        return (segment.color or colors.VALIDATED) if is_settled else super().color_of(segment)

    def summary(self) -> str:
        waiting = len([each for each in self.segments if each.corrected and not each.validated])
        return super().summary() + (f", {waiting} more decided" if waiting > 1 else "")

    def draw_segment(self, segment: Segment, canvas: Canvas) -> None:
        if not canvas.printing:
            if segment.corrected and not segment.validated and segment is not self.current:
                canvas.tint_staves(strength=0.7)
            super().draw_segment(segment, canvas)
        elif segment.color:
            canvas.tint_staves(segment.color)

    def draw_segment_data(self, segment: Segment, canvas: Canvas) -> None:
        try:
            lane, index = self._lane(), self.index(segment)
        except CesuraError:
            return  # A correction has just replaced it.
        if canvas.print_style == "worksheet" and canvas.lane_style.worksheet == "blanks":
            lane.draw_question(index, canvas)
            return
        doubtful = self.is_doubtful(segment) and not self.is_decided(segment)
        lane.draw(index, canvas, doubtful=doubtful and not canvas.printing)
        chosen = self._kinds.of(self.segments)
        if chosen or self.parameters.non_chord_tones:
            marks = getattr(self.parameters, "tone_marks", "colour")
            for note, kind in non_chord_tones.kinds_in(segment, self.music, chosen).items():
                if note.id in chosen or self.parameters.non_chord_tones:
                    non_chord_tones.draw(canvas, note, kind, marks)

    def draw_lane(self, canvas: Canvas) -> None:
        if here := self.segments_between(canvas.start, canvas.end):
            draw_system(self._lane(), range(self.index(here[0]), self.index(here[-1]) + 1), canvas)

    def non_chord_tones(self, segment: Segment) -> list[Note]:
        """The notes that begin in a segment and do not belong to its chord."""
        tones = segment.data.label.pitch_classes if segment.data else ()
        notes = self.music.attacks_between(segment.start, segment.end) if tones else ()
        return [note for note in notes if note.pitch.pitch_class not in tones]

    def kinds_of_tones(self, segment: Segment) -> dict[Note, str]:
        """Its non-chord tones, each with `P`, `N`, `S`, `APP`, `ANT`, or nothing if it is none."""
        return non_chord_tones.kinds_in(segment, self.music, self._kinds.of(self.segments))

    def mark_tones(self, notes: Iterable[Note], kind: str | None) -> None:
        """Give notes one of those kinds, `-` for no mark, or `None` for the one that is found."""
        with self.edit("Mark non-chord tones"):
            non_chord_tones.choose(self, {note.id: kind for note in notes})

    def describe_note(self, note: Note) -> str:
        segment = self._analysed_at(note.onset)
        if segment is None:
            return ""
        chord = segment.data.label
        for degree, tone in zip(chord.degrees, chord.tones, strict=True):
            if (tone - note.pitch.fifths) % 12 == 0:
                return f"{'root' if degree == '1' else degree} of {chord.symbol}"
        kind = non_chord_tones.KINDS.get(self.kinds_of_tones(segment).get(note, ""))
        return f"foreign to {chord.symbol}" + f": {kind}" * bool(kind) if chord.tones else ""

    def audition(self, segment: Segment) -> Audition | None:
        if segment.data is None:
            return None
        chord = voiced(segment.data.label, segment.start, segment.end)
        return Audition(segment.start, segment.end, extra=chord)

    def menu_items(self) -> list[MenuItem]:
        return [
            *menus.view_menus(self),
            menus.tone_menu(self, self.kinds_of_tones, self.mark_tones),
        ]

    def _lane(self) -> Lane:
        style: Any = getattr(self.parameters, "six_four", "cad")
        return Lane(self.segments, self.music, self.parameters.show, style)

    def _analysed_at(self, time: Time) -> Segment | None:
        segment = self.segment_at_time(time)
        return segment if segment and segment.data else None
