"""The File menu."""

from __future__ import annotations

from functools import partial

from cesura import Form, MenuItem, PageTexts
from cesura.editor.document_page import DocumentPage
from cesura.editor.examples import EXAMPLES
from cesura.editor.menus.editor import Editor, on_page
from cesura.editor.menus.items import SEPARATOR


def items(editor: Editor) -> list[MenuItem]:
    files, item = editor.files, partial(on_page, editor)
    recent = [MenuItem(str(p), partial(files.open, p)) for p in files.settings.recent_files]
    examples = [MenuItem(each.title, partial(files.open_example, each)) for each in EXAMPLES]
    return [
        MenuItem("Open…", files.choose, "Ctrl+O"),
        MenuItem("Open recent", children=recent),
        MenuItem("Open example", children=examples),
        SEPARATOR,
        item("Save", files.save, "Ctrl+S"),
        item("Save as…", files.save_as, "Ctrl+Shift+S"),
        SEPARATOR,
        item("Import annotations…", files.choose_annotations, "Ctrl+I"),
        item("Import the score's own labels", files.import_annotations),
        item("Title, caption and instructions…", _ask_texts),
        item("Export…", files.export, "Ctrl+E"),
        SEPARATOR,
        item("Close", files.close, "Ctrl+W"),
        MenuItem("Quit", editor.window().close, "Ctrl+Q"),
    ]


def _ask_texts(page: DocumentPage) -> None:
    document = page.document
    accept = partial(document.change_setting, label="Change the texts")
    document.show(Form("Title, caption and instructions", document.setting(PageTexts), accept))
