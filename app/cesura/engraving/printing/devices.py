"""From pages to the bytes of files: one PDF for all, or an SVG or a PNG for each."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import chain

from PySide6.QtCore import QBuffer, QMarginsF, QSizeF, Qt
from PySide6.QtGui import QImage, QImageWriter, QPageSize, QPainter, QPdfWriter

from cesura.engraving.graphics.text import lettered
from cesura.engraving.printing.options import PrintOptions
from cesura.engraving.printing.page import PrintedPage
from cesura.engraving.printing.page_files import page_stamp
from cesura.engraving.printing.svg import to_svg
from cesura.errors import CesuraError

_MM_PER_INCH = 25.4
_PDF_RESOLUTION = 1200
# Qt paints no further than this, and viewers open no longer PDF page than 200 inches.
_LONGEST_SIDE, _MOST_PIXELS, _LONGEST_PDF = 32_000, 150_000_000, 5080


def to_image(page: PrintedPage, dpi: float) -> QImage:
    scale = page.millimetres * dpi / _MM_PER_INCH
    width, height = round(page.width * scale), round(page.height * scale)
    if max(width, height) > _LONGEST_SIDE or width * height > _MOST_PIXELS:
        raise CesuraError(
            f"a picture of {width} by {height} pixels is too large; "
            "choose a lower resolution, fewer bars or separate pages"
        )
    image = QImage(width, height, QImage.Format.Format_RGB32)
    image.fill(Qt.GlobalColor.white)
    with QPainter(image) as painter:
        painter.scale(scale, scale)
        page.paint(painter)
    image.setDotsPerMeterX(round(1000 * dpi / _MM_PER_INCH))
    image.setDotsPerMeterY(image.dotsPerMeterX())
    return image


def _pdf(pages: Iterable[PrintedPage], options: PrintOptions, title: str) -> list[bytes]:
    rest = iter(pages)
    first = next(rest)
    if first.size_mm[1] > _LONGEST_PDF:
        raise CesuraError("the music is too long for one page; choose fewer bars or separate pages")
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(title)
    writer.setCreator("Cesura")
    writer.setResolution(_PDF_RESOLUTION)
    exactly = QPageSize.SizeMatchPolicy.ExactMatch
    writer.setPageSize(QPageSize(QSizeF(*first.size_mm), QPageSize.Unit.Millimeter, "", exactly))
    writer.setPageMargins(QMarginsF())
    with QPainter(writer) as painter, lettered(options.fonts):
        for page in chain([first], rest):
            scale = page.millimetres * _PDF_RESOLUTION / _MM_PER_INCH
            painter.resetTransform()
            painter.scale(scale, scale)
            page.paint(painter)
            if not page.is_last:
                writer.newPage()
    return [bytes(buffer.data().data())]


def _svg(pages: Iterable[PrintedPage], options: PrintOptions, title: str) -> list[bytes]:
    return [to_svg(page, options, title, number=n) for n, page in enumerate(pages, 1)]


def _png(pages: Iterable[PrintedPage], options: PrintOptions, title: str) -> list[bytes]:
    files = []
    for number, page in enumerate(pages, 1):
        image, buffer = to_image(page, options.dpi), QBuffer()
        if options.greyscale:
            image.convertTo(QImage.Format.Format_Grayscale8)
        writer = QImageWriter(buffer, b"png")
        writer.setText("Title", title)
        writer.setText("Source", page_stamp(number))
        if not writer.write(image):
            raise CesuraError(f"the picture cannot be made: {writer.errorString().lower()}")
        files.append(bytes(buffer.data().data()))
    return files


DEVICES: dict[str, Callable[[Iterable[PrintedPage], PrintOptions, str], list[bytes]]] = {
    "pdf": _pdf,
    "svg": _svg,
    "png": _png,
}
