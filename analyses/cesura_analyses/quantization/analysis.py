"""The analysis as the editor and the command line meet it."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

from cesura import (
    Audition,
    Canvas,
    CesuraError,
    ChooseFile,
    Drag,
    Form,
    MarkerSegment,
    MenuItem,
    NewDocument,
    Note,
    Pointer,
    Score,
    Segment,
    colors,
    parameter,
)
from cesura_analyses.quantization.correcting import Correcting
from cesura_analyses.quantization.estimation import Slice
from cesura_analyses.quantization.lane import RULER, Beat, Picture
from cesura_analyses.quantization.settings import SegmentForm
from cesura_analyses.quantization.writing import Chain

_ENTRY = re.compile(
    r"\s*(?:(?:[♩q]?\s*=\s*)(?P<tempo>[\d.]+)|(?P<bars>[\d./]+)\s*bars?"
    r"|pickup\s*(?P<pickup>[\d./]+)|(?P<meter>[\d+/]+/\d+))[\s,]*"
)
_USUAL_METERS = ("2/4", "3/4", "4/4", "2/2", "3/8", "6/8", "9/8", "12/8", "5/4", "3+2/8")


@dataclass(frozen=True)
class _Place:
    bar: int = parameter(1, help="Counted from 1 in this segment; a pickup is bar 0.", minimum=0)
    beat: Fraction = parameter(Fraction(1), help="Such as 2, 2.5 or 7/3.", minimum=1)


class Quantization(Correcting):
    """Turns a played MIDI file into a score, segment by segment."""

    name = "quantization"
    role = name

    def __init__(self) -> None:
        super().__init__()
        self._pictures = lru_cache(128)(Picture)

    # Results

    def to_score(self) -> Score | None:
        """All segments end to end."""
        chain = self._chain()
        return chain.score() if chain.placed else None

    def note_rows(self) -> list[dict[str, Any]]:
        """A row for each played note. Onsets count from the first marker imported, or else from
        the first downbeat."""
        chain = self._chain()
        if not chain.placed:
            return []
        score, origin = chain.score(), chain.slices[0].reading.pickup
        for each, start in zip(chain.slices, chain.starts, strict=False):
            if each.start == self.markers.origin:
                origin = start
        written = ((played, score.note(played.id)) for played, _, _ in chain.placed)
        return [
            {
                "onset_s": round(played.onset, 4),
                "midi": note.pitch.midi,
                "onset": note.onset - origin,
                "duration": note.duration,
                "id": note.id,
                "name": str(note.pitch),
                "staff": note.staff,
                "voice": note.voice,
                "measure": score.measure_at(note.onset).label,
                "beat": score.beat_at(note.onset),
            }
            for played, note in written
        ]

    def row(self, segment: Segment) -> dict[str, Any]:
        if not (reading := segment.data):
            return super().row(segment)
        count = {"meter": reading.meter, "tempo": round(reading.tempo, 1)}
        extent = {"bars": reading.bars, "pickup": reading.pickup, "tree": str(reading.tree)}
        return super().row(segment) | count | extent

    def label_of(self, segment: Segment) -> str:
        return segment.label or str(segment.data or "")

    def describe_note(self, note: Note) -> str:
        for segment in self.segments_between(note.onset - 1, note.onset + 1):
            if (reading := segment.data) and note.id in reading.ids:
                place = reading.describe(reading.onsets[reading.ids.index(note.id)])
                return f"{'grace note before ' * (note.id in reading.graces)}{place} in its segment"
        return ""

    def audition(self, segment: Segment) -> Audition | None:
        """The segment as it is written, in strict time and over the seconds that it took."""
        if not (segment.data and segment.data.length):
            return None
        seconds, heard = 60 / segment.data.tempo, []
        for note in self._picture(segment).score.notes:
            early = 0.06 * note.is_grace
            onset = max(segment.start + float(note.onset) * seconds - early, segment.start)
            heard.append(
                replace(note, onset=onset, duration=early or float(note.duration) * seconds)
            )
        end = max([segment.end, *(note.onset + 0.2 for note in heard)])
        return Audition(segment.start, end, notes=(), extra=tuple(heard))

    # Drawing

    def draw_segment(self, segment: Segment, canvas: Canvas) -> None:
        super().draw_segment(segment, canvas)
        if canvas.is_first:
            is_set = segment.validated or self.markers.at(segment.start)
            canvas.mark_staves(segment.start, colors.INK if is_set else colors.MUTED)

    def draw_segment_data(self, segment: Segment, canvas: Canvas) -> None:
        doubtful = not (canvas.printing or self.is_decided(segment)) and self.is_doubtful(segment)
        self._picture(segment).draw(canvas, self.settings(segment), segment.label, doubtful)

    # The mouse and the keys

    def on_click(self, segment: Segment, pointer: Pointer) -> None:
        """On the ruler, a click sets a marker; on a beat, it pins the selected note, if any."""
        tag = pointer.tag
        if isinstance(tag, Beat) and self.selection.notes:
            self._pin_to(segment, min(self.selection.notes, key=lambda note: note.onset), tag)
        elif isinstance(tag, Beat) or tag == RULER:
            time = self.music.snap(tag.time if isinstance(tag, Beat) else pointer.time)
            self.select([self.add(MarkerSegment(time))])
        else:
            super().on_click(segment, pointer)

    def on_drag(self, segment: Segment, drag: Drag) -> None:
        """An engraved note that is dropped on a beat of the ruler is pinned to it."""
        if drag.origin.edge or not drag.origin.note:
            super().on_drag(segment, drag)
        elif beats := self._picture(segment).beats:
            nearest = min(beats, key=lambda beat: abs(beat.time - drag.target.time))
            self._pin_to(segment, drag.origin.note, nearest)

    def on_double_click(self, segment: Segment, pointer: Pointer) -> None:
        self._edit_settings(segment)

    def menu_items(self) -> Sequence[MenuItem]:
        focus = self.focus
        ready = bool(focus and focus.data)
        return [
            MenuItem("Segment parameters…", partial(self._edit_settings, None), "o", ready),
            MenuItem("Next alternative", partial(self._step, 1), "}", ready),
            MenuItem("Previous alternative", partial(self._step, -1), "{", ready),
            MenuItem("Pin note to a beat…", self._ask_pin, "b", bool(self.segments)),
            MenuItem("Remove pins", lambda: self.unpin(self.focus), "B", ready),
            MenuItem("Hear against the playing", self._hear_both, "H", ready),
            MenuItem("Import markers…", self._ask_markers),
            MenuItem("Open the quantized score", self._open_score, "w", bool(self.segments)),
        ]

    def segment_menu_items(self, segment: Segment) -> Sequence[MenuItem]:
        return [
            MenuItem("Parameters…", partial(self._edit_settings, segment)),
            MenuItem("Alternatives", children=super().segment_menu_items(segment)),
        ]

    def parse_entry(self, text: str, segment: Segment) -> Mapping[str, Any]:
        if _ENTRY.sub("", text).strip() or not text.strip():
            raise CesuraError("Type a meter, a tempo, bars or a pickup: 3/4 =96 2 bars pickup 1")
        return {str(m.lastgroup): m[str(m.lastgroup)] for m in _ENTRY.finditer(text)}

    def completions(self, text: str, segment: Segment) -> Sequence[str]:
        return [meter for meter in _USUAL_METERS if meter.startswith(text.strip())]

    def _step(self, by: int) -> None:
        segment = self._stored_or_current(self.focus)
        proposals = self.proposals(segment, self.music)
        readings = [proposal.data for proposal in proposals]
        rank = ((readings.index(segment.data) if segment.data else 0) + by) % len(readings)
        self.choose(rank, segment)
        self.tell(f"Reading {rank + 1} of {len(readings)}: {proposals[rank]}")

    def _edit_settings(self, segment: Segment | None) -> None:
        target = self._stored_or_current(segment or self.focus)
        settings, general = self.settings(target), self.parameters.grain()

        @lru_cache(4)
        def outcome(form: SegmentForm) -> Slice:
            return self._outcome(target, form.applied_to(settings, general))

        def check(form: SegmentForm) -> str:
            return f"{outcome(form).reading}, {outcome(form).reading.extent()}"

        def preview(form: SegmentForm, canvas: Canvas) -> None:
            if outcome(form).reading.length:
                canvas.snippet(Picture(self.take, outcome(form)).score, scale=0.9)

        def accept(form: SegmentForm) -> None:
            self.correct(target, **vars(form))

        values = SegmentForm.of(settings, general)
        self.show(Form("Segment parameters", values, accept, check, preview))

    def _ask_pin(self) -> None:
        if not self.selection.notes:
            raise CesuraError("Select the note to pin first.")
        note = min(self.selection.notes, key=lambda each: each.onset)
        segment = self._segment_with(note)
        reading = segment.data

        def preview(place: _Place, canvas: Canvas) -> None:
            outcome = self._outcome(segment, self._pinned(segment, note, place.bar, place.beat))
            canvas.snippet(Picture(self.take, outcome).score, scale=0.9)

        def check(place: _Place) -> str:
            self._pinned(segment, note, place.bar, place.beat)
            return f"{reading}, {reading.extent()}"

        now = _Place(*reading.bar_and_beat(reading.onsets[reading.ids.index(note.id)]))
        self.show(
            Form(f"Pin {note.pitch}", now, lambda p: self.pin(note, p.bar, p.beat), check, preview)
        )

    def _pin_to(self, segment: Segment, note: Note, beat: Beat) -> None:
        if note.id not in segment.data.ids:
            raise CesuraError(
                "A note can be pinned only in its own segment; move the marker first."
            )
        self.pin(note, *segment.data.bar_and_beat(beat.position))

    def _hear_both(self) -> None:
        if audition := self.audition(self._stored_or_current(self.focus)):
            self.show(replace(audition, notes=None))

    def _ask_markers(self) -> None:
        def accept(path: Path) -> None:
            notices = self.import_markers(path)
            self.tell(" ".join([f"{len(self.markers.all)} markers imported.", *notices]))

        self.show(ChooseFile("Import markers", accept, (".tsv", ".csv", ".txt")))

    def _open_score(self) -> None:
        if (score := self.to_score()) is None:
            raise CesuraError("There are no notes to make a score of.")
        self.show(NewDocument(score))

    def _chain(self) -> Chain:
        self.catch_up()
        return Chain(self.take, [_slice(segment) for segment in self.segments if segment.data])

    def _picture(self, segment: Segment) -> Picture:
        index = self.index(segment)
        before = self.segments[index - 1] if index else None
        leads_in = before and before.data and before.data.onsets[-1:] == (before.data.length,)
        return self._pictures(
            self.take, _slice(segment), _slice(before) if before and leads_in else None
        )


def _slice(segment: Segment) -> Slice:
    return Slice(segment.start, segment.end, segment.data)
