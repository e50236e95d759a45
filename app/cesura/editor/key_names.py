"""One spelling for each key, whether it was pressed or written in a `MenuItem`."""

import sys
from functools import cache

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QKeySequence

_Key, _Modifier = Qt.Key, Qt.KeyboardModifier
_SHIFT, _ALT, _CONTROL = _Modifier.ShiftModifier, _Modifier.AltModifier, _Modifier.ControlModifier
_COMMAND = _CONTROL | _ALT | _Modifier.MetaModifier
_HELD_KEYS = {
    *(_Key.Key_Shift, _Key.Key_Control, _Key.Key_Alt, _Key.Key_AltGr, _Key.Key_Meta),
    *(_Key.Key_Super_L, _Key.Key_Super_R, _Key.Key_Mode_switch, _Key.Key_CapsLock),
    *(_Key.Key_unknown, 0),
}
_DEAD_KEYS: dict[int, str] = {
    _Key.Key_Dead_Circumflex: "^",
    _Key.Key_Dead_Grave: "`",
    _Key.Key_Dead_Acute: "´",
    _Key.Key_Dead_Tilde: "~",
    _Key.Key_Dead_Diaeresis: "¨",
}
_SYNONYMS = {"Enter": "Return", "Backtab": "Shift+Tab"}
_HABITS = {"=": "+", "Ctrl+=": "Ctrl++", "Ctrl+Y": "Ctrl+Shift+Z"}

# What an American keyboard has in each place, by the scan codes of a PC and the key codes of a Mac.
_PC_ROWS = {2: "1234567890", 16: "qwertyuiop[]", 30: "asdfghjkl", 44: "zxcvbnm"}
_PC_PLACES = {code: key for first, row in _PC_ROWS.items() for code, key in enumerate(row, first)}
_MAC_PLACES = dict(enumerate("asdfhgzxcv§bqweryt123465=97-80]ou[ip\rlj'k;\\,/nm"))
_X11_OFFSET = 8


def key_names(event: QKeyEvent) -> list[str]:
    """What a press may mean, likeliest first: `a`, `A`, `?`, `Shift+Right` or `Ctrl+S`.

    A modifier alone means nothing. Later names are for keyboards on which the key that a command
    asks for is awkward or missing: the French has `&` where others have `1`, the Russian no `s`.
    """
    if event.key() in _HELD_KEYS and not event.text():
        return []
    held, place = event.modifiers() & (_COMMAND | _SHIFT), _place(event)
    if character := _typed(event):
        names = [character.upper() if held & _SHIFT and len(character.upper()) == 1 else character]
        if _is_foreign_letter(character):
            names.append(place.upper() if held & _SHIFT else place)
    else:
        names = [_spelled(event.key(), held)]
        character = chr(event.key()) if _Key.Key_Space < event.key() < _Key.Key_Escape else ""
        if character and not character.isalpha():
            names.append(_spelled(event.key(), held & _COMMAND))
        if place and (place.isdigit() or _is_foreign_letter(character)):
            names.append(_spelled(ord(place.upper()), held))
    names += [_HABITS[name] for name in names if name in _HABITS]
    return [*dict.fromkeys(filter(None, names))]


@cache
def normalised(key: str) -> str:
    if len(key) > 1:
        key = QKeySequence(key).toString().replace("Shift+Backtab", "Shift+Tab")
        if len(key) == 7 and key.startswith("Shift+"):
            key = key[-1]
    return _SYNONYMS.get(key, key)


def key_sequence(key: str) -> QKeySequence:
    return QKeySequence(f"Shift+{key}" if len(key) == 1 and key.isupper() else key)


@cache
def key_text(key: str) -> str:
    """As the platform's menus write it."""
    return key_sequence(key).toString(QKeySequence.SequenceFormat.NativeText)


def key_in_prose(key: str) -> str:
    """As a sentence writes it: a small letter stays small."""
    return key if len(key) == 1 and not key.isupper() else key_text(key).replace("Return", "Enter")


def _typed(event: QKeyEvent) -> str:
    """The character, unless a modifier makes the press a command."""
    text = _DEAD_KEYS.get(event.key()) or event.text()
    # Windows reports AltGr as Ctrl with Alt. A Mac types brackets with Option, which is Alt.
    for_typing = {"win32": _CONTROL | _ALT, "darwin": _ALT}.get(sys.platform)
    is_typing = event.modifiers() & _COMMAND in (_Modifier.NoModifier, for_typing)
    return text if is_typing and len(text) == 1 and text.isprintable() and text != " " else ""


def _spelled(key: int, held: Qt.KeyboardModifier) -> str:
    return normalised(QKeySequence(key | held.value).toString())


def _place(event: QKeyEvent) -> str:
    if sys.platform == "darwin":
        return _MAC_PLACES.get(event.nativeVirtualKey(), "")
    return _PC_PLACES.get(event.nativeScanCode() - _X11_OFFSET * (sys.platform != "win32"), "")


def _is_foreign_letter(character: str) -> bool:
    """Of an alphabet other than the Latin."""
    return character.isalpha() and character >= "\N{GREEK CAPITAL LETTER HETA}"
