"""Build the self-contained application for this system, check it, and pack it into dist/.

python3 installer/build.py           in a fresh environment
python3 installer/build.py --here    with this Python, which has Cesura and PyInstaller already

Windows needs NSIS for the setup program; without it, the result is a zip.
"""

import os
import platform
import shutil
import subprocess
import sys
import venv
from importlib.metadata import version
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
WORK, DIST = ROOT / "build" / "installer", ROOT / "dist"


def run(*command: object) -> None:
    subprocess.run([*map(str, command)], check=True)


def build_in_a_fresh_environment() -> None:
    venv.create(WORK / "env", clear=True, with_pip=True)
    python = WORK / "env" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    run(python, "-m", "pip", "install", "--quiet", f"{ROOT}[midi,osc]", "pyinstaller>=6.10")
    run(python, __file__, "--here")


def build() -> None:
    places = ("--workpath", WORK / "work", "--distpath", WORK)
    quietly = ("--noconfirm", "--log-level", "WARN")
    run(sys.executable, "-m", "PyInstaller", *quietly, *places, HERE / "cesura.spec")
    folder = WORK / ("Cesura.app/Contents/MacOS" if sys.platform == "darwin" else "Cesura")
    run(sys.executable, HERE / "check.py", folder)
    DIST.mkdir(exist_ok=True)
    system = {"darwin": "macOS"}.get(sys.platform, platform.system())
    name = f"Cesura-{version('cesura')}-{system}-{platform.machine().lower()}"
    pack = {"win32": pack_for_windows, "darwin": pack_for_macos}.get(sys.platform, pack_for_linux)
    # Only the name: a Windows console may be unable to show that of a folder.
    print("Built", Path(pack(str(DIST / name))).name, "in dist")


def pack_for_linux(name: str) -> str:
    return shutil.make_archive(name, "gztar", WORK, "Cesura")


def pack_for_windows(name: str) -> str:
    usual = Path(os.environ.get("PROGRAMFILES(X86)", ""), "NSIS")
    if not (makensis := shutil.which("makensis") or shutil.which("makensis", path=usual)):
        return shutil.make_archive(name, "zip", WORK, "Cesura")
    values = {"VERSION": version("cesura"), "FOLDER": WORK / "Cesura", "OUT": f"{name}-setup.exe"}
    run(makensis, "-V2", *(f"-D{key}={value}" for key, value in values.items()), HERE / "setup.nsi")
    return str(values["OUT"])


def pack_for_macos(name: str) -> str:
    disk = WORK / "disk"
    shutil.rmtree(disk, ignore_errors=True)
    run("ditto", WORK / "Cesura.app", disk / "Cesura.app")
    (disk / "Applications").symlink_to("/Applications")
    run("hdiutil", "create", "-ov", "-volname", "Cesura", "-srcfolder", disk, f"{name}.dmg")
    return f"{name}.dmg"


if __name__ == "__main__":
    build() if "--here" in sys.argv else build_in_a_fresh_environment()
