"""The keys that finish a score, in the performance and in the tab of its score."""

import pytest

from cesura import Selection
from cesura.editor.autosave import abandoned_copies


@pytest.fixture
def quantization(user, prelude_project):
    return user.open(prelude_project).front


def select(user, *ids):
    user.document.select(Selection(tuple(map(user.document.music.note, ids))))
    user.settle()


def tabs(user):
    return [page.document.name for page in user.window.tabs.pages]


def test_each_key_changes_the_selected_note_and_changes_it_back(user, quantization):
    id = user.document.music.chords[2].notes[-1].id

    def look():
        note = quantization.to_score().note(id)
        signs = note.ornament and note.ornament.kind, note.fermata, note.arpeggio
        return note.staff, note.voice % 4, note.pitch, note.duration, *signs

    select(user, id)
    for there, back in "dd", "vv", "qQ", "..", "ii", "FF", "II", "gg", "ez":
        before = look()
        user.press(there)
        assert look() != before, there
        user.press(back)
        assert look() == before, there
        quantization.forget()


def test_w_keeps_one_score_in_which_notes_are_mended(user, quantization):
    performance, id = user.page, user.document.music.chords[2].notes[-1].id
    user.press("w")
    user.window.tabs.show_page(performance)
    quantization.set_key(2)
    user.press("w")
    user.wait_until(lambda: user.document.music.key_signature_at(0).fifths == 2)
    assert tabs(user) == ["a.cesura", "performance (score)"]

    select(user, id)
    user.press("d")
    user.wait_until(lambda: user.document.music.note(id).staff == 2)
    assert [note.id for note in user.document.selection.notes] == [id]
    assert performance.document.undo_label == "Other hand"
    user.press("Ctrl+Z")
    user.wait_until(lambda: user.document.music.note(id).staff == 1)
    assert len(tabs(user)) == 2


def test_the_user_is_told_what_else_has_changed_and_can_take_it_back(user, quantization):
    def respelled():
        return [note.id for note in user.document.music.notes if note.pitch.name == "Db"]

    user.press("w")
    select(user, user.document.music.notes[2].id)
    user.press("e")
    user.wait_until(respelled)
    assert len(respelled()) > 1 and "same figure" in user.status
    user.press("Z")
    user.wait_until(lambda: len(respelled()) == 1)


def test_analyses_of_the_score_go_along_or_stay_with_the_earlier_one(user, quantization):
    user.press("w")
    rows = user.add("Keys").rows()
    quantization.write("n1", name="Fb", alike=False)
    user.wait_until(lambda: user.document.music.note("n1").pitch.name == "Fb")
    assert (user.front.rows(), len(tabs(user))) == (rows, 2)

    quantization.configure(meter="4/4")
    user.wait_until(lambda: len(tabs(user)) == 3)
    assert tabs(user)[1:] == ["performance (earlier score)", "performance (score)"]
    assert user.window.tabs.pages[1].document.front.rows() == rows


def test_the_score_comes_back_after_a_crash_and_finds_its_performance(user, quantization):
    performance = user.page
    user.press("w")
    copy = user.page.autosave.path
    user.wait_until(copy.exists)
    left_behind = copy.read_bytes()
    user.window.tabs.remove_page(user.page)
    copy.write_bytes(left_behind)
    assert abandoned_copies() == [copy]

    user.window.files.recover()
    user.settle()
    assert user.document.music.notes == quantization.to_score().notes
    user.window.tabs.show_page(performance)
    user.press("w")
    assert tabs(user) == ["a.cesura", "performance (score)"]


def test_taps_become_markers_when_the_playing_stops(user, quantization):
    player, chords = user.window.player, user.document.music.chords
    player.playback.speed = 0.001
    user.press("Space")
    for index in 7, 10, 13:
        player.playback.moved.emit(chords[index].onset + 0.04)
        user.press("m", wait=False)
    assert not quantization.markers.all
    user.press("Space")
    assert [m.time for m in quantization.markers.all] == [chords[i].onset for i in (7, 10, 13)]
    user.press("Ctrl+Z")
    assert not quantization.markers.all


def test_alternatives_are_engraved_with_their_differences_marked(user, quantization):
    class Canvas:
        def snippet(self, score, marked, **_):
            self.rhythm = [(note.onset, note.id in marked) for note in score.notes]

    def drawn(proposal):
        proposal.draw(canvas := Canvas())
        return canvas.rhythm

    shown = user.page.supervision.proposals
    assert all(picture.is_complete for picture in shown.pictures)
    best, *others = quantization.proposals(quantization.current, quantization.music)
    other = next(each for each in others if "bar " in each.label)
    assert drawn(other) != drawn(best)
    assert any(is_marked for _, is_marked in drawn(other))
