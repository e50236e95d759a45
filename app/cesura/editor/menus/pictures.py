"""Commands that make pictures: the selected bars for the clipboard, and the movement's diagram.

Printing is imported when it is first used, so that the editor starts sooner.
"""

from __future__ import annotations

import math
from dataclasses import asdict

from PySide6.QtGui import QGuiApplication, QImage

from cesura import CesuraError, Document, Score
from cesura.editor.document_page import DocumentPage
from cesura.framework.parameters import with_changes

_DPI = 300


def copy_picture(page: DocumentPage) -> None:
    """In the style and at the size that were last chosen for an export."""
    from cesura.editor.export_dialog import remembered_options
    from cesura.engraving.graphics.text import noticing_lacks
    from cesura.engraving.printing import PrintOptions
    from cesura.engraving.printing.devices import to_image
    from cesura.engraving.printing.pages import excerpt_page

    document = page.document

    def draw() -> QImage:
        hidden = [str(part + 1) for part in page.view.hidden_parts]
        chosen = {"hide_parts": hidden, "title": False, "legend": False}
        options = with_changes(PrintOptions(), asdict(remembered_options()) | chosen)
        document.catch_up()
        with document.edit("Copy"), noticing_lacks(document.notify):
            visible = [analysis for analysis in document.analyses if analysis.visible]
            return to_image(
                excerpt_page(document, visible, options, _selected_bars(document)), _DPI
            )

    def done(image: QImage) -> None:
        QGuiApplication.clipboard().setImage(image)
        page.session.message.emit("Copied the selected bars as a picture.")

    page.session.enqueue("Copy as a picture", draw, done=done)


def show_diagram(page: DocumentPage) -> None:
    from cesura.engraving.printing.diagram import movement_diagram

    def show() -> None:
        document = page.document
        visible = [analysis for analysis in document.analyses if analysis.visible]
        document.show(movement_diagram(document.music, visible))

    page.session.enqueue("Diagram", show)


def _selected_bars(document: Document) -> range:
    """Indices of measures, or seconds of a performance."""
    selection, music = document.selection, document.music
    spans = [(s.start, s.end) for each in document.analyses for s in each.selected_segments]
    if selection.notes or (not spans and selection.start is not None):
        spans = [(selection.start, selection.end)]
    if not spans:
        raise CesuraError("Select some notes or segments first.")
    start, end = min(span[0] for span in spans), max(span[1] for span in spans)
    if not isinstance(music, Score):
        return range(math.floor(start), max(math.ceil(end), math.floor(start) + 1))
    first, last = music.measure_at(start), music.measure_at(end)
    return range(first.index, max(last.index + (end > last.onset), first.index + 1))
