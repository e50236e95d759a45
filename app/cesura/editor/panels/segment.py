"""The selected segment or relation: what the user may edit of it, and what the analysis found."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt, QTimer
from PySide6.QtWidgets import (
    QComboBox,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QPlainTextEdit,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
)

from cesura import AbstractAnalysis, Document, Relation, Segment, SupervisedAnalysis
from cesura.editor.document_page import DocumentPage
from cesura.editor.forms.fields import ColorBox
from cesura.editor.labelling import annotate
from cesura.editor.menus import relation as relation_menu
from cesura.editor.panels.base import PagePanel
from cesura.editor.relations import STYLE_NAMES, describe_end, selected_relations
from cesura.editor.widgets import after_the_frame, named, plain_label
from cesura.framework.relations import update_relation
from cesura.framework.state import AnalysisState
from cesura.tables.cells import cell_text

_SHOWN_ELSEWHERE = {"start", "end", "label", "color", "comment", "kind", "notes"}


class SegmentPanel(PagePanel):
    def __init__(self) -> None:
        super().__init__("Segment")
        self._subjects: Sequence[Segment | Relation] = ()
        self._state: AnalysisState | None = None
        self._write: Callable[[dict[str, Any], Callable[[], None]], None] | None = None
        self._typed: dict[str, str] = {}
        self._pause = QTimer(self, singleShot=True, interval=1200)
        self._pause.timeout.connect(self.commit)
        self.label = named(QLineEdit(), "Label")
        self.label.textEdited.connect(lambda text: self._type("label", text))
        self.label.editingFinished.connect(self.commit)
        self._label_is_correction = False
        self.label.returnPressed.connect(lambda: self.page and self.page.setFocus())
        self.color = ColorBox()
        self.color.setAccessibleName("Colour")
        self.color.activated.connect(lambda _: self._choose("color", self.color))
        self.line_style = named(QComboBox(), "Style")
        for name, style in STYLE_NAMES.items():
            self.line_style.addItem(name, style)
        self.line_style.activated.connect(lambda _: self._choose("style", self.line_style))
        self._buttons = QHBoxLayout()
        reverse = partial(relation_menu.change_selected, reverse=True)
        self.reverse = self._add_button("Reverse", reverse)
        self.delete = self._add_button("Delete", relation_menu.delete_selected)
        self.comment = named(QPlainTextEdit(tabChangesFocus=True), "Comment")
        self.comment.setFixedHeight(3 * self.fontMetrics().height() + 10)
        self.comment.textChanged.connect(lambda: self._type("comment", self.comment.toPlainText()))
        self.facts = plain_label(wrap=True)
        self.facts.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.facts.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        scroll = named(QScrollArea(widgetResizable=True), "What the analysis found")
        scroll.setFrameShape(QScrollArea.Shape.NoFrame)
        scroll.setWidget(self.facts)
        fields = self._fields = QFormLayout()
        fields.addRow("Label", self.label)
        fields.addRow("Colour", self.color)
        fields.addRow("Comment", self.comment)
        fields.addRow("Style", self.line_style)
        fields.addRow(self._buttons)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(6, 4, 6, 4)
        layout.addLayout(fields)
        layout.addWidget(scroll, 1)
        self.setFocusProxy(self.label)
        self._describing = after_the_frame(self, self._describe)

    def commit(self) -> None:
        """Store what has been typed, in the segments or relations that it was typed for."""
        self._pause.stop()
        typed, self._typed = self._typed, {}
        if typed and self._write:
            self._write(typed, self._show_again)

    def refresh(self) -> None:
        page, front = self.page, self.front
        subjects, state = _in_hand(page, front), front.state if front else None
        if [each.id for each in subjects] != [each.id for each in self._subjects]:
            self.commit()
        elif self._typed or (
            subjects and subjects[0] is self._subjects[0] and state is self._state
        ):
            return
        self._subjects, self._state = subjects, state
        self._write = (
            partial(_write, page, front, subjects) if page and front and subjects else None
        )
        first = subjects[0] if subjects else Segment()
        self._label_is_correction = isinstance(front, SupervisedAnalysis) and isinstance(
            first, Segment
        )
        label = first.label
        if page and front and subjects and self._label_is_correction and isinstance(first, Segment):
            label = page.session.ask(front, partial(front.label_of, first), label)
        self._show_fields(first, label, enabled=bool(subjects))
        self._describing.start()

    def _describe(self) -> None:
        page, front = self.page, self.front
        subjects = _in_hand(page, front)
        if not (page and front and subjects):
            self.facts.setText("No segment is selected.")
        elif len(subjects) == 1:
            self.facts.setText(page.session.ask(front, partial(_facts, front, subjects[0]), ""))
        else:
            kind = "relations" if isinstance(subjects[0], Relation) else "segments"
            self.facts.setText(f"{len(subjects)} {kind}")

    def _show_again(self) -> None:
        """What the document holds, in place of a text that it did not take."""
        if not self._typed:
            self._subjects = ()
            self.refresh()

    def _show_fields(self, subject: Segment | Relation, label: str, *, enabled: bool) -> None:
        for widget in (self.label, self.color, self.comment):
            widget.setEnabled(enabled)
        self._fields.setRowVisible(self.comment, isinstance(subject, Segment))
        self._fields.setRowVisible(self.line_style, isinstance(subject, Relation))
        self._fields.setRowVisible(self._buttons, isinstance(subject, Relation))
        if self.label.text() != label:
            self.label.setText(label)
        invitation = "Type a label" if self._label_is_correction else "Your own name for it"
        self.label.setPlaceholderText(invitation if enabled else "")
        self.color.show_color(subject.color)
        if isinstance(subject, Relation):
            self.line_style.setCurrentIndex(self.line_style.findData(subject.style))
        elif self.comment.toPlainText() != subject.comment:
            with QSignalBlocker(self.comment):
                self.comment.setPlainText(subject.comment)

    def _add_button(self, title: str, action: Callable[[Document], None]) -> QPushButton:
        def press() -> None:
            if page := self.page:
                self.commit()
                page.session.perform(f"{title} relation", partial(action, page.document))
                page.setFocus()

        button = QPushButton(title)
        button.clicked.connect(press)
        self._buttons.addWidget(button)
        return button

    def _type(self, field: str, text: str) -> None:
        self._typed[field] = text
        # Half a numeral is another numeral, so a label that is entered waits for its end.
        if self._label_is_correction and "label" in self._typed:
            self._pause.stop()
        else:
            self._pause.start()

    def _choose(self, field: str, box: QComboBox) -> None:
        self._typed[field] = box.currentData()
        self.commit()


def _in_hand(
    page: DocumentPage | None, front: AbstractAnalysis | None
) -> Sequence[Segment | Relation]:
    if page and (relations := selected_relations(page.document)):
        return relations
    segments = front.selected_segments if front else []
    if isinstance(front, SupervisedAnalysis) and not segments and front.current:
        return [front.current]
    return segments


def _write(
    page: DocumentPage,
    front: AbstractAnalysis,
    subjects: Sequence[Segment | Relation],
    typed: dict[str, Any],
    afterwards: Callable[[], None],
) -> None:
    def work() -> None:
        for each in subjects:
            if isinstance(each, Relation):
                update_relation(each, **typed)
            else:
                annotate(front, each, **typed)

    kind = "relation" if isinstance(subjects[0], Relation) else "segment"
    page.session.perform(f"Edit {kind}", work, front)
    page.session.enqueue(f"Edit {kind}", lambda: None, done=lambda _: afterwards())


def _facts(analysis: AbstractAnalysis, subject: Segment | Relation) -> str:
    if isinstance(subject, Segment):
        return _segment_facts(analysis, subject)
    source = describe_end(subject.source_analysis, subject.source)
    return (
        f"Relation\n\nFrom {source}\n\nTo {describe_end(subject.target_analysis, subject.target)}"
    )


def _segment_facts(analysis: AbstractAnalysis, segment: Segment) -> str:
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
