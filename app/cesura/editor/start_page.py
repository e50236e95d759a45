"""What the window shows while no document is open."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon, QPalette, QShowEvent
from PySide6.QtWidgets import QCommandLinkButton, QGridLayout, QLabel, QVBoxLayout, QWidget

from cesura.editor.examples import EXAMPLES
from cesura.editor.file_commands import Files
from cesura.editor.widgets import plain_label, without_mnemonics

_WIDTH = 330


class StartPage(QWidget):
    def __init__(self, files: Files) -> None:
        super().__init__(autoFillBackground=True)
        self.setAccessibleName("Start page")
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self._files = files
        self._recent: list[QWidget] = []
        examples, self._own = QVBoxLayout(), QVBoxLayout()
        examples.addWidget(_heading("Examples", 1.2))
        for example in EXAMPLES:
            open_it = partial(files.open_example, example)
            examples.addWidget(_link(example.title, example.description, open_it))
        self._own.addWidget(_heading("Your music", 1.2))
        formats = "MuseScore, MusicXML, MEI, Humdrum, ABC, MIDI or a project. Or drop a file here."
        self._own.addWidget(_link("Open…", formats, files.choose))
        whole = "Open a score, and have its harmony, cadences and form proposed."
        self._own.addWidget(_link("Analyse a score…", whole, files.choose_to_analyse))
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

    def showEvent(self, event: QShowEvent) -> None:
        while self._recent:
            self._recent.pop().setParent(None)
        for path in [path for path in self._files.settings.recent_files if path.exists()][:5]:
            folder = self.fontMetrics().elidedText(
                str(path.parent), Qt.TextElideMode.ElideMiddle, _WIDTH - 50
            )
            self._recent.append(_link(path.name, folder, partial(self._files.open, path)))
            self._own.addWidget(self._recent[-1])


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
