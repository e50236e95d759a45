"""Makes the picture of docs/guide/recordings.md, from a synthesised performance of the chorale."""

import math
import os
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QApplication

from cesura import Performance
from cesura.sound import Passage, to_wav

DOCS = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(DOCS.parent))

from tests.editor.driver import User  # noqa: E402


def performed(score):
    """With its repeats, in arches of tempo and loudness, and softer the second time."""
    notes, now, seen = [], 1.0, set()
    for bar in score.playing_order().bars:
        for step in range(int(bar.duration * 4)):
            onset = bar.onset + step / 4
            arch = math.sin(math.pi * (onset % 8) / 8)
            pace = 0.8 - 0.18 * arch + 0.06 * (bar in seen)
            velocity = round(55 + 30 * arch - 18 * (bar in seen))
            for note in score.attacks_between(onset, onset + 0.25):
                timing = {"onset": now, "duration": pace * float(note.duration)}
                notes.append(replace(note, id=str(len(notes)), velocity=velocity, **timing))
            now += pace / 4
        seen.add(bar)
    return to_wav(Passage(Performance(notes, parts=score.parts), start=0.0))


def main():
    _application = QApplication([])
    with tempfile.TemporaryDirectory() as home:
        os.environ["CESURA_HOME"] = home
        user, audio = User(size=(1320, 940)), Path(home) / "Rehearsal.wav"
        audio.write_bytes(performed(user.open("chorale.krn").music))
        user.window.files.drop(audio)
        user.settle()
        lane = user.front
        user.add("Performance")
        user.document.front = lane
        user.press("Return", "Return")
        user.reveal(0)
        user.wait_until(lambda: user.page.overview.is_ready)
        user.window.grab().save(str(DOCS / "images" / "recordings.png"))
        user.leave()


if __name__ == "__main__":
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    main()
