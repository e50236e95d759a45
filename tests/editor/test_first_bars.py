"""Working in a long score before all of it is read."""

import threading

import pytest

import cesura
from cesura.formats import opening
from tests.editor.driver import example


@pytest.fixture
def go_on(user, monkeypatch):
    """Opens the first four bars of a song. The rest is read when this is called."""
    monkeypatch.setattr(opening, "_FIRST_BARS", 4)
    monkeypatch.setattr("cesura.formats.scores.musicxml.first_bars._WORTH_IT", 0)
    allowed, read = threading.Event(), cesura.open
    monkeypatch.setattr(cesura, "open", lambda path: allowed.wait(60) and read(path))
    user.window.files.open(example("song.musicxml"))
    user.wait_until(lambda: user.page and user.view.is_ready and user.view.rows_in_sight())

    def go_on():
        allowed.set()
        user.settle()

    yield go_on
    allowed.set()


def heard(notes):
    return [(note.part, note.onset, note.pitch) for note in notes]


def test_what_is_marked_in_the_first_bars_stays_on_its_notes_and_can_be_undone(user, go_on):
    document = user.document
    note = [each for each in document.music.notes if each.part == 1][-1]
    user.view._selector.choose(note)
    marks = document.attach("segmentation")
    on_the_note = marks.add(cesura.NotesSegment([note]))
    user.press("m", wait=False)
    user.wait_until(lambda: len(marks.segments) == 2 and not user.page.session.is_busy)
    go_on()
    music = document.music
    assert user.document is document and len(music.measures) > 8
    assert not music.has_note(note.id) or heard([music.note(note.id)]) != heard([note])
    assert heard(marks.segments[marks.index(on_the_note)].notes(music)) == heard([note])
    assert max(each.end for each in marks.segments) == music.end
    assert not document.notices and user.view.note_point(marks.segments[1].notes(music)[0])
    user.press("Ctrl+Z")
    assert [heard(each.notes(music)) for each in marks.segments] == [heard([note])]


def test_running_and_saving_wait_for_the_whole_score(user, go_on, tmp_path):
    session, document = user.page.session, user.document
    session.perform("Run", lambda: document.run(["pitch-class-set"]))
    session.enqueue("Save", lambda: document.save(tmp_path / "song.cesura"))
    user.wait_until(lambda: "waiting for the rest" in user.status)
    assert not document.analyses and not (tmp_path / "song.cesura").exists()
    go_on()
    saved = cesura.open(tmp_path / "song.cesura")
    assert saved.analyses[0].segments[-1].end > saved.music.measures[8].onset


def test_closing_the_first_bars_ends_the_reading(user, go_on):
    user.window.files.close(user.page)
    assert not (user.window.tabs.openings or user.page)
