"""Copies of unsaved work, written soon after each change, for when the editor is killed."""

from __future__ import annotations

import contextlib
import uuid
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer

import cesura
from cesura.document.first_bars import StillReadingError
from cesura.document.project import Memo, write_project
from cesura.editor.jobs import Job
from cesura.editor.session import Session
from cesura.files.disk import write_atomically
from cesura.folders import user_folder

DELAY_MS = 1500


def abandoned_copies() -> list[Path]:
    """The copies whose editor is no longer running."""
    copies = []
    for path in sorted(user_folder("recovery").glob("*.cesura")):
        lock = _lock(path)
        if lock.tryLock(0):
            lock.unlock()
            copies.append(path)
    return copies


def recover(copy: Path) -> cesura.Document:
    try:
        document = cesura.open(copy)
    except cesura.FileError as error:
        kept = copy.replace(copy.with_suffix(".unreadable"))
        raise cesura.FileError(kept, error.cause) from error
    origin = copy.with_suffix(".origin")
    path = origin.read_text("utf-8") if origin.exists() else ""
    document.mark_unsaved(Path(path) if path else None)
    document.notices.insert(0, "This is unsaved work, recovered after Cesura last stopped.")
    return document


class Autosave(QObject):
    """Keeps the copy at `path` while the document is modified, and removes it when it is not."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.path = user_folder("recovery") / f"{uuid.uuid4().hex}.cesura"
        self._session = session
        self._job: Job | None = None
        self._lock = _lock(self.path)
        self._has_warned = False
        self._memo: Memo = {}
        self._timer = QTimer(self, singleShot=True, interval=DELAY_MS)
        self._timer.timeout.connect(self.write)
        session.changed.connect(self._schedule)
        if session.document.modified:
            self._schedule()

    def adopt(self, copy: Path) -> None:
        """Go on with the copy that the document was recovered from."""
        self.path, self._lock = copy, _lock(copy)
        self._lock.tryLock(0)

    def hand_over(self, heir: Autosave) -> None:
        """The copy stays until a later version of the document has been written over it."""
        if self._job:
            self._job.wait(5)
        self._lock.unlock()
        copy, self.path = self.path, heir.path
        heir.adopt(copy)

    def discard(self) -> None:
        self._timer.stop()
        if self._job:
            self._job.wait(5)
        for leftover in self.path.parent.glob(f"*{self.path.stem}*"):
            if leftover.suffix != ".lock":
                with contextlib.suppress(OSError):
                    leftover.unlink()
        self._lock.unlock()

    def saved(self) -> None:
        if not self._session.document.modified:
            self.discard()

    def _schedule(self) -> None:
        # Not restarted by further changes, so that steady typing cannot put it off.
        if not self._timer.isActive():
            self._timer.start()

    def write(self) -> None:
        """In the background, without waiting for the next turn."""
        if self._job:
            self._timer.start()
        elif not self._session.document.modified:
            self.discard()
        else:
            self._job = Job("Autosave", self._copy, self, gives_way=True)
            self._job.finished.connect(self._conclude)
            self._job.start(0)

    def _copy(self) -> None:
        document = self._session.document
        document.require_whole()
        self.path.parent.mkdir(parents=True, exist_ok=True)
        if not self._lock.isLocked():
            self._lock.tryLock(0)
        origin = str(document.path.resolve()) if document.path else ""
        write_atomically(self.path.with_suffix(".origin"), origin.encode())
        with document.edit("Autosave"):
            write_atomically(self.path, write_project(document, self.path.parent, self._memo))

    def _conclude(self, job: Job) -> None:
        self._job = None
        job.deleteLater()
        if isinstance(job.error, StillReadingError):
            self._schedule()
            return
        if job.error and not self._has_warned:
            self._session.message.emit(f"Autosave failed, so save often: {job.error}")
        self._has_warned = job.error is not None


def _lock(copy: Path) -> QLockFile:
    lock = QLockFile(str(copy.with_suffix(".lock")))
    lock.setStaleLockTime(0)
    return lock
