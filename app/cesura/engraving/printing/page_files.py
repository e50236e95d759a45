"""Writing a picture of several pages. The user names the first file only, so the rest need care."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import count, takewhile
from pathlib import Path

from cesura.errors import FileError
from cesura.files.disk import write_atomically

_HEAD = 4096


def page_stamp(number: int) -> str:
    """What each picture says of itself, so that a later export knows it for a page."""
    return f"Cesura, page {number}."


def write_page_files(
    path: Path, pages: Sequence[bytes], notify: Callable[[str], object]
) -> list[Path]:
    """Pages of an earlier export are replaced. Any other file in the way is kept, renamed."""
    targets = [path, *(_numbered(path, number) for number in range(2, len(pages) + 1))]
    replaced = []
    for number, (target, page) in enumerate(zip(targets, pages, strict=True), 1):
        if number > 1 and _is_page(target, number):
            replaced.append(target)
        elif number > 1 and target.is_file():
            notify(f"{target.name} was in the way of page {number}, and is now {_kept(target)}.")
        write_atomically(target, page)
    if replaced:
        notify(f"Further pages of an earlier export were replaced: {_listed(replaced)}.")
    later = (_numbered(path, number) for number in count(len(pages) + 1))
    if left := list(takewhile(Path.is_file, later)):
        notify(f"Left over from before, and no part of this export: {_listed(left)}.")
    return targets


def _numbered(path: Path, number: int) -> Path:
    return path.with_stem(f"{path.stem}-{number}")


def _is_page(path: Path, number: int) -> bool:
    try:
        with path.open("rb") as file:
            return page_stamp(number).encode() in file.read(_HEAD)
    except OSError:
        return False


def _kept(path: Path) -> str:
    names = (path.with_stem(f"{path.stem}-old{number or ''}") for number in count())
    free = next(name for name in names if not name.exists())
    try:
        return path.rename(free).name
    except OSError as error:
        raise FileError(path, f"it is in the way, and cannot be renamed: {error}") from error


def _listed(paths: list[Path]) -> str:
    return paths[0].name + f" to {paths[-1].name}" * (len(paths) > 1)
