"""Choosing a lane's style, nudging, and making pictures, in the window."""

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest

import cesura
from cesura import AbstractAnalysis, NotesSegment, PageTexts, TimeSegment
from cesura.engraving.sheet import annotate
from tests.editor.driver import LEFT, NONE

ALT = Qt.KeyboardModifier.AltModifier


@pytest.fixture
def form(user, show):
    show()
    form = user.document.attach("segmentation")
    form.set_segments([TimeSegment(0, 4, label="call"), TimeSegment(4, 8, label="echo")])
    user.settle()
    return form


def box_of(sheet, text):
    return next(each.box for each in sheet.labels() if str(each.lettering) == text)


def point_of(user, text):
    row = user.view.page.rows[0]
    return user.view.to_viewport(row, *box_of(row.sheet, text).center)


def pull(user, text, keys):
    """Gives how far the text has moved on its sheet."""
    row, viewport, origin = user.view.page.rows[0], user.view.viewport(), point_of(user, text)
    before = box_of(row.sheet, text)
    QTest.mousePress(viewport, LEFT, keys, origin)
    QTest.mouseMove(viewport, origin + QPoint(12, 20))
    QTest.mouseRelease(viewport, LEFT, keys, origin + QPoint(12, 20))
    user.settle()
    after = box_of(user.view.page.rows[0].sheet, text)
    return pytest.approx((after.left - before.left, after.top - before.top), abs=3)


@pytest.mark.parametrize(
    "place", [["Above the system"], ["Below a staff", "Below staff 1 (Part 1)"]]
)
def test_a_segment_is_selected_and_resized_wherever_its_lane_stands(user, form, place):
    user.choose("Analysis", "Style", *place)
    user.choose("Analysis", "Style", "Brackets")
    row, lowest = user.view.page.rows[0], user.document.music.notes[0]
    bass = user.view.to_viewport(row, *row.sheet.system.noteheads[lowest.id].center)
    assert point_of(user, "echo").y() < bass.y()
    user.click(point_of(user, "echo"))
    assert [each.label for each in form.selected_segments] == ["echo"]
    edge = user.view.edge_point(form, form.segments[1], "end")
    note = user.document.music.attacks_between(10, 11)[0]
    user.drag(edge, QPoint(user.point_of(note).x(), edge.y()))
    assert form.segments[1].end == 10
    user.click(bass)
    assert user.document.selection.notes == user.document.music.notes[:1]


def test_a_nudge_is_undone_saved_printed_and_put_back(user, form, tmp_path):
    user.choose("Analysis", "Style", "Brackets")
    segments, home = form.segments, point_of(user, "call")
    assert pull(user, "call", ALT) == (12, 20)
    assert form.segments == segments
    user.press("Ctrl+Z")
    assert point_of(user, "call") == home
    user.press("Ctrl+Shift+Z")
    user.document.save(tmp_path / "a.cesura")
    printed = annotate(user.view.page.rows[0].entry, cesura.open(tmp_path / "a.cesura").analyses)
    assert box_of(printed, "call").top - box_of(printed, "echo").top == pytest.approx(20, abs=3)
    user.click(point_of(user, "call"))
    user.press("Ctrl+Shift+N")
    assert point_of(user, "call") == home


def test_a_mark_on_a_note_and_an_arrows_label_are_dragged_themselves(user, form):
    class Letters(AbstractAnalysis):
        def draw_segment(self, segment, canvas):
            canvas.note_text(segment.notes(self.music)[0], "P")

    letters = user.document.attach(Letters)
    letters.add(NotesSegment(user.document.music.attacks_between(1, 2)))
    form.relate(*form.segments, "again")
    user.document.front = form
    user.settle()
    assert pull(user, "again", NONE) == (12, 20)
    assert pull(user, "P", NONE) == (12, 20)
    user.click(point_of(user, "P"))
    assert user.front is letters and letters.selected_segments


def test_the_selected_bars_are_copied_as_a_picture(user, form):
    user.press("Ctrl+Shift+C")
    assert "Select some notes" in user.status
    user.click(point_of(user, "echo"))
    user.press("Ctrl+Shift+C")
    assert QGuiApplication.clipboard().image().height() > 200
    QGuiApplication.clipboard().clear()


def test_a_copied_picture_says_which_character_no_font_has(user, form):
    form.update(form.segments[0], label="\U00013441")
    user.settle()
    form.select([form.segments[0]])
    user.press("Ctrl+Shift+C")
    QGuiApplication.clipboard().clear()
    assert "U+13441" in " ".join(user.document.notices)


def test_the_diagram_opens_in_a_window(user, form):
    user.press("Ctrl+Shift+D")
    assert user.dialog.windowTitle().startswith("Diagram")


def test_texts_typed_in_the_export_dialog_stay_with_the_document(user, form):
    user.press("Ctrl+E")
    QTest.keyClicks(user.dialog.text_fields["caption"].widget, "Example 2.")
    user.answer("Cancel")
    assert user.document.setting(PageTexts).caption == "Example 2."


def test_brackets_above_the_first_system_stay_in_sight(user, form):
    form.restyle(place="above", shape="brackets")
    user.settle()
    whole = form.add(TimeSegment(0, 8, label="both"))
    user.settle()
    assert user.view.segment_rect(form, whole).top() >= 0
    user.reveal(user.document.music.end - 1)
    user.reveal(0)
    assert user.view.segment_rect(form, whole).top() >= 0
