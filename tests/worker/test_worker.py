import multiprocessing
import os
import subprocess
import sys
import time

import pytest

from cesura.worker.process import Crash, EngravingError, Worker, to_mei

KERN = "**kern\n4c\n4d\n*-\n"


@pytest.fixture
def worker():
    worker = Worker()
    yield worker
    worker.close()


def test_conversion_is_repeatable_and_silent(capfd):
    mei = to_mei(KERN, "humdrum")
    assert mei.count("<note ") == 2
    assert to_mei(KERN, "humdrum") == mei
    with pytest.raises(EngravingError):
        to_mei("<mei>", "mei")
    assert capfd.readouterr() == ("", "")


def test_a_crash_is_reported_and_the_next_call_gets_a_new_process(worker):
    first = worker.call(os.getpid)
    with pytest.raises(Crash, match="crashed"):
        worker.call(os._exit, 134)
    assert worker.call(os.getpid) not in (first, os.getpid())


def test_a_hang_is_cut_short(worker):
    with pytest.raises(EngravingError, match="did not finish"):
        worker.call(time.sleep, 600, seconds=0.3)
    assert worker.call(abs, -3) == 3


def test_an_error_in_a_job_leaves_the_process_running(worker):
    pid = worker.call(os.getpid)
    with pytest.raises(EngravingError, match="ValueError"):
        worker.call(int, "three")
    assert worker.pid == pid


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs a named pipe")
@pytest.mark.parametrize("last_call", ["w.call(abs, 1)", "w.call(time.sleep, 600, seconds=1)"])
def test_no_worker_outlives_a_killed_parent(tmp_path, last_call):
    # The worker holds one end of the pipe, so the other end sees when it is gone.
    os.mkfifo(pipe := tmp_path / "alive")
    script = f"""
import os, threading, time
from cesura.worker.process import Worker
w = Worker()
w.call(os.open, {str(pipe)!r}, os.O_WRONLY)
threading.Timer(0.2, os._exit, [9]).start()
{last_call}
time.sleep(60)
"""
    with subprocess.Popen([sys.executable, "-c", script]) as parent, pipe.open() as alive:
        assert parent.wait() == 9
        assert alive.read() == ""


def test_an_unguarded_script_runs_once_and_loads_neither_qt_nor_verovio(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import sys\nfrom cesura.worker.process import to_mei\n"
        f"mei = to_mei({KERN!r}, 'humdrum')\n"
        "print('<note' in mei, {'PySide6', 'verovio'} & set(sys.modules))"
    )
    result = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True)
    assert (result.stdout.strip(), result.stderr) == ("True set()", "")


def test_a_daemon_pool_worker_can_convert():
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.apply(to_mei, (KERN, "humdrum")) == to_mei(KERN, "humdrum")
