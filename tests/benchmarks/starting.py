"""From starting the program to a window that is painted and answers, and on to a score in it.

python tests/benchmarks/starting.py [RUNS]

Processor time is that of the editor's process, all threads; it tells the truth on a busy machine.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time

import cesura_resources

EDITOR = """
import os, sys, time
from cesura.cli import main
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

def watch():
    window = next(each for each in QApplication.topLevelWidgets() if each.isVisible())
    page = window.page
    if window.windowHandle().isExposed() and (len(sys.argv) == 1 or (page and page.view.is_ready)):
        window.repaint()
        print(time.process_time(), time.time(), flush=True)
        os._exit(0)
    QTimer.singleShot(10, watch)

run = QApplication.exec
QApplication.exec = lambda *_: (QTimer.singleShot(0, watch), run())
main()
"""


def start(home, *files):
    env = os.environ | {"CESURA_HOME": home, "PYTHONDONTWRITEBYTECODE": ""}
    env.setdefault("QT_QPA_PLATFORM", "xcb" if "DISPLAY" in env else "offscreen")
    began = time.time()
    command = [sys.executable, "-c", EDITOR, *files]
    processor, ended = subprocess.check_output(command, env=env, stderr=subprocess.DEVNULL).split()
    return float(processor), float(ended) - began


def main(runs=5):
    song = cesura_resources.path("examples", "song.musicxml")
    with tempfile.TemporaryDirectory() as home:
        start(home)  # Python compiles what has changed.
        for name, files in {"the start page": (), "the song, engraved": (song,)}.items():
            times = zip(*(start(home, *files) for _ in range(runs)), strict=True)
            processor, clock = map(statistics.median, times)
            print(f"{name}: {processor:.2f} s of processor time, {clock:.2f} s by the clock")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
