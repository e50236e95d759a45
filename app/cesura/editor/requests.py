"""Showing what a plugin asks for."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QScrollArea, QVBoxLayout

from cesura import Audition, ChooseFile, Document, Figure, FileError, Form, NewDocument
from cesura.editor import dialogs
from cesura.editor.forms import FormDialog
from cesura.editor.page import Page
from cesura.editor.view import DrawingView
from cesura.editor.widgets import named
from cesura.files.disk import write_atomically
from cesura.framework.requests import Request

if TYPE_CHECKING:
    from cesura.editor.window import Window

_PICTURES = {"PDF": [".pdf"], "SVG": [".svg"], "PNG": [".png"]}


def answer(window: Window, page: Page, request: Request) -> None:
    match request:
        case Form():
            dialogs.present(FormDialog(request, page.session, page.document.front, window))
        case NewDocument():
            document = Document(request.music)
            document.mark_unsaved(None)
            window.add_page(document)
        case Figure():
            dialogs.present(FigureDialog(request, window, page))
        case ChooseFile():
            _choose_file(window, page, request)
        case Audition():
            window.player.play(page, request)


class FigureDialog(QDialog):
    def __init__(self, figure: Figure, window: Window, page: Page) -> None:
        super().__init__(window)
        self.setWindowTitle(figure.title)
        self._figure, self._window, self._page = figure, window, page
        front = page.document.front
        self.drawing = DrawingView()
        self.drawing.failed.connect(partial(page.session.report, front.name if front else "Cesura"))
        self.drawing.set_drawing(figure.draw, figure.width)
        scroll = named(QScrollArea(widgetResizable=True), figure.title)
        scroll.setWidget(self.drawing)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        export = buttons.addButton("Export…", QDialogButtonBox.ButtonRole.ActionRole)
        export.clicked.connect(self._choose)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addWidget(scroll)
        layout.addWidget(buttons)
        self.resize(int(figure.width) + 70, min(self.drawing.minimumHeight() + 90, window.height()))

    def _choose(self) -> None:
        start = self._window.files.suggested_path(self._page, "-figure.pdf")
        dialogs.choose_file(self, "Export the figure", start, _PICTURES, self._export, writing=True)

    def _export(self, path: Path) -> None:
        def write() -> None:
            from cesura.engraving.printing import write_figure

            if [path.suffix.lower()] not in _PICTURES.values():
                raise FileError(path, "a figure can be written as .pdf, .svg or .png")
            write_atomically(path, write_figure(self._figure, path.suffix.lower()[1:]))

        self._page.session.enqueue(
            "Export",
            write,
            done=lambda _: self._window.status.say(f"Exported {path}."),
            refused=partial(dialogs.complain, self._window, "Not exported."),
        )


def _choose_file(window: Window, page: Page, request: ChooseFile) -> None:
    def accept(path: Path) -> None:
        def work() -> None:
            with page.document.edit(request.title):
                request.accept(path)

        refused = partial(dialogs.complain, window, f"{request.title} failed.")
        page.session.enqueue(request.title, work, page.document.front, refused=refused)

    start = window.files.suggested_path(page, "").parent / request.suggested_name
    kinds = {"Suitable files": request.extensions}
    dialogs.choose_file(
        window, request.title, start, kinds, accept, writing=bool(request.suggested_name)
    )
