import re
import subprocess
import sys
import tomllib
from pathlib import Path

from PySide6.QtWidgets import QApplication

import cesura
from tests.editor.driver import example

ROOT = Path(__file__).parents[2]


def click(user, label):
    next(each for each in user.dialog.buttons() if each.text() == label).click()
    user.settle()


def test_the_details_for_a_bug_report_name_versions_and_no_music(user):
    user.open("chorale.krn")
    user.add("Segmentation")
    user.choose("Help", "Copy details for a bug report")
    text = QApplication.clipboard().text()
    assert re.search(r"Cesura 0\..*Python 3\..*verovio 6\..*\.krn.*segmentation", text, re.DOTALL)
    assert "chorale" not in text


def test_an_unexpected_error_keeps_the_work_and_offers_details_and_saving(user, tmp_path):
    def fail(what):
        def raising():
            raise KeyError(str(Path.home() / what))

        user.page.session.enqueue("Fail", raising)
        user.settle()

    user.open("chorale.krn")
    user.add("Segmentation")
    fail("first")
    assert "unexpected error" in user.dialog.text() and "still open" in user.dialog.text()
    user.wait_until(user.page.autosave.path.exists)
    click(user, "Copy details for a bug report")
    assert "in raising" in (copied := QApplication.clipboard().text())
    assert Path.home().name not in copied.splitlines()[-1]
    fail("first")
    assert not user.dialog
    fail("second")
    click(user, "Save")
    user.pick_file(tmp_path / "kept.cesura")
    assert len(cesura.open(tmp_path / "kept.cesura").analyses) == 1
    user.window.problems.forget("Cesura")


def test_about_lists_the_terms_of_every_library(user):
    user.choose("Help", "About Cesura")
    about, licences, terms = (page.toPlainText() for page in user.dialog.pages.values())
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    needed = [re.match(r"\w+", each)[0].lower() for each in project["dependencies"]]
    assert [name for name in needed if name not in licences.lower()] == []
    assert "MIT" in about and "LGPL" in licences
    assert "Distant Listening" in terms and "OPEN FONT LICENSE" in terms
    assert f"\nversion: {cesura.__version__}\n" in (ROOT / "CITATION.cff").read_text("utf-8")
    assert project["version"] == cesura.__version__


FROM_THE_FINDER = """
import sys
from PySide6.QtGui import QFileOpenEvent
from cesura.editor import application, file_commands

def start():
    made = start_qt()
    made.postEvent(made, QFileOpenEvent(sys.argv[1]))
    return made

def report(self, path):
    print(path.name)
    application.QApplication.exit()

start_qt, application._start_qt, file_commands.Files.open = application._start_qt, start, report
application.launch([])
"""


def test_a_file_that_the_finder_announces_while_cesura_starts_is_opened():
    command = [sys.executable, "-c", FROM_THE_FINDER, example("fugue.abc")]
    assert subprocess.check_output(command, text=True, timeout=100).strip() == "fugue.abc"
