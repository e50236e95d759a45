"""`python -m cesura.editor [FILE ...]`, for the desktop: every complaint appears in the window."""

import sys
from pathlib import Path

from cesura.editor.application import launch

if __name__ == "__main__":
    sys.exit(launch([Path(name) for name in sys.argv[1:]]))
