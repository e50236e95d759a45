"""The dialog in which the user gives commands other keys. Each change holds at once."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import QEvent, Signal
from PySide6.QtGui import QBrush, QFocusEvent, QKeyEvent
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from cesura.editor.key_commands import Listed
from cesura.editor.key_map import KEY_MAP
from cesura.editor.key_names import key_names, key_text
from cesura.editor.widgets import named, plain_label

_COMMAND, _KEY, _CLASH = range(3)
_ADVICE = "Choose a command and press Enter, then press its new key."


class KeyDialog(QDialog):
    def __init__(self, listed: list[Listed], parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Change keys")
        self._listed = listed
        self.search = named(QLineEdit(clearButtonEnabled=True), "Search")
        self.search.setPlaceholderText("Search for a command or a key")
        self.search.textChanged.connect(self._filter)
        self.tree = named(QTreeWidget(), "Commands and their keys")
        self._rows = self._make_rows()
        self.message = plain_label(_ADVICE, wrap=True)
        self.message.setFixedHeight(2 * self.fontMetrics().lineSpacing() + 6)
        self.change = _Listener()
        self.change.heard.connect(self._choose)
        self.change.toggled.connect(self._show_current)
        self.remove = _button("No key", lambda: self._choose(""))
        self.reset = _button("Reset", self._reset)
        self.take = _button("Take it from the others", self._take)
        self.reset_all = _button("Reset all", self._reset_all)
        self._lay_out()
        self.tree.itemDoubleClicked.connect(self.change.click)
        self.tree.currentItemChanged.connect(self._show_current)
        self._show_keys()

    @property
    def _current(self) -> Listed | None:
        row = self.tree.currentItem()
        return self._rows.get(row) if row else None

    def _make_rows(self) -> dict[QTreeWidgetItem, Listed]:
        self.tree.setHeaderLabels(["Command", "Key", "Clashes with"])
        self.tree.setColumnWidth(_COMMAND, 330)
        self.tree.setColumnWidth(_KEY, 130)
        groups = dict.fromkeys(each.group for each in self._listed)
        headings = {group: QTreeWidgetItem(self.tree, [group]) for group in groups}
        self.tree.expandAll()
        return {
            QTreeWidgetItem(headings[each.group], [each.command.title]): each
            for each in self._listed
        }

    def _lay_out(self) -> None:
        row = QHBoxLayout()
        for button in (self.change, self.remove, self.reset, self.take):
            row.addWidget(button)
        row.addStretch()
        closing = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        closing.addButton(self.reset_all, QDialogButtonBox.ButtonRole.ResetRole)
        closing.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        for widget in (self.search, self.tree, self.message):
            layout.addWidget(widget)
        layout.addLayout(row)
        layout.addWidget(closing)
        self.resize(800, 640)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter leads from the search to the list, and from there to the new key."""
        if key_names(event) != ["Return"]:
            super().keyPressEvent(event)
        elif self.search.hasFocus():
            self._go_to_first()
        elif isinstance(button := self.focusWidget(), QPushButton):
            button.click()
        else:
            self.change.click()

    def _choose(self, key: str) -> None:
        if self._current:
            KEY_MAP.choose(self._current.command, key)
        self._show_keys()
        self.tree.setFocus()

    def _reset(self) -> None:
        self._choose(self._current.command.default_key if self._current else "")

    def _take(self) -> None:
        for rival in self._current.rivals(self._listed) if self._current else []:
            KEY_MAP.choose(rival.command, "")
        self._show_keys()
        self.tree.setFocus()

    def _reset_all(self) -> None:
        KEY_MAP.reset()
        self._show_keys()

    def _show_keys(self) -> None:
        for row, each in self._rows.items():
            font, clashes = row.font(_KEY), self._clashes(each)
            font.setBold(each.is_changed)
            row.setFont(_KEY, font)
            row.setText(_KEY, key_text(each.key) or "none" * each.is_changed)
            row.setText(_CLASH, clashes)
            row.setForeground(_CLASH, self.palette().brightText() if clashes else QBrush())
        self.reset_all.setEnabled(bool(KEY_MAP.chosen))
        self._show_current()

    def _show_current(self) -> None:
        current = self._current
        self.change.setEnabled(bool(current))
        self.remove.setEnabled(bool(current and current.key))
        self.reset.setEnabled(bool(current and current.is_changed))
        self.take.setEnabled(bool(current and current.rivals(self._listed)))
        if current and self.change.isChecked():
            self.message.setText(f"Press the new key for “{current.command.title}”, or Esc.")
        elif current and (clashes := self._clashes(current)):
            self.message.setText(f"{key_text(current.key)} clashes with {clashes}.")
        else:
            self.message.setText(_ADVICE)

    def _clashes(self, each: Listed) -> str:
        names = [f"{rival.group} > {rival.command.title}" for rival in each.rivals(self._listed)]
        return "; ".join(names + [f"typing a label in {title}" for title in each.hidden_by()])

    def _filter(self, text: str) -> None:
        words, found = text.casefold().split(), set()
        for row, each in self._rows.items():
            line = f"{each.group} {each.command.title} {key_text(each.key)}".casefold()
            row.setHidden(not all(word in line for word in words))
            if not row.isHidden():
                found.add(each.group)
        for row, each in self._rows.items():
            if heading := row.parent():
                heading.setHidden(each.group not in found)

    def _go_to_first(self) -> None:
        if row := next((row for row in self._rows if not row.isHidden()), None):
            self.tree.setCurrentItem(row)
            self.tree.setFocus()


class _Listener(QPushButton):
    """While it is down, it takes the next key, even Tab or Enter."""

    heard = Signal(str)

    def __init__(self) -> None:
        super().__init__("Change…", autoDefault=False)
        self.setCheckable(True)
        self.clicked.connect(self.setFocus)

    def event(self, event: QEvent) -> bool:
        if not (isinstance(event, QKeyEvent) and self.isChecked()):
            return super().event(event)
        event.accept()
        if event.type() == QEvent.Type.KeyPress and (names := key_names(event)):
            self.setChecked(False)
            if names[0] != "Esc":
                self.heard.emit(names[0])
        return True

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self.setChecked(False)
        super().focusOutEvent(event)


def _button(text: str, action: Callable[[], object]) -> QPushButton:
    button = QPushButton(text, autoDefault=False)
    button.clicked.connect(lambda: action())
    return button
