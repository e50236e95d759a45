import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QPushButton

import cesura_resources
from cesura.editor import autosave
from cesura.editor.export_dialog import ExportDialog
from tests.sound.studio import studio, times_in


@pytest.fixture
def files(tmp_path):
    return studio(tmp_path)


@pytest.fixture
def lane(user, files):
    user.open(files.score)
    drop(user, files.long)
    return user.front


def drop(user, path):
    user.window.files.drop(path)
    user.settle()


def crawl_from(user, onset):
    """Play so slowly that the place hardly changes while the test looks at it."""
    user.click_note(user.document.music.attacks_between(onset, onset + 1)[0])
    user.window.player.playback.speed = 0.001
    user.press("Space")
    return user.window.player


def test_a_dropped_recording_gets_a_lane_in_one_step(user, lane):
    assert (lane.title, len(lane.segments), user.status) == (
        "long",
        13,
        "long is aligned. Space plays it.",
    )
    user.press("Ctrl+Z")
    assert not (user.document.recordings or user.document.analyses)


def test_aligning_can_be_cancelled(user, files):
    user.open(files.score)
    user.window.files.drop(files.long)
    user.window.status.cancel.click()
    user.settle()
    assert (len(user.document.recordings), user.status) == (0, "Aligning long.wav: cancelled.")


def test_files_that_are_no_recordings_of_it(user, files, tmp_path):
    user.open(files.score)
    (tmp_path / "phone.m4a").write_bytes(b"\0\0\0 ftypM4A " + bytes(99))
    drop(user, tmp_path / "phone.m4a")
    assert "convert it to WAV" in user.dialog.text()
    user.answer()
    drop(user, cesura_resources.path("examples", "performance.mid"))
    assert len(user.window.tabs.pages) == 2


def test_dragging_a_barline_corrects_that_time_through(user, lane):
    bar = lane.segments[2]
    user.reveal(bar.start)
    box = user.view.segment_rect(lane, bar)
    knob = QPoint(box.left() + 14, box.bottom() - 14)
    user.drag(knob, knob + QPoint(20, 0))
    (anchor,) = lane.recording.alignment.anchors
    assert (anchor.index, anchor.onset) == (1, 8) and 0.1 < anchor.time - bar.data[1].start < 0.8
    assert lane.segments[2].data[0].start == pytest.approx(bar.data[0].start, abs=0.02)
    user.press("Ctrl+Z")
    assert lane.segments[2].data == bar.data


def test_validated_bars_stay_and_a_bad_correction_becomes_doubtful(user, lane):
    user.press("Return", "Return")
    validated = lane.rows()[:2]
    user.click(user.point_in(lane.segments[10]))
    user.press("/")
    user.type(f"{lane.segments[10].data[0].start + 2.5:.1f}")
    user.press("Return")
    assert [row["label"] for row in lane.rows()[:2]] == [row["label"] for row in validated]
    lane.select([])
    user.press("n")
    assert lane.is_doubtful(lane.focus) and 8 <= lane.index(lane.focus) <= 12


def test_switching_keeps_the_place_and_the_time_through(user, lane, files):
    drop(user, files.short)
    user.choose("Play", "Repeats", "Take")
    user.choose("Play", "Play from", "long")
    player = crawl_from(user, 8)
    user.press("Y")
    heard = []
    for _ in range(3):
        source = player.source(user.document)
        heard.append((source and source.name, round(player.playhead, 1), player.playback.turn))
        user.press("w")
    assert heard == [("long", 8, 1), ("short", 8, 0), (None, 8, 0)]


def test_the_chord_follows_and_space_goes_on_from_it(user, lane):
    harmony = user.add("Harmony")
    player = user.window.player
    player.set_speed(2)
    user.press("Space")
    user.wait_until(lambda: (player.playhead or 0) > harmony.segments[1].start)
    user.press("Space")
    (chord,) = harmony.selected_segments
    assert chord.start > 0
    player.playback.speed = 0.001
    user.press("Space")
    assert player.playhead == pytest.approx(chord.start, abs=0.05)


def test_a_key_sets_a_marker_on_the_nearest_beat(user, lane):
    player = crawl_from(user, 9)
    user.press("m")
    assert [marker.start for marker in user.document.analysis("segmentation").segments] == [9]
    assert player.is_playing


def test_a_selected_bar_is_looped_in_the_time_through_that_was_clicked(user, lane, files):
    box = user.view.segment_rect(lane, lane.segments[1])
    user.click(QPoint(box.center().x(), box.bottom() - 14))
    user.press("l", "Space")
    rendition = user.window.player.playback._rendition
    start, end = (times_in(files.truth, onset)[1] for onset in (4, 8))
    assert (rendition.start, rendition.seconds) == pytest.approx((start, end - start), abs=0.07)


def test_the_user_is_asked_where_a_recording_went(user, lane, files, tmp_path):
    user.document.save(tmp_path / "p.cesura")
    user.press("Ctrl+W")
    moved = files.long.rename(tmp_path / "moved.wav")
    user.open(tmp_path / "p.cesura")
    assert "no such file" in user.page.banner.label.text()
    user.press("Space")
    assert user.dialog.windowTitle() == "Where is long.wav?"
    user.dialog.reject()
    user.page.banner.findChild(QPushButton).click()
    user.pick_file(moved)
    assert user.window.player.source(user.document).path == moved
    assert not user.page.banner.isVisible()


def test_recovered_work_finds_its_recording(user, lane, files):
    user.wait_until(user.page.autosave.path.exists)
    (recording,) = autosave.recover(user.page.autosave.path).recordings
    assert (recording.path, recording.trouble) == (files.long, "")


def test_labels_are_exported_and_imported_in_the_recordings_time(user, lane, tmp_path):
    user.add("Harmony")
    user.press("Ctrl+E")
    dialog = user.dialog
    assert isinstance(dialog, ExportDialog)
    dialog.format_box.setCurrentIndex(
        dialog.format_box.findText("Timed labels", flags=Qt.MatchFlag.MatchContains)
    )
    user.wait_until(dialog.writer_boxes["recording"].isVisible)
    dialog.export_button.click()
    user.pick_file(tmp_path / "chords.lab")
    assert float((tmp_path / "chords.lab").read_text().split()[0]) == pytest.approx(1, abs=0.05)
    drop(user, tmp_path / "chords.lab")
    user.answer()
    user.wait_until(lambda: len(user.document.analyses) == 3)
    assert user.front.segments[-1].end == 52
