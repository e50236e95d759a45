"""The sheet of all keys, made from the menus."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QHBoxLayout,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from cesura import MenuItem
from cesura.editor.key_map import Command
from cesura.editor.key_names import key_text
from cesura.editor.menus.items import flattened
from cesura.editor.widgets import named, plain_label

_COLUMNS = 3
# Commands whose labels begin so share a line, as long as all of them have their default keys.
_FAMILIES = {
    "Proposal ": ("1 to 9", "Choose a proposal"),
    "Extend to ": ("Shift+arrows", "Extend the selection"),
}
_MOUSE = [
    ("Click, Ctrl, Shift", "Select notes"),
    ("Shift-click in a lane", "Select another segment"),
    ("Drag on staves", "Select with a band"),
    ("Drag in a lane", "Make a time segment"),
    ("Ctrl-click in a lane", "Set a marker"),
    ("Drag an edge", "Move a boundary"),
    ("Double-click", "Edit or validate"),
    ("Right-click", "Proposals and more"),
]


class KeySheet(QDialog):
    change_asked = Signal()

    def __init__(
        self, menus: Mapping[str, Sequence[MenuItem]], typing: str, parent: QWidget
    ) -> None:
        """`typing` are the characters that begin a label, instead of what their keys would do."""
        super().__init__(parent)
        self.setWindowTitle("Keys")
        self.sections = {title: _keys(items, typing) for title, items in menus.items()}
        if typing:
            self.sections["Correct"].append(
                ("Letters", "Begin a label: " + " ".join(dict.fromkeys(typing.upper())))
            )
        self.sections["Mouse"] = _MOUSE
        sheet = QWidget()
        columns = QHBoxLayout(sheet)
        columns.setSpacing(28)
        grids = [QGridLayout() for _ in range(_COLUMNS)]
        for title, keys in sorted(self.sections.items(), key=lambda pair: -len(pair[1])):
            if keys:
                _add_section(min(grids, key=QGridLayout.rowCount), title, keys)
        for grid in grids:
            grid.setVerticalSpacing(3)
            grid.setHorizontalSpacing(12)
            grid.setRowStretch(grid.rowCount(), 1)
            columns.addLayout(grid)
        scroll = named(QScrollArea(widgetResizable=True), "Keys")
        scroll.setFrameShape(QScrollArea.Shape.NoFrame)
        scroll.setWidget(sheet)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        change = buttons.addButton("Change keys…", QDialogButtonBox.ButtonRole.ActionRole)
        change.setAutoDefault(False)
        change.clicked.connect(self.reject)
        change.clicked.connect(self.change_asked)
        layout = QVBoxLayout(self)
        layout.addWidget(scroll)
        layout.addWidget(buttons)
        wanted = sheet.sizeHint()
        self.resize(wanted.width() + 50, min(wanted.height() + 70, parent.height()))


def _keys(items: Sequence[MenuItem], taken: str) -> list[tuple[str, str]]:
    listed = [item for item in flattened(items) if isinstance(item, Command)]
    changed = [item.label for item in listed if item.key != item.default_key]
    whole = [name for name in _FAMILIES if not any(each.startswith(name) for each in changed)]
    lines = []
    for item in listed:
        if not item.key or (len(item.key) == 1 and item.key in taken):
            continue
        family = next((name for name in whole if item.label.startswith(name)), None)
        lines.append(_FAMILIES[family] if family else (key_text(item.key), item.title))
    return [*dict.fromkeys(lines)]


def _add_section(grid: QGridLayout, title: str, keys: list[tuple[str, str]]) -> None:
    heading = plain_label(title)
    heading.setStyleSheet("font-weight: bold; margin-top: 8px")
    grid.addWidget(heading, grid.rowCount(), 0, 1, 2)
    for key, label in keys:
        row = grid.rowCount()
        grid.addWidget(plain_label(key, muted=True), row, 0)
        grid.addWidget(plain_label(label), row, 1)
