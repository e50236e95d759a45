import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QColor, QNativeGestureEvent, QPalette, QPointingDevice, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from cesura import AbstractAnalysis, Document, PropertySegment, TimeSegment, colors
from cesura.engraving.engraver import Engraver
from cesura.engraving.typesetting.plan import Plan
from cesura.music import build_score
from cesura.worker.process import EngravingError
from tests.editor.driver import CTRL, LEFT, NONE


@pytest.fixture
def score(show):
    return show(120)


def top_note(score, time):
    return score.attacks_between(time, time + 1)[-1]


def in_sight(user, point):
    return user.view.viewport().rect().contains(point)


def test_the_place_holds_while_lanes_come_and_the_window_is_resized(user, score):
    note, view = top_note(score, 300), user.view
    before = user.point_of(note)
    assert in_sight(user, before)
    form = user.document.attach("segmentation")
    form.set_segments(TimeSegment(n, score.end - n) for n in range(4))
    user.settle()
    assert view.note_point(note) == before
    systems = len(view.page.rows)
    user.window.resize(900, 900)
    user.settle()
    assert len(view.page.rows) > systems
    assert abs(view.note_point(note).y() - before.y()) < 30


def test_ctrl_wheel_and_pinch_zoom_and_the_systems_reflow(user, score, qtbot):
    view, at, phase = user.view, QPointF(300, 10), Qt.ScrollPhase.NoScrollPhase
    systems, width = len(view.page.rows), view.page.rows[0].entry.width
    turn = QWheelEvent(
        at, at, QPoint(), QPoint(0, 480), Qt.MouseButton.NoButton, CTRL, phase, False
    )
    with qtbot.waitSignal(view.zoom_changed):
        QApplication.sendEvent(view.viewport(), turn)
    user.settle()
    assert view.zoom > 1.4
    assert len(view.page.rows) > systems
    assert view.page.rows[0].entry.width * view.zoom == pytest.approx(width, rel=0.05)
    user.click_note(score.notes[3])
    assert user.document.selection.notes == (score.notes[3],)
    kind, device = Qt.NativeGestureType.ZoomNativeGesture, QPointingDevice.primaryPointingDevice()
    pinch = QNativeGestureEvent(kind, device, 2, at, at, at, -0.5, QPointF())
    QApplication.sendEvent(view.viewport(), pinch)
    assert view.zoom < 1


def test_an_edit_redraws_only_its_own_lanes_nearby_and_engraves_nothing(user, score, monkeypatch):
    drawn = []

    class Watched(AbstractAnalysis):
        def draw_lane(self, canvas):
            drawn.append((self, canvas.start))

    edited, other = user.document.attach(Watched), user.document.attach(Watched)
    user.settle()
    monkeypatch.setattr(Engraver, "lay_out", pytest.fail)
    drawn.clear()
    edited.add(TimeSegment(0, 1, label="new"))
    assert user.view.lane_texts(edited) == ["new"]
    assert other not in dict(drawn)
    assert max(start for _, start in drawn) < user.view.visible_span()[1]


def test_page_keys_and_the_end_key_scroll(user, score):
    first_end = user.view.visible_span()[1]
    user.press("PgDown")
    assert 0 < user.view.visible_span()[0] <= first_end
    user.press("PgUp", "PgUp")
    assert user.view.verticalScrollBar().value() == 0
    user.press("End")
    assert in_sight(user, user.view.note_point(score.notes[-1]))


def test_the_view_follows_the_current_segment_and_shows_what_comes_next(user, score, supervise):
    bars = supervise()
    for _ in range(60):
        bars.validate()
        user.view.stop_gliding()
        user.settle()
        following = bars.segments[bars.index(bars.current) + 1]
        for segment in (bars.current, following):
            assert in_sight(user, user.view.segment_rect(bars, segment))


def test_what_a_correction_changes_is_marked_for_a_moment(user, score, supervise):
    bars, highlights = supervise(), user.view.highlights
    assert not highlights.flash
    user.press("2")
    assert highlights.flash
    assert highlights.flashing == {segment.id for segment in bars.segments[1:]}
    user.wait_until(lambda: not highlights.flash)


def test_the_playhead_is_followed(user, score):
    user.view.set_playhead(400.5)
    user.settle()
    assert in_sight(user, user.view.note_point(top_note(score, 400)))


def test_a_drag_past_the_edge_scrolls(user, score):
    viewport, below = user.view.viewport(), QPoint(900, user.view.height() + 60)
    QTest.mousePress(viewport, LEFT, NONE, QPoint(5, 5))
    QTest.mouseMove(viewport, below)
    user.wait_until(lambda: user.view.visible_span()[0] > 0)
    QTest.mouseRelease(viewport, LEFT, NONE, below)
    assert user.document.selection.notes[0] == score.notes[0]


def test_the_overview_shows_the_validated_part_and_scrolls_the_score(user, score, supervise):
    bars, overview = supervise(), user.page.overview
    bars.validate(bars.segments[39])
    user.wait_until(lambda: overview.is_ready)
    image, y = overview.grab().toImage(), int(overview.strip_of(bars).top())
    done, proposed = (image.pixelColor(int(overview.x_of(time)), y) for time in (22, 442))
    assert done.hue() == pytest.approx(QColor(colors.VALIDATED).hue(), abs=5)
    assert proposed.saturation() == 0
    QTest.mouseClick(overview, LEFT, NONE, QPoint(int(overview.x_of(400)), y))
    user.settle()
    assert in_sight(user, user.view.note_point(top_note(score, 400)))


def test_the_paper_follows_the_palette(user, show):
    note, palette = show().notes[3], user.view.palette()
    palette.setColor(QPalette.ColorRole.Base, QColor("#101010"))
    palette.setColor(QPalette.ColorRole.Text, QColor("#f0f0f0"))
    user.view.setPalette(palette)
    image = user.view.viewport().grab().toImage()
    assert image.pixelColor(2, 2).name() == "#101010"
    assert image.pixelColor(user.view.note_point(note)).name() == "#f0f0f0"


def test_an_engraver_that_fails_says_so_and_can_be_tried_again(user, show, monkeypatch):
    def fail(*arguments):
        raise EngravingError("the engraver (Verovio) crashed")

    show()
    with monkeypatch.context() as patch:
        patch.setattr(Plan, "advance", fail)
        user.view.set_spacing(1.5)
        user.wait_until(lambda: user.view.failure)
    assert "Verovio" in user.view.failure
    QTest.mouseClick(user.view.notice.button, LEFT)
    user.settle()
    assert not user.view.failure


def test_a_lane_that_depends_on_a_far_segment_is_redrawn_too(user, score):
    class Counting(AbstractAnalysis):
        def draw_lane(self, canvas):
            canvas.text(f"{len(self.segments)} so far")

    counting = user.document.attach(Counting)
    user.settle()
    counting.add(TimeSegment(400, 404))
    user.settle()
    lane, _ = user.view.page.rows[0].sheet.lane_of(counting)
    assert [text for text, _ in lane.labels()] == ["1 so far"]


def test_a_new_lane_under_a_tall_system_is_brought_into_sight(user):
    user.window.add_page(Document(build_score(*["C5:4 D5:4"] * 14)))
    user.settle()
    form = user.document.attach("segmentation")
    user.settle()
    assert in_sight(user, user.view.lane_point(form, 0))


def test_a_segment_chosen_by_key_shows_its_staves_but_a_click_never_scrolls(user, score):
    form, view = user.document.attach("segmentation"), user.view
    segment, bar = form.add(TimeSegment(0, 4)), view.verticalScrollBar()
    bar.setValue(view.note_point(top_note(score, 0)).y() + 30)
    place = bar.value()
    user.click(view.segment_rect(form, segment).center())
    assert (form.selected_segments, bar.value()) == ([segment], place)
    user.press("Esc", "]")
    assert in_sight(user, view.note_point(top_note(score, 0)))


def test_a_property_segment_does_not_hide_the_form_in_the_overview(user, score):
    form, overview = user.document.attach("segmentation"), user.page.overview
    form.add(TimeSegment(100, 200, color="#ff0000"))
    form.add(PropertySegment('name == "D"', color="#0000ff"))
    user.wait_until(lambda: overview.is_ready)
    image, strip = overview.grab().toImage(), overview.strip_of(form).toRect()
    x = int(overview.x_of(150))
    assert image.pixelColor(x, strip.top()).hue() == 0
    assert 240 in {image.pixelColor(x + dx, strip.bottom()).hue() for dx in range(12)}


def test_a_lane_patched_after_edits_looks_as_if_painted_afresh(user, score, supervise):
    bars, view = supervise(), user.view
    user.press("Return", "2", "Return", "Backspace")
    user.wait_until(lambda: not view.highlights.flash)
    patched = view.viewport().grab().toImage()
    view.page.keep_only([])
    view.settle()
    assert bars.current.data == 7
    assert view.viewport().grab().toImage() == patched


def test_validating_draws_two_segments_at_once_and_the_others_in_a_pause(
    user, score, supervise, monkeypatch
):
    analysis = supervise()
    user.view._pause.setInterval(10**6)
    monkeypatch.setattr(analysis, "draw_segment_data", lambda _, canvas: canvas.text("anew"))
    user.press("Return")
    assert user.view.lane_texts(analysis).count("anew") == 2
    user.view._pause.start(0)
    user.wait_until(lambda: set(user.view.lane_texts(analysis)) == {"anew"})
