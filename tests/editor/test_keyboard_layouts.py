"""Keys pressed by their place on the keyboard, on a virtual X display with each layout."""

import os
import shutil
import subprocess
import sys
from contextlib import ExitStack
from ctypes.util import find_library
from itertools import takewhile
from pathlib import Path

import pytest

TOOLS = ("Xvfb", "xdotool", "setxkbmap")
CAN_RUN = all(map(shutil.which, TOOLS)) and find_library("xcb-cursor")
pytestmark = pytest.mark.skipif(not CAN_RUN, reason=f"needs libxcb-cursor and {TOOLS}")

# X11's codes for the places, which are named as on an American keyboard.
PLACES = {"Ctrl": 37, "Shift": 50, "AltGr": 108, "`": 49, "/": 61, "space": 65}
for first, row in {10: "1234567890-=", 24: "qwertyuiop[]", 38: "asdfghjkl", 52: "zxcvbnm"}.items():
    PLACES |= {name: code for code, name in enumerate(row, first)}

COMMANDS = [
    *("Previous segment", "Next segment", "Previous relation", "Next relation"),
    *("Analyses", "Segments", "Actual size", "Zoom in", "Zoom out"),
    *("Keys", "Scale degree…", "Select all notes", "Segment from selection"),
]
PRESSES = {
    "us": "[ ] Shift+[ Shift+] Ctrl+1 Ctrl+3 Ctrl+0 Ctrl+= Ctrl+- Shift+/ Shift+6 Ctrl+a s",
    "de": "AltGr+8 AltGr+9 AltGr+7 AltGr+0 Ctrl+1 Ctrl+3 Ctrl+0 Ctrl+] Ctrl+/ Shift+- ` Ctrl+a s",
    "fr": "AltGr+5 AltGr+- AltGr+4 AltGr+= Ctrl+1 Ctrl+Shift+3 Ctrl+0 Ctrl+Shift+= Ctrl+6 "
    "Shift+m [ Ctrl+q s",
    # `_` is for a sign that the layout lacks.
    "ru": "[ ] _ _ Ctrl+1 Ctrl+3 Ctrl+0 Ctrl+= Ctrl+- Shift+7 _ Ctrl+a s",
}


def start(stack, *command, **options):
    process = stack.enter_context(
        subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8", **options)
    )
    stack.callback(process.terminate)
    return process.stdout


@pytest.fixture(scope="module")
def display(tmp_path_factory):
    """A function that runs a program on the editor's display, and the lines that it prints."""
    with ExitStack() as stack:
        number = start(stack, "Xvfb", "-displayfd", "1", "-noreset").readline().strip()
        env = os.environ | {"DISPLAY": f":{number}", "QT_QPA_PLATFORM": "xcb", "PYTHONUTF8": "1"}
        env["CESURA_HOME"] = str(tmp_path_factory.mktemp("home"))

        def run(*command):
            subprocess.run(command, env=env, check=True)

        run("xdotool", "key", "50")  # X gives its virtual keyboard a layout only once it is used.
        root = Path(__file__).parents[2]
        editor = start(stack, sys.executable, "-m", "tests.editor.key_logger", env=env, cwd=root)
        run("xdotool", "windowfocus", "--sync", editor.readline().strip())
        yield run, map(str.strip, editor)


@pytest.mark.parametrize("layout", PRESSES)
def test_each_command_can_be_typed(display, layout):
    run, lines = display
    pairs = zip(COMMANDS, PRESSES[layout].split(), strict=True)
    wanted = {command: press for command, press in pairs if press != "_"}
    presses = [press.split("+") for press in (*wanted.values(), "space")]
    run("setxkbmap", layout)
    run("xdotool", "key", *("+".join(str(PLACES[name]) for name in press) for press in presses))
    assert [*takewhile("Play".__ne__, lines)] == [*wanted]
