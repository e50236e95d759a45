"""Cesura in the desktop's menu, and as the program that opens `.cesura` files, for this user.

The module for each system has `add(command)` and `remove()`.
"""

import sys
from importlib import import_module
from pathlib import Path
from types import ModuleType

from cesura.errors import CesuraError


def add_launcher() -> Path:
    """Returns where it is."""
    try:
        return Path(_system().add(editor_command()))
    except OSError as error:
        raise CesuraError(f"the launcher cannot be added: {error}") from error


def remove_launcher() -> None:
    try:
        _system().remove()
    except OSError as error:
        raise CesuraError(f"the launcher cannot be removed: {error}") from error


def editor_command() -> list[str]:
    """What starts the editor with no console window. The files to open may follow it."""
    program = Path(sys.executable)
    if getattr(sys, "frozen", False):
        return [str(program.with_stem("cesura-editor"))]
    windowed = program.with_name("pythonw.exe")
    return [str(windowed if windowed.exists() else program), "-P", "-m", "cesura.editor"]


def _system() -> ModuleType:
    name = {"win32": "windows", "darwin": "macos"}.get(sys.platform, "linux")
    return import_module(f"{__name__}.{name}")
