from pathlib import Path

import pytest
from PySide6.QtGui import QDesktopServices

import cesura_resources


@pytest.fixture
def home(user, tmp_path, monkeypatch):
    """Where the manual's first page would be."""
    bundled = cesura_resources.path

    def path(*names):
        return tmp_path.joinpath(*names) if names[0] == "manual" else bundled(*names)

    monkeypatch.setattr(cesura_resources, "path", path)
    (tmp_path / "manual").mkdir()
    return tmp_path / "manual" / "index.html"


def test_help_opens_the_manual_from_the_disk(user, home, monkeypatch):
    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: opened.append(url) or True)
    home.touch()
    user.choose("Help", "Manual")
    user.press("F1")
    assert [Path(url.toLocalFile()) for url in opened] == [home, home]
    assert user.dialog is None


def test_without_a_browser_it_says_where_the_manual_is(user, home, monkeypatch):
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: False)
    home.touch()
    user.choose("Help", "Manual")
    assert str(home) in user.dialog.text()


def test_a_checkout_without_the_manual_says_how_to_build_it(user, home):
    user.choose("Help", "Manual")
    assert "run.py manual" in user.dialog.text()
