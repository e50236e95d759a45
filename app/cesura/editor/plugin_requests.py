"""Showing what a plugin asks for."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QScrollArea, QVBoxLayout

from cesura import Audition, ChooseFile, Document, Figure, FileError, Form, KeepsScore, NewDocument
from cesura.editor import dialogs, score_tabs
from cesura.editor.document_page import DocumentPage, Maker
from cesura.editor.forms import FormDialog
from cesura.editor.menus.editor import Editor
from cesura.editor.view import DrawingView
from cesura.editor.widgets import named
from cesura.files.disk import write_atomically
from cesura.framework.requests import Request

_PICTURES = {"PDF": [".pdf"], "SVG": [".svg"], "PNG": [".png"]}


def answer(editor: Editor, page: DocumentPage, request: Request) -> None:
    match request:
        case Form():
            dialogs.present(FormDialog(request, page.session, page.document.front, editor.window()))
        case NewDocument() if isinstance(front := page.document.front, KeepsScore):
            score_tabs.show(editor.tabs, Maker(page, front, front.state), request.music)
        case NewDocument():
            document = Document(request.music)
            document.mark_unsaved(None)
            editor.tabs.add_page(document)
        case Figure():
            dialogs.present(FigureDialog(request, editor, page))
        case ChooseFile():
            _choose_file(editor, page, request)
        case Audition():
            editor.player.play(page, request)


class FigureDialog(QDialog):
    def __init__(self, figure: Figure, editor: Editor, page: DocumentPage) -> None:
        super().__init__(editor.window())
        self.setWindowTitle(figure.title)
        self._figure, self._editor, self._page = figure, editor, page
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
        height = self.drawing.illustration.height if self.drawing.illustration else 0
        self.resize(int(figure.width) + 70, min(int(height) + 130, editor.window().height()))

    def _choose(self) -> None:
        start = self._editor.files.suggested_path(self._page, "-figure.pdf")
        dialogs.choose_file(self, "Export the figure", start, _PICTURES, self._export, writing=True)

    def _export(self, path: Path) -> None:
        def write() -> None:
            from cesura.engraving.graphics.text import noticing_lacks
            from cesura.engraving.printing import write_figure

            if [path.suffix.lower()] not in _PICTURES.values():
                raise FileError(path, "a figure can be written as .pdf, .svg or .png")
            with noticing_lacks(self._page.document.notify):
                write_atomically(path, write_figure(self._figure, path.suffix.lower()[1:]))

        self._page.session.enqueue(
            "Export",
            write,
            done=lambda _: self._editor.status.say(f"Exported {path}."),
            refused=partial(dialogs.complain, self._editor.window(), "Not exported."),
        )


def _choose_file(editor: Editor, page: DocumentPage, request: ChooseFile) -> None:
    def accept(path: Path) -> None:
        def work() -> None:
            with page.session.edit(request.title):
                request.accept(path)

        refused = partial(dialogs.complain, editor.window(), f"{request.title} failed.")
        page.session.enqueue(request.title, work, page.document.front, refused=refused)

    start = editor.files.suggested_path(page, "").parent / request.suggested_name
    if request.folder:
        dialogs.choose_folder(editor.window(), request.title, start, accept)
        return
    kinds = {"Suitable files": request.extensions}
    dialogs.choose_file(
        editor.window(), request.title, start, kinds, accept, writing=bool(request.suggested_name)
    )
