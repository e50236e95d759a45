"""The selected segment: its label, colour and comment to edit, and what the analysis found."""

from __future__ import annotations

from PySide6.QtCore import QSignalBlocker, Qt, QTimer
from PySide6.QtWidgets import QFormLayout, QLineEdit, QPlainTextEdit, QScrollArea, QVBoxLayout

from cesura import AbstractAnalysis, Segment, SupervisedAnalysis
from cesura.editor.document_page import Page
from cesura.editor.forms.fields import ColorBox
from cesura.editor.panels.base import PagePanel
from cesura.editor.widgets import named, plain_label
from cesura.tables.cells import cell_text

_SHOWN_ELSEWHERE = {"start", "end", "label", "color", "comment", "kind", "notes"}


class SegmentPanel(PagePanel):
    def __init__(self) -> None:
        super().__init__("Segment")
        self._subject: tuple[Page, AbstractAnalysis, list[Segment]] | None = None
        self._typed: dict[str, str] = {}
        self._pause = QTimer(self, singleShot=True, interval=1200)
        self._pause.timeout.connect(self.commit)
        self.label = named(QLineEdit(), "Label")
        self.label.textEdited.connect(lambda text: self._type("label", text))
        self.label.editingFinished.connect(self.commit)
        self.label.returnPressed.connect(lambda: self.page and self.page.setFocus())
        self.color = ColorBox()
        self.color.setAccessibleName("Colour")
        self.color.activated.connect(self._choose_color)
        self.comment = named(QPlainTextEdit(tabChangesFocus=True), "Comment")
        self.comment.setFixedHeight(3 * self.fontMetrics().height() + 10)
        self.comment.textChanged.connect(lambda: self._type("comment", self.comment.toPlainText()))
        self.facts = plain_label(wrap=True)
        self.facts.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.facts.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        scroll = named(QScrollArea(widgetResizable=True), "What the analysis found")
        scroll.setFrameShape(QScrollArea.Shape.NoFrame)
        scroll.setWidget(self.facts)
        fields = QFormLayout()
        fields.addRow("Label", self.label)
        fields.addRow("Colour", self.color)
        fields.addRow("Comment", self.comment)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(6, 4, 6, 4)
        layout.addLayout(fields)
        layout.addWidget(scroll, 1)
        self.setFocusProxy(self.label)

    def commit(self) -> None:
        """Store what has been typed, in the segments that it was typed for."""
        self._pause.stop()
        typed, self._typed = self._typed, {}
        if typed and self._subject:
            page, analysis, segments = self._subject

            def write() -> None:
                for segment in segments:
                    analysis.update(segment, **typed)

            page.session.perform("Edit segment", write, analysis)

    def refresh(self) -> None:
        page, front = self.page, self.front
        segments = front.selected_segments if front else []
        if isinstance(front, SupervisedAnalysis) and not segments and front.current:
            segments = [front.current]
        before = self._subject[2] if self._subject else []
        if [each.id for each in segments] != [each.id for each in before]:
            self.commit()
        elif self._typed or (segments and segments[0] is before[0]):
            return
        self._subject = (page, front, segments) if page and front and segments else None
        for widget in (self.label, self.color, self.comment):
            widget.setEnabled(bool(segments))
        first = segments[0] if segments else Segment()
        if self.label.text() != first.label:
            self.label.setText(first.label)
        self.label.setPlaceholderText("Your own name for it" if segments else "")
        self.color.show_color(first.color)
        if self.comment.toPlainText() != first.comment:
            with QSignalBlocker(self.comment):
                self.comment.setPlainText(first.comment)
        if page and front and len(segments) == 1:
            self.facts.setText(page.session.ask(front, lambda: _facts(front, first), ""))
        else:
            self.facts.setText(
                f"{len(segments)} segments" if segments else "No segment is selected."
            )

    def _type(self, field: str, text: str) -> None:
        self._typed[field] = text
        self._pause.start()

    def _choose_color(self) -> None:
        self._typed["color"] = self.color.currentData()
        self.commit()


def _facts(analysis: AbstractAnalysis, segment: Segment) -> str:
    music, row = analysis.music, analysis.row(segment)
    notes = len(segment.notes(music))
    lines = [
        f"{segment.kind.capitalize()} segment, {notes} note{'s' * (notes != 1)}",
        f"From {music.describe(segment.start)}",
        f"To {'the end' if segment.end >= music.end else music.describe(segment.end)}",
        "",
    ]
    if row["label"] and row["label"] != segment.label and [*row.values()].count(row["label"]) == 1:
        lines.append(f"Result: {row['label']}")
    for name, value in row.items():
        if name not in _SHOWN_ELSEWHERE and value not in (None, ""):
            lines.append(f"{name.replace('_', ' ').capitalize()}: {shown_value(value)[:300]}")
    return "\n".join(lines)


def shown_value(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:.3g}" if isinstance(value, float) and abs(value) < 100 else cell_text(value)
