"""The installed analyses, loaded in the background and again whenever a plugin file is saved."""

from __future__ import annotations

import contextlib
import sys
import traceback
from functools import partial

from PySide6.QtCore import QFileSystemWatcher, QObject, QTimer, Signal

from cesura import AbstractAnalysis
from cesura.document.project.missing import MissingAnalysis
from cesura.document.project.records import rebuild
from cesura.editor.jobs import Job
from cesura.editor.outside import open_outside
from cesura.editor.session import Session
from cesura.framework.registry import (
    Catalogue,
    Failure,
    installed_analyses,
    plugin_files,
    plugin_folders,
)

IMPORT_LIMIT_MS = 15_000


class Plugins(QObject):
    loaded = Signal()
    failed = Signal(object)
    warned = Signal(object)
    mended = Signal(str)
    """With a plugin whose old failures no longer apply."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.catalogue: Catalogue | None = None
        self._job: Job | None = None
        with contextlib.suppress(OSError):
            plugin_folders()[0].mkdir(parents=True, exist_ok=True)
        self._watcher = QFileSystemWatcher(self)
        self._settle = QTimer(self, singleShot=True, interval=200)
        self._settle.timeout.connect(self.load)
        self._watcher.fileChanged.connect(lambda _: self._settle.start())
        self._watcher.directoryChanged.connect(lambda _: self._settle.start())
        self._limit = QTimer(self, interval=IMPORT_LIMIT_MS)
        self._limit.timeout.connect(self._give_up_on_plugin)

    def load(self) -> None:
        if self._job:
            self._settle.start()
            return
        # Many text editors save by replacing the file, which ends its watch.
        paths = {str(path) for path in (*plugin_folders(), *plugin_files()) if path.exists()}
        if unwatched := paths - {*self._watcher.files(), *self._watcher.directories()}:
            self._watcher.addPaths(sorted(unwatched))
        self._job = Job("Loading plugins", installed_analyses, self)
        self._job.finished.connect(self._conclude)
        self._limit.start()
        self._job.start(0)

    def stop(self) -> None:
        self._settle.stop()
        self._limit.stop()

    def show_folder(self) -> None:
        open_outside(plugin_folders()[0])

    def renew(self, session: Session) -> None:
        """Move the session's analyses to their reloaded classes, keeping the segments."""
        for old in session.document.analyses:
            kind = self.catalogue.analyses.get(old.name) if self.catalogue else None
            reloaded = kind and kind.__module__ == type(old).__module__ and kind is not type(old)
            if kind and (reloaded or isinstance(old, MissingAnalysis)):
                self.mended.emit(old.name)
                session.message.emit(f"Reloading {old.title}; segments that you edited are kept.")
                analyse = partial(_analyse_again, session) if reloaded else None
                session.perform(f"Reload {old.title}", partial(rebuild, old, kind), old, analyse)

    def _give_up_on_plugin(self) -> None:
        """A built-in is only slow, as on a first start while a virus scanner reads each file."""
        if self._job and not _is_importing_a_built_in():
            self._job.interrupt(TimeoutError)

    def _conclude(self, job: Job) -> None:
        self._job = None
        self._limit.stop()
        job.deleteLater()
        if job.error:
            self.failed.emit(Failure.of(job.label, job.error))
        old = self.catalogue or Catalogue()
        new = self.catalogue = job.result or old
        known, found = old.failures + old.warnings, new.failures + new.warnings
        mended = {each.plugin for each in known if each not in found}
        for plugin in mended:
            self.mended.emit(plugin)
        for each in found:
            if each not in known or each.plugin in mended:
                (self.failed if each in new.failures else self.warned).emit(each)
        self.loaded.emit()


def _is_importing_a_built_in() -> bool:
    return any(
        frame.f_code.co_name == "<module>"
        and str(frame.f_globals.get("__name__")).startswith("cesura_analyses.")
        for top in sys._current_frames().values()
        for frame, _ in traceback.walk_stack(top)
    )


def _analyse_again(session: Session, analysis: AbstractAnalysis) -> None:
    """Segments that the user has not touched are cut again too, as after new parameters."""

    def work() -> None:
        with session.document.edit("Analyse", amend=True):
            analysis.parameters_changed()

    if analysis.segments:
        session.enqueue("Analyse", work, analysis)
