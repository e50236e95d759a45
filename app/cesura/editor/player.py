"""What Space and the Play menu do: choose the passage, and move the cursor as it sounds."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QObject, Signal

from cesura import (
    Audition,
    CesuraError,
    Document,
    Form,
    Segment,
    SupervisedAnalysis,
    Time,
    parameter,
)
from cesura.editor.document_page import Page
from cesura.editor.playback import Playback

_BUILT_IN = "Built-in piano"


class Player(QObject):
    changed = Signal()
    message = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.playback = Playback(self)
        self.playback.moved.connect(self._show_playhead)
        self.playback.stopped.connect(self._stopped)
        self.playback.message.connect(self.message)
        self._page: Page | None = None

    @property
    def is_playing(self) -> bool:
        return self.playback.is_playing

    @property
    def loop(self) -> bool:
        return self.playback.loop

    @property
    def speed(self) -> float:
        return self.playback.speed

    def toggle(self, page: Page) -> None:
        if self.is_playing:
            self.stop()
        else:
            self.play(page, _passage(page))

    def audition(self, page: Page) -> None:
        def ask() -> Audition:
            front, segments = page.document.front, _segments_in_hand(page.document)
            if not (front and segments):
                raise CesuraError("Select a segment to hear.")
            return front.audition(segments[0]) or _heard(page.document, segments[:1])

        page.session.enqueue("Listen", ask, page.document.front, partial(self.play, page))

    def play(self, page: Page, passage: Audition) -> None:
        self.stop()
        self._page = page
        music = page.document.music_without(frozenset(page.view.hidden_parts))
        self.playback.play(music, passage.start, passage.end, passage.notes, passage.extra)
        self.changed.emit()

    def stop(self) -> None:
        self.playback.stop()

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

    def choose_output(self, page: Page) -> None:
        @dataclass(frozen=True)
        class Output:
            output: str = parameter(
                self.playback.port or _BUILT_IN,
                choices=[_BUILT_IN, *self.playback.ports()],
                help="MIDI ports are listed once the package python-rtmidi is installed.",
            )

        def accept(values: Output) -> None:
            self.playback.port = None if values.output == _BUILT_IN else values.output

        self.stop()
        page.document.show(Form("Sound output", Output(), accept))

    def _show_playhead(self, time: Time | None) -> None:
        if self._page:
            self._page.view.set_playhead(time)

    def _stopped(self) -> None:
        self._show_playhead(None)
        self._page = None
        self.changed.emit()


def _passage(page: Page) -> Audition:
    """Selected notes, else selected segments, else from the cursor or from the work in hand."""
    document, front = page.document, page.document.front
    selection, music = document.selection, document.music
    if len(selection.notes) > 1:
        return Audition(selection.start, selection.end, selection.notes)
    if front and front.selected_segments:
        return page.session.ask(
            front, partial(_heard, document, front.selected_segments), Audition(0, 0)
        )
    if selection.start is not None:
        return Audition(selection.start, music.end)
    segments = _segments_in_hand(document)
    return Audition(segments[0].start if segments else page.view.visible_span()[0], music.end)


def _segments_in_hand(document: Document) -> list[Segment]:
    front = document.front
    if isinstance(front, SupervisedAnalysis):
        return [front.focus] if front.focus else []
    return front.selected_segments if front else []


def _heard(document: Document, segments: list[Segment]) -> Audition:
    music = document.front.music if document.front else document.music
    notes = tuple(dict.fromkeys(note for segment in segments for note in segment.notes(music)))
    start, end = segments[0].start, max(segment.end for segment in segments)
    return Audition(start, end if end > start else max((n.end for n in notes), default=end), notes)
