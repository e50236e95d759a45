"""Makes the picture of the dialog that changes keys, for docs/lookup/keys.md."""

import os
import sys
import tempfile
from pathlib import Path

from PySide6.QtWidgets import QApplication

ROOT = Path(__file__).parents[2]
sys.path.insert(0, str(ROOT))

from tests.editor.driver import User  # noqa: E402

with tempfile.TemporaryDirectory() as home:
    os.environ["CESURA_HOME"] = home
    application = QApplication(["cesura", "-platform", "offscreen"])
    user = User()
    user.choose("Help", "Change keys…")
    user.dialog.resize(800, 400)
    for search, key in (("segment next", "F4"), ("segment previous", "t")):
        user.dialog.search.setFocus()
        user.dialog.search.setText(search)
        user.press("Return", "Return", key)
    user.dialog.search.setText("segment")
    user.dialog.tree.scrollToItem(user.dialog.tree.currentItem())
    user.settle()
    user.dialog.grab().save(str(ROOT / "docs" / "images" / "keys.png"))
    user.leave()
