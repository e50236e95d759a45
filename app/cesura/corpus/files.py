"""Which files a corpus holds, and a name of its own for the result of each."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import count
from os import PathLike
from pathlib import Path

from cesura.formats.registry import OPENABLE

Pathname = str | PathLike[str]

_EXTENSIONS = tuple(extension for format in OPENABLE for extension in format.extensions)
# File systems allow 255 bytes, and a character may take four.
_LONGEST_NAME = 200


def find_scores(inputs: Pathname | Iterable[Pathname], skip: Pathname | None = None) -> list[Path]:
    """The files given, and the scores anywhere under the folders given, each once.

    Hidden files and the subfolder `skip` are passed over.
    """
    paths = [Path(each) for each in ([inputs] if isinstance(inputs, str | PathLike) else inputs)]
    skipped = None if skip is None else Path(skip).resolve()
    found: dict[str, Path] = {}
    for path in paths:
        for file in _scores_under(path, skipped) if path.is_dir() else [path]:
            found.setdefault(os.path.realpath(file), file)
    return list(found.values())


def output_names(files: Sequence[Path]) -> list[str]:
    """Each file's stem, with as much of its path as tells it from others of that stem.

    >>> output_names([Path("bach/score.mxl"), Path("wolf/score.mxl"), Path("wolf/song.mei")])
    ['bach-score', 'wolf-score', 'song']
    """
    by_stem = defaultdict(list)
    for file in files:
        by_stem[file.stem.casefold()].append(file)
    wanted: dict[Path, str] = {}
    for group in by_stem.values():
        wanted |= dict(zip(group, _told_apart(group), strict=True))
    names: dict[Path, str] = {}
    # Windows and macOS do not tell upper from lower case.
    taken: set[str] = set()
    for file in sorted(files):
        numbered = (f"{wanted[file]}~{n}" if n > 1 else wanted[file] for n in count(1))
        names[file] = next(name for name in numbered if name.casefold() not in taken)
        taken.add(names[file].casefold())
    return [names[file] for file in files]


def _scores_under(folder: Path, skipped: Path | None) -> Iterator[Path]:
    """The scores in a folder, and any subfolder that cannot be read, so that it is reported."""
    unreadable: list[OSError] = []
    seen = {skipped} - {folder.resolve()}
    for parent, folders, files in os.walk(folder, onerror=unreadable.append, followlinks=True):
        if (place := Path(parent).resolve()) in seen:
            folders.clear()
            continue
        seen.add(place)
        visible = (name for name in sorted(folders) if not name.startswith((".", "__MACOSX")))
        if "score_style.mss" in files:  # An unpacked MuseScore 4 file, with its linked parts.
            visible = (name for name in visible if name != "Excerpts")
        folders[:] = visible
        for name in sorted(files):
            if name.lower().endswith(_EXTENSIONS) and not name.startswith("."):
                yield Path(parent, name)
    yield from (Path(error.filename) for error in unreadable)


def _told_apart(files: list[Path]) -> list[str]:
    """Names for files of one stem, each with as many of its folders as it takes."""
    folders = [file.absolute().parent.resolve().parts[1:] for file in files]
    for depth in range(max(map(len, folders)) + 1):
        tails = [parts[max(len(parts) - depth, 0) :] for parts in folders]
        if len(set(tails)) == len(set(folders)):
            break
    names = []
    for file, tail in zip(files, tails, strict=True):
        extension = [file.suffix[1:]] if tails.count(tail) > 1 else []
        name = "-".join([*tail, file.stem, *extension])
        names.append(os.fsencode(name)[-_LONGEST_NAME:].decode(errors="ignore"))
    return names
