"""Where both programs of the self-contained application begin."""

import multiprocessing
import runpy
import sys
from pathlib import Path

if __name__ == "__main__":
    multiprocessing.freeze_support()
    if sys.argv[1:3] == ["-P", "-c"]:
        # The engraver's worker is started with these flags, as if this program were Python.
        code, sys.argv[1:] = sys.argv[3], sys.argv[4:]
        exec(code)
    else:
        is_editor = Path(sys.executable).stem == "cesura-editor"
        runpy.run_module("cesura.editor" if is_editor else "cesura", run_name="__main__")
