import re
from pathlib import Path

import pytest
from PySide6.QtGui import QDesktopServices

import cesura_resources

# These show once a score has a recording, or two analyses of one role.
ONLY_AT_TIMES = {"Play > Recordings", "Analysis > Stand on"}
THE_SYSTEMS = {"Settings > Apps", "System Settings > Privacy & Security"}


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


def test_the_menu_items_that_the_manual_names_exist(user):
    known = set()

    def walk(path, items):
        for item in items:
            known.add(full := f"{path} > {item.label}")
            known.add(full.partition(" > ")[2])
            walk(full, item.children)

    for file in ("chorale.krn", "performance.mid"):
        user.open(file)
        for kind in user.page.compatible(user.window.plugins.catalogue):
            user.document.attach(kind)
            for menu, items in user.window.all_items().items():
                walk(menu, items)
    pages = (Path(__file__).parents[2] / "docs").rglob("*.md")
    text = " ".join(" ".join(page.read_text("utf-8") for page in pages).split())
    named = {each for each in re.findall(r"\*\*(\w[^*]*)\*\*", text) if " > " in each}
    assert len(named) > 40
    assert named - known <= ONLY_AT_TIMES | THE_SYSTEMS


def test_imported_labels_begin_with_the_harmony(user, tmp_path):
    labels = tmp_path / "labels.rntxt"
    labels.write_text("Time Signature: 3/4\nForm: Verse\nm0 b3 G: I\nm2 b2 V\n")
    user.open("chorale.krn")
    user.choose("File", "Import annotations…")
    user.pick_file(labels)
    assert (len(user.document.analyses), user.front.name) == (2, "harmony")
