"""A strip under the score that leads a new user through their first five chords."""

from __future__ import annotations

from enum import Enum, auto
from html import escape
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette, QShowEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QPushButton

from cesura import Segment, SupervisedAnalysis
from cesura.editor import focus
from cesura.editor.key_map import key_for
from cesura.editor.key_names import key_in_prose
from cesura.editor.session import Session
from cesura.editor.settings import Settings
from cesura.editor.widgets import named
from cesura.framework.inputs import role_of


class _Deed(Enum):
    VALIDATED = auto()
    CHOSE = auto()
    TYPED = auto()
    MOVED_THE_END = auto()
    REOPENED = auto()


class _Step(NamedTuple):
    heading: str
    awaits: _Deed
    text: str


_STEPS = (
    _Step(
        "Chord 1 of 5",
        _Deed.VALIDATED,
        "Cesura has proposed a Roman numeral for every chord, and you go through them from left "
        "to right. The blue chord is the current one. Press {hear} to hear it, and {validate} to "
        "<i>validate</i> it, which means that you agree.",
    ),
    _Step(
        "Chord 2 of 5",
        _Deed.CHOSE,
        "A validated chord turns green. Just below are other readings of the blue chord, the "
        "likeliest first. Press {second}, or click one, to try it.",
    ),
    _Step(
        "Chord 2 of 5",
        _Deed.VALIDATED,
        "Cesura has proposed what follows again, to suit your choice. Try any other digit, or "
        "{undo} to undo. When the numeral is right, press {validate}.",
    ),
    _Step(
        "Chord 3 of 5",
        _Deed.TYPED,
        "You can also just type a numeral, such as V65/V, or a chord, such as Bb7. Type the "
        "numeral <b>{numeral}</b>, or your own reading of the blue chord, and then <b>Enter</b>.",
    ),
    _Step(
        "Chord 4 of 5",
        _Deed.MOVED_THE_END,
        "Sometimes a chord lasts longer, or less long, than Cesura thinks. Press {later} to move "
        "the end of the blue chord on by one note.",
    ),
    _Step(
        "Chord 4 of 5",
        _Deed.VALIDATED,
        "{earlier} moves the end back. When it stands where you want it, press {validate}.",
    ),
    _Step("Chord 5 of 5", _Deed.VALIDATED, "Press {validate} to validate this one too."),
    _Step(
        "Chord 5 of 5",
        _Deed.REOPENED,
        "Suppose that you were too quick. Press {reopen} to reopen the last chord.",
    ),
    _Step(
        "Chord 5 of 5",
        _Deed.VALIDATED,
        "It is blue again, for you to correct. Press {validate} when it is right.",
    ),
    _Step(
        "That is all",
        _Deed.VALIDATED,
        "Go on like this to the end. {save} saves your work, {export} prints or exports it, "
        "{keys} lists all keys, and {manual} opens the manual.",
    ),
)
# Each command's menu, its usual key, and its label there.
_COMMANDS = {
    "hear": ("Play", "h", "Hear the segment's analysis"),
    "validate": ("Correct", "Return", "Validate"),
    "second": ("Correct", "2", "Choose"),
    "later": ("Correct", "Shift+Right", "End later"),
    "earlier": ("Correct", "Shift+Left", "End earlier"),
    "reopen": ("Correct", "Backspace", "Reopen"),
    "undo": ("Edit", "Ctrl+Z", "Undo"),
    "save": ("File", "Ctrl+S", "Save"),
    "export": ("File", "Ctrl+E", "Export"),
    "keys": ("Help", "?", "Keys"),
    "manual": ("Help", "F1", "Manual"),
}


class Tour(QFrame):
    """It shows while a harmony is in front, and only watches: it changes nothing itself."""

    def __init__(self, session: Session) -> None:
        super().__init__(frameShape=QFrame.Shape.StyledPanel)
        self.setAutoFillBackground(True)
        self.setAccessibleName("The first five chords")
        self.setBackgroundRole(QPalette.ColorRole.AlternateBase)
        self._document, self._settings = session.document, Settings()
        self._index = len(_STEPS) if self._settings.has_had_tour else 0
        self._watched: tuple[SupervisedAnalysis, Segment | None, int] | None = None
        self._has_typed = False
        self.heading = QLabel()
        self.heading.setForegroundRole(QPalette.ColorRole.Link)
        self.advice = QLabel(wordWrap=True, textFormat=Qt.TextFormat.RichText)
        # Room for two lines, so that the score does not jump from step to step.
        self.advice.setMinimumHeight(2 * self.fontMetrics().lineSpacing() + 2)
        self.button = named(QPushButton(), "Close this guide")
        self.button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.button.clicked.connect(self._end)
        row = QHBoxLayout(self)
        row.setContentsMargins(10, 5, 8, 5)
        row.setSpacing(14)
        for widget in (self.heading, self.advice, self.button):
            row.addWidget(widget, stretch=widget is self.advice)
        focus.return_after_use(self)
        self.hide()
        session.changed.connect(self.refresh)

    def hear_of_typing(self) -> None:
        """A label that was typed looks, in the document, like one that was chosen."""
        self._has_typed = True

    def refresh(self) -> None:
        if self._index == len(_STEPS):
            return
        front = self._document.front
        if not (isinstance(front, SupervisedAnalysis) and role_of(front) == "harmony"):
            self._watched = None
            self.hide()
            return
        if _STEPS[self._index].awaits in self._deeds(front):
            self._index, self._has_typed = self._index + 1, False
        self._watched = front, front.current, front.state.validated_count
        if self._index == len(_STEPS) - 1:
            self._settings.has_had_tour = True
        if self._index < len(_STEPS) and front.segments:
            self._show_step(_STEPS[self._index], front)
        else:
            self.hide()

    def showEvent(self, event: QShowEvent) -> None:
        """The user may have gone through it, or dismissed it, in another tab."""
        if self._index < len(_STEPS) - 1 and self._settings.has_had_tour:
            self._end()

    def _deeds(self, harmony: SupervisedAnalysis) -> set[_Deed]:
        """What the user has done to the current chord since the last change."""
        if not self._watched or self._watched[0] is not harmony:
            return set()
        _, old, validated = self._watched
        if harmony.state.validated_count < validated:
            return {_Deed.REOPENED}
        if not (old and (new := harmony.segment_at_time(old.start))):
            return set()
        deeds = {
            _Deed.VALIDATED: new.validated,
            _Deed.CHOSE: new.corrected and new.end == old.end and new.data != old.data,
            _Deed.TYPED: new.corrected and new.validated and self._has_typed,
            _Deed.MOVED_THE_END: new.corrected and new.end != old.end,
        }
        return {deed for deed, is_done in deeds.items() if is_done}

    def _show_step(self, step: _Step, harmony: SupervisedAnalysis) -> None:
        current, is_last = harmony.current, step is _STEPS[-1]
        numeral = harmony.row(current).get("roman") if current and current.data else None
        words = {name: f"<b>{escape(_key(*command))}</b>" for name, command in _COMMANDS.items()}
        self.heading.setText(f"<b>{step.heading}</b>")
        self.advice.setText(step.text.format(numeral=escape(numeral or "I"), **words))
        self.button.setText("Close" if is_last else "Dismiss")
        self.setVisible(bool(current) or is_last or step.awaits is _Deed.REOPENED)

    def _end(self) -> None:
        self._index, self._settings.has_had_tour = len(_STEPS), True
        self.hide()


def _key(menu: str, usual: str, label: str) -> str:
    return key_in_prose(key_for(menu, usual)) or f"{menu} > {label}"
