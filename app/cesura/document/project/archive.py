"""The members of a project's zip."""

from __future__ import annotations

import io
import json
import zipfile
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

from cesura.document.project.codec import Codec
from cesura.document.project.corrected_notes import follow_corrections
from cesura.document.project.links import links_record, restore_links
from cesura.document.project.migrations import VERSION, migrate
from cesura.document.project.recordings import notice_of_loss, read_recording, recording_record
from cesura.document.project.records import Memo, Written, read_setting, record_of, restore
from cesura.document.settings import KINDS, Recorded
from cesura.document.workspace import Workspace
from cesura.errors import CesuraError, FileError
from cesura.files.limits import MAX_UNPACKED_SIZE, Archive
from cesura.formats.opening import read_music
from cesura.music import Music
from cesura.source import Source

W = TypeVar("W", bound=Workspace)

_DAMAGE = (ValueError, TypeError, LookupError, AttributeError, ArithmeticError, RecursionError)
# The music never changes, so it is packed once however often the work is saved.
_packed_sources: WeakKeyDictionary[Workspace, bytes] = WeakKeyDictionary()


def write_project(workspace: Workspace, folder: Path, memo: Memo | None = None) -> bytes:
    """For a file in `folder`. Given the same `memo` again, it encodes only changed segments."""
    source, analyses = workspace.source, workspace.analyses
    project = {
        "format": "cesura",
        "version": VERSION,
        "source": {
            "name": _base_name(source.name),
            "movement": source.movement,
            "movements": source.movements,
            "encoding": source.encoding and source.encoding.format,
        },
        "settings": {
            name: Codec().encode_fields(workspace.snapshot.settings[kind])
            for name, kind in KINDS.items()
            if kind in workspace.snapshot.settings
        },
        "recordings": [recording_record(each, folder) for each in workspace.recordings],
        "front": analyses.index(workspace.front) if workspace.front else None,
        "analyses": [record_of(each, memo) | links_record(each, analyses) for each in analyses],
    }
    if workspace not in _packed_sources:
        _packed_sources[workspace] = _with_members(b"", _source_members(source))
    return _with_members(_packed_sources[workspace], {"project.json": _json(project)})


def read_project(data: bytes, name: str, make: Callable[[Source], W]) -> tuple[W, list[str]]:
    """The workspace, with notices about plugins and recordings that are missing."""
    archive = Archive(data, name, budget=3 * MAX_UNPACKED_SIZE)
    try:
        project = json.loads(archive.read("project.json"))
        if project["format"] != "cesura":
            raise FileError(name, "this is not a Cesura project")
        if project["version"] > VERSION:
            newer = f"format {project['version']}, and this one reads up to {VERSION}"
            raise FileError(name, f"it was saved by a newer Cesura ({newer}); please upgrade")
        source = _source(archive, project["source"])
        corrected = follow_corrections(project, source)
        migrate(project)
        workspace = make(source)
        # In one edit, so that an analysis that follows others never sees only some of them.
        with workspace.edit("Open"):
            for name_of_kind, saved in project.get("settings", {}).items():
                workspace.change_setting(read_setting(KINDS[name_of_kind], saved))
            folder, records = Path(name).parent, project.get("recordings", ())
            recordings = tuple(read_recording(each, folder, source.music) for each in records)
            workspace.change_setting(Recorded(recordings))
            notices = [restore(record, workspace) for record in project["analyses"]]
            restore_links(project["analyses"], workspace.analyses)
        if project.get("front") is not None:
            workspace.front = workspace.analyses[project["front"]]
    except FileError as error:
        if error.path == name:
            raise
        raise FileError(name, f"the project's score is damaged: {error.cause}") from error
    except (*_DAMAGE, CesuraError) as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else str(error)
        raise FileError(name, f"the project is damaged: {cause}") from error
    workspace.forget_history()
    notices += map(notice_of_loss, recordings)
    return workspace, [notice for notice in (*corrected, *notices) if notice]


def _source_members(source: Source) -> dict[str, bytes]:
    members = {f"source/{_base_name(source.name)}": source.data} if source.data else {}
    if source.encoding:
        return members | {f"encoding.{source.encoding.format}": source.encoding.data}
    return members | {"music.json": _json(Codec().encode(source.music))}


def _source(archive: Archive, saved: dict[str, Any]) -> Source:
    name, member = str(saved["name"]), f"source/{saved['name']}"
    if saved["encoding"]:
        source = read_music(archive.read(f"encoding.{saved['encoding']}"), name)
    else:
        source = Source(Codec().decode(json.loads(archive.read("music.json"))))
        if not isinstance(source.music, Music):
            raise ValueError("music.json holds no music")
        # Reading it through shows damage now, and not in the middle of the user's work.
        _ = source.music.boundaries, source.music.chords
    return replace(
        source,
        name=name,
        data=archive.read(member) if member in archive.names else b"",
        movements=tuple(map(str, saved["movements"])),
        movement=int(saved["movement"]),
        notices=(),
    )


def _with_members(start: bytes, members: dict[str, bytes]) -> bytes:
    stream = io.BytesIO(start)
    with zipfile.ZipFile(stream, "a") as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED, 3)
    return stream.getvalue()


def _json(value: object) -> bytes:
    # Piece by piece, because one call of the C encoder would keep the window's thread waiting.
    return "".join(_pieces(value, depth=4)).encode()


def _pieces(value: object, depth: int) -> list[str]:
    if depth and isinstance(value, dict) and value:
        items = [f"{json.dumps(key)}:{''.join(_pieces(v, depth - 1))}" for key, v in value.items()]
        return ["{", ",\n".join(items), "}"]
    if depth and isinstance(value, list):
        items = [v if isinstance(v, Written) else "".join(_pieces(v, depth - 1)) for v in value]
        return ["[", ",\n".join(items), "]"]
    return [json.dumps(value, separators=(",", ":"))]


def _base_name(name: str) -> str:
    """Without the folders, which are nobody else's business."""
    return name.replace("\\", "/").rpartition("/")[2]
