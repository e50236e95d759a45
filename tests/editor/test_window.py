import shutil
import threading
from dataclasses import dataclass

from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractScrollArea,
    QApplication,
    QComboBox,
    QCommandLinkButton,
    QHeaderView,
    QLineEdit,
)

import cesura
from cesura.editor.key_names import normalised
from cesura.editor.menus.items import flattened
from tests.editor.driver import LEFT, NONE, User, example


def links(user):
    return {link.text(): link for link in user.window.start_page.findChildren(QCommandLinkButton)}


def drop(user, path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(path)])
    user.window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, LEFT, NONE))
    user.settle()


def test_the_start_page_opens_examples_and_recent_files(user):
    links(user)["A song by Mozart"].click()
    user.settle()
    assert user.front.name == "harmony"
    assert user.front.segments
    user.open("chorale.krn")
    user.press("Ctrl+W", "Ctrl+W")
    assert user.page is None
    links(user)["chorale.krn"].click()
    user.settle()
    assert user.document.name == "chorale.krn"


def test_documents_keep_apart(user):
    song = user.open("song.musicxml")
    user.add("Segmentation")
    chorale = user.open("chorale.krn")
    assert (chorale.analyses, user.window.analyses.list.topLevelItemCount()) == ((), 0)
    user.press("Ctrl+Tab")
    assert user.document is song
    assert user.window.isWindowModified()


def test_a_dropped_score_opens_and_dropped_labels_are_imported(user, tmp_path):
    (tmp_path / "form.tsv").write_text("start\tend\tlabel\n0\t6\tHead\n")
    drop(user, example("song.musicxml"))
    drop(user, tmp_path / "form.tsv")
    assert "Head" in user.view.lane_texts(user.front)


def test_a_bad_file_is_named_with_the_cause(user, tmp_path):
    (tmp_path / "notes.xml").write_text("<html/>")
    user.press("Ctrl+O")
    user.pick_file(tmp_path / "notes.xml")
    assert "notes.xml: this is a web page" in user.dialog.text()


def test_the_user_chooses_among_tunes(user, tmp_path):
    (tmp_path / "two.abc").write_text("X:1\nT:One\nK:C\nCDEF|\n\nX:2\nT:Two\nK:C\nGABc|\n")
    user.open(tmp_path / "two.abc")
    assert "One" in user.page.banner.label.text()
    user.page.banner.findChild(QComboBox).activated.emit(1)
    user.settle()
    assert [page.document.music.notes[0].pitch.name for page in user.window.tabs.pages] == ["G"]


def test_the_user_overrides_how_midi_is_read(user):
    user.open("performance.mid")
    buttons = user.page.banner.findChildren(QAbstractButton)
    next(button for button in buttons if button.text() == "Open as a score").click()
    user.settle()
    assert isinstance(user.document.music, cesura.Score)


def test_quitting_asks_about_unsaved_work(user, tmp_path):
    user.open("song.musicxml")
    user.add("Harmony")
    user.press("Return", "Ctrl+Q")
    user.answer("Cancel")
    assert user.window.isVisible()
    user.press("Ctrl+Q")
    user.answer("Save")
    user.pick_file(tmp_path / "song.cesura")
    assert not user.window.isVisible()
    harmony = cesura.open(tmp_path / "song.cesura").front
    assert harmony.current is harmony.segments[1]


def test_saving_under_a_name_with_a_dot_replaces_no_project_unasked(user, tmp_path):
    (project := tmp_path / "K.545.cesura").write_text("mine")
    user.open("chorale.krn")
    user.press("Ctrl+S")
    user.pick_file(tmp_path / "K.545")
    assert project.read_text() == "mine"
    user.answer("Yes")
    assert cesura.open(project).music.notes == user.document.music.notes


def test_closing_asks_about_an_edit_that_is_still_under_way(user, tmp_path):
    document, may_end = user.open("chorale.krn"), threading.Event()
    user.page.session.perform("Slow", lambda: may_end.wait(30) and document.attach("segmentation"))
    user.press("Ctrl+W", wait=False)
    may_end.set()
    assert "Save your work" in user.dialog.text()
    user.answer("Save")
    user.pick_file(tmp_path / "kept.cesura")
    assert len(cesura.open(tmp_path / "kept.cesura").analyses) == 1


class Lengths(cesura.AbstractAnalysis):
    """Its rows are made from a parameter and from other segments."""

    name = "lengths"

    @dataclass(frozen=True)
    class Parameters:
        unit: str = "beats"

    def parameters_changed(self):
        pass

    def row(self, segment):
        return super().row(segment) | {"total": f"{len(self.segments)} {self.parameters.unit}"}


def test_the_panels_follow_what_a_row_is_made_from(user):
    lengths = user.open("chorale.krn").attach(Lengths)
    lengths.select([lengths.add(cesura.TimeSegment(0, 2))])
    user.press("Ctrl+3")
    model, facts = user.window.table.model, user.window.segment_panel.facts

    def shown():
        user.settle()
        return model.index(0, model.columns.index("total")).data(), facts.text().splitlines()[-1]

    assert shown() == ("1 beats", "Total: 1 beats")
    lengths.add(cesura.TimeSegment(2, 4))
    assert shown() == ("2 beats", "Total: 2 beats")
    lengths.configure(unit="spans")
    assert shown() == ("2 spans", "Total: 2 spans")


def test_a_failed_save_says_why_and_keeps_the_work(user, tmp_path):
    (folder := tmp_path / "stick").mkdir()
    user.open("song.musicxml").save(folder / "a.cesura")
    user.add("Segmentation")
    shutil.rmtree(folder)
    user.press("Ctrl+W")
    user.answer("Save")
    assert "a.cesura: cannot be written: its folder does not exist" in user.dialog.text()
    assert user.document.modified


def test_the_layout_and_the_theme_are_remembered(user):
    user.open("song.musicxml")
    user.press("Ctrl+3", "Ctrl+2")
    user.choose("View", "Theme", "Dark")
    user.press("Ctrl+Q")
    later = User()
    later.open("song.musicxml")
    assert (later.window.table.isVisible(), later.window.segment_panel.isVisible()) == (True, False)
    assert QApplication.palette().window().color().lightness() < 100
    later.choose("View", "Theme", "Light")
    later.leave()


def test_the_sheet_lists_the_keys_and_no_two_commands_share_one(user):
    user.open("song.musicxml")
    user.add("Pitch-class sets")
    items = [item for menu in user.window.all_items().values() for item in flattened(menu)]
    keys = [normalised(item.key) for item in items if item.key]
    assert len(keys) == len(set(keys))
    assert {"s", "t", "m", "a", "A", "r", "R", "Tab", "Del", "Esc", "?", "Space"} <= set(keys)
    user.press("?")
    assert ("Shift+A", "Analyse all") in user.dialog.sections["Analysis"]


def test_the_hint_line_follows_what_is_possible(user):
    note = user.open("song.musicxml").music.notes[0]
    user.click_note(note)
    assert "s segment" in user.page.hint.text()
    user.add("Harmony")
    assert "Enter validate" in user.page.hint.text()


def test_every_control_has_an_accessible_name(user):
    user.open("song.musicxml")
    user.add("Harmony")
    user.press("Ctrl+3", "Ctrl+4")
    kinds = QLineEdit, QComboBox, QAbstractScrollArea
    controls = [
        each for kind in kinds for each in user.window.findChildren(kind) if each.isVisible()
    ]
    assert len(controls) > 6
    assert [c for c in controls if not c.accessibleName() and not isinstance(c, QHeaderView)] == []


def test_space_plays_from_the_selected_note_and_stops(user):
    note = user.open("song.musicxml").music.notes[20]
    times = []
    user.window.player.playback.moved.connect(times.append)
    user.click_note(note)
    user.press("Space")
    user.wait_until(lambda: len(times) > 2 and times[-1] > times[0])
    assert times[0] >= note.onset
    user.press("Space")
    assert not user.window.player.is_playing
