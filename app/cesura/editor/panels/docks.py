"""Where the panels are: at the side or below the score, shown or hidden."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QDockWidget, QMainWindow, QWidget

from cesura.editor import focus
from cesura.editor.document_page import DocumentPage
from cesura.editor.panels.base import PagePanel

_RIGHT, _BOTTOM = Qt.DockWidgetArea.RightDockWidgetArea, Qt.DockWidgetArea.BottomDockWidgetArea


class Docks(dict[QWidget, QDockWidget]):
    """The dock of each panel."""

    def __init__(self, window: QMainWindow, side: Sequence[QWidget], below: Sequence[QWidget]):
        self.put_away: list[QDockWidget] = []
        for panel in (*side, *below):
            dock = self[panel] = QDockWidget(panel.accessibleName(), window)
            dock.setObjectName(panel.accessibleName())
            features = QDockWidget.DockWidgetFeature
            dock.setFeatures(features.DockWidgetClosable | features.DockWidgetMovable)
            dock.setWidget(panel)
            window.addDockWidget(_RIGHT if panel in side else _BOTTOM, dock)
            dock.setVisible(panel in side)
            focus.return_after_use(dock)
        window.setCorner(Qt.Corner.BottomRightCorner, _RIGHT)
        upper = [self[panel] for panel in side[:2]]
        window.resizeDocks(upper, [250, 250], Qt.Orientation.Horizontal)
        window.resizeDocks(upper, [280, 400], Qt.Orientation.Vertical)

    def by_key(self) -> dict[str, QDockWidget]:
        return {f"Ctrl+{number}": dock for number, dock in enumerate(self.values(), 1)}

    def toggle(self, dock: QDockWidget) -> None:
        dock.setVisible(not dock.isVisible())
        dock.raise_()
        focus.to_score(dock)

    def focus_next(self, centre: QWidget) -> None:
        places = [centre, *(panel for panel in self if panel.isVisible())]
        held = QApplication.focusWidget()
        here = next((i for i, place in enumerate(places) if held and place.isAncestorOf(held)), 0)
        for place in places[here + 1 :] + places[:1]:
            if (place.focusProxy() or place).isEnabled():
                place.setFocus()
                return

    def follow(self, page: DocumentPage | None) -> None:
        """Panels are put away while the start page has the window to itself."""
        panels = [panel for panel in self if isinstance(panel, PagePanel)]
        for panel in panels:
            panel.follow(page)
        if page:
            while self.put_away:
                self.put_away.pop().show()
        elif not self.put_away:
            self.put_away = [self[panel] for panel in panels if not self[panel].isHidden()]
            for dock in self.put_away:
                dock.hide()
