"""Opening, saving, importing and closing, with the questions that go with them."""

from __future__ import annotations

import gc
import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QComboBox, QPushButton

import cesura
from cesura import AbstractAnalysis, Document, Performance
from cesura.document.running import with_role
from cesura.document.timing import is_timed
from cesura.editor import autosave, dialogs
from cesura.editor.document_page import DocumentPage
from cesura.editor.examples import Example
from cesura.editor.opening import Opening
from cesura.editor.recording_commands import (
    AUDIO,
    MIDI,
    OTHER_AUDIO,
    RecordingCommands,
    takes_recordings,
)
from cesura.editor.settings import Settings
from cesura.editor.tabs import Tabs
from cesura.editor.widgets import named
from cesura.formats.opening import read_opening
from cesura.formats.registry import FORMATS, OPENABLE

_MUSIC = [extension for format in OPENABLE for extension in format.extensions]
_ANNOTATIONS = [e for format in FORMATS if format.kind == "annotations" for e in format.extensions]
_LABEL = re.compile(rb"<harm(ony)?[ >]")
_HAS_LABELS = "This score has chord labels. Import them to edit them as an analysis."


class Files:
    def __init__(self, tabs: Tabs, commit_typing: Callable[[], None]) -> None:
        self.settings, self.recordings = Settings(), RecordingCommands(tabs)
        self._tabs, self._commit_typing = tabs, commit_typing

    def choose(self) -> None:
        kinds = {"Music and projects": _MUSIC} | {each.title: each.extensions for each in OPENABLE}
        dialogs.choose_file(self._tabs, "Open", self.settings.last_folder, kinds, self.open)

    def choose_to_analyse(self) -> None:
        def analyse(page: DocumentPage) -> None:
            page.session.enqueue("Analysing", partial(_analyse_in_full, page.document))

        folder, accept = self.settings.last_folder, partial(self._open, {}, analyse)
        dialogs.choose_file(self._tabs, "Analyse a score", folder, {"Scores": _MUSIC}, accept)

    def open(self, path: Path, **options: Any) -> None:
        self._open(options, None, path)

    def _open(
        self, options: dict[str, Any], then: Callable[[DocumentPage], None] | None, path: Path
    ) -> None:
        for page in self._tabs.pages:
            if page.document.path and page.document.path.resolve() == path.resolve():
                self._tabs.show_page(page)
                return

        def opened(page: DocumentPage) -> None:
            self.settings.remember(path)
            self._offer_other_readings(page, path)
            self._offer_labels(page)
            if then:
                then(page)

        read = partial(cesura.open, path, **options)
        read_first_bars = partial(read_opening, path, options.get("movement", 1))
        Opening(self._tabs, path.name, read, opened, read_first_bars)

    def open_example(self, example: Example) -> None:
        def opened(page: DocumentPage) -> None:
            def analyse() -> None:
                page.document.run([example.analysis], example.parameters())
                page.document.mark_saved()

            page.session.enqueue("Analysing", analyse)

        Opening(self._tabs, example.file, partial(cesura.open, example.path), opened)

    def drop(self, path: Path) -> None:
        page, is_audio = self._tabs.page, path.suffix.lower() in (*AUDIO, *OTHER_AUDIO)
        if page and path.name.lower().endswith(tuple(_ANNOTATIONS)):
            self.import_annotations(page, path)
        elif page and is_audio:
            self.recordings.add(page, path)
        elif is_audio:
            dialogs.inform(self._tabs, "Open the score first.", "Then drop its recording on it.")
        elif page and takes_recordings(page) and path.suffix.lower() in MIDI:
            # One that is not a performance of this score is music in its own right.
            self.recordings.add(page, path, otherwise=partial(self._open_apart, path))
        else:
            self.open(path)

    def recover(self) -> None:
        for copy in autosave.abandoned_copies():
            read = partial(autosave.recover, copy)
            Opening(self._tabs, "unsaved work", read, partial(_adopt, copy))

    def save(self, page: DocumentPage, then: Callable[[], object] | None = None) -> None:
        if page.document.path:
            self._save_to(page, then, page.document.path)
        else:
            self.save_as(page, then)

    def save_as(self, page: DocumentPage, then: Callable[[], object] | None = None) -> None:
        start = page.document.path or self.suggested_path(page, ".cesura")
        kinds, accept = {"Cesura project": [".cesura"]}, partial(self._save_to, page, then)
        dialogs.choose_file(self._tabs, "Save as", start, kinds, accept, writing=True)

    def suggested_path(self, page: DocumentPage, suffix: str) -> Path:
        """Beside the user's own file; a bundled example's folder is not theirs."""
        source, settings = page.document.path or Path(page.document.source.name), self.settings
        folder = (
            source.parent if source.resolve() in settings.recent_files else settings.last_folder
        )
        title = re.sub(r'[\\/:*?"<>|]', "-", page.document.name)
        return folder / f"{source.stem or title}{suffix}"

    def choose_annotations(self, page: DocumentPage) -> None:
        kinds = {
            "All files with labels": [*_ANNOTATIONS, *_MUSIC],
            "Annotations": _ANNOTATIONS,
            "Scores and projects": _MUSIC,
        }
        folder = self.suggested_path(page, "").parent
        accept = partial(self.import_annotations, page)
        dialogs.choose_file(self._tabs, "Import annotations", folder, kinds, accept)

    def import_annotations(self, page: DocumentPage, path: Path | None = None) -> None:
        def start(recording: str | None = None) -> None:
            refused = partial(dialogs.complain, self._tabs, "Nothing was imported.")
            work = partial(page.document.import_annotations, path, recording)
            page.session.transfer("Import", work, refused, begin_with_the_first)

        def begin_with_the_first(imported: list[AbstractAnalysis]) -> None:
            """That is the harmony, where there is one."""
            page.document.front = imported[0]

        if path and page.document.recordings and is_timed(path):
            self.recordings.ask_whose_time(page, path, start)
        else:
            start()

    def export(self, page: DocumentPage) -> None:
        from cesura.editor.export_dialog import ExportDialog

        self._commit_typing()
        dialogs.present(ExportDialog(page.session, self._tabs, self.suggested_path(page, ".pdf")))

    def close(self, page: DocumentPage, then: Callable[[], object] | None = None) -> None:
        def remove() -> None:
            self._tabs.remove_page(page)
            gc.unfreeze()
            if then:
                then()

        self._commit_typing()
        if label := page.session.transfer_under_way:
            self._tabs.show_page(page)
            page.session.refused.emit(f"{label} is not over yet. Wait, or cancel it, then close.")
        elif page.has_unsaved_work:
            self._tabs.show_page(page)
            save = partial(self.save, page, remove)
            question = (
                "Save the changes to “{}”?"
                if page.document.path
                else "Save your work on “{}” as a project?"
            )
            dialogs.ask_to_save(self._tabs, question.format(page.document.name), save, remove)
        else:
            remove()

    def _open_apart(self, path: Path) -> None:
        if page := self._tabs.page:
            page.session.message.emit(f"{path.name} does not follow this score, so it opens apart.")
        self.open(path)

    def _save_to(self, page: DocumentPage, then: Callable[[], object] | None, path: Path) -> None:
        if path.suffix.lower() != ".cesura" and path != page.document.path:
            dialogs.add_extension(self._tabs, path, ".cesura", partial(self._save_to, page, then))
            return

        def saved(_: None) -> None:
            page.autosave.saved()
            self.settings.remember(path)
            self._tabs.changed.emit()
            page.session.message.emit(f"Saved {path}.")
            # Closing now would take the notice away before it is read.
            if then and not page.document.notices:
                then()

        self._commit_typing()
        refused = partial(dialogs.complain, self._tabs, "Not saved. Your work is still open.")
        page.session.transfer("Saving", partial(page.document.save, path), refused, saved)

    def _offer_other_readings(self, page: DocumentPage, path: Path) -> None:
        document, source = page.document, page.document.source

        def reopen(**options: Any) -> None:
            if not document.modified:
                self._tabs.remove_page(page)
            self.open(path, **({"movement": source.movement} | options))

        if document.path:
            return
        if len(source.movements) > 1:
            movements = named(QComboBox(), "Movement or tune")
            movements.addItems([f"{n}. {title}" for n, title in enumerate(source.movements, 1)])
            movements.setCurrentIndex(source.movement - 1)
            movements.activated.connect(lambda index: reopen(movement=index + 1))
            page.banner.offer(movements)
        if source.encoding is None:
            other = "score" if isinstance(document.music, Performance) else "performance"
            button = QPushButton(f"Open as a {other}")
            button.clicked.connect(lambda: reopen(midi_as=other))
            if not page.banner.label.text():
                page.banner.tell([f"Opened as a {type(document.music).__name__.lower()}."])
            page.banner.offer(button)

    def _offer_labels(self, page: DocumentPage) -> None:
        encoding = page.document.source.encoding
        if page.document.path or not (encoding and _LABEL.search(encoding.data)):
            return
        button = QPushButton("Import the labels")

        def accept() -> None:
            page.banner.withdraw(_HAS_LABELS, button)
            self.import_annotations(page)

        button.clicked.connect(accept)
        page.banner.tell([_HAS_LABELS])
        page.banner.offer(button)


def _analyse_in_full(document: Document) -> None:
    """The form brings the cadences and the harmony with it. The analyst begins with the harmony."""
    with document.edit("Analyse"):
        if not with_role(document, "form"):
            document.run(["form"], {})
        document.front = next(reversed(with_role(document, "harmony")), document.front)


def _adopt(copy: Path, page: DocumentPage) -> None:
    page.autosave.adopt(copy)
