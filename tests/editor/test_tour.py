"""The guide through the first five chords. Nothing here depends on what the harmony proposes."""

import re

import pytest
from PySide6.QtTest import QTest

from tests.editor.driver import LEFT, User


@pytest.fixture
def start(qtbot):
    """Starts the editor on the song, as often as asked, with the same settings."""
    users = []

    def start():
        if users:
            users.pop().leave()
        users.append(user := User(is_new=True))
        user.choose("File", "Open example", "A song by Mozart")
        return user

    yield start
    assert not users[0].window.problems.failures
    users[0].leave()


def says(user):
    tour = user.page.tour
    text = f"{tour.heading.text()}: {tour.advice.text()}"
    return re.sub("<.*?>", "", text) if tour.isVisible() else ""


def dismiss(user):
    QTest.mouseClick(user.page.tour.button, LEFT)
    user.settle()


def test_doing_as_it_says_validates_five_chords_and_it_does_not_return(start):
    user = start()
    for heading, advice, key in [
        ("Chord 1", "Enter to validate", "Return"),
        ("Chord 2", "Press 2", "2"),
        ("Chord 2", "press Enter", "Return"),
        ("Chord 3", "and then Enter", None),
        ("Chord 4", "Press Shift+Right", "Shift+Right"),
        ("Chord 4", "press Enter", "Return"),
        ("Chord 5", "Press Enter", "Return"),
        ("Chord 5", "Press Backspace", "Backspace"),
        ("Chord 5", "Press Enter", "Return"),
    ]:
        assert says(user).startswith(heading)
        assert advice in says(user)
        if key is None:
            user.type(re.search(r"Type the numeral (\S+),", says(user))[1])
        user.press(key or "Return")
    assert user.front.index(user.front.current) == 5
    assert says(user).startswith("That is all")
    user.press("Return")
    assert says(user) == ""
    assert says(start()) == ""


def test_it_waits_for_what_it_asked(start):
    user = start()
    user.press("2", "Ctrl+Z")
    assert says(user).startswith("Chord 1")
    user.press("Return", "Return", "Shift+Right", "Ctrl+Z")
    assert "Press 2" in says(user)
    user.press("2", "Return", "2", "Return")
    assert says(user).startswith("Chord 3")
    user.type("Vxyz")
    user.press("Return", "Esc", "Return")
    assert says(user).startswith("Chord 3")
    user.type("V7")
    user.press("Return")
    assert says(user).startswith("Chord 4")


def test_it_steps_aside_for_other_analyses(start):
    user = start()
    user.press("Return")
    user.add("Segmentation")
    assert says(user) == ""
    user.press("Tab")
    assert says(user).startswith("Chord 2")


def test_it_is_dismissed_everywhere_and_help_brings_it_back(start):
    user = start()
    user.choose("File", "Open example", "A theme by Mozart")
    dismiss(user)
    assert (says(user), user.view.hasFocus()) == ("", True)
    user.choose("View", "Next document")
    assert says(user) == ""
    user = start()
    assert says(user) == ""
    user.choose("Help", "The first five chords")
    assert says(user).startswith("Chord 1")


def test_it_names_the_keys_that_the_user_chose(start):
    user = start()
    user.choose("Help", "Change keys…")
    user.dialog.search.setText("correct validate")
    user.press("Return", "Return", "F9")
    user.dialog.accept()
    user.settle()
    assert "F9 to validate" in says(user)
