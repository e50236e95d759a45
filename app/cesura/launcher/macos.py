"""A small application in the user's Applications folder, which starts the installed Cesura."""

import plistlib
import shlex
import shutil
from pathlib import Path
from typing import Any

import cesura_resources
from cesura.errors import FileError
from cesura.files.disk import write_atomically

IDENTIFIER = "org.cesura.editor"
_PROJECT = "org.cesura.project"
FILE_TYPES: dict[str, Any] = {
    "UTExportedTypeDeclarations": [
        {
            "UTTypeIdentifier": _PROJECT,
            "UTTypeDescription": "Cesura project",
            "UTTypeConformsTo": ["public.data"],
            "UTTypeTagSpecification": {"public.filename-extension": ["cesura"]},
        }
    ],
    "CFBundleDocumentTypes": [
        {
            "CFBundleTypeName": "Cesura project",
            "CFBundleTypeRole": "Editor",
            "CFBundleTypeIconFile": "cesura.icns",
            "LSHandlerRank": "Owner",
            "LSItemContentTypes": [_PROJECT],
        },
        {
            "CFBundleTypeName": "Score",
            "CFBundleTypeRole": "Viewer",
            "LSHandlerRank": "Alternate",
            "CFBundleTypeExtensions": "musicxml mxl mscz mscx mei krn abc mid midi".split(),  # noqa: SIM905
        },
    ],
}
"""The part of an `Info.plist` that tells the Finder what Cesura opens."""

_INFO, _SCRIPT, _ICON = "Info.plist", "MacOS/start-cesura", "Resources/cesura.icns"


def add(command: list[str]) -> Path:
    contents = _contents()
    if contents.exists() and not (contents / _SCRIPT).exists():
        raise FileError(contents.parent, "an application is there already, and is left alone")
    info = FILE_TYPES | {
        "CFBundleName": "Cesura",
        "CFBundleIdentifier": IDENTIFIER,
        "CFBundlePackageType": "APPL",
        "CFBundleExecutable": Path(_SCRIPT).name,
        "CFBundleIconFile": Path(_ICON).name,
    }
    files = {
        _SCRIPT: f'#!/bin/sh\nexec {shlex.join(command)} "$@"\n'.encode(),
        _INFO: plistlib.dumps(info),
        _ICON: cesura_resources.path("icons", "cesura.icns").read_bytes(),
    }
    for name, data in files.items():
        (contents / name).parent.mkdir(parents=True, exist_ok=True)
        write_atomically(contents / name, data)
    (contents / _SCRIPT).chmod(0o755)
    return contents.parent


def remove() -> None:
    """Only what `add` made: the self-contained application may stand in the same place."""
    if (_contents() / _SCRIPT).exists():
        shutil.rmtree(_contents().parent)


def _contents() -> Path:
    return Path.home() / "Applications" / "Cesura.app" / "Contents"
