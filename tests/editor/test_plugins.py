import pytest
from PySide6.QtCore import Qt

import cesura
from cesura.editor import watchdog
from tests.plugins import CHORD_SIZE, REMOVABLE

HOOKS = """
from cesura import *
class Hooks(AbstractAnalysis):
    def compute_segments(self, music):
        return [TimeSegment(0, 6)]
    def on_click(self, segment, pointer):
        self.update(segment, label="clicked")
    def on_key(self, key):
        if key == "t":
            self.update(self.segments[0], label="pressed")
            return True
    def menu_items(self):
        return [MenuItem("Twice", self.twice, key="w"), MenuItem("For ever", self.for_ever)]
    def twice(self):
        self.add(TimeSegment(6, 9))
        self.add(TimeSegment(9, 12))
    def for_ever(self):
        self.reset()
        while True:
            pass
"""


def problems(user):
    found = list(user.window.problems.failures)
    assert user.window.problems.isVisible()
    user.window.problems.failures.clear()
    return found


def test_the_plugin_of_the_contract_works_on_screen_in_a_project_and_in_print(
    user, install, tmp_path
):
    install(CHORD_SIZE)
    sizes = user.add("Chord size")
    assert "size3" in user.view.lane_texts(sizes)
    user.press("Ctrl+S")
    user.pick_file(tmp_path / "a.cesura")
    reopened = cesura.open(tmp_path / "a.cesura")
    assert reopened.front.segments == sizes.segments
    reopened.export(tmp_path / "a.svg")
    assert "size3" in (tmp_path / "a.svg").read_text("utf-8")


def test_a_saved_plugin_reloads_and_keeps_the_segments(user, install):
    install(CHORD_SIZE)
    sizes = user.add("Chord size")
    sizes.remove(*sizes.segments[2:])
    sizes.update(sizes.segments[0], label="first")
    install(CHORD_SIZE.replace("size{", "n{").replace("return len(", "return 10 * len("))
    assert [(s.label, s.data) for s in user.front.segments] == [("first", 30), ("", 30)]
    assert "n30" in user.view.lane_texts(user.front)


def test_a_slip_in_a_saved_plugin_leaves_the_old_version_working(user, install):
    install(CHORD_SIZE)
    sizes = user.add("Chord size")
    install(CHORD_SIZE + "\n  oops(")
    (failure,) = problems(user)
    assert "mine.py" in failure.plugin
    user.press("A")
    assert "size3" in user.view.lane_texts(sizes)


@pytest.mark.parametrize("line", ["return len(", "canvas.text("])
def test_a_plugin_that_raises_is_named_with_its_traceback(user, install, line):
    install(CHORD_SIZE.replace(line, f"1 / 0; {line}"))
    user.add("Chord size")
    (failure,) = problems(user)
    assert failure.plugin == "chord-size"
    assert "mine.py" in failure.traceback
    assert "ZeroDivisionError" in user.window.problems.traceback.toPlainText()
    assert user.view.lane_texts(user.add("Harmony"))
    user.window.problems.failures.clear()


def test_a_plugin_gets_clicks_keys_and_undo(user, install):
    install(HOOKS)
    hooks = user.add("Hooks")
    user.click(user.point_in(hooks.segments[0]))
    assert hooks.segments[0].label == "clicked"
    user.press("t", "w")
    assert [segment.label for segment in hooks.segments] == ["pressed", "", ""]
    user.press("Ctrl+Z")
    assert len(hooks.segments) == 1


def test_a_plugin_that_never_returns_is_cancelled(user, install):
    install(HOOKS)
    hooks = user.add("Hooks")
    next(
        action for action in user.menu("Analysis").actions() if action.text() == "For ever"
    ).trigger()
    user.wait_until(user.window.status.cancel.isVisible)
    thread = user.page.session.job._thread
    user.press("Esc")
    assert "cancelled" in user.status
    user.wait_until(lambda: not thread.is_alive())
    user.press("w")
    assert len(hooks.segments) == 3


def test_a_save_that_waits_behind_a_plugin_is_neither_closed_nor_cancelled_in_silence(
    user, install, tmp_path
):
    install(HOOKS)
    user.add("Hooks")
    user.document.save(path := tmp_path / "work.cesura")
    next(each for each in user.menu("Analysis").actions() if each.text() == "For ever").trigger()
    user.wait_until(user.window.status.cancel.isVisible)
    path.unlink()
    next(each for each in user.menu("File").actions() if each.text().endswith("Save")).trigger()
    assert not user.window.close()
    assert user.status == "Saving is not over yet. Wait, or cancel it, then close."
    user.press("Esc")
    assert (user.status, path.exists()) == ("Saving had not begun, and is cancelled too.", False)


def test_drawing_that_never_returns_is_stopped(user, install, monkeypatch):
    monkeypatch.setattr(watchdog, "LIMIT", 1.0)
    install(CHORD_SIZE.replace("canvas.text(", "while True: pass  # "))
    user.add("Chord size")
    assert "did not return" in problems(user)[0].cause


def test_work_of_a_missing_plugin_shows_and_comes_alive_when_it_is_installed(
    user, install, tmp_path
):
    install(REMOVABLE)
    user.add("Removable")
    user.document.save_copy(tmp_path / "a.cesura")
    install("")
    user.open(tmp_path / "a.cesura")
    assert "not installed" in user.page.banner.label.text()
    assert "3" in user.view.lane_texts(user.front)
    install(REMOVABLE)
    assert "size3" in user.view.lane_texts(user.front)


SLIPS = """
from cesura import *
class Slips(AbstractAnalysis):
    INK = "#12345"
    def compute_segments(self, music):
        return [TimeSegment(0, 1 / 0)]
    def analyze_one_segment(self, segment, music):
        return 1
"""


def test_likely_mistakes_are_listed_until_they_are_mended(user, install):
    install(SLIPS)
    assert "Did you mean `analyse_one_segment`" in user.window.problems.list.item(0).text()
    install(SLIPS.replace("analyze", "analyse"))
    (warning,) = problems(user)
    assert "'#12345' is not a colour" in warning.cause


def test_an_exception_names_the_file_and_the_line(user, install):
    install(SLIPS)
    user.add("Slips")
    assert "mine.py, line 6" in problems(user)[-1].cause


FORGETFUL = """
from cesura import *
class Forgetful(AbstractAnalysis):
    class Parameters:
        parts: tuple[int, ...] = parameter((), widget="part")
    def compute_segments(self, music):
        self.memory = object()
        return [TimeSegment(0, 1)]
"""


def test_what_a_save_leaves_out_is_said_before_the_document_closes(user, install, tmp_path):
    install(FORGETFUL)
    user.add("Forgetful")
    user.press("Ctrl+W")
    user.answer("Save")
    user.pick_file(tmp_path / "a.cesura")
    assert "Forgetful is saved without its memory" in user.page.banner.label.text()
    user.press("Ctrl+W")
    assert user.page is None


def test_what_an_export_leaves_out_is_said(user, install, tmp_path):
    install(FORGETFUL)
    user.add("Forgetful")
    user.press("Ctrl+E")
    user.dialog.export_to(tmp_path / "copy.cesura")
    user.settle()
    assert "without its memory" in user.page.banner.label.text()


def test_parts_are_ticked_by_name(user, install):
    install(FORGETFUL)
    analysis = user.add("Forgetful")
    user.press("Ctrl+,")
    second = user.dialog.fields["parts"].widget.item(1)
    assert second.text() == analysis.music.parts[1].name
    second.setCheckState(Qt.CheckState.Checked)
    user.answer()
    assert analysis.parameters.parts == (1,)


def test_a_plugin_that_never_finishes_loading_is_given_up(user, install):
    user.window.plugins._limit.setInterval(500)
    install("while True: pass")
    assert "TimeoutError" in user.window.problems.failures.pop().cause
    assert "harmony" in user.window.plugins.catalogue.analyses
