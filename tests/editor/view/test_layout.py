import pytest

from cesura import Document, TimeSegment
from cesura.framework.appearance import ScoreLayout
from cesura.music import build_score


def starts(user):
    return [row.entry.bars.start for row in user.view.page.rows]


def test_a_break_is_forced_forbidden_and_undone(user, show):
    score = show(24)
    usual = starts(user)
    user.click_note(score.attacks_between(12, 13)[0])
    user.press("Ctrl+B")
    assert 3 in starts(user) and 3 not in usual
    user.press("Ctrl+Shift+B")
    assert user.document.setting(ScoreLayout) == ScoreLayout(forbidden_breaks=(3,))
    assert 3 not in starts(user)
    user.press("Ctrl+Z")
    assert 3 in starts(user)


def test_a_long_label_widens_its_beat_and_leaves_the_other_systems_alone(user, show):
    show(24)
    lane = user.document.attach("segmentation")
    user.settle()
    first, second, *_ = (row.entry for row in user.view.page.rows)
    lane.add(TimeSegment(1, 2, label="long label"))
    lane.add(TimeSegment(2, 3, label="b"))
    user.settle()
    wider, same, *_ = (row.entry for row in user.view.page.rows)
    assert wider.x(2) - wider.x(1) > first.x(2) - first.x(1) + 10
    assert wider.bars == first.bars and same is second


def test_many_staves_fit_the_window_with_readable_labels_or_are_reduced(user):
    score = build_score(*(f"{step}{octave} " * 16 for step in "CDEFGAB" for octave in (3, 5)))
    user.window.resize(1280, 720)
    user.window.add_page(Document(score))
    user.document.attach("segmentation").add(TimeSegment(0, 4, label="a"))
    user.settle()
    user.choose("View", "Fit a system to the window")
    view, row = user.view, user.view.page.rows[0]
    assert view.music_zoom < 0.6 < 0.8 < view.zoom
    assert row.height - row.entry.top == pytest.approx(view.page_depth - 40, abs=40)
    user.choose("View", "Reduce to two staves")
    user.press("Ctrl+0")
    assert len(view.page.rows[0].entry.staves) == 2
    note = next(note for note in score.notes if str(note.pitch) == "C5")
    user.click_note(note)
    assert user.document.selection.notes == (note,)
