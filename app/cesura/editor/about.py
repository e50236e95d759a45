"""The About dialog: what Cesura is, and the terms of all that it is made of."""

from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QTabWidget,
    QTextBrowser,
    QVBoxLayout,
    QWidget,
)

import cesura_resources
from cesura import __version__
from cesura.editor.widgets import named

_ABOUT = f"""# Cesura {__version__}

Segment and analyse music.

Cesura follows the segmentation framework of OpenMusic, by Jean Bresson and Carlos Pérez-Sancho.
Verovio engraves the music. The analyses learned from the work of those who made the When in Rome
corpus and the Distant Listening Corpus.

Cesura's code is free software under the MIT licence, and comes with no warranty. Its fonts, its
fitted weights and the libraries that it uses have terms of their own: see **Licences**. Some of the
weights are not for commercial use.

To cite it: The Cesura contributors, *Cesura*, version {__version__} (software).
"""


class About(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("About Cesura")
        self.pages = {
            title: named(QTextBrowser(openLinks=False), title)
            for title in ("About", "Licences", "Credits and full terms")
        }
        about, licences, terms = self.pages.values()
        about.setMarkdown(_ABOUT)
        licences.setMarkdown(cesura_resources.path("LICENSES.md").read_text("utf-8"))
        terms.setPlainText(_full_terms())
        tabs = named(QTabWidget(), "About Cesura")
        for title, page in self.pages.items():
            page.document().setDocumentMargin(12)
            tabs.addTab(page, title)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addWidget(tabs)
        layout.addWidget(buttons)
        self.resize(760, 520)


def _full_terms() -> str:
    files = sorted(cesura_resources.path().glob("*/*LICENSE*.txt"))
    return "\n\n".join(f"— {f.parent.name}/{f.name} —\n\n{f.read_text('utf-8')}" for f in files)
