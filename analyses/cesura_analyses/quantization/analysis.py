"""The analysis as the editor and the command line meet it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache, partial
from os import PathLike
from pathlib import Path
from typing import Any, ClassVar

from cesura import (
    AbstractAnalysis,
    Audition,
    Canvas,
    CesuraError,
    ChooseFile,
    Drag,
    FileError,
    MarkerSegment,
    MenuItem,
    Music,
    NewDocument,
    Note,
    Performance,
    Pointer,
    Proposal,
    Score,
    Segment,
    SupervisedAnalysis,
    Time,
    colors,
    parameter,
)
from cesura_analyses.quantization import forms, results
from cesura_analyses.quantization import marker_edits as edits
from cesura_analyses.quantization.estimation import Slice
from cesura_analyses.quantization.lane import RULER, Beat, Picture
from cesura_analyses.quantization.markers import Marker, Markers, read_markers
from cesura_analyses.quantization.notated_rhythm import Reading
from cesura_analyses.quantization.played_notes import PlayedNotes
from cesura_analyses.quantization.proposer import Proposer
from cesura_analyses.quantization.score_writing import Chain
from cesura_analyses.quantization.settings import Count, Grain, Settings

_DOUBTFUL_STRAIN = 1.5


class Quantization(SupervisedAnalysis):
    """Turns a played MIDI file into a score, segment by segment.

    The user's markers and settings are in `memory`; a segment's `data` is a `Reading`.
    """

    name = "quantization"
    role = name
    segment_class = MarkerSegment
    segment_kinds: ClassVar[Any] = (MarkerSegment,)
    deferred = True

    @dataclass(frozen=True)
    class Parameters(Grain, Count):
        segment_bars: int | None = parameter(
            None,
            label="Bars in a proposed segment",
            help="Leave it empty for about five seconds of music; 0 proposes no markers.",
            minimum=0,
            maximum=64,
        )

    def __init__(self) -> None:
        self._proposer = Proposer(self)
        self._pictures = lru_cache(128)(Picture)

    @property
    def markers(self) -> Markers:
        """Those that the user has set or imported. The others are proposals, and may move."""
        return self._proposer.markers

    @property
    def take(self) -> PlayedNotes:
        """The performance, as the engine reads it."""
        return self._proposer.playing

    # Proposing

    def compatible_with(self, music: Music) -> bool:
        return isinstance(music, Performance)

    def propose(self, music: Music, start: Time, end: Time) -> Iterable[Segment]:
        return self._proposer.propose(start, end)

    def analyse_one_segment(self, segment: Segment, music: Music) -> Reading:
        return self._proposer.reading(segment)

    def proposals(self, segment: Segment, music: Music) -> Sequence[Proposal]:
        return self._proposer.alternatives(segment)

    def revise(self, segment: Segment, music: Music, **changes: Any) -> Reading:
        return self.analyse_one_segment(segment, music)

    def is_decided(self, segment: Segment) -> bool:
        # Setting a marker decides where a segment ends, and leaves its rhythm open.
        return segment.validated or bool(segment.corrected and segment.data and segment.data.chosen)

    def is_doubtful(self, segment: Segment) -> bool:
        return bool(segment.data and (segment.data.strain or 0) > _DOUBTFUL_STRAIN)

    # Markers, settings and pins

    def import_markers(self, path: str | PathLike[str]) -> list[str]:
        """Start afresh from the markers of a file. Returns notices on how it was read."""
        markers, notices = read_markers(path, self.music.end)
        try:
            self._start_from(markers)
        except CesuraError as error:
            raise FileError(path, str(error)) from None
        return notices

    def set_markers(self, markers: Iterable[float | Mapping[str, Any]]) -> None:
        """Start afresh from times, or from dicts with `time` and any keywords of `correct`."""
        self._start_from(edits.stated_markers(self._proposer, markers))

    def settings(self, segment: Segment) -> Settings:
        """What the user has stated of a segment."""
        return self._proposer.marker_at(segment.start).settings

    def correct(
        self, segment: Segment | None = None, *, end: Time | None = None, **changes: Any
    ) -> None:
        """Move the marker at a segment's `end`, or set its `tempo`, `meter`, `bars`, `pickup`,
        `finest`, `forbidden`, `imposed` or `exactness`. `None` has a value estimated again."""
        segment = self._stored_or_current(segment)
        with self.edit("Correct"):
            if end is not None:
                end = min(self.music.time(end), self.music.end)
                self.memory = edits.with_end_moved(self._proposer, segment, end)
            if "data" in changes:
                self.memory = self.markers.with_(self._proposer.marker_at(segment.start))
                super().correct(segment, end=end, data=replace(changes["data"], chosen=True))
            elif changes:
                settings = edits.changed(self.settings(segment), changes, self._proposer.grain)
                self._settle(segment, settings, end)
            else:
                super().correct(segment, end=end)

    def pin(self, note: Note | str, bar: int, beat: Fraction | int | str) -> None:
        """Fix a note, with its chord, to a beat of its segment. Both count from 1."""
        id = note if isinstance(note, str) else note.id
        if not self.music.has_note(id):
            raise CesuraError(f"There is no note {id!r} in this performance.")
        note = self.music.note(id)
        segment = self._segment_with(note)
        with self.edit("Pin note"):
            self._settle(
                segment, edits.with_pin(self._proposer, segment, note, bar, Fraction(beat))
            )

    def unpin(self, segment: Segment | None = None) -> None:
        segment = self._stored_or_current(segment)
        with self.edit("Remove pins"):
            self._settle(segment, replace(self.settings(segment), pins=()))

    def add(self, segment: Segment) -> Segment:
        """Set a marker, which is a barline until its segment is given a pickup."""
        time = self.music.time(segment.start)
        cut = next((s for s in self.segments_between(time, time + 1) if s.start <= time), None)
        with self.edit("Add marker"):
            self.memory = edits.with_marker(self._proposer, time, cut)
            if not self.segments:
                self.run()
            elif cut and cut.start == time:
                super().reset([cut])
            else:
                added = super().add(replace(MarkerSegment(time), label=segment.label))
                super().reset([cut or added])
            return self._proposer.segment_from(time) or segment

    def split(self, time: Time) -> None:
        self.add(MarkerSegment(time))

    def remove(self, *segments: Segment) -> None:
        """Take away the markers at which these segments start."""
        with self.edit("Delete marker"):
            first = [each for each in segments if not self.index(each)]
            super().remove(*(each for each in segments if each not in first))
            for segment in first:
                self.memory = replace(self.markers.without([segment.start]), origin=None)
                super().reset([segment])

    def reshape(self, segment: Segment) -> Segment:
        old = self._stored_or_current(segment)
        with self.edit("Move marker"):
            if segment.start != old.start:
                self.memory = edits.with_start_moved(self._proposer, old, segment.start)
            if segment.end != old.end:
                self.memory = edits.with_end_moved(
                    self._proposer, replace(old, start=segment.start), segment.end
                )
            reshaped = super().reshape(segment)
            if segment.start > old.start:
                self.run()  # the notes that the marker has left behind need a segment
            return self._proposer.segment_from(segment.start) or reshaped

    def reset(self, segments: Iterable[Segment] | None = None) -> None:
        """Take back the settings of these segments, whose markers stay, or empty the analysis."""
        segments = None if segments is None else list(segments)
        with self.edit("Reset"):
            for marker in filter(None, (self.markers.at(each.start) for each in segments or ())):
                self.memory = self.markers.with_(replace(marker, settings=Settings()))
            super().reset(segments)

    def use_segments_of(self, other: AbstractAnalysis) -> None:
        self.set_markers(segment.start for segment in other.segments)

    def load_rows(self, rows: Iterable[Mapping[str, Any]]) -> None:
        """The rows' markers, meters and bars are kept, and the rhythms are found again."""
        rows = sorted(rows, key=lambda row: float(row["start"]))
        with self.edit("Import"):
            self.set_markers(edits.stated_in_rows(rows, self.music.end))
            for row in rows:
                if segment := self._proposer.segment_from(float(row["start"])):
                    validated = str(row.get("validated")).lower() in ("true", "yes", "1")
                    self.update(segment, validated=validated, comment=str(row.get("comment") or ""))

    # Results

    def to_score(self) -> Score | None:
        """All segments end to end."""
        chain = self._chain()
        return chain.score() if chain.placed else None

    def note_rows(self) -> list[dict[str, Any]]:
        """A row for each played note. Onsets count from the first marker imported, or else from
        the first downbeat."""
        return results.note_rows(self._chain(), self.markers.origin)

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
        return results.in_strict_time(segment, self._picture(segment).score)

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
        return forms.parse_entry(text)

    def completions(self, text: str, segment: Segment) -> Sequence[str]:
        return [meter for meter in forms.USUAL_METERS if meter.startswith(text.strip())]

    def _step(self, by: int) -> None:
        if self.focus and not self.is_decided(self.focus):
            self.catch_up()
        segment = self._stored_or_current(self.focus)
        proposals = self.proposals(segment, self.music)
        readings = [proposal.data for proposal in proposals]
        rank = ((readings.index(segment.data) if segment.data else 0) + by) % len(readings)
        self.choose(rank, segment)
        self.tell(f"Reading {rank + 1} of {len(readings)}: {proposals[rank]}")

    def _edit_settings(self, segment: Segment | None) -> None:
        target = self._stored_or_current(segment or self.focus)
        self.show(forms.settings_form(self._proposer, target, self.correct))

    def _ask_pin(self) -> None:
        if not self.selection.notes:
            raise CesuraError("Select the note to pin first.")
        note = min(self.selection.notes, key=lambda each: each.onset)
        self.show(forms.pin_form(self._proposer, self._segment_with(note), note, self.pin))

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

    def _start_from(self, markers: list[Marker]) -> None:
        if markers and not markers[-1].settings.bars:
            markers[-1] = replace(markers[-1], whole=False)
        with self.edit("Set markers"):
            self.reset()
            self.memory = Markers(tuple(markers), markers[0].time if markers else None)
            self.run()

    def _stored_or_current(self, segment: Segment | None) -> Segment:
        segment = segment or self.current
        if segment is None:
            done = "Everything is validated: select a segment first."
            raise CesuraError(done if self.segments else "Run the analysis first.")
        return self.segments[self.index(segment)]

    def _segment_with(self, note: Note) -> Segment:
        self.catch_up()
        for segment in self.segments_between(note.onset - 1, note.onset + 1):
            if note.id in segment.data.ids:
                return segment
        raise CesuraError("That note is in no segment; run the analysis first.")

    def _settle(self, segment: Segment, settings: Settings, end: float | None = None) -> None:
        outcome, old = (
            self._proposer.outcome(segment, settings, end),
            self._proposer.marker_at(segment.start),
        )
        self.memory = self.markers.with_(replace(old, settings=settings))
        super().correct(segment, end=outcome.end, data=replace(outcome.reading, chosen=True))
        index = self.index(segment)
        if index and settings.pickup != old.settings.pickup:
            before = self.segments[index - 1]
            if not self.is_decided(before):
                super().reset([before])  # it now has to end where the pickup begins

    def _chain(self) -> Chain:
        self.catch_up()
        return Chain(
            self._proposer.playing, [_slice(segment) for segment in self.segments if segment.data]
        )

    def _picture(self, segment: Segment) -> Picture:
        index = self.index(segment)
        before = self.segments[index - 1] if index else None
        leads_in = before and before.data and before.data.onsets[-1:] == (before.data.length,)
        return self._pictures(
            self._proposer.playing, _slice(segment), _slice(before) if before and leads_in else None
        )


def _slice(segment: Segment) -> Slice:
    return Slice(segment.start, segment.end, segment.data)
