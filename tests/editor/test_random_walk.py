"""Whatever the user does, nothing raises, and undoing all of it gives back the start."""

import os
import random

import pytest
from PySide6.QtCore import QPoint

import cesura
from tests.editor.driver import CTRL, NONE, SHIFT

STEPS = int(os.environ.get("CESURA_FUZZ", 120))
KEYS = [
    "s",
    "t",
    "m",
    "M",
    "c",
    "n",
    "p",
    "a",
    "A",
    "r",
    "R",
    "S",
    "x",
    "k",
    "k",
    "K",
    "}",
    "j",
    "1",
    "2",
    "3",
    "+",
    "-",
    "]",
    "[",
    "]",
    "Tab",
    "Delete",
    "Esc",
    "Return",
    "Return",
    "Backspace",
    "F2",
    "Right",
    "Left",
    "Up",
    "Down",
    "Shift+Right",
    "Shift+Left",
    "Alt+Right",
    "Alt+Shift+Left",
    "Ctrl+Right",
    "Ctrl+R",
    "Ctrl+L",
    "Ctrl+,",
    "Ctrl+Z",
    "Ctrl+Z",
    "Ctrl+Shift+Z",
    "Ctrl+Shift+A",
    "Ctrl+3",
]


def somewhere(user, chance):
    size = user.view.viewport().size()
    return QPoint(chance.randrange(size.width()), chance.randrange(size.height()))


def step(user, chance):
    luck = chance.random()
    if luck < 0.08 or not user.front:
        user.add(chance.choice(user.labels("Analysis", "Add analysis")))
    elif luck < 0.25:
        user.click_note(
            chance.choice(user.document.music.notes[:60]), chance.choice([NONE, CTRL, SHIFT])
        )
    elif luck < 0.32:
        user.click(somewhere(user, chance), chance.choice([NONE, CTRL]))
    elif luck < 0.38:
        user.drag(somewhere(user, chance), somewhere(user, chance))
    elif luck < 0.41:
        user.double_click(somewhere(user, chance))
    elif luck < 0.42:
        user.press("Ctrl+Delete")
    else:
        user.press(chance.choice(KEYS))
    if user.dialog and hasattr(user.dialog, "fields"):
        user.answer()
    while user.dialog:
        user.dialog.reject()
    if user.page.supervision.entry.text():
        user.press("Return", "Esc")
    user.view.setFocus()


def results(document):
    return [
        (
            each.title,
            each.visible,
            each.rows(),
            [(r.source.start, r.target.start) for r in each.relations],
        )
        for each in document.analyses
    ]


@pytest.mark.parametrize("name", ["song.musicxml", "chorale.krn", "performance.mid"])
def test_a_random_walk(user, name, tmp_path):
    chance, document = random.Random(f"{name} {STEPS}"), user.open(name)
    for number in range(1, STEPS + 1):
        step(user, chance)
        assert user.window.problems.failures == []
        if number % 30 == 0:
            document.save(tmp_path / "walk.cesura")
            assert results(cesura.open(tmp_path / "walk.cesura")) == results(document)
    while document.redo_label:
        user.press("Ctrl+Shift+Z")
    end = results(document)
    while document.undo_label:
        user.press("Ctrl+Z")
    assert document.analyses == ()
    while document.redo():
        pass
    user.settle()
    assert results(document) == end
