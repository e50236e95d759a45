"""Showing a file or a folder in another program."""

import os
import sys
from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices

_LIBRARIES = "LD_LIBRARY_PATH"


def open_outside(path: Path) -> bool:
    """Whether a program was found for it."""
    # The self-contained application's own libraries would not suit the system's browser.
    own = os.environ.get(_LIBRARIES) if getattr(sys, "frozen", False) else None
    if own:
        os.environ[_LIBRARIES] = os.environ.get(f"{_LIBRARIES}_ORIG", "")
    try:
        return QDesktopServices.openUrl(QUrl.fromLocalFile(path))
    finally:
        if own:
            os.environ[_LIBRARIES] = own
