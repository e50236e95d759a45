"""Opening a score in the editor, jumping about in it, printing it, and the memory that this takes.

python tests/benchmarks/opening.py --help

Harmony, cadences and form are run once it is open. Processor time and memory include the
workers, and are measured on Linux only.
"""

import os
import statistics
import tempfile
import time
from functools import partial
from pathlib import Path

from figures import ANALYSES, run
from PySide6.QtCore import QCoreApplication

from cesura.editor.application import tune_interpreter
from cesura.editor.window import Window
from cesura.engraving.application import ensure_application
from cesura.engraving.from_verovio.systems import warm_up
from cesura.worker.process import shared

TABLE = "Opening and printing"
PLACES = (90, 45, 70, 30, 60)  # In hundredths of the piece, each a second after the last.


def about(pid, name):
    path = Path("/proc", str(pid), name)
    return path.read_text() if path.exists() else ""


def peak_megabytes(pid):
    lines = about(pid, "status").splitlines()
    return sum(int(line.split()[1]) / 1024 for line in lines if line.startswith("VmHWM"))


def processor_seconds():
    running = int((about(shared.pid, "schedstat") or "0").split()[0]) / 1e9
    return time.process_time() + running + os.times().children_user + os.times().children_system


def wait_until(condition, pause=0.002):
    while not condition():
        time.sleep(pause)
        QCoreApplication.processEvents()


def measure_in(window, path, folder, figures):
    clock = processor_seconds if figures.by_processor else time.perf_counter

    def seconds(begin, is_over):
        began = clock()
        begin()
        wait_until(is_over, 0.03 if figures.by_processor else 0.002)  # Asking takes time too.
        return clock() - began

    def shows_music():
        return window.page and window.page.view.is_ready and window.page.view.rows_in_sight()

    first = seconds(partial(window.files.open, path), shows_music)
    figures.add(TABLE, "until the first bars can be edited", f"{first:.1f} s")
    rest = seconds(lambda: None, lambda: not window.tabs.openings and shows_music())
    figures.add(TABLE, "until the whole score is there", f"{first + rest:.1f} s")
    document, session, view = window.page.document, window.page.session, window.page.view

    def perform(work):
        return seconds(partial(session.enqueue, "Benchmark", work), lambda: not session.is_busy)

    def jump(place, after=0):
        rested = time.perf_counter() + after
        wait_until(lambda: time.perf_counter() > rested)
        return seconds(partial(view.reveal, place), shows_music)

    figures.add(
        TABLE, "run the three analyses", f"{perform(partial(document.run, ANALYSES)):.1f} s"
    )
    if figures.wants(row := "a jump to a bar that is not engraved yet"):
        wait_until(shows_music)
        taken = [jump(document.music.end * share // 100, after=1) for share in PLACES]
        # A place that was engraved ahead meanwhile takes no time, and is not a jump of this kind.
        slow = [seconds for seconds in taken if seconds > 0.05] or taken
        figures.add(TABLE, row, f"{statistics.median(slow):.2f} s", [round(t, 2) for t in taken])
    if figures.wants(row := "peak memory after reading 500 bars, with the worker"):
        for bar in document.music.measures[:500:20]:
            jump(bar.onset)
        figures.add(TABLE, row, f"{peak_megabytes('self') + peak_megabytes(shared.pid):.0f} MB")
    if figures.wants(row := "exporting all of it as PDF"):
        figures.add(TABLE, row, f"{perform(partial(document.export, folder / 'a.pdf')):.1f} s")


def measure(path, figures):
    with tempfile.TemporaryDirectory() as folder:
        os.environ["CESURA_HOME"] = folder
        shared.call(warm_up)
        ensure_application()
        tune_interpreter()
        window = Window()
        window.resize(1440, 900)
        window.show()
        wait_until(lambda: window.plugins.catalogue)
        measure_in(window, path, Path(folder), figures)
        window.tabs.remove_page(window.page)


if __name__ == "__main__":
    run(measure, __doc__)
