"""A desktop entry, an icon and a media type, as freedesktop.org specifies them."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import cesura_resources
from cesura.files.disk import write_atomically

_ENTRY = "applications/cesura.desktop"
_ICON = "icons/hicolor/scalable/apps/cesura.svg"
_TYPE = "mime/packages/cesura.xml"

_ENTRY_TEXT = """[Desktop Entry]
Type=Application
Name=Cesura
Comment=Segment and analyse music
Exec={command} %F
Icon=cesura
Terminal=false
Categories=AudioVideo;Audio;Music;
MimeType=application/x-cesura;
StartupWMClass=Cesura
"""
_TYPE_TEXT = """<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-cesura">
    <comment>Cesura project</comment>
    <sub-class-of type="application/zip"/>
    <icon name="cesura"/>
    <glob pattern="*.cesura"/>
  </mime-type>
</mime-info>
"""


def add(command: list[str]) -> Path:
    files = {
        _ENTRY: _ENTRY_TEXT.format(command=" ".join(map(_quoted, command))).encode(),
        _ICON: cesura_resources.path("icons", "cesura.svg").read_bytes(),
        _TYPE: _TYPE_TEXT.encode(),
    }
    for name, data in files.items():
        (_shared() / name).parent.mkdir(parents=True, exist_ok=True)
        write_atomically(_shared() / name, data)
    _tell_the_desktop()
    return _shared() / _ENTRY


def remove() -> None:
    for name in (_ENTRY, _ICON, _TYPE):
        (_shared() / name).unlink(missing_ok=True)
    _tell_the_desktop()


def _shared() -> Path:
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share")


def _quoted(word: str) -> str:
    """An entry is unescaped twice: as a value, and then as a command line."""
    if re.fullmatch(r"[\w/.-]+", word):
        return word
    escaped = re.sub(r'["`$\\]', r"\\\g<0>", word)
    return '"' + escaped.replace("\\", "\\\\").replace("%", "%%") + '"'


def _tell_the_desktop() -> None:
    # The self-contained application's own libraries would not suit the system's programs.
    env = {name: value for name, value in os.environ.items() if name != "LD_LIBRARY_PATH"}
    tools = {"update-mime-database": "mime", "update-desktop-database": "applications"}
    for tool, folder in tools.items():
        if shutil.which(tool):
            subprocess.run([tool, _shared() / folder], env=env, capture_output=True, check=False)
