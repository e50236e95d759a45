"""The proposals for a segment in a row, each with its key, its label and perhaps a picture."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import QRect, QSize, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from cesura import Proposal
from cesura.editor.key_map import key_for
from cesura.editor.key_names import key_in_prose
from cesura.editor.view.theme import style_of
from cesura.editor.watchdog import PLUGIN_FAILURES, time_limit
from cesura.engraving.sheet import Illustration, illustrate
from cesura.engraving.snippets import Snippets

_PICTURE_HEIGHT, _PICTURE_WIDTH = 54, 260
_MARGIN = 7


class ProposalList(QWidget):
    """Painted, not made of buttons, so that a new list costs no layout. Digits choose by key."""

    chosen = Signal(int)
    failed = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Proposals")
        self.labels: list[str] = []
        self.pictures: list[Illustration | None] = []
        self._proposals: Sequence[Proposal] = ()
        self._current = -1
        self._owner: object = None
        self._snippets = Snippets(self)
        self._snippets.ready.connect(self._illustrate)
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    @property
    def is_busy(self) -> bool:
        return self._snippets.busy

    def belong_to(self, analysis: object) -> None:
        """The room for pictures is kept while one analysis is in front, or the score would jump."""
        if analysis is not self._owner:
            self._owner = analysis
            self.setMinimumHeight(0)

    def show_proposals(self, proposals: Sequence[Proposal], current: int) -> None:
        self.labels = [str(proposal) for proposal in proposals]
        self._proposals, self._current = proposals, current
        self.setAccessibleDescription("; ".join(self.labels))
        if any(proposal.draw for proposal in proposals):
            self.setMinimumHeight(self._line_height + _PICTURE_HEIGHT)
        self._illustrate()

    def boxes(self) -> list[QRect]:
        boxes, left, widest = [], 4, max(self.width() // 3, min(self.width() - 4, 220))
        for rank, (label, picture) in enumerate(zip(self.labels, self.pictures, strict=True)):
            width = self.fontMetrics().horizontalAdvance(_key(rank) + label) + 27
            if picture:
                width = max(width, round(picture.drawn_width * _scale(picture)) + 2 * _MARGIN)
            width = min(width, widest)
            if left + width > self.width():
                break
            boxes.append(QRect(left, 0, width, self.height() - 1))
            left += width + 5
        return boxes

    def minimumSizeHint(self) -> QSize:
        return QSize(100, self._line_height)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        for rank, box in enumerate(self.boxes()):
            if box.contains(event.position().toPoint()):
                self.chosen.emit(rank)

    def paintEvent(self, event: QPaintEvent) -> None:
        palette, middle = self.palette(), Qt.AlignmentFlag.AlignVCenter
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for rank, box in enumerate(self.boxes()):
                painter.setPen(
                    (palette.highlight() if rank == self._current else palette.mid()).color()
                )
                painter.setBrush(palette.base())
                painter.drawRoundedRect(box.toRectF().translated(0.5, 0.5), 4, 4)
                if picture := self.pictures[rank]:
                    self._paint_picture(painter, picture, box)
                    box.setHeight(self._line_height)
                painter.setPen(palette.link().color())
                painter.drawText(box.adjusted(_MARGIN, 0, 0, 0), middle, _key(rank))
                left = 17 + self.fontMetrics().horizontalAdvance(_key(rank))
                painter.setPen(palette.text().color())
                label = self.fontMetrics().elidedText(
                    self.labels[rank], Qt.TextElideMode.ElideRight, box.width() - left - 4
                )
                painter.drawText(box.adjusted(left, 0, 0, 0), middle, label)

    @property
    def _line_height(self) -> int:
        return self.fontMetrics().height() + 8

    def _illustrate(self) -> None:
        self.pictures = [None] * len(self._proposals)
        try:
            with time_limit():
                # The snippet that is asked for last is engraved first.
                for rank, proposal in reversed(list(enumerate(self._proposals))):
                    if proposal.draw:
                        self.pictures[rank] = illustrate(
                            proposal.draw, _PICTURE_WIDTH, self._snippets.get, printing=False
                        )
        except PLUGIN_FAILURES as error:
            self.failed.emit(error)
        self.update()

    def _paint_picture(self, painter: QPainter, picture: Illustration, box: QRect) -> None:
        scale = min(_scale(picture), (box.width() - 2 * _MARGIN) / max(picture.drawn_width, 1))
        painter.save()
        painter.translate(box.left() + _MARGIN, box.bottom() - 2 - picture.height * scale)
        painter.scale(scale, scale)
        picture.paint(painter, style_of(self.palette()))
        painter.restore()


def _key(rank: int) -> str:
    return key_in_prose(key_for("Correct", str(rank + 1)))


def _scale(picture: Illustration) -> float:
    return min(_PICTURE_HEIGHT / max(picture.height, 1), 1)
