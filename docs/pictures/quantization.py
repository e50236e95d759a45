"""Makes the picture of guide/quantization.md."""

import os
import sys
import tempfile
from pathlib import Path

from PySide6.QtWidgets import QApplication

DOCS = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(DOCS.parent))

from tests.editor.driver import User  # noqa: E402

if __name__ == "__main__":
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    _application = QApplication([])
    with tempfile.TemporaryDirectory() as home:
        os.environ["CESURA_HOME"] = home
        user = User(size=(1180, 628))
        user.open("performance.mid")
        user.add("Quantization")
        for panel in user.window.analyses, user.window.segment_panel:
            user.window.docks[panel].hide()
        user.page.banner.hide()
        user.reveal(0)
        user.wait_until(lambda: user.page.overview.is_ready)
        user.page.grab().save(str(DOCS / "images" / "quantization.png"))
        user.leave()
