"""The analysis as the editor and the command line meet it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from os import PathLike
from typing import Any, ClassVar

from cesura import (
    AbstractAnalysis,
    Audition,
    Canvas,
    CesuraError,
    Drag,
    FileError,
    KeepsScore,
    MarkerSegment,
    MenuItem,
    Music,
    Note,
    Performance,
    Pointer,
    Proposal,
    Score,
    Segment,
    SupervisedAnalysis,
    TakesTaps,
    Time,
    colors,
    parameter,
)
from cesura_analyses.quantization import alternatives, forms, results, tapping
from cesura_analyses.quantization import marker_edits as edits
from cesura_analyses.quantization.commands import Commands, stored_or_current
from cesura_analyses.quantization.finishing.finisher import Finisher, Notes
from cesura_analyses.quantization.finishing.note_commands import NoteCommands
from cesura_analyses.quantization.markers import Marker, Markers, read_markers
from cesura_analyses.quantization.notated_rhythm import Reading
from cesura_analyses.quantization.played_notes import PlayedNotes
from cesura_analyses.quantization.proposer import Proposer
from cesura_analyses.quantization.settings import Grain, Settings, TempoAndMeter, parse_meter
from cesura_analyses.quantization.writer import Writer

_DOUBTFUL_STRAIN = 1.5


class Quantization(SupervisedAnalysis, KeepsScore, TakesTaps):
    """Turns a played MIDI file into a score, segment by segment.

    The user's markers and settings are in `memory`; a segment's `data` is a `Reading`.
    """

    name = "quantization"
    role = name
    segment_class = MarkerSegment
    segment_kinds: ClassVar[Any] = (MarkerSegment,)
    deferred = True
    foresight = 16.0

    @dataclass(frozen=True)
    class Parameters(Grain, TempoAndMeter):
        segment_bars: int | None = parameter(
            None,
            label="Bars in a proposed segment",
            help="Leave it empty for about five seconds of music; 0 proposes no markers.",
            minimum=0,
            maximum=64,
        )
        noncommercial: bool = parameter(
            True, label="Use non-commercial weights", help="Turn this off for commercial work"
        )
        signs: bool = parameter(
            True,
            label="Ornaments as signs",
            help="Look for trills, turns, mordents, arpeggios and fermatas.",
        )
        pedal: bool = parameter(True, label="Pedal marks", help="Where the pedal holds notes.")

    def __init__(self) -> None:
        self._proposer = Proposer(self)
        self._writer = Writer(self, self._proposer)
        self._finisher = Finisher(self, self._proposer, self._writer)
        self._commands = Commands(self, self._proposer, self._writer)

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
        return alternatives.pictured(self._proposer.alternatives(segment))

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

    def tap(self, downbeats: Sequence[Time], beats: Sequence[Time] = ()) -> None:
        """Set markers from taps, in seconds. The `beats` between downbeats also tell the meter."""
        with self.edit("Tap"):
            if not self.segments:
                self.run()
            self.catch_up()
            taps = tapping.snapped(self.music, downbeats, beats)
            markers = tapping.markers_of(taps, self._count_at(taps[0].time)) if taps else []
            markers = tapping.outside(markers, [each for each in self.segments if each.validated])
            if not markers:
                raise CesuraError("No tap fell on music that is still open.")
            first, last = markers[0].time, markers[-1].time
            self.memory = edits.with_tapped(self.markers, markers, self.segments)
            around = self.segments_between(first - 0.2, last + 0.2) or self.segments[:1]
            # The proposed barlines just before are to lead up to the first tap.
            before = [s for s in self.segments_between(first - 8, first) if not self.is_decided(s)]
            super().reset({s.id: s for s in (*before, *around) if not s.validated}.values())
            self.tell(f"{len(markers)} marker{'s' * (len(markers) > 1)} set from your taps.")

    def settings(self, segment: Segment) -> Settings:
        """What the user has stated of a segment."""
        return self._proposer.marker_at(segment.start).settings

    def correct(
        self, segment: Segment | None = None, *, end: Time | None = None, **changes: Any
    ) -> None:
        """Move the marker at a segment's `end`, or set its `tempo`, `meter`, `bars`, `pickup`,
        `finest`, `forbidden`, `imposed` or `exactness`. `None` has a value estimated again."""
        segment = stored_or_current(self, segment)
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
        (note,) = self._finisher.played(note)
        segment = self._writer.segment_with(note)
        with self.edit("Pin note"):
            self._settle(
                segment, edits.with_pin(self._proposer, segment, note, bar, Fraction(beat))
            )

    def unpin(self, segment: Segment | None = None) -> None:
        segment = stored_or_current(self, segment)
        with self.edit("Remove pins"):
            self._settle(segment, replace(self.settings(segment), pins=()))

    def add(self, segment: Segment) -> Segment:
        """Set a marker, which is a barline until its segment is given a pickup."""
        time = self.music.time(segment.start)
        cut = self.segment_at_time(time)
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
        old = stored_or_current(self, segment)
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
                    saved = self.segment_from_row(row, self.music)
                    # Where the user gave none, the label is the meter and the tempo.
                    label = "" if "♩ =" in saved.label else saved.label
                    own = {"label": label, "color": saved.color, "comment": saved.comment}
                    self.update(segment, validated=validated, **own)

    # How notes are written

    def write(self, notes: Notes, *, alike: bool = True, **wishes: Any) -> None:
        """Decide the `hand`, `voice`, `name`, `length`, `grace`, `ornament`, `arpeggio` or
        `fermata` of notes or ids. With `alike`, it holds too where the same figure returns."""
        with self.edit("Change notes"):
            self._finisher.write(notes, wishes, alike)

    def set_key(self, fifths: int, note: Note | str | None = None) -> None:
        """Set the key signature, from the start or from a note's bar, up to its next change."""
        with self.edit("Key signature"):
            self._finisher.set_key(fifths, note)

    def forget(self, notes: Notes | None = None) -> None:
        """Take back what was decided about these notes, or all, and what was learned from it."""
        with self.edit("Leave to Cesura"):
            self._finisher.forget(notes)

    # Results

    def to_score(self) -> Score | None:
        """All segments end to end."""
        chain = self._writer.chain()
        return chain.score if chain.placed else None

    def note_rows(self) -> list[dict[str, Any]]:
        """A row for each played note. Onsets count from the first marker imported, or else from
        the first downbeat."""
        return results.note_rows(self._writer.chain(), self.markers.origin)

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
        return results.in_strict_time(segment, self._writer.picture(segment).score)

    # Drawing

    def draw_segment(self, segment: Segment, canvas: Canvas) -> None:
        super().draw_segment(segment, canvas)
        if canvas.is_first:
            is_set = segment.validated or self.markers.at(segment.start)
            canvas.mark_staves(segment.start, colors.INK if is_set else colors.MUTED)

    def draw_segment_data(self, segment: Segment, canvas: Canvas) -> None:
        doubtful = not (canvas.printing or self.is_decided(segment)) and self.is_doubtful(segment)
        self._writer.picture(segment).draw(canvas, self.settings(segment), segment.label, doubtful)

    # The mouse and the keys

    def on_click(self, segment: Segment, pointer: Pointer) -> None:
        if not self._commands.click(segment, pointer):
            super().on_click(segment, pointer)

    def on_drag(self, segment: Segment, drag: Drag) -> None:
        if not self._commands.drag(segment, drag):
            super().on_drag(segment, drag)

    def on_double_click(self, segment: Segment, pointer: Pointer) -> None:
        self._commands.edit_settings(segment)

    def menu_items(self) -> Sequence[MenuItem]:
        selected = self.selection.notes
        notes = NoteCommands(self, self._finisher, self._writer, selected, in_score=False)
        writing, own = [MenuItem("Write the notes", children=notes.items())], self._commands.items()
        # The hint line has room only for the first.
        return writing + own if selected else own + writing

    def score_menu_items(self, notes: Sequence[Note]) -> Sequence[MenuItem]:
        return NoteCommands(self, self._finisher, self._writer, notes, in_score=True).items()

    def segment_menu_items(self, segment: Segment) -> Sequence[MenuItem]:
        return [
            MenuItem("Parameters…", partial(self._commands.edit_settings, segment)),
            MenuItem("Alternatives", children=super().segment_menu_items(segment)),
        ]

    def parse_entry(self, text: str, segment: Segment) -> Mapping[str, Any]:
        return forms.parse_entry(text)

    def completions(self, text: str, segment: Segment) -> Sequence[str]:
        return [meter for meter in forms.USUAL_METERS if meter.startswith(text.strip())]

    def _start_from(self, markers: list[Marker]) -> None:
        if markers and not markers[-1].settings.bars:
            markers[-1] = replace(markers[-1], whole=False)
        with self.edit("Set markers"):
            origin, decisions = markers[0].time if markers else None, self.markers.decisions
            self.reset()
            self.memory = Markers(tuple(markers), origin, decisions)
            self.run()

    def _count_at(self, time: float) -> tapping.EarlierCount:
        near = self.segments_between(time, time + 20) or self.segments[-1:]
        stated = self.markers.meter_at(time + 0.2) or self.parameters.meter
        meter = str(parse_meter(stated)) if stated else near[0].data.meter
        downbeats = [at for each in near for at in self._writer.picture(each).downbeat_times]
        return tapping.EarlierCount(meter, bool(stated), near[0].data.tempo, downbeats)

    def _settle(self, segment: Segment, settings: Settings, end: float | None = None) -> None:
        outcome = self._proposer.outcome(segment, settings, end)
        old = self._proposer.marker_at(segment.start)
        self.memory = self.markers.with_(replace(old, settings=settings))
        super().correct(segment, end=outcome.end, data=replace(outcome.reading, chosen=True))
        index = self.index(segment)
        if index and settings.pickup != old.settings.pickup:
            before = self.segments[index - 1]
            if not self.is_decided(before):
                super().reset([before])  # it now has to end where the pickup begins
