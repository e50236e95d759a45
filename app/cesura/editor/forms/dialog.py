"""The dialog that answers a plugin's `Form`."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from cesura import AbstractAnalysis, CesuraError, Form
from cesura.editor.forms.body import FormBody
from cesura.editor.session import Session

_Button = QDialogButtonBox.StandardButton


class FormDialog(QDialog):
    """Stays open, with the reason, if the values are refused."""

    def __init__(
        self, form: Form, session: Session, analysis: AbstractAnalysis | None, parent: QWidget
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(form.title)
        self.setMinimumWidth(620 if form.preview else 440)
        self._form, self._session, self._analysis = form, session, analysis
        self._body = body = FormBody(form, session, analysis)
        self.fields, self.verdict, self.place = body.fields, body.verdict, body.place
        self.preview = body.preview
        buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel)
        buttons.accepted.connect(self._submit)
        buttons.rejected.connect(self.reject)
        self.finished.connect(body.stop)
        layout = QVBoxLayout(self)
        layout.addWidget(body)
        if form.preview:
            layout.addWidget(body.preview, 1)
            self.resize(self.minimumWidth(), self.sizeHint().height() + 170)
        layout.addWidget(buttons)
        body.setFocus(Qt.FocusReason.TabFocusReason)

    def _submit(self) -> None:
        form = self._form
        try:
            values = self._body.values()
        except CesuraError as error:
            self._body.refuse(error)
            return

        def work() -> None:
            with self._session.edit(form.title):
                if form.check:
                    form.check(values)
                form.accept(values)

        def refused(error: CesuraError) -> None:
            self.show()
            self._body.refuse(error)

        self._body.stop()  # A check that is still to come would wipe the reason for a refusal.
        # Hidden while the work runs, so that its progress bar can be reached to cancel it.
        self.hide()
        self._session.enqueue(form.title, work, self._analysis, lambda _: self.accept(), refused)
