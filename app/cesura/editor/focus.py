"""The keys go back to the score once a menu, a dialog or a panel has done its job."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSlider,
    QApplication,
    QComboBox,
    QHeaderView,
    QLineEdit,
    QMainWindow,
    QMenu,
    QScrollBar,
    QTabBar,
    QWidget,
)

_WAS_USED = "was_used"


def to_score(widget: QObject | None, *_signal_arguments: object) -> None:
    """The score is the focus proxy of the central widget of the main window around `widget`."""
    while widget and not isinstance(widget, QMainWindow):
        widget = widget.parent()
    if isinstance(widget, QMainWindow) and (centre := widget.centralWidget()):
        centre.setFocus()


def before_action(menu: QMenu) -> None:
    """Comes before the chosen item's action, which may then put the focus where it likes."""
    each: QObject | None = menu
    while isinstance(each, QMenu):
        each.setProperty(_WAS_USED, True)
        each = each.parent()
    to_score(menu)


def return_after_menu(menu: QMenu) -> None:
    """For a menu that is closed with nothing chosen."""

    def closed() -> None:
        if not (menu.property(_WAS_USED) or QApplication.activePopupWidget()):
            to_score(menu)

    menu.aboutToShow.connect(lambda: menu.setProperty(_WAS_USED, False))
    # Qt hides the menu before it says whether an item was chosen, or opens the next menu.
    pause = QTimer(menu, singleShot=True, interval=0)
    pause.timeout.connect(closed)
    menu.aboutToHide.connect(pause.start)


def return_after_use(panel: QWidget) -> None:
    """For every control in a panel. Walking through a list by keys stays in that list."""
    for control in panel.findChildren(QWidget):
        back = partial(to_score, control)
        match control:
            case QAbstractButton() if not isinstance(control.parent(), QLineEdit):
                control.clicked.connect(back)
            case QComboBox():
                control.activated.connect(back)
            case QLineEdit():
                control.returnPressed.connect(back)
            case QHeaderView():
                control.sectionClicked.connect(back)
            case QAbstractItemView() if not control.window().inherits("QComboBoxPrivateContainer"):
                control.clicked.connect(back)
                control.itemDelegate().closeEditor.connect(back)
            case QTabBar():
                control.tabBarClicked.connect(back)
            case QAbstractSlider() if not isinstance(control, QScrollBar):
                control.sliderReleased.connect(back)
