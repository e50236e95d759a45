"""What the mouse and the keys do to markers, segments and pins."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from cesura import (
    CesuraError,
    ChooseFile,
    Drag,
    MarkerSegment,
    MenuItem,
    NewDocument,
    Note,
    Pointer,
    Segment,
)
from cesura_analyses.quantization import forms
from cesura_analyses.quantization.lane import RULER, Beat
from cesura_analyses.quantization.proposer import Proposer
from cesura_analyses.quantization.writer import Writer


class Commands:
    """Each goes through the public calls of `analysis`, which is a `Quantization`."""

    def __init__(self, analysis: Any, proposer: Proposer, writer: Writer) -> None:
        self._analysis, self._proposer, self._writer = analysis, proposer, writer

    def items(self) -> list[MenuItem]:
        analysis = self._analysis
        focus, has_run = analysis.focus, bool(analysis.segments)
        ready = bool(focus and focus.data)
        return [
            MenuItem("Open the quantized score", self._open_score, "w", has_run),
            MenuItem("Segment parameters…", partial(self.edit_settings, None), "o", ready),
            MenuItem("Next alternative", partial(self._step, 1), "N", ready),
            MenuItem("Previous alternative", partial(self._step, -1), "P", ready),
            MenuItem("Pin note to a beat…", self._ask_pin, "b", has_run),
            MenuItem("Remove pins", lambda: analysis.unpin(analysis.focus), "B", ready),
            MenuItem("Hear against the playing", self._hear_both, "H", ready),
            MenuItem("Import markers…", self._ask_markers),
        ]

    def click(self, segment: Segment, pointer: Pointer) -> bool:
        """On the ruler, a click sets a marker; on a beat, it pins the selected note, if any."""
        analysis, tag = self._analysis, pointer.tag
        if isinstance(tag, Beat) and analysis.selection.notes:
            self._pin_to(segment, self._first_selected(), tag)
        elif isinstance(tag, Beat) or tag == RULER:
            time = analysis.music.snap(tag.time if isinstance(tag, Beat) else pointer.time)
            analysis.select([analysis.add(MarkerSegment(time))])
        else:
            return False
        return True

    def drag(self, segment: Segment, drag: Drag) -> bool:
        """An engraved note that is dropped on a beat of the ruler is pinned to it."""
        if drag.origin.edge or not drag.origin.note:
            return False
        if beats := self._writer.picture(segment).beats:
            nearest = min(beats, key=lambda beat: abs(beat.time - drag.target.time))
            self._pin_to(segment, drag.origin.note, nearest)
        return True

    def edit_settings(self, segment: Segment | None) -> None:
        analysis = self._analysis
        target = stored_or_current(analysis, segment or analysis.focus)
        analysis.show(forms.settings_form(self._proposer, self._writer, target, analysis.correct))

    def _step(self, by: int) -> None:
        analysis = self._analysis
        if analysis.focus and not analysis.is_decided(analysis.focus):
            analysis.catch_up()
        segment = stored_or_current(analysis, analysis.focus)
        proposals = analysis.proposals(segment, analysis.music)
        readings = [proposal.data for proposal in proposals]
        rank = ((readings.index(segment.data) if segment.data else 0) + by) % len(readings)
        analysis.choose(rank, segment)
        analysis.tell(f"Reading {rank + 1} of {len(readings)}: {proposals[rank]}")

    def _first_selected(self) -> Note:
        if not (notes := self._analysis.selection.notes):
            raise CesuraError("Select the note to pin first.")
        first: Note = min(notes, key=lambda note: note.onset)
        return first

    def _ask_pin(self) -> None:
        note, pin = self._first_selected(), self._analysis.pin
        self._analysis.show(forms.pin_form(self._proposer, self._writer, note, pin))

    def _pin_to(self, segment: Segment, note: Note, beat: Beat) -> None:
        if note.id not in segment.data.ids:
            raise CesuraError(
                "A note can be pinned only in its own segment; move the marker first."
            )
        self._analysis.pin(note, *segment.data.bar_and_beat(beat.position))

    def _hear_both(self) -> None:
        analysis = self._analysis
        if audition := analysis.audition(stored_or_current(analysis, analysis.focus)):
            analysis.show(replace(audition, notes=None))

    def _ask_markers(self) -> None:
        analysis = self._analysis

        def accept(path: Path) -> None:
            notices = analysis.import_markers(path)
            analysis.tell(" ".join([f"{len(analysis.markers.all)} markers imported.", *notices]))

        analysis.show(ChooseFile("Import markers", accept, (".tsv", ".csv", ".txt")))

    def _open_score(self) -> None:
        if (score := self._analysis.to_score()) is None:
            raise CesuraError("There are no notes to make a score of.")
        self._analysis.show(NewDocument(score))


def stored_or_current(analysis: Any, segment: Segment | None) -> Segment:
    segment = segment or analysis.current
    if segment is None:
        done = "Everything is validated: select a segment first."
        raise CesuraError(done if analysis.segments else "Run the analysis first.")
    stored: Segment = analysis.segments[analysis.index(segment)]
    return stored
