"""What the window shows while no document is open."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon, QPalette, QShowEvent
from PySide6.QtWidgets import QCommandLinkButton, QGridLayout, QLabel, QVBoxLayout, QWidget

from cesura import Document
from cesura.document.running import with_role
from cesura.editor import dialogs
from cesura.editor.document_page import Page
from cesura.editor.examples import EXAMPLES
from cesura.editor.file_commands import Files
from cesura.editor.tabs import Tabs
from cesura.editor.widgets import plain_label, without_mnemonics
from cesura.formats.registry import OPENABLE

_WIDTH = 330


class StartPage(QWidget):
    def __init__(self, files: Files) -> None:
        super().__init__(autoFillBackground=True)
        self.setAccessibleName("Start page")
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self._files = files
        self._recent: list[QWidget] = []
        self._to_analyse: Path | None = None
        examples, self._own = QVBoxLayout(), QVBoxLayout()
        examples.addWidget(_heading("Examples", 1.2))
        for example in EXAMPLES:
            open_it = partial(files.open_example, example)
            examples.addWidget(_link(example.title, example.description, open_it))
        self._own.addWidget(_heading("Your music", 1.2))
        formats = "MuseScore, MusicXML, MEI, Humdrum, ABC, MIDI or a project. Or drop a file here."
        self._own.addWidget(_link("Open…", formats, files.choose))
        whole = "Open a score, and have its harmony, cadences and form proposed."
        self._own.addWidget(_link("Analyse a score…", whole, self._choose_score))
        grid = QGridLayout(self)
        grid.setHorizontalSpacing(36)
        grid.addWidget(_heading("Cesura", 3), 1, 1, 1, 2)
        grid.addWidget(plain_label("Segment and analyse music.\n", muted=True), 2, 1, 1, 2)
        grid.addLayout(self._own, 3, 1, Qt.AlignmentFlag.AlignTop)
        grid.addLayout(examples, 3, 2, Qt.AlignmentFlag.AlignTop)
        for edge in (0, 3):
            grid.setColumnStretch(edge, 1)
        grid.setRowStretch(0, 2)
        grid.setRowStretch(4, 3)

    def _choose_score(self) -> None:
        kinds = {"Scores": [extension for each in OPENABLE for extension in each.extensions]}
        folder = self._files.settings.last_folder
        dialogs.choose_file(self, "Analyse a score", folder, kinds, self._open_to_analyse)

    def _open_to_analyse(self, path: Path) -> None:
        if self._to_analyse is None and (tabs := self.window().findChild(Tabs)):
            tabs.added.connect(self._analyse, Qt.ConnectionType.SingleShotConnection)
        self._to_analyse = path
        self._files.open(path)

    def _analyse(self, page: Page) -> None:
        """If the chosen file could not be opened, the page is that of another."""
        path, self._to_analyse = self._to_analyse, None
        if path and page.document.name == path.name:
            page.session.enqueue("Analysing", partial(_analyse_in_full, page.document))

    def showEvent(self, event: QShowEvent) -> None:
        while self._recent:
            self._recent.pop().setParent(None)
        for path in [path for path in self._files.settings.recent_files if path.exists()][:5]:
            folder = self.fontMetrics().elidedText(
                str(path.parent), Qt.TextElideMode.ElideMiddle, _WIDTH - 50
            )
            self._recent.append(_link(path.name, folder, partial(self._files.open, path)))
            self._own.addWidget(self._recent[-1])


def _analyse_in_full(document: Document) -> None:
    """The form brings the cadences and the harmony with it. The analyst begins with the harmony."""
    with document.edit("Analyse"):
        if not with_role(document, "form"):
            document.run(["form"], {})
        document.front = next(reversed(with_role(document, "harmony")), document.front)


def _heading(text: str, scale: float) -> QLabel:
    label = plain_label(text, muted=scale < 2)
    font = label.font()
    font.setPointSizeF(font.pointSizeF() * scale)
    label.setFont(font)
    return label


def _link(title: str, description: str, action: Callable[[], object]) -> QCommandLinkButton:
    link = QCommandLinkButton(without_mnemonics(title), description)
    link.setIcon(QIcon())
    link.setAccessibleName(title)
    link.setFixedSize(_WIDTH, link.heightForWidth(_WIDTH))
    link.setCursor(Qt.CursorShape.PointingHandCursor)
    link.clicked.connect(lambda: action())
    return link
