import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

import cesura
from cesura import TimeSegment
from tests.editor.driver import CTRL, SHIFT


@pytest.fixture
def melody(user):
    return [note for note in user.open("song.musicxml").music.notes if note.part == 0]


@pytest.fixture
def form(user, melody):
    form = user.add("Segmentation")
    for start, label in [(0, "b"), (6, "<i>c</i>"), (12, "a")]:
        form.add(TimeSegment(start, start + 6, label=label))
    user.settle()
    return form


def test_the_status_bar_names_the_note(user, melody):
    user.click_note(melody[1])
    assert user.status.startswith("F4  ·  bar 1, beat 1")


def test_go_to_a_bar(user, melody):
    user.press("Ctrl+G")
    user.fill(bar="99")
    user.answer()
    QTest.qWait(100)  # Past the check that follows typing, which must leave the reason there.
    assert "There is no bar 99" in user.dialog.verdict.text()
    user.fill(bar="17")
    user.answer()
    assert "bar 17, beat 1" in user.status
    assert user.view.note_point(user.document.selection.notes[0])


@pytest.mark.parametrize(
    ("key", "kind"),
    [
        ("s", "time"),
        ("t", "time"),
        ("m", "marker"),
        ("M", "marker"),
        ("c", "chords"),
        ("n", "notes"),
    ],
)
def test_each_kind_is_made_labelled_saved_deleted_and_undone(user, melody, key, kind, tmp_path):
    user.click_note(melody[1])
    user.click_note(melody[3], SHIFT)
    user.press(key, "F2")
    user.fill(label="A", comment="the head")
    user.answer()
    user.choose("Segment", "Colour", "Green")
    (segment,) = user.front.segments
    assert (segment.kind, segment.start) == (kind, melody[1].onset)
    assert (segment.label, segment.comment, segment.color) == ("A", "the head", "#009e73")
    assert "A" in user.view.lane_texts(user.front)
    user.press("Ctrl+S")
    user.pick_file(tmp_path / "a")
    assert cesura.open(tmp_path / "a.cesura").front.segments == (segment,)
    user.press("Delete")
    assert user.front.segments == ()
    user.press("Ctrl+Z")
    assert user.front.segments == (segment,)
    assert not user.document.modified


def test_a_key_with_nothing_selected_explains_itself(user, melody):
    user.press("s")
    assert "Select some notes" in user.status
    assert user.document.analyses == ()


def test_a_query_is_counted_and_its_errors_pointed_at(user, melody):
    user.press("p")
    user.fill(query='name == "C" and')
    user.wait_until(user.dialog.place.isVisible)
    assert user.dialog.place.text().endswith("\n" + " " * 15 + "^")
    user.answer()
    user.fill(query='name == "C" and part == 1')
    count = sum(note.pitch.name == "C" for note in melody)
    user.wait_until(lambda: user.dialog.verdict.text() == f"{count} notes match.")
    user.answer()
    assert len(user.front.segments[0].notes(user.document.music)) == count


def test_notes_are_added_to_a_segment_and_taken_from_it(user, melody):
    user.click_note(melody[0])
    user.press("n")
    user.click_note(melody[4], CTRL)
    user.press("+")
    assert user.front.segments[0].notes(user.document.music) == (melody[0], melody[4])
    user.click_note(melody[0])
    user.press("-")
    assert user.front.segments[0].notes(user.document.music) == (melody[4],)


def test_segments_are_chosen_and_resized_by_key(user, form):
    user.press("]", "]", "Alt+Right", "Alt+Shift+Left")
    (segment,) = form.selected_segments
    assert segment.start < 6 < 12 < segment.end


def test_the_inspector_edits_the_selected_segment(user, form):
    user.click(user.point_in(form.segments[1]))
    inspector = user.window.segment_panel
    assert inspector.label.text() == "<i>c</i>"
    assert inspector.facts.textFormat() == Qt.TextFormat.PlainText
    QTest.keyClicks(inspector.comment, "half cadence")
    user.click(user.point_in(form.segments[0]))
    assert [segment.comment for segment in form.segments] == ["", "half cadence", ""]


def test_the_table_sorts_filters_and_follows_the_score_both_ways(user, form):
    user.press("Ctrl+3")
    panel = user.window.table
    model, table = panel.model, panel.table

    def labels():
        return [model.data(model.index(row, 2)) for row in range(model.rowCount())]

    table.sortByColumn(2, Qt.SortOrder.DescendingOrder)
    assert labels() == ["b", "a", "<i>c</i>"]
    QTest.mouseClick(
        table.viewport(),
        Qt.MouseButton.LeftButton,
        pos=table.visualRect(model.index(1, 0)).center(),
    )
    user.settle()
    assert form.selected_segments == [form.segments[2]]
    user.click(user.point_in(form.segments[0]))
    assert [index.row() for index in table.selectionModel().selectedRows()] == [0]
    QTest.keyClicks(panel.filter, "c")
    assert labels() == ["<i>c</i>"]


def test_the_side_panel_hides_renames_and_removes(user, form):
    item = user.window.analyses.list.topLevelItem(0)
    item.setCheckState(0, Qt.CheckState.Unchecked)
    user.settle()
    item.setText(0, "Form")
    user.settle()
    assert (form.visible, form.title, user.view.lane_texts(form)) == (False, "Form", [])
    options = user.window.analyses.more.menu()
    options.aboutToShow.emit()
    user.choose(options, "Remove analysis")
    assert user.window.analyses.list.topLevelItemCount() == 0
    user.press("Ctrl+Z", "Ctrl+Z", "Ctrl+Z")
    assert (form.visible, form.title) == (True, "Segmentation")


def test_parameters_have_a_form_and_segments_can_be_borrowed(user, form):
    sets = user.add("Pitch-class sets")
    user.choose("Analysis", "Use the segments of", "Segmentation")
    assert [(s.start, s.end) for s in sets.segments] == [(s.start, s.end) for s in form.segments]
    user.press("Tab", "Ctrl+,")
    user.dialog.fields["color_by_label"].widget.click()
    user.answer()
    assert not form.parameters.color_by_label


def test_a_part_is_hidden_or_left_out(user, melody):
    sets = user.add("Pitch-class sets")
    voice = user.labels("View", "Parts")[0]
    user.choose("Analysis", "Analysed parts", voice)
    assert {note.part for s in sets.segments for note in s.notes(sets.music)} == {1}
    user.choose("View", "Parts", voice)
    user.wait_until(lambda: user.view.note_point(melody[0]) is None)
