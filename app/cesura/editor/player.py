"""What Space and the Play menu do: choose what to hear, and move the cursor as it sounds."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial
from weakref import WeakKeyDictionary

from PySide6.QtCore import QObject, Signal

from cesura import (
    AbstractAnalysis,
    Audition,
    CesuraError,
    Document,
    FollowsRecordings,
    Form,
    Score,
    Segment,
    SupervisedAnalysis,
    Time,
    parameter,
)
from cesura.editor.document_page import DocumentPage
from cesura.editor.heard_segment import HeardSegment
from cesura.editor.playback import Playback
from cesura.editor.taps import Taps
from cesura.sound import Passage, Recording
from cesura.sound.renditions import Recorded, Rendition, Synthesised
from cesura.sound.unfolding import with_repeats

BUILT_IN = "Built-in piano"


class Player(QObject):
    changed = Signal()
    message = Signal(str)
    lost = Signal(object, object)
    """With a page, and a recording of its score whose file cannot be played."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.playback = Playback(self)
        self.playback.moved.connect(self._show_playhead)
        self.playback.stopped.connect(self._stopped)
        self.playback.message.connect(self.message)
        self.repeats = "written"
        self.playhead: Time | None = None
        self._page: DocumentPage | None = None
        self._passage = Audition(0, 0)
        self._heard, self._turn, self._taps = HeardSegment(), 0, Taps()
        # The checksum of the recording that the user chose, or nothing for the built-in piano.
        self._sources: WeakKeyDictionary[Document, str] = WeakKeyDictionary()

    @property
    def is_playing(self) -> bool:
        return self.playback.is_playing

    @property
    def loop(self) -> bool:
        return self.playback.loop

    @property
    def speed(self) -> float:
        return self.playback.speed

    def source(self, document: Document) -> Recording | None:
        """The recording that Space plays: the chosen one, or else the latest."""
        chosen, recordings = self._sources.get(document), document.recordings
        if chosen == "" or not recordings:
            return None
        return next((each for each in recordings if each.checksum == chosen), recordings[-1])

    def toggle(self, page: DocumentPage) -> None:
        if self.is_playing:
            self.stop()
        elif (start := self._heard.left_at(page.document)) is not None:
            self.play(page, Audition(start, page.document.music.end, turn=self._turn))
        else:
            self.play(page, _passage_to_play(page))

    def audition(self, page: DocumentPage) -> None:
        def ask() -> Audition:
            front, segments = page.document.front, _segments_in_hand(page.document)
            if not (front and segments):
                raise CesuraError("Select a segment to hear.")
            return front.audition(segments[0]) or _passage_of(page.document, segments[:1])

        page.session.enqueue("Listen", ask, page.document.front, partial(self.play, page))

    def play(self, page: DocumentPage, passage: Audition) -> None:
        self.stop()
        if passage.recording in page.document.recordings.names:
            self._sources[page.document] = page.document.recordings[passage.recording].checksum
        if rendition := self._rendition(page, passage, self.source(page.document)):
            self._page, self._passage = page, passage
            self._heard.begin(page, _goes_on(page, passage))
            self.playback.start(rendition)
        self.changed.emit()

    def stop(self) -> None:
        if self.is_playing:
            self._turn = self.playback.turn
            self._heard.leave()
        self.playback.stop()

    def choose_source(self, page: DocumentPage, recording: Recording | None) -> None:
        """During play it goes on at the same place."""
        if self._page is not page or self._change_to(page, recording):
            self._sources[page.document] = recording.checksum if recording else ""
            self.message.emit(f"Playing from {recording.name if recording else BUILT_IN.lower()}.")
        self.changed.emit()

    def next_source(self, page: DocumentPage) -> None:
        """Those that cannot be played are passed over."""
        now = self.source(page.document)
        able = (each for each in page.document.recordings if each is now or not each.trouble)
        sources = [None, *able]
        self.choose_source(page, sources[(sources.index(now) + 1) % len(sources)])

    def tap(self, is_downbeat: bool) -> None:
        if self._page and self.playhead is not None:
            self.message.emit(self._taps.add(self._page, self.playhead, is_downbeat))

    def next_turn(self) -> None:
        if not self.playback.skip_to_next_turn():
            self.message.emit("This place is played only once.")

    def set_repeats(self, repeats: str) -> None:
        self.repeats = repeats
        if self._page and not self.source(self._page.document):
            self._change_to(self._page, None)
        self.changed.emit()

    def toggle_loop(self) -> None:
        self.playback.loop = not self.loop
        self.message.emit("Loop on." if self.loop else "Loop off.")
        self.changed.emit()

    def set_speed(self, speed: float) -> None:
        self.playback.speed = speed
        self.message.emit(f"Speed {speed:.0%}.")
        self.changed.emit()

    def change_speed(self, step: float) -> None:
        self.set_speed(min(max(self.speed + step, 0.25), 2))

    def choose_output(self, page: DocumentPage) -> None:
        @dataclass(frozen=True)
        class Output:
            output: str = parameter(
                self.playback.port or BUILT_IN,
                choices=[BUILT_IN, *self.playback.ports()],
                help="MIDI ports are listed once the package python-rtmidi is installed.",
            )

        def accept(values: Output) -> None:
            self.playback.port = None if values.output == BUILT_IN else values.output

        self.stop()
        page.document.show(Form("Sound output", Output(), accept))

    def _change_to(self, page: DocumentPage, recording: Recording | None) -> bool:
        rendition = self._rendition(page, self._passage, recording)
        if not rendition or self.playback.change_to(rendition):
            return rendition is not None
        # A repeat may have led back to before where the play began.
        if _goes_on(page, self._passage) and self._passage.start > page.document.music.start:
            self._passage = Audition(page.document.music.start, self._passage.end)
            return self._change_to(page, recording)
        self.message.emit(f"{recording.name if recording else BUILT_IN} leaves this place out.")
        return False

    def _rendition(
        self, page: DocumentPage, passage: Audition, recording: Recording | None
    ) -> Rendition | None:
        """Notes that an analysis lays over the music are for the built-in piano."""
        if not recording or passage.extra:
            return self._synthesised(page, passage)
        if recording.trouble:
            self._sources[page.document] = ""
            self.lost.emit(page, recording)
            return None
        from cesura.document.aligning import notes_in

        end = None if _goes_on(page, passage) else passage.end
        try:
            return Recorded(recording, passage.start, end, passage.turn, notes_in(recording.path))
        except CesuraError as error:
            page.session.refused.emit(str(error))
            return None

    def _synthesised(self, page: DocumentPage, passage: Audition) -> Rendition:
        music = page.document.music_without(frozenset(page.view.hidden_parts))
        if isinstance(music, Score) and _goes_on(page, passage):
            unfolding = with_repeats(music, self.repeats)
            if unfolding and (starts := unfolding.times_of(passage.start)):
                start = starts[min(passage.turn, len(starts) - 1)]
                return Synthesised(Passage(unfolding.score, start), unfolding)
        return Synthesised(Passage(music, passage.start, passage.end, passage.notes, passage.extra))

    def _show_playhead(self, time: Time | None) -> None:
        if self._page:
            self.playhead = time
            self._page.view.set_playhead(time)
            if time is not None:
                self._heard.follow(time)

    def _stopped(self) -> None:
        self._show_playhead(None)
        self._heard.finish()
        if self._page:
            self._taps.hand_in(self._page)
        self._page = None
        self.changed.emit()


def _goes_on(page: DocumentPage, passage: Audition) -> bool:
    """Whether it is all the music from some place on, and not a segment that ends with it."""
    is_plain = passage.notes is None and not (passage.extra or passage.recording)
    return is_plain and passage.end >= page.document.music.end


def _passage_to_play(page: DocumentPage) -> Audition:
    """Selected notes, else selected segments, else from the cursor or from the work in hand."""
    document, front = page.document, page.document.front
    selection, music = document.selection, document.music
    if len(selection.notes) > 1:
        return Audition(selection.start, selection.end, selection.notes)
    if front and front.selected_segments:
        return page.session.ask(front, partial(_selected_passage, document, front), Audition(0, 0))
    if selection.start is not None:
        return Audition(selection.start, music.end)
    segments = _segments_in_hand(document)
    return Audition(segments[0].start if segments else page.view.visible_span()[0], music.end)


def _selected_passage(document: Document, front: AbstractAnalysis) -> Audition:
    """The lane of a recording knows in which, and which time through, its bars are meant."""
    segments = front.selected_segments
    passage = _passage_of(document, segments)
    if isinstance(front, FollowsRecordings) and (own := front.audition(segments[0])):
        return replace(passage, recording=own.recording, turn=own.turn)
    return passage


def _segments_in_hand(document: Document) -> list[Segment]:
    front = document.front
    if isinstance(front, SupervisedAnalysis):
        return [front.focus] if front.focus else []
    return front.selected_segments if front else []


def _passage_of(document: Document, segments: list[Segment]) -> Audition:
    music = document.front.music if document.front else document.music
    notes = tuple(dict.fromkeys(note for segment in segments for note in segment.notes(music)))
    start, end = segments[0].start, max(segment.end for segment in segments)
    return Audition(start, end if end > start else max((n.end for n in notes), default=end), notes)
