import pytest
from PySide6.QtWidgets import QCommandLinkButton

from tests.editor.driver import example


def enter(user, text, key="Return"):
    """With no window manager, nothing gives the focus back when the completions close."""
    user.type(text)
    user.press(key)
    user.window.activateWindow()
    user.view.setFocus()
    user.settle()


@pytest.fixture
def song(user):
    links = user.window.start_page.findChildren(QCommandLinkButton)
    next(link for link in links if link.text() == "Analyse a score…").click()
    user.pick_file(example("song.musicxml"))
    assert [each.name for each in user.document.analyses] == ["harmony", "cadences", "form"]
    assert user.front.name == "harmony"
    return user.document


def test_cadences_are_validated_chosen_typed_and_added_by_key(user, song):
    user.press("Tab")
    cadences = user.front
    first, second, third = cadences.segments[:3]
    user.press("w")
    assert "soprano" in user.status
    user.press("Return")
    enter(user, "DC")
    assert [each.validated for each in cadences.segments[:3]] == [True, True, False]
    assert cadences.rows()[1]["label"] == "DC"
    user.press("2")
    assert cadences.current.corrected
    user.press("j")
    assert third.start not in [each.start for each in cadences.segments]
    note = song.music.attacks_between(first.start + 3, second.start)[0]
    user.click_note(note)
    user.press("x")
    enter(user, "HC")
    assert (note.onset, "HC") in [(row["start"], row["label"]) for row in cadences.rows()]


def test_the_form_is_named_nested_split_and_merged_by_key(user, song):
    user.press("Tab", "Tab", "Return")
    form = user.front
    enter(user, "antecedent", "Shift+Return")
    user.press("g")
    enter(user, "period")
    assert [(row["level"], row["label"]) for row in form.rows()[1:4]] == [
        ("theme", "period"),
        ("phrase", "antecedent"),
        ("phrase", "consequent"),
    ]
    user.press("Esc")
    count = len(form.segments)
    user.press("x")
    assert len(form.segments) > count
    user.press("j")
    assert len(form.segments) == count
    user.press("G")
    assert form.focus.data.level == "idea"


def shows(user, time):
    return any(row.entry.start <= time < row.entry.end for row in user.view.rows_in_sight())


def test_whoever_finishes_the_chords_is_taken_to_the_first_cadence(user, song):
    first = song.analysis("cadences").current
    user.click(user.point_in(user.front.segments[-1]))
    user.press("Tab", "Shift+Tab")
    assert not shows(user, first.start)
    user.press("Return", "Tab")
    assert shows(user, first.start)


def test_a_key_leads_back_to_the_current_chord(user, song):
    user.click(user.point_in(user.front.segments[-1]))
    assert not shows(user, 0)
    user.press("Ctrl+J")
    assert shows(user, 0)
    assert user.front.focus is user.front.current
