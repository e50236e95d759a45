"""A user at the editor: real mouse and key events, and a wait until the window is at rest."""

import re
import time
from pathlib import Path

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QContextMenuEvent, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractItemView,
    QApplication,
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QLineEdit,
    QMenu,
)

import cesura_resources
from cesura.editor.settings import Settings
from cesura.editor.window import Window

LEFT = Qt.MouseButton.LeftButton
NONE = Qt.KeyboardModifier.NoModifier
CTRL = Qt.KeyboardModifier.ControlModifier
SHIFT = Qt.KeyboardModifier.ShiftModifier


def example(name):
    return cesura_resources.path("examples", name)


class User:
    def __init__(self, size=(1300, 900), is_new=False):
        if not is_new:
            Settings().has_had_tour = True
        self.window = Window()
        self.window.resize(*size)
        self.window.show()
        self.window.activateWindow()
        self.wait_until(lambda: self.window.plugins.catalogue)

    @property
    def page(self):
        return self.window.page

    @property
    def document(self):
        return self.page.document

    @property
    def front(self):
        return self.document.front

    @property
    def view(self):
        return self.page.view

    @property
    def status(self):
        return self.window.status.line.text()

    @property
    def dialog(self):
        shown = [each for each in self.window.findChildren(QDialog) if each.isVisible()]
        return shown[-1] if shown else None

    def wait_until(self, condition, seconds=60):
        # Not QTest.qWait, which would keep the interpreter's lock from the editor's threads.
        deadline = time.monotonic() + seconds
        QApplication.processEvents()
        while not condition():
            assert time.monotonic() < deadline, "the editor never got there"
            time.sleep(0.002)
            QApplication.processEvents()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def settle(self):
        self.wait_until(self._is_at_rest)
        if QApplication.activePopupWidget():
            # Off screen a new popup is activated a moment later, which would move the focus
            # after the next key has closed it.
            QApplication.processEvents()

    def _is_at_rest(self):
        page = self.page
        working = page and (
            page.session.is_busy or page.supervision.is_busy or not page.view.is_ready
        )
        return not (self.window.tabs.openings or working)

    def open(self, path):
        """Open a file, or a bundled example by name."""
        self.window.files.open(example(path) if isinstance(path, str) else Path(path))
        self.settle()
        return self.page and self.document

    def press(self, *keys, wait=True):
        """Keys as the menus name them: `s`, `A`, `Return`, `Shift+Right`, `Ctrl+Z`."""
        for key in keys:
            if len(key) == 1:
                QTest.keyClicks(self._focus(), key, SHIFT if key.isupper() else NONE)
            else:
                combination = QKeySequence(key)[0]
                QTest.keyClick(self._focus(), combination.key(), combination.keyboardModifiers())
            if wait:
                self.settle()

    def type(self, text):
        self.press(*text, wait=False)
        self.settle()

    def _focus(self):
        top = QApplication.activePopupWidget() or self.dialog or self.window
        return top if isinstance(top, QAbstractItemView) else top.focusWidget() or top

    def click(self, point, modifiers=NONE):
        QTest.mouseClick(self.view.viewport(), LEFT, modifiers, point)
        self.settle()

    def double_click(self, point):
        QTest.mouseClick(self.view.viewport(), LEFT, NONE, point)
        self.settle()
        QTest.mouseDClick(self.view.viewport(), LEFT, NONE, point)
        QTest.mouseRelease(self.view.viewport(), LEFT, NONE, point)
        self.settle()

    def drag(self, origin, target):
        viewport = self.view.viewport()
        QTest.mousePress(viewport, LEFT, NONE, origin)
        for step in (0.3, 0.7, 1):
            QTest.mouseMove(viewport, origin + (target - origin) * step)
        QTest.mouseRelease(viewport, LEFT, NONE, target)
        self.settle()

    def right_click(self, point):
        viewport = self.view.viewport()
        event = QContextMenuEvent(
            QContextMenuEvent.Reason.Mouse, point, viewport.mapToGlobal(point)
        )
        QApplication.sendEvent(viewport, event)
        self.settle()
        return QApplication.activePopupWidget()

    def reveal(self, time):
        self.view.reveal(time)
        self.settle()

    def point_of(self, note):
        self.reveal(note.onset)
        return self.view.note_point(note)

    def click_note(self, note, modifiers=NONE):
        self.click(self.point_of(note), modifiers)

    def point_in(self, segment, analysis=None):
        self.reveal(segment.start)
        return self.view.segment_rect(analysis or self.front, segment).center()

    def menu(self, *path):
        """The menu at the end of a path of titles, filled as if it had been opened."""
        menu = self.window.menuBar() if isinstance(path[0], str) else path[0]
        for title in path[not isinstance(path[0], str) :]:
            action = _action(menu, title)
            # Not `action.menu()`, which PySide 6.8 takes for deleted as soon as `action` goes.
            menu = next(each for each in menu.findChildren(QMenu) if each.menuAction() is action)
            menu.aboutToShow.emit()
        return menu

    def labels(self, *path):
        return [_text(action) for action in self.menu(*path).actions() if not action.isSeparator()]

    def choose(self, *path):
        """Pick a menu item. The path may begin with a menu that has popped up."""
        action = _action(self.menu(*path[:-1]), path[-1])
        assert action.isEnabled(), f"{path[-1]} is disabled"
        if isinstance(path[0], QMenu):
            path[0].hide()
        action.trigger()
        self.settle()

    def add(self, title):
        self.choose("Analysis", "Add analysis", title)
        return self.front

    def fill(self, **texts):
        """Type into the fields of the open form."""
        for name, text in texts.items():
            widget = self.dialog.fields[name].widget
            widget.selectAll()
            QTest.keyClicks(widget, str(text))

    def answer(self, button="Ok"):
        box = self.dialog.findChild(QDialogButtonBox)
        QTest.mouseClick(box.button(getattr(QDialogButtonBox.StandardButton, button)), LEFT)
        self.settle()

    def pick_file(self, path):
        dialog = self.dialog
        assert isinstance(dialog, QFileDialog)
        dialog.setOption(QFileDialog.Option.DontConfirmOverwrite)
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        dialog.accept()
        self.settle()

    def leave(self):
        """Close the editor without saving."""
        while popup := QApplication.activePopupWidget():
            popup.close()
        while self.dialog:
            self.dialog.done(0)
        for page in self.window.tabs.pages:
            self.window.tabs.remove_page(page)
        self.window.close()
        self.window.deleteLater()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def _text(action):
    return re.sub(r"&(.)", r"\1", action.text())


def _action(menu, title):
    actions = {_text(action): action for action in menu.actions()}
    assert title in actions, f"{title!r} is not among {list(actions)}"
    return actions[title]
