"""How quickly the editor answers, in its real window, with harmony, cadences and form showing.

python tests/benchmarks/frames.py --help

A frame runs from a real input event until its work is done and the window is repainted. A stall
is the gap between two ticks of a timer. It runs off screen unless QT_QPA_PLATFORM says otherwise.
"""

import os
import statistics
import sys
import tempfile
import time
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from figures import ANALYSES, p95, run
from PySide6.QtCore import QEventLoop, QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

sys.path.insert(0, str(Path(__file__).parents[2]))

from cesura.editor.application import tune_interpreter
from cesura.editor.session import Session
from tests.editor.driver import LEFT, NONE, User

FRAME = 1 / 60
TIMES = 100


def rest(seconds):
    """Let the editor do what it does between the user's events."""
    loop = QEventLoop()
    timer = QTimer(loop, singleShot=True, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(loop.quit)
    timer.start(max(round(1000 * seconds), 1))
    loop.exec()


class Bench:
    def __init__(self, figures):
        self.user, self.figures = User(size=(1440, 900)), figures
        self.clock = time.process_time if figures.by_processor else time.perf_counter
        self.acting, enqueue = 0.0, Session.enqueue
        Session.enqueue = lambda session, label, work, *more, **named: enqueue(
            session, label, partial(self.timed, work), *more, **named
        )

    def frame_clock(self):
        """Of the processor's time only that of the window and the action, not of what follows."""
        return time.thread_time() + self.acting if self.figures.by_processor else self.clock()

    def timed(self, work):
        try:
            return work()
        finally:
            self.acting += time.thread_time()  # Each action has a thread of its own.

    def wait(self):
        while not self.user._is_at_rest():
            rest(0.02)

    def frames(self, row, act, times=TIMES, every=0.04, prepare=lambda step: None):
        """An event that comes due while the editor is busy waits, and that counts."""
        if not self.figures.wants(row):
            return
        taken = []
        for step in range(times):
            prepare(step)
            began, start = time.perf_counter(), self.frame_clock()
            act(step)
            while job := self.user.page.session.job:
                job.wait(0.001)
            for _ in range(2):  # What the work has posted, and then the repaint that this asks for.
                QApplication.sendPostedEvents()
            seconds, now = self.frame_clock() - start, time.perf_counter()
            rest(pause := max(every - (now - began), 0.001))
            late = 0 if self.figures.by_processor else max(time.perf_counter() - now - pause, 0)
            taken.append(1000 * (seconds + late))
        median = f"(median {statistics.median(taken):.1f})"
        self.figures.add("Milliseconds, 95th percentile", row, f"{p95(taken):.0f}", median)

    @contextmanager
    def stalls(self, row):
        ticks = [self.clock()]
        timer = QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
        timer.timeout.connect(lambda: ticks.append(self.clock()))
        timer.start()
        yield
        self.wait()
        rest(0.2)
        timer.stop()
        longest = max(map(float.__sub__, ticks[1:], ticks))
        self.figures.add("Longest stall in milliseconds", row, f"{1000 * longest:.0f}")

    def perform(self, row, work, *, needed=False):
        if needed or self.figures.wants(row):
            done = []
            with self.stalls(row):
                self.user.page.session.enqueue(row, work, done=done.append)
            assert done, self.user.status


def measure_stalls(bench, path, folder):
    with bench.stalls("open"):
        bench.user.window.files.open(path)
    document = bench.user.document
    bench.perform("run harmony, cadences and form", lambda: document.run(ANALYSES), needed=True)
    bench.perform("save", lambda: document.save(folder / "score.cesura"))
    bench.perform("export TSV", lambda: document.export(folder / "score.tsv"))
    bench.perform("export MusicXML", lambda: document.export(folder / "score.musicxml"))
    bench.perform("export 200 bars as PDF", lambda: document.export(folder / "a.pdf", bars="1-200"))


def measure_frames(bench):
    user, frames = bench.user, bench.frames
    view, viewport = user.view, user.view.viewport()
    harmony = user.document.front = user.document.analysis("harmony")
    user.reveal(0)
    notes = user.document.music.attacks_between(*view.visible_span())
    points = [p for p in map(view.note_point, notes) if p and viewport.rect().contains(p)]
    labels = [view.segment_rect(harmony, each).center() for each in harmony.segments[:8]]
    edge = view.edge_point(harmony, harmony.segments[0], "end")

    def drag(row, origin, step):
        QTest.mousePress(viewport, LEFT, NONE, origin)
        frames(row, lambda n: QTest.mouseMove(viewport, origin + step * n), every=FRAME)
        user.press("Esc")
        QTest.mouseRelease(viewport, LEFT, NONE, origin)

    def wheel(_):
        at, turn, phase = QPointF(300, 300), QPoint(0, -40), Qt.ScrollPhase.NoScrollPhase
        event = QWheelEvent(at, at, QPoint(), turn, Qt.MouseButton.NoButton, NONE, phase, False)
        QApplication.sendEvent(viewport, event)

    def click(targets):
        return lambda n: QTest.mouseClick(viewport, LEFT, NONE, targets[7 * n % len(targets)])

    def press(key):
        return lambda _: user.press(key, wait=False)

    def go_on(step):
        """Some pauses are long enough for the cadences and the form to begin to follow."""
        for pause in (0.1, 0.15 * (1 + step % 5)):
            user.press("Return", wait=False)
            rest(pause)

    def correct(step):
        user.press("Shift+Right" if step % 3 == 0 else "2", wait=False)

    frames("hover", lambda n: QTest.mouseMove(viewport, points[n % len(points)]), every=FRAME)
    frames("click a segment", click(labels))
    frames("click a note", click(points))
    drag("drag an edge", edge, QPoint(4, 0))
    drag("drag a rubber band", QPoint(40, 30), QPoint(6, 4))
    user.click(points[0])
    frames("next note, 25 times a second", press("Right"))
    user.press("Esc")
    frames("validate, 10 times a second", press("Return"), every=0.1)
    frames("scroll at 1,900 pixels a second", wheel, 3 * TIMES, FRAME)
    user.reveal(harmony.current.start)
    frames("correct a chord", correct, 40, 0.1, prepare=go_on)


def measure(path, figures):
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    os.environ["CESURA_SOUND"] = "off"
    application = QApplication(["cesura"])
    tune_interpreter()
    with tempfile.TemporaryDirectory() as folder:
        os.environ["CESURA_HOME"] = folder
        bench = Bench(figures)
        measure_stalls(bench, path, Path(folder))
        measure_frames(bench)
        bench.user.leave()
    application.quit()


if __name__ == "__main__":
    run(measure, __doc__)
