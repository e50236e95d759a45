"""Use the self-contained application in the given folder, with no Python on the path.

The editor opens a window, so on Linux this needs a display, or QT_QPA_PLATFORM=offscreen.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

EXAMPLES = Path(__file__).resolve().parents[1] / "resources" / "cesura_resources" / "examples"
PLUGIN = """
import os, pathlib, statistics, sys
import numpy.fft
from cesura import AbstractAnalysis, TimeSegment

class Witness(AbstractAnalysis):
    def compute_segments(self, music):
        return [TimeSegment(0, 4)]

    def draw_segment(self, segment, canvas):
        pathlib.Path(os.environ["CESURA_HOME"], "drawn").touch()
"""
PATIENCE = 240


def check(programs: Path, folder: Path) -> None:
    (folder / "plugins").mkdir(parents=True)
    (folder / "plugins" / "witness.py").write_text(PLUGIN)
    for name in ("chorale.krn", "theme.abc", "performance.mid"):
        shutil.copy(EXAMPLES / name, folder)
    env = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
    env |= {"PATH": str(folder), "CESURA_HOME": str(folder), "CESURA_SOUND": "off"}

    def cesura(line: str) -> str:
        command = [programs / "cesura", *line.split()]
        return subprocess.check_output(
            command, cwd=folder, env=env, stdin=subprocess.DEVNULL, encoding="utf-8"
        )

    listed = cesura("list")
    assert "harmony\tok" in listed and "witness\tok" in listed and "\tfailed" not in listed, listed
    cesura("analyse chorale.krn --full -o chorale.pdf")
    assert b"LiberationSerif" in (folder / "chorale.pdf").read_bytes()
    assert len(cesura("quantize performance.mid").splitlines()) > 100
    cesura("export theme.abc -o theme.wav")
    assert len(cesura("align theme.abc theme.wav").splitlines()) > 10
    cesura("new-plugin trial")
    cesura("analyse *.krn *.abc -a witness --out-dir many --format cesura --jobs 2")

    assert not (folder / "drawn").exists()
    project = folder / "many" / "chorale.cesura"
    with subprocess.Popen([programs / "cesura-editor", project], env=env) as editor:
        deadline = time.monotonic() + PATIENCE
        while not (folder / "drawn").exists() and editor.poll() is None:
            if time.monotonic() > deadline:
                break
            time.sleep(0.2)
        editor.kill()
    assert (folder / "drawn").exists(), "the editor did not draw the plugin's lane"
    print("The application works.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as temporary:
        check(Path(sys.argv[1]).resolve(), Path(temporary, "Jürgen 楽譜"))
