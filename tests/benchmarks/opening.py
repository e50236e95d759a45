"""From Open to the first systems in the editor's window; its longest stall; and its memory.

    python tests/benchmarks/opening.py

Each score gets a fresh editor, which opens it, jumps near its end, scrolls through all of it and
exports it. Processor time and memory include the worker, and are measured on Linux only.
"""

import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import scores


def verovio_alone():
    """Processor seconds to load the large score and draw its first page, at best of three."""
    import verovio

    verovio.enableLog(verovio.LOG_OFF)
    toolkit, text, times = verovio.toolkit(), scores.large_musicxml().decode(), []
    for _ in range(3):
        started = time.process_time()
        toolkit.loadData(text)
        toolkit.renderToSVG(1)
        times.append(time.process_time() - started)
    return min(times)


def about(pid, name):
    path = Path("/proc", str(pid), name)
    return path.read_text() if path.exists() else ""


def peak_megabytes(pid):
    lines = about(pid, "status").splitlines()
    return sum(int(line.split()[1]) / 1024 for line in lines if line.startswith("VmHWM"))


def processor_seconds(worker):
    return time.process_time() + int((about(worker.pid, "schedstat") or "0").split()[0]) / 1e9


def wait_until(condition):
    """Run the event loop. Returns the seconds that it took, and the longest stall in ms."""
    from PySide6.QtCore import QCoreApplication

    started, stall = time.perf_counter(), 0.0
    while not condition():
        before = time.perf_counter()
        time.sleep(0.002)
        QCoreApplication.processEvents()
        stall = max(stall, time.perf_counter() - before)
    return time.perf_counter() - started, 1000 * stall


def measure(path, alone, folder):
    os.environ["CESURA_HOME"] = folder
    from cesura.editor.application import tune_interpreter
    from cesura.editor.view import ScoreView
    from cesura.editor.window import Window
    from cesura.engraving.application import ensure_application
    from cesura.engraving.engraver import warm_up
    from cesura.worker.process import shared

    def report(what, seconds, stall):
        print(f"  {what:<24}{seconds:6.2f} s, longest stall {stall:.0f} ms", flush=True)

    def shows_music():
        views = window.findChildren(ScoreView)
        return any(view.is_ready and view.rows_in_sight() for view in views)

    def go_to(moment):
        window.page.view.reveal(moment)
        return wait_until(lambda: window.page.view.is_ready)

    warm_up()
    ensure_application()
    tune_interpreter()
    window = Window()
    window.resize(1400, 900)
    window.show()
    rested = time.perf_counter() + 3
    wait_until(lambda: window.plugins.catalogue and time.perf_counter() > rested)

    used, started = processor_seconds(shared), time.perf_counter()
    window.files.open(path)
    _, stall = wait_until(shows_music)
    first, used = time.perf_counter() - started, processor_seconds(shared) - used
    report("first systems", first, stall)
    print(f"    {first / alone:.2f} of Verovio alone; in processor time {used / alone:.2f}")
    seconds, stall = wait_until(lambda: window.page and window.page.view.is_ready)
    report("whole score ready", first + seconds, stall)
    document, session = window.page.document, window.page.session
    report("jump to an undrawn bar", *go_to(document.music.end * 9 // 10))
    for bar in document.music.measures[::20]:
        go_to(bar.onset)
    own, worker = peak_megabytes("self"), peak_megabytes(shared.pid)
    print(f"  {'peak memory':<24}{own + worker:6.0f} MB, of which the worker {worker:.0f}")
    session.enqueue("Exporting", partial(document.export, Path(folder, "score.pdf")))
    report("export to PDF", *wait_until(lambda: not session.is_busy))
    window.tabs.remove_page(window.page)


if __name__ == "__main__":
    if sys.argv[1:]:
        with tempfile.TemporaryDirectory() as folder:
            measure(Path(sys.argv[1]), float(sys.argv[2]), folder)
    else:
        alone = verovio_alone()
        print(f"Verovio alone, to load the large score and draw page 1: {alone:.2f} s")
        for name, path in ("large", scores.large()), ("tenfold", scores.tenfold()):
            print(name, flush=True)
            subprocess.run([sys.executable, __file__, path, str(alone)], check=True)
