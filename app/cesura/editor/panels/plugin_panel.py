"""The front analysis's own `Panel`."""

from __future__ import annotations

from functools import partial
from typing import Any

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QScrollArea, QVBoxLayout, QWidget

from cesura import AbstractAnalysis, CesuraError, MenuItem, Panel
from cesura.editor import focus
from cesura.editor.forms import FormBody
from cesura.editor.panels.base import PagePanel
from cesura.editor.session import Session
from cesura.editor.widgets import named, without_mnemonics


class PluginPanel(PagePanel):
    offered = Signal(str)
    """With the title of the analysis whose panel is here now, or empty if there is none."""

    def __init__(self) -> None:
        super().__init__("Panel of the analysis")
        self.content: _Content | None = None
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(6, 4, 6, 4)

    def commit(self) -> None:
        if self.content:
            self.content.commit()

    def _refresh_if_shown(self) -> None:
        self.refresh()

    def refresh(self) -> None:
        page, front, old = self.page, self.front, self.content
        panel = page.session.ask(front, front.panel, None) if page and front else None
        if old and panel and old.analysis is front and old.is_abreast_of(panel):
            return
        if old:
            had_focus = old.body.hasFocus()
            if old.analysis is not front and old.analysis in old.session.document.analyses:
                old.commit()
            old.body.stop()
            old.hide()
            old.deleteLater()
        self.content = _Content(panel, page.session, front) if page and front and panel else None
        if self.content:
            self._layout.addWidget(self.content)
            focus.return_after_use(self.content)
            self.setFocusProxy(self.content.body)
            if old and had_focus:
                self.setFocus()
        if (old and old.analysis) is not (self.content and front):
            self.offered.emit(front.title if front and self.content else "")


class _Content(QWidget):
    def __init__(self, panel: Panel, session: Session, analysis: AbstractAnalysis) -> None:
        super().__init__()
        self._panel, self.session, self.analysis = panel, session, analysis
        self._expected: list[Any] = [panel.values]
        self.body = FormBody(panel, session, analysis)
        self._pause = QTimer(self, singleShot=True, interval=500)
        self._pause.timeout.connect(self.commit)
        self.body.edited.connect(self._pause.start)
        self._is_edited = False
        self.body.edited.connect(partial(setattr, self, "_is_edited", True))
        buttons, left, whole = QHBoxLayout(), QVBoxLayout(), QHBoxLayout(self)
        for item in panel.buttons:
            button = QPushButton(without_mnemonics(item.label))
            button.clicked.connect(partial(self._press, item))
            buttons.addWidget(button)
        buttons.addStretch()
        left.addWidget(self.body, 1)
        left.addLayout(buttons)
        whole.setContentsMargins(0, 0, 0, 0)
        whole.addLayout(left, 1)
        if panel.preview:
            scroll = named(QScrollArea(widgetResizable=True), "Preview")
            scroll.setWidget(self.body.preview)
            whole.addWidget(scroll, 1)

    def is_abreast_of(self, panel: Panel) -> bool:
        """Whether the analysis holds what was typed here, and not, say, what undo brought back."""
        if panel.values not in self._expected:
            return False
        del self._expected[: self._expected.index(panel.values)]
        return True

    def commit(self) -> None:
        if not self._is_edited:
            return
        self._is_edited = False
        try:
            values = self.body.values()
        except CesuraError:
            return
        self._expected.append(values)
        self.session.perform("Typing", partial(self._panel.accept, values), self.analysis)

    def _press(self, item: MenuItem, checked: bool = False) -> None:
        self.commit()
        if item.action:
            self.session.perform(item.label, item.action, self.analysis)
