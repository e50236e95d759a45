"""The main window: tabs of documents, the panels around them, and the menus."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from PySide6.QtCore import QByteArray, QPoint, QSize, Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QKeyEvent
from PySide6.QtWidgets import QApplication, QMainWindow, QStackedWidget

from cesura import Document, MenuItem, Note, Pointer, Segment
from cesura.editor import dialogs, focus, hints, plugin_requests, score_tabs
from cesura.editor.bug_report import UnexpectedError, details
from cesura.editor.document_page import DocumentPage
from cesura.editor.file_commands import Files
from cesura.editor.key_commands import all_commands
from cesura.editor.key_dialog import KeyDialog
from cesura.editor.key_dispatch import Keys
from cesura.editor.key_map import KEY_MAP
from cesura.editor.menus import context, registry, relation
from cesura.editor.menus.items import fill, pop_up
from cesura.editor.panels.analyses import AnalysesPanel
from cesura.editor.panels.docks import Docks
from cesura.editor.panels.plugin_panel import PluginPanel
from cesura.editor.panels.problems import Problems
from cesura.editor.panels.segment import SegmentPanel
from cesura.editor.panels.segment_table import SegmentTable
from cesura.editor.player import Player
from cesura.editor.plugin_loader import Plugins
from cesura.editor.settings import Settings
from cesura.editor.start_page import StartPage
from cesura.editor.status_bar import StatusBar
from cesura.editor.tabs import Tabs
from cesura.editor.theme import apply_theme
from cesura.editor.tool_bar import ToolBar
from cesura.editor.widgets import without_mnemonics
from cesura.framework.registry import Failure


class Window(QMainWindow):
    """Makes the parts of the editor and connects them. None of them imports it."""

    def __init__(self) -> None:
        super().__init__()
        KEY_MAP.load()
        self.settings, self.tabs, self.status = Settings(), Tabs(), StatusBar()
        self.files, self.keys = Files(self.tabs, self.commit_typing), Keys(self)
        self.player, self.plugins = Player(self), Plugins(self)
        self.tools, self.start_page = ToolBar(self.keys.run_command), StartPage(self.files)
        self.analyses, self.segment_panel = AnalysesPanel(self.plugins), SegmentPanel()
        self.table, self.problems, self.plugin_panel = SegmentTable(), Problems(), PluginPanel()
        self.docks = Docks(
            self,
            [self.analyses, self.segment_panel],
            [self.table, self.problems, self.plugin_panel],
        )
        self._stack = QStackedWidget()
        self._stack.addWidget(self.start_page)
        self._stack.addWidget(self.tabs)
        self.setCentralWidget(self._stack)
        self.setStatusBar(self.status)
        self.addToolBar(self.tools)
        self.setAcceptDrops(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self._make_menus()
        self._connect()
        self._restore_layout()
        self.set_theme(self.settings.theme)
        self._follow_tab()
        self.plugins.load()

    @property
    def page(self) -> DocumentPage | None:
        return self.tabs.page

    def add_page(self, document: Document) -> DocumentPage:
        return self.tabs.add_page(document)

    def refresh(self) -> None:
        page, openings = self.page, self.tabs.openings
        self.setWindowTitle(f"{page.document.name}[*] – Cesura" if page else "Cesura")
        self.setWindowModified(bool(page and page.document.modified))
        running = page.session.running if page else None
        self.status.follow(openings[0].job if openings else running)
        self.tools.refresh(page, self.player)
        self._describe(None)

    def commit_typing(self) -> None:
        """Put what has just been typed in the panels into the document."""
        self.segment_panel.commit()
        self.plugin_panel.commit()

    def report(self, failure: Failure) -> None:
        self.status.say(f"{failure.plugin} failed: {failure.cause}")
        is_new = self._list_problem(failure)
        if is_new and failure.plugin == "Cesura":
            self._report_own_error(failure)

    def copy_details(self) -> None:
        document = self.page.document if self.page else None
        text = details(document, self.plugins.catalogue, self.problems.failures)
        QApplication.clipboard().setText(text)
        self.status.say("The details are copied. Paste them into your report.")

    def all_items(self) -> dict[str, list[MenuItem]]:
        return {title: registry.items(self, title) for title in registry.MENUS}

    def change_keys(self) -> None:
        dialog = KeyDialog(all_commands(self), self)
        dialog.finished.connect(self.keys.changed)
        dialogs.present(dialog)

    def set_theme(self, name: str) -> None:
        self.settings.setValue("theme", name)
        apply_theme(name)
        self.tools.paint_icons()

    # Qt's events

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not self.keys.press_elsewhere(event):
            super().keyPressEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        for url in event.mimeData().urls():
            if url.isLocalFile():
                self.files.drop(Path(url.toLocalFile()))

    def closeEvent(self, event: QCloseEvent) -> None:
        self.commit_typing()
        if self.page:
            self.settings.setValue("layout", self.saveState())
        self.settings.setValue("geometry", self.saveGeometry())
        self.settings.sync()
        for page in self.tabs.pages:
            if page.has_unsaved_work or page.session.transfer_under_way:
                event.ignore()
                self.files.close(page, then=self.close)
                return
        self.tabs.cancel()
        self.plugins.stop()
        for page in self.tabs.pages:
            self.tabs.remove_page(page)

    # Putting it together

    def _make_menus(self) -> None:
        for title in registry.MENUS:
            menu = self.menuBar().addMenu(f"&{title}")
            refill = partial(fill, menu, partial(registry.items, self, title))
            menu.aboutToShow.connect(refill)
            self.keys.changed.connect(refill)
            focus.return_after_menu(menu)
            refill()

    def _connect(self) -> None:
        self.tabs.added.connect(self._connect_page)
        self.tabs.changed.connect(self.refresh)
        self.tabs.failed.connect(self.report)
        self.keys.changed.connect(self.tools.show_keys)
        self.tools.actionTriggered.connect(partial(focus.to_score, self))
        self.tabs.tabBarClicked.connect(partial(focus.to_score, self))
        focus.return_after_use(self.status)
        self.tabs.currentChanged.connect(self._follow_tab)
        self.tabs.tabCloseRequested.connect(self._close_tab)
        self.status.cancel.clicked.connect(self.tabs.cancel)
        self.player.changed.connect(self.refresh)
        self.player.message.connect(self.status.say)
        self.player.lost.connect(self.files.recordings.ask_where)
        self.files.recordings.ready.connect(self.player.choose_source)
        self.plugin_panel.offered.connect(self._offer_panel)
        self.plugins.mended.connect(self._forget_failures)
        self.plugins.failed.connect(self.report)
        self.plugins.warned.connect(self._list_problem)
        self.plugins.loaded.connect(self._renew_analyses)
        QApplication.styleHints().colorSchemeChanged.connect(self._follow_system_theme)

    def _connect_page(self, page: DocumentPage) -> None:
        page.session.message.connect(self.status.say)
        page.session.refused.connect(self.status.say)
        page.session.requested.connect(partial(plugin_requests.answer, self, page))
        page.session.changed.connect(partial(score_tabs.follow, self.tabs))
        page.view.installEventFilter(self.keys)
        self.keys.changed.connect(page.show_keys)
        page.view.context_requested.connect(partial(self._pop_up, page))
        page.view.relation_activated.connect(lambda _: relation.ask_for_changes(page.document))
        page.view.hovered.connect(self._describe)

    def _restore_layout(self) -> None:
        self.resize((self.screen().availableSize() * 0.92).boundedTo(QSize(1360, 900)))
        for name, restore in (("geometry", self.restoreGeometry), ("layout", self.restoreState)):
            if isinstance(saved := self.settings.value(name), QByteArray):
                restore(saved)
        self.docks[self.problems].hide()
        self.docks[self.plugin_panel].hide()

    def _follow_tab(self) -> None:
        page = self.page
        self.player.stop()
        self._stack.setCurrentWidget(self.tabs if page else self.start_page)
        if not page and self.isVisible() and not self.docks.put_away:
            self.settings.setValue("layout", self.saveState())
        self.docks.follow(page)
        self._stack.setFocusProxy(page or self.start_page)
        if page:
            page.setFocus()
        self.refresh()

    def _close_tab(self, index: int) -> None:
        self.files.close(self.tabs.pages[index])

    def _list_problem(self, failure: Failure) -> bool:
        if is_new := self.problems.add(failure):
            self.docks[self.problems].show()
            self.docks[self.problems].raise_()
        return is_new

    def _report_own_error(self, failure: Failure) -> None:
        for page in self.tabs.pages:
            page.autosave.write()
        if not any(each.isVisible() for each in self.findChildren(UnexpectedError)):
            unsaved = [
                page for page in (self.page, *self.tabs.pages) if page and page.document.modified
            ]
            save = partial(self.files.save, unsaved[0]) if unsaved else None
            dialogs.present(UnexpectedError(self, failure, self.copy_details, save))

    def _forget_failures(self, plugin: str) -> None:
        self.problems.forget(plugin)
        if not self.problems.failures:
            self.docks[self.problems].hide()

    def _offer_panel(self, title: str) -> None:
        dock = self.docks[self.plugin_panel]
        dock.setWindowTitle(without_mnemonics(title) or self.plugin_panel.accessibleName())
        dock.setVisible(bool(title))

    def _follow_system_theme(self) -> None:
        self.set_theme(self.settings.theme)

    def _renew_analyses(self) -> None:
        for page in self.tabs.pages:
            self.plugins.renew(page.session)

    def _describe(self, hovered: Note | None) -> None:
        if self.page and hovered:
            self.status.describe(hints.describe_note(self.page.session, hovered))
        else:
            self.status.describe(hints.describe_selection(self.page.session) if self.page else "")

    def _pop_up(
        self, page: DocumentPage, point: QPoint, pointer: Pointer, segment: Segment | None
    ) -> None:
        pop_up(context.items(self, page, pointer, segment), point, self)
