"""What a report of a bug needs, and the dialog for an error that is Cesura's own."""

from __future__ import annotations

import platform
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QLocale, Qt, QTimer
from PySide6.QtWidgets import QApplication, QMessageBox, QWidget

from cesura import Document, __version__
from cesura.framework.registry import Catalogue, Failure

_LIBRARIES = ("PySide6-Essentials", "verovio", "numpy", "lxml", "mido", "miniaudio", "fonttools")
_MOST_FAILURES = 5


def details(
    document: Document | None, catalogue: Catalogue | None, failures: Sequence[Failure]
) -> str:
    """It holds no music and no labels, and calls the user's own folder `~`."""
    is_frozen = getattr(sys, "frozen", False)
    kinds = catalogue.analyses.values() if catalogue else ()
    plugins = [kind.name for kind in kinds if not kind.__module__.startswith("cesura_analyses.")]
    lines = [
        f"Cesura {__version__}, {'self-contained' if is_frozen else 'as a Python package'}",
        f"System: {platform.platform()}, {QApplication.platformName()}, {QLocale.system().name()}",
        f"Python {platform.python_version()}, {', '.join(_libraries())}",
        f"Plugins: {', '.join(plugins) or 'none'}",
    ]
    if document:
        kind = Path(document.source.name).suffix or type(document.music).__name__
        lines.append(f"Document: {kind}, {len(document.music.notes)} notes")
        lines.append(f"Analyses: {', '.join(each.name for each in document.analyses) or 'none'}")
    for failure in failures[-_MOST_FAILURES:]:
        lines += ["", f"{failure.plugin}: {failure.cause}", failure.traceback.rstrip()]
    text, home = "\n".join(lines), Path.home()
    return text.replace(str(home), "~") if home.name else text


class UnexpectedError(QMessageBox):
    """`save` is `None` where there is nothing to save."""

    def __init__(
        self,
        parent: QWidget,
        failure: Failure,
        copy: Callable[[], object],
        save: Callable[[], object] | None,
    ) -> None:
        close = QMessageBox.StandardButton.Close
        super().__init__(QMessageBox.Icon.Warning, "Cesura", "", close, parent)
        self.setTextFormat(Qt.TextFormat.PlainText)
        kept = "Your work is still open. Save it if you can." if save else "Nothing is lost."
        self.setText(f"Cesura met an unexpected error.\n\n{failure.cause[:300]}\n\n{kept}")
        for label, action in (("Copy details for a bug report", copy), ("Save", save)):
            if action:
                button = self.addButton(label, QMessageBox.ButtonRole.ActionRole)
                # Queued, so that this dialog has gone before the action opens its own.
                button.clicked.connect(lambda _=False, run=action: QTimer.singleShot(0, run))
        self.setDefaultButton(close)


def _libraries() -> list[str]:
    from importlib.metadata import PackageNotFoundError, version

    found = []
    for name in _LIBRARIES:
        with suppress(PackageNotFoundError):
            found.append(f"{name} {version(name)}")
    return found
