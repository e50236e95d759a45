"""The lane in which the analyst checks a recording's alignment, bar by bar, and corrects it."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from cesura import (
    Audition,
    Canvas,
    CesuraError,
    Drag,
    FollowsRecordings,
    MenuItem,
    Music,
    Pointer,
    Score,
    Segment,
    SupervisedAnalysis,
    Time,
    TimeSegment,
    parameter,
)
from cesura.sound import Recording
from cesura_analyses.recordings.turns import (
    Turn,
    ordinal,
    recording_names,
    require_recordings,
    turns,
)
from cesura_analyses.recordings.waveform import DOUBTFUL_BELOW, draw_waveforms

_NUDGE_SECONDS = 0.02
_BARS_ARE_FIXED = (
    "These segments are the score's bars. Drag a barline in the waveform to correct them."
)


class AlignmentLane(SupervisedAnalysis, FollowsRecordings):
    """A recording's waveform under its bars, to check and correct when each bar is heard.

    `memory` is the checksum of the recording, and a bar's data are its `Turn`s.
    """

    name = "alignment"
    role = name
    segment_kinds = ()

    @dataclass(frozen=True)
    class Parameters:
        recording: str = parameter("", choices=recording_names, help="By default the latest.")

    def __init__(self) -> None:
        self._clicked: tuple[int, object] | None = None

    @property
    def recording(self) -> Recording:
        """The recording that this lane shows."""
        for each in self.document.recordings:
            if each.checksum == self.memory:
                return each  # type: ignore[no-any-return]
        raise CesuraError(f"{self.title} shows no recording; run it first.")

    def compatible_with(self, music: Music) -> bool:
        return isinstance(music, Score)

    def run(self) -> None:
        require_recordings(self)
        recording = self.document.recordings[self.parameters.recording or -1]
        with self.edit(f"Run {self.title}"):
            if recording.checksum != self.memory:
                self.reset()
                self.memory = recording.checksum
                self.rename(recording.name)
                self.configure(recording=recording.name)
            super().run()

    def propose(self, music: Music, start: Time, end: Time) -> Iterable[Segment]:
        assert isinstance(music, Score)
        bars = (bar for bar in music.measures if start <= bar.onset < min(end, bar.end))
        segments = (TimeSegment(bar.onset, bar.end) for bar in bars)
        return [replace(each, data=self.analyse_one_segment(each, music)) for each in segments]

    def analyse_one_segment(self, segment: Segment, music: Music) -> tuple[Turn, ...]:
        return tuple(turns(self.recording, segment.start, segment.end))

    def recordings_changed(self, renamed: Mapping[str, str]) -> None:
        if self.memory is None:
            return
        if all(each.checksum != self.memory for each in self.document.recordings):
            self.document.detach(self)
            return
        if name := renamed.get(old := self.parameters.recording):
            self.rename(name if self.title == old else self.title)
            self.configure(recording=name)
        self.analyse()

    def is_doubtful(self, segment: Segment) -> bool:
        return any(turn.confidence < DOUBTFUL_BELOW for turn in segment.data or ())

    def label_of(self, segment: Segment) -> str:
        starts = (divmod(round(turn.start, 2), 60) for turn in segment.data or ())
        times = ", ".join(f"{minutes:.0f}:{seconds:05.2f}" for minutes, seconds in starts)
        return times or "not played"

    def row(self, segment: Segment) -> dict[str, Any]:
        least = min((turn.confidence for turn in segment.data or ()), default="")
        return super().row(segment) | {"confidence": least}

    def load_rows(self, rows: Iterable[Mapping[str, Any]]) -> None:
        raise CesuraError("an alignment is kept in a project, and cannot be imported as labels")

    def summary(self) -> str:
        doubtful = sum(self.is_doubtful(each) and not each.validated for each in self.segments)
        return super().summary() + f", {doubtful} doubtful" * bool(doubtful)

    # Correcting

    def move_barline(self, onset: Time, time: float, index: int | None = None) -> None:
        """Say when a barline is heard. The validated bars stay where they are."""
        keep = {edge for bar in self.segments if bar.validated for edge in (bar.start, bar.end)}
        self.document.recordings.move_barline(self.recording, onset, time, index, keep)

    def on_drag(self, segment: Segment, drag: Drag) -> None:
        """Move the barline nearest to where the drag began to the sound under the mouse."""
        turn = self._turn(segment, drag.origin.tag)
        onset = min(turn.first, turn.last, key=lambda edge: abs(edge - drag.origin.time))
        self._move_to(onset, drag.target.time, turn)

    def correct(
        self, segment: Segment | None = None, *, end: Time | None = None, **changes: Any
    ) -> None:
        """Let the bar end with the sound that lies under `end`."""
        if changes or end is None or not (segment := segment or self.current):
            raise CesuraError(_BARS_ARE_FIXED)
        turn = self._turn(segment)
        self._move_to(turn.last, end, turn)

    def reshape(self, segment: Segment) -> Segment:
        raise CesuraError(_BARS_ARE_FIXED)

    add = reshape

    def remove(self, *segments: Segment) -> None:
        raise CesuraError(_BARS_ARE_FIXED)

    def split(self, time: Time) -> None:
        raise CesuraError(_BARS_ARE_FIXED)

    def merge(self, segment: Segment | None = None) -> None:
        raise CesuraError(_BARS_ARE_FIXED)

    def enter(self, text: str, segment: Segment | None = None) -> None:
        """Take typed text as when the bar begins: one time, or one for each time through."""
        bar, times = self._bar(segment), [_seconds(word) for word in text.split(", ")]
        with self.edit("Move barline"):
            for time in times:
                if all(abs(time - turn.start) > 0.006 for turn in bar.data):
                    self.move_barline(bar.start, time)

    def menu_items(self) -> Sequence[MenuItem]:
        return [
            MenuItem(
                "Barline earlier", partial(self._nudge, -_NUDGE_SECONDS), ",", bool(self.focus)
            ),
            MenuItem("Barline later", partial(self._nudge, _NUDGE_SECONDS), ".", bool(self.focus)),
        ]

    # Showing and hearing

    def draw_segment_data(self, segment: Segment, canvas: Canvas) -> None:
        is_open = not (segment.validated or canvas.printing)
        draw_waveforms(canvas, self.document.music, self.recording, segment, is_open)

    def on_click(self, segment: Segment, pointer: Pointer) -> None:
        self._clicked = segment.id, pointer.tag
        super().on_click(segment, pointer)

    def audition(self, segment: Segment) -> Audition:
        return self._heard(segment, segment.data.index(self._turn(segment)))

    def segment_menu_items(self, segment: Segment) -> Sequence[MenuItem]:
        return [
            MenuItem(f"Hear the {ordinal(n + 1)} time", partial(self.show, self._heard(segment, n)))
            for n in range(len(segment.data or ()))
        ]

    def _heard(self, segment: Segment, turn: int) -> Audition:
        return Audition(segment.start, segment.end, recording=self.recording.name, turn=turn)

    def _bar(self, segment: Segment | None) -> Segment:
        if not (segment := segment or self.focus):
            raise CesuraError("Select a bar first.")
        return self.segments[self.index(segment)]

    def _turn(self, segment: Segment, number: object = None) -> Turn:
        """One time through a bar: the one pointed at or clicked, or else the most doubtful."""
        heard: tuple[Turn, ...] = self._bar(segment).data
        if not heard:
            raise CesuraError("This bar is not played in the recording.")
        if number is None and self._clicked and self._clicked[0] == segment.id:
            number = self._clicked[1]
        return min(
            heard, key=lambda turn: (turn.number != number, min(turn.confidence, DOUBTFUL_BELOW))
        )

    def _move_to(self, onset: Time, shown_at: Time, turn: Turn) -> None:
        time = self.recording.alignment.passes[turn.number].time_of(shown_at)
        self.move_barline(onset, max(time, 0), turn.number)

    def _nudge(self, seconds: float) -> None:
        turn = self._turn(self._bar(None))
        self.move_barline(turn.first, turn.start + seconds, turn.number)


def _seconds(text: str) -> float:
    if not (match := re.fullmatch(r"(?:(\d{1,3}):)?(\d{1,5}(?:[.,]\d+)?)", text.strip())):
        raise CesuraError("Type the time at which the bar begins, as in 1:23.5.")
    return 60 * int(match[1] or 0) + float(match[2].replace(",", "."))
