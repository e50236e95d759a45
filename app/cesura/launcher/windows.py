"""A shortcut in the Start menu, and a file type in the user's part of the registry."""

import contextlib
import ctypes
import os
import subprocess
import sys
import uuid
from pathlib import Path

import cesura_resources

assert sys.platform == "win32"  # Elsewhere the type checker reads no further.

import winreg  # noqa: E402

_CLASSES, _TYPE = r"Software\Classes", "Cesura.Project"
_ASSOCIATIONS_CHANGED = 0x08000000

# Python has no module for shortcuts, so the shell's object is called through its table of methods.
_SHELL_LINK = uuid.UUID("00021401-0000-0000-c000-000000000046").bytes_le
_I_SHELL_LINK = uuid.UUID("000214f9-0000-0000-c000-000000000046").bytes_le
_I_PERSIST_FILE = uuid.UUID("0000010b-0000-0000-c000-000000000046").bytes_le
_IN_PROCESS = 1
_QUERY_INTERFACE, _RELEASE, _SAVE = 0, 2, 6
_SET_ARGUMENTS, _SET_ICON, _SET_PATH = 11, 17, 20


def add(command: list[str]) -> Path:
    icon = str(cesura_resources.path("icons", "cesura.ico"))
    program, arguments = command[0], subprocess.list2cmdline(command[1:])
    values = {
        ".cesura": _TYPE,
        _TYPE: "Cesura project",
        rf"{_TYPE}\DefaultIcon": icon,
        rf"{_TYPE}\shell\open\command": f'"{program}" {arguments} "%1"',
    }
    for key, value in values.items():
        winreg.SetValue(winreg.HKEY_CURRENT_USER, rf"{_CLASSES}\{key}", winreg.REG_SZ, value)
    _write_shortcut(program, arguments, icon)
    _tell_the_desktop()
    return _shortcut()


def remove() -> None:
    _shortcut().unlink(missing_ok=True)
    inner_first = (r"\shell\open\command", r"\shell\open", r"\shell", r"\DefaultIcon", "")
    for key in (".cesura", *(_TYPE + each for each in inner_first)):
        with contextlib.suppress(FileNotFoundError):
            winreg.DeleteKey(winreg.HKEY_CURRENT_USER, rf"{_CLASSES}\{key}")
    _tell_the_desktop()


def _shortcut() -> Path:
    return Path(os.environ["APPDATA"], r"Microsoft\Windows\Start Menu\Programs\Cesura.lnk")


def _write_shortcut(program: str, arguments: str, icon: str) -> None:
    _shortcut().parent.mkdir(parents=True, exist_ok=True)
    link, file = ctypes.c_void_p(), ctypes.c_void_p()
    ctypes.windll.ole32.CoInitialize(None)
    create = ctypes.oledll.ole32.CoCreateInstance
    create(_SHELL_LINK, None, _IN_PROCESS, _I_SHELL_LINK, ctypes.byref(link))
    _call(link, _SET_PATH, ctypes.c_wchar_p(program))
    _call(link, _SET_ARGUMENTS, ctypes.c_wchar_p(arguments))
    _call(link, _SET_ICON, ctypes.c_wchar_p(icon), ctypes.c_int(0))
    _call(link, _QUERY_INTERFACE, ctypes.c_char_p(_I_PERSIST_FILE), ctypes.pointer(file))
    _call(file, _SAVE, ctypes.c_wchar_p(str(_shortcut())), ctypes.c_int(True))
    for each in (file, link):
        _call(each, _RELEASE)


def _call(instance: ctypes.c_void_p, method: int, *arguments: object) -> None:
    """Raises `OSError` if the method fails."""
    prototype = ctypes.WINFUNCTYPE(ctypes.HRESULT, *map(type, arguments))
    prototype(method, "method")(instance, *arguments)


def _tell_the_desktop() -> None:
    ctypes.windll.shell32.SHChangeNotify(_ASSOCIATIONS_CHANGED, 0, None, None)
