"""Screenshots of the editor, taken while a simulated user works in it."""

import os
import sys
import tempfile
from pathlib import Path

import gallery
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from cesura import TimeSegment
from cesura.editor.examples import EXAMPLES

DOCS = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(DOCS.parent))

from tests.editor.driver import User  # noqa: E402


def song(user):
    bars = user.open("song.musicxml").music.measures
    form = user.add("Segmentation")
    form.rename("Form")
    upbeats = [0, *(bars[number].end - bars[0].duration for number in (4, 8, 12, 16)), bars[-1].end]
    for first, last, label in [(0, 2, "Period"), (0, 1, "Antecedent"), (1, 2, "Consequent")]:
        form.add(TimeSegment(upbeats[first], upbeats[last], label=label))
    for first, label in enumerate(["Middle", "Return", "Postlude"], 2):
        form.add(TimeSegment(upbeats[first], upbeats[first + 1], label=label))
    user.add("Harmony")
    user.press("Return", "Return")
    user.reveal(0)


def sonata(user):
    document = user.open("theme.abc")
    gallery.add_harmony(document, gallery.THEME_CHORDS)
    form = user.add("Form")
    form.enter("exposition", form.segments[0])
    document.front = document.analysis("cadences")
    user.window.resize(1180, 760)
    user.settle()
    user.press("Ctrl+J", "w")


def chorale(user):
    user.choose("View", "Theme", "Dark")
    user.open("chorale.krn")
    sets = user.add("Pitch-class sets")
    user.press("Ctrl+3")
    user.click(user.point_in(sets.segments[3]))


def model(user):
    user.window.files.open_example(next(each for each in EXAMPLES if each.analysis == "model"))
    user.settle()
    panel = user.window.plugin_panel
    user.window.resizeDocks([panel.parent()], [340], Qt.Orientation.Vertical)
    user.click_note(user.document.music.notes[18])
    user.wait_until(lambda: panel.content.body.preview.illustration)
    user.wait_until(lambda: panel.content.body.preview.is_ready)


def export(user):
    document, _ = gallery.theme()
    user.window.add_page(document)
    user.settle()
    user.press("Ctrl+E")
    dialog = user.dialog
    dialog.resize(940, 640)
    for name, choice in (("style", "Journal"), ("paging", "Continuous")):
        dialog.fields[name].widget.setCurrentText(choice)
    user.fill(bars="1-6")
    user.wait_until(lambda: not dialog.is_busy)


def main():
    _application = QApplication([])
    pictures = {
        "editor": song,
        "editor-dark": chorale,
        "model": model,
        "sonata": sonata,
        "export": export,
    }
    for name in sys.argv[1:] or pictures:
        with tempfile.TemporaryDirectory() as home:
            os.environ["CESURA_HOME"] = home
            user = User(size=(1320, 940))
            pictures[name](user)
            user.settle()
            user.wait_until(lambda page=user.page: page.overview.is_ready)
            (user.dialog or user.window).grab().save(str(DOCS / "images" / f"{name}.png"))
            user.leave()


if __name__ == "__main__":
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    main()
