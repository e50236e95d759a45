"""Patterns such as `*.krn`, which the shells of Windows pass on as they were typed."""

import os
from argparse import Namespace
from pathlib import Path

from cesura.errors import FileError


def expand_wildcards(arguments: Namespace) -> None:
    """Replace the patterns among the files that a command reads."""
    if files := getattr(arguments, "files", None):
        arguments.files = [path for pattern in files for path in _matches(pattern)]
    if isinstance(pattern := getattr(arguments, "file", None), Path):
        arguments.file, *others = _matches(pattern)
        if others:
            cause = f"{len(others) + 1} files match, and this command takes one"
            raise FileError(str(pattern), cause)


def _matches(pattern: Path) -> list[Path]:
    text = str(pattern)
    if not ({"*", "?"} & {*text}) or os.path.lexists(text):
        return [pattern]
    # Brackets are common in the names of scores, and mean nothing to those shells.
    root = Path(pattern.anchor)
    found = sorted(root.glob(str(pattern.relative_to(root)).replace("[", "[[]")))
    if not found:
        raise FileError(text, "no file matches this pattern")
    return found
