"""The fields of a form, checked and previewed as the user types."""

from __future__ import annotations

from functools import partial
from typing import Any

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QCheckBox, QFormLayout, QVBoxLayout, QWidget

from cesura import AbstractAnalysis, CesuraError, Form, Panel, ParseError
from cesura.editor.forms.fields import make_field
from cesura.editor.jobs import Latest
from cesura.editor.session import Session
from cesura.editor.view import DrawingView
from cesura.editor.widgets import fixed_font, plain_label, plain_tip, without_mnemonics
from cesura.framework.parameters import describe_parameters, with_changes


class FormBody(QWidget):
    """`preview` is left for the owner to place."""

    edited = Signal()

    def __init__(
        self, form: Form | Panel, session: Session, analysis: AbstractAnalysis | None
    ) -> None:
        super().__init__()
        self._form, self._session, self._analysis = form, session, analysis
        self._checker = Latest(self)
        self._pause = QTimer(self, singleShot=True, interval=60)
        self._pause.timeout.connect(self.check)
        self.edited.connect(self._pause.start)
        self.fields = {}
        rows = QFormLayout()
        for parameter in describe_parameters(form.values):
            field = self.fields[parameter.name] = make_field(
                parameter, getattr(form.values, parameter.name), analysis
            )
            field.widget.setAccessibleName(parameter.label)
            field.widget.setToolTip(plain_tip(parameter.help))
            field.changed.connect(lambda *_: self.edited.emit())
            if parameter.widget == "code":
                rows.addRow(field.widget)
            else:
                labelled = isinstance(field.widget, QCheckBox)
                rows.addRow("" if labelled else without_mnemonics(parameter.label), field.widget)
            if parameter.help and not form.preview:
                rows.addRow("", plain_label(parameter.help, muted=True, wrap=True))
        self.place = plain_label()
        self.place.setFont(fixed_font())
        self.verdict = plain_label(wrap=True)
        self.verdict.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.preview = DrawingView(self)
        self.preview.failed.connect(self.refuse)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(rows, 1)
        layout.addWidget(self.place)
        layout.addWidget(self.verdict)
        self.preview.setVisible(form.preview is not None)
        self.place.hide()
        self.setFocusProxy(next((field.widget for field in self.fields.values()), self.verdict))
        self.check()

    def values(self) -> Any:
        """Raises `CesuraError` if a field cannot be read."""
        old = self._form.values
        read = {name: field.read() for name, field in self.fields.items()}
        return with_changes(
            old, {name: v for name, v in read.items() if v is not getattr(old, name)}
        )

    def check(self) -> None:
        try:
            values = self.values()
        except CesuraError as error:
            self.refuse(error)
            return
        check = self._form.check or (lambda values: "")
        self._checker.run(partial(check, values), partial(self._approve, values), self.refuse)

    def stop(self) -> None:
        self._pause.stop()
        self._checker.stop()

    def refuse(self, error: BaseException) -> None:
        if not isinstance(error, CesuraError):
            self._session.report(self._analysis.name if self._analysis else "Cesura", error)
        self.verdict.setForegroundRole(QPalette.ColorRole.BrightText)
        self.verdict.setText(str(error))
        self.place.setVisible(isinstance(error, ParseError))
        if isinstance(error, ParseError):
            self.place.setText(_pointing_at(error))

    def _approve(self, values: Any, verdict: str) -> None:
        self.verdict.setForegroundRole(QPalette.ColorRole.WindowText)
        self.verdict.setText(verdict or "")
        self.place.hide()
        if self._form.preview:
            self.preview.set_drawing(partial(self._form.preview, values))


def _pointing_at(error: ParseError) -> str:
    start = max(error.text.rfind("\n", 0, error.position) + 1, error.position - 40)
    line = error.text[start : start + 60].partition("\n")[0]
    return f"{line}\n{' ' * (error.position - start)}^"
