import pytest
from lxml import etree
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from cesura import TimeSegment
from cesura.formats.registry import WRITABLE, format_for
from tests.editor.driver import LEFT
from tests.formats.scores.musescore.files import cadence, label


@pytest.fixture
def user(user):
    user.open("song.musicxml").attach("segmentation").add(TimeSegment(0, 6, label="<b>call"))
    user.press("Ctrl+E")
    return user


def preview_of(user):
    dialog = user.dialog
    user.wait_until(lambda: not dialog.is_busy)
    return dialog.preview


def choose(user, format):
    box = user.dialog.format_box
    box.setCurrentIndex(box.findData(format))
    return preview_of(user)


def export(user, path):
    QTest.mouseClick(user.dialog.export_button, LEFT)
    user.pick_file(path)


def test_every_format_is_offered_with_a_preview(user):
    box = user.dialog.format_box
    assert {box.itemData(row) for row in range(box.count())} >= {each.name for each in WRITABLE}
    assert preview_of(user).picture.size_mm == pytest.approx((210, 297))
    assert "<b>call" in choose(user, "tsv").text.toPlainText()
    assert not user.dialog.fields["bars"].widget.isVisible()
    user.dialog.analysis_list.item(0).setCheckState(Qt.CheckState.Unchecked)
    assert "call" not in preview_of(user).text.toPlainText()
    assert "not text" in choose(user, "midi").message.text()


def test_the_preview_follows_the_options_and_turns_pages(user):
    user.fill(staff_size=10)
    preview = preview_of(user)
    assert (preview.previous.isEnabled(), preview.next.isEnabled()) == (False, True)
    QTest.mouseClick(preview.next, LEFT)
    assert preview_of(user).status.text().startswith("Page 2")
    user.fill(bars="1-2")
    assert preview_of(user).picture.page == 0


def test_a_wrong_range_is_explained_and_cannot_be_exported(user):
    user.fill(bars="40-50")
    assert preview_of(user).message.text() == "There is no bar 40; the bars are 0 to 20."
    assert not user.dialog.export_button.isEnabled()


def test_the_file_is_written_as_chosen_and_the_page_set_up_is_remembered(user, tmp_path):
    choose(user, "svg")
    user.fill(bars="1-4")
    user.dialog.part_list.item(1).setCheckState(Qt.CheckState.Unchecked)
    user.dialog.fields["title"].widget.click()
    export(user, tmp_path / "figure")
    words = set(etree.parse(tmp_path / "figure.svg").xpath("//*[local-name()='text']/text()"))
    assert {"<b>call", "Voice"} <= words
    assert not {"Piano", user.document.music.title} & words
    assert (user.dialog, user.status) == (None, f"Exported {tmp_path / 'figure.svg'}.")
    user.press("Ctrl+E")
    fields = user.dialog.fields
    assert (user.dialog.format.name, fields["title"].read(), fields["bars"].read()) == (
        "svg",
        False,
        "",
    )


def test_a_file_that_cannot_be_written_is_reported(user, tmp_path):
    choose(user, "tsv")
    user.dialog.export_to(tmp_path / "missing" / "table.tsv")
    user.settle()
    assert "its folder does not exist" in user.dialog.text()


def test_the_preview_says_nothing_of_a_file_that_is_not_written(user, tmp_path):
    user.press("Esc")
    (tmp_path / "piece.mscx").write_bytes(cadence(*map(label, ("C.I", "IV", "V", "I"))))
    (tmp_path / "labels.txt").write_text("m1 C: vi")
    user.open(tmp_path / "piece.mscx").import_annotations(tmp_path / "labels.txt")
    said = []
    user.page.session.message.connect(said.append)
    user.press("Ctrl+E")
    assert "<museScore" in choose(user, format_for("out.mscx").name).text.toPlainText()
    user.settle()
    assert said == []
    export(user, tmp_path / "out.mscx")
    assert "Replaced in the file" in user.page.banner.label.text()


def test_a_name_with_a_dot_replaces_no_file_unasked(user, tmp_path):
    (table := tmp_path / "K.545.tsv").write_text("mine")
    choose(user, "tsv")
    export(user, tmp_path / "K.545")
    assert "K.545.tsv already exists" in user.dialog.text()
    user.answer("No")
    assert table.read_text() == "mine"
    export(user, tmp_path / "K.545")
    user.answer("Yes")
    assert "call" in table.read_text("utf-8")
