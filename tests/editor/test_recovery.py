import subprocess
import sys
from pathlib import Path

import pytest

import cesura
from cesura.editor.autosave import abandoned_copies
from cesura.testing import example


@pytest.fixture
def project(tmp_path):
    document = example()
    document.attach("harmony").run()
    document.save(tmp_path / "song.cesura")
    return document.path


def validated(document):
    return sum(segment.validated for segment in document.front.segments)


@pytest.mark.parametrize("moment", ["idle", "saving", "autosaving"])
def test_work_survives_a_kill(user, project, moment):
    old = project.read_bytes()
    command = [sys.executable, "-m", "tests.editor.doomed_editor", project, moment]
    with subprocess.Popen(command, stdout=subprocess.PIPE, cwd=Path(__file__).parents[2]) as editor:
        try:
            assert editor.stdout.readline().strip() == b"ready"
            assert abandoned_copies() == []
        finally:
            editor.kill()
    assert project.read_bytes() == old

    user.window.files.recover()
    user.settle()
    assert (validated(user.document), user.document.modified) == (3, True)
    assert "recovered" in user.page.banner.label.text()
    user.press("Ctrl+S")
    assert validated(cesura.open(project)) == 3
    assert list(user.page.autosave.path.parent.iterdir()) == []


def test_discarded_work_is_not_offered_again(user, project):
    user.open(project)
    user.press("Return")
    user.wait_until(user.page.autosave.path.exists)
    user.press("Ctrl+W")
    user.answer("Discard")
    assert abandoned_copies() == []


def test_an_unreadable_copy_is_reported_once_and_kept(user, private_home):
    (folder := private_home / "recovery").mkdir()
    (folder / "a.cesura").write_bytes(b"PK\x03\x04")
    user.window.files.recover()
    user.settle()
    assert "damaged" in user.dialog.text()
    assert [path.name for path in folder.iterdir()] == ["a.unreadable"]
