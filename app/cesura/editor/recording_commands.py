"""Adding, finding and timing recordings, with the questions that go with that."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QPushButton

from cesura import CesuraError, Document, Form, Score, parameter
from cesura.document.project.recordings import notice_of_loss
from cesura.editor import dialogs
from cesura.editor.document_page import DocumentPage
from cesura.editor.jobs import Job
from cesura.editor.settings import Settings
from cesura.editor.tabs import Tabs
from cesura.editor.widgets import without_mnemonics
from cesura.engraving.relay import post
from cesura.formats.scores import midi
from cesura.framework.registry import Failure
from cesura.framework.tasks import Cancelled
from cesura.sound import Recording

AUDIO = (".wav", ".flac", ".mp3", ".ogg", ".oga")
# These cannot be decoded, and the user is told what to convert them to.
OTHER_AUDIO = (".m4a", ".aac", ".aif", ".aiff", ".opus", ".wma", ".mp4", ".mov", ".webm", ".mkv")
MIDI = midi.FORMAT.extensions
_RECORDINGS = {"Recordings": (*AUDIO, *MIDI)}
_TAPS = {"Layers from Sonic Visualiser": (".csv", ".txt", ".tsv", ".svl")}
_SCORE_TIME = "The score, at its written tempo"


class RecordingCommands(QObject):
    ready = Signal(object, object)
    """With a page, and a recording that has just been added to it or found again."""

    def __init__(self, tabs: Tabs) -> None:
        super().__init__(tabs)
        self._tabs = tabs
        tabs.added.connect(self._offer_to_locate)

    def choose(self, page: DocumentPage) -> None:
        self._ask_for_recording(page, "Add a recording", partial(self.add, page))

    def choose_with_beats(self, page: DocumentPage) -> None:
        def ask_for_beats(path: Path) -> None:
            title, accept = f"Beats of {path.name}", partial(self.add, page, path)
            dialogs.choose_file(self._tabs, title, path.parent, _TAPS, accept)

        self._ask_for_recording(page, "Add a recording", ask_for_beats)

    def add(
        self,
        page: DocumentPage,
        path: Path,
        beats: Path | None = None,
        otherwise: Callable[[], object] | None = None,
    ) -> None:
        """Apart from the user's own actions, which go on meanwhile."""
        from cesura.document.aligning import recording_of, score_of

        def conclude(job: Job) -> None:
            if page not in self._tabs.pages:
                return
            if isinstance(job.error, Cancelled):
                page.session.message.emit(f"{job.label}: cancelled.")
            elif isinstance(job.error, CesuraError) and otherwise:
                otherwise()
            elif isinstance(job.error, CesuraError):
                refused(job.error)
            elif job.error:
                self._tabs.failed.emit(Failure.of(path.name, job.error))
            else:
                keep = partial(_keep, page.document, job.result)
                added = partial(self._added, page)
                page.session.perform(f"Add {job.result.name}", keep, None, added, refused)

        refused = partial(dialogs.complain, self._tabs, f"Could not add {path.name}.")
        music = page.document.music
        _Aligning(self._tabs, path, lambda: recording_of(score_of(music), path, beats), conclude)

    def locate(
        self, page: DocumentPage, recording: Recording, then: Callable[[], object] = lambda: None
    ) -> None:
        def accept(path: Path) -> None:
            def found(located: Recording) -> None:
                self.ready.emit(page, located)
                then()

            work = partial(page.document.recordings.locate, recording, path)
            refused = partial(dialogs.complain, self._tabs, f"{recording.name} is still missing.")
            page.session.perform(f"Locate {recording.name}", work, None, found, refused)

        self._ask_for_recording(page, f"Where is {recording.path.name}?", accept)

    def ask_where(self, page: DocumentPage, recording: Recording) -> None:
        page.session.message.emit(notice_of_loss(recording))
        self.locate(page, recording)

    def rename(self, page: DocumentPage, recording: Recording) -> None:
        @dataclass(frozen=True)
        class Name:
            name: str = recording.name

        def accept(values: Name) -> None:
            page.document.recordings.rename(recording, values.name)

        page.document.show(Form("Rename the recording", Name(), accept))

    def remove(self, page: DocumentPage, recording: Recording) -> None:
        work = partial(page.document.recordings.remove, recording)
        page.session.perform(f"Remove {recording.name}", work)

    def use_beats(self, page: DocumentPage, recording: Recording) -> None:
        def accept(path: Path) -> None:
            work = partial(page.document.recordings.use_beats, recording, path)
            refused = partial(dialogs.complain, self._tabs, "The alignment stays as it was.")
            page.session.perform("Use tapped beats", work, refused=refused)

        title = f"Beats of {recording.name}"
        dialogs.choose_file(self._tabs, title, recording.path.parent, _TAPS, accept)

    def ask_whose_time(
        self, page: DocumentPage, path: Path, then: Callable[[str | None], object]
    ) -> None:
        """For a file of labels in seconds. `then` gets the name of a recording, or `None`."""
        names = page.document.recordings.names
        likely = next((name for name in names if path.name.startswith(name)), names[-1])

        @dataclass(frozen=True)
        class Seconds:
            of: str = parameter(
                likely, label="Its seconds are those of", choices=[*names, _SCORE_TIME]
            )

        def accept(values: Seconds) -> None:
            # A form is accepted on another thread, within a step of undo of its own.
            post(self, partial(then, None if values.of == _SCORE_TIME else values.of))

        page.document.show(Form(f"Import {path.name}", Seconds(), accept))

    def _ask_for_recording(
        self, page: DocumentPage, title: str, accept: Callable[[Path], object]
    ) -> None:
        folder = page.document.path.parent if page.document.path else Settings().last_folder
        dialogs.choose_file(self._tabs, title, folder, _RECORDINGS, accept)

    def _added(self, page: DocumentPage, recording: Recording) -> None:
        self.ready.emit(page, recording)
        page.session.message.emit(f"{recording.name} is aligned. Space plays it.")

    def _offer_to_locate(self, page: DocumentPage) -> None:
        for recording in (each for each in page.document.recordings if each.trouble):
            button = QPushButton(without_mnemonics(f"Locate {recording.path.name}…"))
            found = partial(page.banner.withdraw, notice_of_loss(recording), button)
            locate = partial(self.locate, page, recording, found)
            button.clicked.connect(lambda _=False, locate=locate: locate())
            page.banner.offer(button)


def takes_recordings(page: DocumentPage | None) -> bool:
    return page is not None and isinstance(page.document.music, Score)


class _Aligning(QObject):
    """Is among `tabs.openings` while it works, which gives it the progress bar and Cancel."""

    def __init__(
        self, tabs: Tabs, path: Path, work: Callable[[], Recording], then: Callable[[Job], None]
    ) -> None:
        super().__init__(tabs)
        self._tabs, self._then = tabs, then
        self.job: Job | None = Job(f"Aligning {path.name}", work, self)
        self.job.finished.connect(self._end)
        tabs.openings.append(self)
        tabs.changed.emit()
        self.job.start(0)

    def cancel(self) -> None:
        if self.job:
            self.job.cancel()

    def _end(self, job: Job) -> None:
        self._tabs.openings.remove(self)
        self._then(job)
        self._tabs.changed.emit()
        self.deleteLater()


def _keep(document: Document, recording: Recording) -> Recording:
    """Its lane comes with it, and the analysis in hand stays in front."""
    front, added = document.front, document.recordings.add(recording)
    document.attach("alignment", recording=added.name).run()
    document.front = front or document.front
    return added
