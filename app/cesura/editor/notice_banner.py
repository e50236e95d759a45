"""The strip above a score that says how a file was read or written."""

from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QHBoxLayout, QToolButton, QWidget

from cesura.editor.widgets import named, plain_label, plain_tip

_SHOWN = 4


class Banner(QWidget):
    def __init__(self) -> None:
        super().__init__(autoFillBackground=True)
        self.setBackgroundRole(QPalette.ColorRole.AlternateBase)
        self._notices: list[str] = []
        self.label = plain_label(wrap=True)
        dismiss = named(QToolButton(autoRaise=True), "Dismiss the notice")
        dismiss.setText("Dismiss")
        dismiss.clicked.connect(self._dismiss)
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(10, 4, 6, 4)
        self._row.addWidget(self.label, 1)
        self._row.addWidget(dismiss)
        self.hide()

    def tell(self, notices: list[str]) -> None:
        if not notices:
            return
        self._notices = list(dict.fromkeys([*map(_sentence, notices), *self._notices]))
        self._show_notices()

    def _show_notices(self) -> None:
        lines, more = self._notices[:_SHOWN], len(self._notices) - _SHOWN
        if more > 0:
            lines[-1] = f"… and {more + 1} more; point here to read them."
        self.label.setText("\n".join(lines))
        self.label.setToolTip(plain_tip("\n".join(self._notices)) if more > 0 else "")
        self.show()

    def offer(self, control: QWidget) -> None:
        self._row.insertWidget(1, control)
        self.show()

    def withdraw(self, notice: str, control: QWidget) -> None:
        """Take an offer away once it is accepted."""
        self._row.removeWidget(control)
        control.hide()
        control.deleteLater()
        self._notices = [each for each in self._notices if each != _sentence(notice)]
        self._show_notices()
        self.setVisible(bool(self._notices))

    def _dismiss(self) -> None:
        self._notices.clear()
        self.hide()


def _sentence(notice: str) -> str:
    return notice[:1].upper() + notice[1:]
