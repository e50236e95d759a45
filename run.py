"""Set Cesura up in .venv and run it.

python3 run.py          the editor, on an example
python3 run.py test     the tests; further arguments go to pytest
python3 run.py manual   builds the manual that Help opens
python3 run.py ...      anything else goes to `cesura`
"""

import ctypes
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
MAKE_MANUAL = [PYTHON, ROOT / "docs" / "site" / "make.py"]
IS_LINUX = sys.platform == "linux"
HAS_DISPLAY = not IS_LINUX or bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))

# What Qt needs on Linux, with the package that holds it for apt-get, dnf and pacman.
INSTALLERS = (
    "apt-get install -y --no-install-recommends",
    "dnf install -y",
    "pacman -S --noconfirm",
)
TO_DRAW = {
    "libEGL.so.1": ("libegl1", "libglvnd-egl", "libglvnd"),
    "libGL.so.1": ("libgl1", "libglvnd-glx", "libglvnd"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus-libs", "dbus"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig", "fontconfig"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2", "glib2"),
    "libxkbcommon.so.0": ("libxkbcommon0", "libxkbcommon", "libxkbcommon"),
}
FOR_A_WINDOW = {
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm", "xcb-util-wm"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms", "xcb-util-keysyms"),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb", "libxcb"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11", "libxkbcommon-x11"),
}


def loads(library: str) -> bool:
    try:
        return bool(ctypes.CDLL(library))
    except OSError:
        return False


def install_system_libraries() -> None:
    needed = TO_DRAW | FOR_A_WINDOW if HAS_DISPLAY else TO_DRAW
    missing = [library for library in needed if not loads(library)]
    if not missing:
        return
    at_hand = [i for i, installer in enumerate(INSTALLERS) if shutil.which(installer.split()[0])]
    if not at_hand:
        sys.exit(f"Qt needs these system libraries: {' '.join(missing)}")
    packages = sorted({needed[library][at_hand[0]] for library in missing})
    command = [*INSTALLERS[at_hand[0]].split(), *packages]
    if os.geteuid() != 0:
        sys.exit(
            f"Qt needs some system libraries. Run this, then try again:\n  sudo {' '.join(command)}"
        )
    if command[0] == "apt-get":
        set_up(["apt-get", "update", "-qq"])
    set_up(command)


def install_cesura(extra: str) -> None:
    stamp, wanted = VENV / f"installed{extra}", (ROOT / "pyproject.toml").read_bytes()
    if stamp.exists() and stamp.read_bytes() == wanted:
        return
    if not any(VENV.glob("installed*")):
        set_up([sys.executable, "-m", "venv", str(VENV)])
    set_up([str(PYTHON), "-m", "pip", "install", "--quiet", "--editable", f"{ROOT}{extra}"])
    for name in ("installed", stamp.name):
        (VENV / name).write_bytes(wanted)


def set_up(command: list[str]) -> None:
    print("Setting up:", *command, file=sys.stderr, flush=True)
    quiet = os.environ | {"DEBIAN_FRONTEND": "noninteractive", "PIP_DISABLE_PIP_VERSION_CHECK": "1"}
    if subprocess.call(command, stdout=sys.stderr, env=quiet):
        sys.exit("That failed; the reason is above.")


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 - any python3 may be running this
        sys.exit("Cesura needs Python 3.11 or later.")
    if IS_LINUX:
        install_system_libraries()
    is_test = arguments[:1] == ["test"]
    is_manual = arguments[:1] == ["manual"]
    opens_example = HAS_DISPLAY and not arguments
    install_cesura("[test]" if is_test else "[manual]" if is_manual or opens_example else "")
    if is_manual:
        return subprocess.call([*MAKE_MANUAL, *arguments[1:]])
    if is_test:
        pytest = [PYTHON, "-m", "pytest", "-n", "auto", "--maxprocesses", "4", *arguments[1:]]
        return subprocess.call(pytest, cwd=ROOT)
    cesura = [PYTHON, "-m", "cesura"]
    if arguments:
        return subprocess.call([*cesura, *arguments])
    if opens_example:
        with subprocess.Popen([*MAKE_MANUAL, "--if-stale"]):
            return subprocess.call([*cesura, "--example"])
    example = ROOT / "resources" / "cesura_resources" / "examples" / "song.musicxml"
    pdf = ROOT / "build" / "song.pdf"
    pdf.parent.mkdir(exist_ok=True)
    print(f"There is no display for the editor. Writing the analysed example to {pdf}", flush=True)
    return subprocess.call([*cesura, "analyse", example, "-a", "harmony", "-o", pdf])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
