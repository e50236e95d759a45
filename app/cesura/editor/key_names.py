"""One spelling for each key, whether it was pressed or written in a `MenuItem`."""

from functools import cache

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QKeySequence

_Modifier = Qt.KeyboardModifier
_COMMAND = _Modifier.ControlModifier | _Modifier.MetaModifier | _Modifier.AltModifier
_ALIASES = {"Enter": "Return", "Shift+Backtab": "Shift+Tab", "Ctrl+Shift+Backtab": "Ctrl+Shift+Tab"}
_ALIASES |= {"Backtab": "Shift+Tab", "Ctrl+=": "Ctrl++", "Ctrl+Shift++": "Ctrl++", "=": "+"}
_ALIASES |= {"Ctrl+Y": "Ctrl+Shift+Z"}


def key_name(event: QKeyEvent) -> str:
    """`a`, `A`, `?`, `Shift+Right` or `Ctrl+S`; empty for a modifier alone."""
    if event.key() in (Qt.Key.Key_Shift, Qt.Key.Key_Control, Qt.Key.Key_Alt, Qt.Key.Key_Meta):
        return ""
    text, modifiers = event.text(), event.modifiers() & ~_Modifier.KeypadModifier
    if len(text) == 1 and text.isprintable() and text != " " and not modifiers & _COMMAND:
        return normalised(text.upper() if modifiers & _Modifier.ShiftModifier else text)
    return normalised(QKeySequence(event.key() | modifiers.value).toString())


@cache
def normalised(key: str) -> str:
    if len(key) > 1:
        key = QKeySequence(key).toString()
        if len(key) == 7 and key.startswith("Shift+"):
            key = key[-1]
    return _ALIASES.get(key, key)


def key_sequence(key: str) -> QKeySequence:
    return QKeySequence(f"Shift+{key}" if len(key) == 1 and key.isupper() else key)


@cache
def key_text(key: str) -> str:
    """As the platform writes it."""
    return key_sequence(key).toString(QKeySequence.SequenceFormat.NativeText)
