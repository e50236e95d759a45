# What PyInstaller puts into the application. build.py runs it.

import re
import sys
import sysconfig
from contextlib import suppress
from importlib.metadata import Distribution, PackageNotFoundError, version
from importlib.util import find_spec
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, copy_metadata

import cesura_resources
from cesura.launcher import macos

# A plugin file may import any of Python's own modules, but for those that are large or of no use.
LEFT_OUT = """antigravity curses dbm distutils ensurepip idlelib lib2to3 pydoc_data readline test this
tkinter turtle turtledemo venv matplotlib music21 pandas PIL scipy pytest setuptools PySide6.QtNetwork""".split()
STANDARD = [name for name in sys.stdlib_module_names if name[0] != "_" and name not in LEFT_OUT]
STANDARD = [*filter(find_spec, STANDARD)]
STANDARD += ["concurrent.futures", "logging.handlers", "urllib.request", "xml.etree.ElementTree"]

# Commands, analyses and MIDI ports are imported by name, where PyInstaller cannot follow.
BY_NAME = ["mido.backends.rtmidi", "_cffi_backend"]
for package in ("cesura", "cesura_analyses"):
    folder = Path(__import__(package).__file__).parent
    for file in folder.rglob("*.py"):
        name = ".".join(file.relative_to(folder.parent).with_suffix("").parts)
        BY_NAME.append(name.removesuffix(".__init__"))

# The built-in analyses are entry points, and a bug report reads the libraries' versions.
METADATA = copy_metadata("cesura", recursive=True)
for extra in ("python-osc", "python-rtmidi"):
    with suppress(PackageNotFoundError):
        METADATA += copy_metadata(extra)
PACKAGES = Path(find_spec("verovio").origin).parents[1]


def licences():
    """The terms of each library, as its own package gives them, and Python's."""
    found = [(cesura_resources.path("LICENSES.md"), "licences")]
    for metadata, _ in METADATA:
        library = Distribution.at(metadata)
        for file in library.files or ():
            is_terms = re.search("licen[cs]e|copying", file.name, re.IGNORECASE)
            if is_terms and file.parts[0].endswith(".dist-info"):
                folders = [part for part in file.parts[1:-1] if part != "licenses"]
                found.append((file.locate(), Path("licences", library.name, *folders)))
    # Qt's packages come without the text of the LGPL, which is the same as Verovio's.
    found += [(file, "licences/Qt") for file, folder in found if Path(folder).name == "verovio"]
    for folder in (sysconfig.get_path("stdlib"), sys.base_prefix):
        found += [(file, "licences/Python") for file in Path(folder).glob("LICENSE*.txt")]
    return [(str(file), str(folder)) for file, folder in found]


analysis = Analysis(
    ["start.py"],
    hiddenimports=STANDARD + BY_NAME,
    excludes=LEFT_OUT,
    # On Windows, Verovio keeps a library in a folder beside its own.
    binaries=[(str(file), "verovio.libs") for file in PACKAGES.glob("verovio.libs/*.dll")],
    datas=[
        *collect_data_files("cesura_resources"),
        *collect_data_files("verovio"),
        *METADATA,
        *licences(),
    ],
)
if sys.platform == "linux":
    # Every desktop has these, and they must match its own drivers, fonts and themes.
    SYSTEM = r"lib(asound|fontconfig|freetype|harfbuzz|gbm|stdc\+\+|gcc_s|qgtk3|gtk|gdk|at[ks]|pango|cairo)"
    analysis.binaries = [each for each in analysis.binaries if not re.match(SYSTEM, Path(each[0]).name)]
modules = PYZ(analysis.pure)
icons = cesura_resources.path("icons")


def program(name, console):
    return EXE(
        modules,
        analysis.scripts,
        exclude_binaries=True,
        name=name,
        console=console,
        icon=str(icons / "cesura.ico") if sys.platform == "win32" else None,
    )


folder = COLLECT(
    program("cesura-editor", console=False),
    program("cesura", console=True),
    analysis.binaries,
    analysis.datas,
    name="Cesura",
)
if sys.platform == "darwin":
    BUNDLE(
        folder,
        name="Cesura.app",
        icon=str(icons / "cesura.icns"),
        bundle_identifier=macos.IDENTIFIER,
        version=version("cesura"),
        # PyInstaller would take the console program for the application's own.
        info_plist=macos.FILE_TYPES
        | {"CFBundleExecutable": "cesura-editor", "LSBackgroundOnly": False}
        | {"NSHighResolutionCapable": True},
    )
