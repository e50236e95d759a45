"""Opening the manual, which comes with Cesura, in the user's browser."""

from PySide6.QtWidgets import QWidget

import cesura_resources
from cesura.editor import dialogs
from cesura.editor.outside import open_outside

_NOT_BUILT = (
    "This copy of Cesura runs from its source. “python3 run.py” builds the manual within a "
    "minute of starting, and “python3 run.py manual” does so at any time."
)


def open_manual(parent: QWidget) -> None:
    home = cesura_resources.path("manual", "index.html")
    if not home.exists():
        dialogs.inform(parent, "The manual is not built yet.", _NOT_BUILT)
    elif not open_outside(home):
        dialogs.inform(parent, "No browser could be started.", f"The manual is the file {home}")
