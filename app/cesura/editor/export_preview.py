"""What an export would look like: a page, or the beginning of the text."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

from PySide6.QtCore import QRectF, QSize, QSizeF, Qt
from PySide6.QtGui import QImage, QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import (
    QHBoxLayout,
    QPlainTextEdit,
    QPushButton,
    QScrollArea,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from cesura import AbstractAnalysis, Document, PageTexts
from cesura.editor.jobs import Latest
from cesura.editor.widgets import fixed_font, named, plain_label
from cesura.engraving.printing import PrintOptions
from cesura.engraving.printing.devices import to_image
from cesura.engraving.printing.pages import score_pages
from cesura.formats.registry import Format

_MOST_CHARACTERS = 20_000
_PIXELS_ACROSS, _MOST_PIXELS_DOWN = 1400, 12_000
_BORDER = 12


class Picture(NamedTuple):
    image: QImage
    page: int
    is_last: bool
    size_mm: tuple[float, float]


class ExportPreview(QWidget):
    """`picture` is the page that is shown, if one is; otherwise see `text` or `message`."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.picture: Picture | None = None
        self._document, self._latest = document, Latest(self)
        self._request: tuple[Format, Sequence[AbstractAnalysis], PrintOptions, PageTexts] | None
        self._request = None
        self._paper = _Paper()
        self._pages = named(QScrollArea(widgetResizable=True), "Preview of the page")
        self._pages.setWidget(self._paper)
        self.text = named(QPlainTextEdit(readOnly=True), "Preview of the text")
        self.text.setFont(fixed_font())
        self.text.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.text.setTabStopDistance(16 * self.text.fontMetrics().averageCharWidth())
        self.message = plain_label(wrap=True)
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._stack = QStackedWidget()
        for widget in (self.message, self._pages, self.text):
            self._stack.addWidget(widget)
        self.status = plain_label(muted=True)
        self.previous = QPushButton("&Previous page", autoDefault=False)
        self.next = QPushButton("&Next page", autoDefault=False)
        self.previous.clicked.connect(partial(self._turn, -1))
        self.next.clicked.connect(partial(self._turn, 1))
        footer = QHBoxLayout()
        footer.addWidget(self.status, 1)
        footer.addWidget(self.previous)
        footer.addWidget(self.next)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self._stack, 1)
        layout.addLayout(footer)
        self.tell("")

    @property
    def is_busy(self) -> bool:
        return self._latest.is_busy

    def show_export(
        self,
        format: Format,
        analyses: Sequence[AbstractAnalysis],
        options: PrintOptions,
        texts: PageTexts,
        keywords: Mapping[str, Any],
    ) -> None:
        """`options` and `texts` are for a picture, and `keywords` for any other format."""
        self._request = format, analyses, options, texts
        if format.kind == "project":
            self.tell("A copy of the project: the music with every analysis, to be edited again.")
        elif format.kind == "picture":
            self._turn(0)
        else:
            self.status.setText("Writing…")
            work = partial(_first_file, self._document, format, analyses, keywords)
            self._latest.run(work, self._show_bytes, self.refuse)

    def tell(self, message: str) -> None:
        self._latest.stop()
        self.message.setForegroundRole(QPalette.ColorRole.WindowText)
        self.message.setText(message)
        self._bring_up(self.message, "")

    def refuse(self, error: BaseException) -> None:
        cause = str(error).rstrip(".") or type(error).__name__
        self.tell(f"{cause[0].upper()}{cause[1:]}.")
        self.message.setForegroundRole(QPalette.ColorRole.BrightText)

    def _turn(self, step: int) -> None:
        assert self._request
        index = max(self.picture.page + step, 0) if self.picture else 0
        self.status.setText("Engraving…")
        work = partial(_picture, self._document, *self._request, index)
        self._latest.run(work, self._show_picture, self.refuse)

    def _show_picture(self, picture: Picture) -> None:
        assert self._request
        status = "{:.0f} × {:.0f} mm".format(*picture.size_mm)
        if picture.page or not picture.is_last:
            status = f"Page {picture.page + 1}, {status}"
            status += "" if self._request[0].name == "pdf" else "; a file for each page"
        self._paper.set_image(picture.image)
        self._bring_up(self._pages, status, picture)

    def _show_bytes(self, data: bytes) -> None:
        size = f"{len(data) / 1000:,.1f} kB"
        head = data[:_MOST_CHARACTERS]
        if b"\0" in head:
            self.tell(f"This format is not text. The file will be {size}.")
            return
        self.text.setPlainText(head.decode("utf-8-sig", errors="replace"))
        self._bring_up(self.text, size if head == data else f"The beginning of {size}")

    def _bring_up(self, widget: QWidget, status: str, picture: Picture | None = None) -> None:
        self.picture = picture
        self._stack.setCurrentWidget(widget)
        self.status.setText(status)
        self.previous.setEnabled(bool(picture and picture.page))
        self.next.setEnabled(bool(picture and not picture.is_last))


class _Rehearsed(Exception):
    """Ends an edit so that nothing of it is kept."""


@contextmanager
def _rehearsal(document: Document) -> Iterator[None]:
    """The block sees the analyses in one state. Its notices are dropped, as no file is written."""
    with suppress(_Rehearsed), document.edit("Preview"):
        yield
        raise _Rehearsed


def _first_file(
    document: Document,
    format: Format,
    analyses: Sequence[AbstractAnalysis],
    keywords: Mapping[str, Any],
) -> bytes:
    document.catch_up()  # Beforehand, so that this work is kept.
    with _rehearsal(document):
        files = document.render(format, analyses, **keywords)
    return files[0]


def _picture(
    document: Document,
    format: Format,
    analyses: Sequence[AbstractAnalysis],
    options: PrintOptions,
    texts: PageTexts,
    index: int,
) -> Picture:
    """That page, or the last if there are fewer now."""
    with _rehearsal(document):
        every = score_pages(document, analyses, options, format.name, texts)
        pages = list(islice(every, index + 1))
    width, height = pages[-1].size_mm
    dpi = 25.4 * min(_PIXELS_ACROSS / width, _MOST_PIXELS_DOWN / height)
    return Picture(to_image(pages[-1], dpi), len(pages) - 1, pages[-1].is_last, (width, height))


class _Paper(QWidget):
    """A page is fitted whole. A long strip is fitted in width, and scrolls."""

    def __init__(self) -> None:
        super().__init__()
        self._image = QImage()
        self.setBackgroundRole(QPalette.ColorRole.Mid)
        self.setAutoFillBackground(True)

    def set_image(self, image: QImage) -> None:
        self._image = image
        self.updateGeometry()
        self.update()

    def hasHeightForWidth(self) -> bool:
        return self._image.height() > 2 * self._image.width()

    def heightForWidth(self, width: int) -> int:
        return width * self._image.height() // max(self._image.width(), 1)

    def sizeHint(self) -> QSize:
        return QSize(200, 200)

    def paintEvent(self, event: QPaintEvent) -> None:
        room = QRectF(self.rect()).adjusted(_BORDER, _BORDER, -_BORDER, -_BORDER)
        area = QRectF(room)
        area.setSize(
            QSizeF(self._image.size()).scaled(room.size(), Qt.AspectRatioMode.KeepAspectRatio)
        )
        area.moveCenter(room.center())
        # Scaling while painting would drop hairlines; this way averages them.
        pixels = (area.size() * self.devicePixelRatioF()).toSize()
        if not pixels.isEmpty():
            smooth = Qt.TransformationMode.SmoothTransformation
            with QPainter(self) as painter:
                painter.drawImage(area.toRect(), self._image.scaled(pixels, mode=smooth))
