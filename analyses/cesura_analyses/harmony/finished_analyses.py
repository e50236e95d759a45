"""Finding the analyst's finished analyses in a folder."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import cesura
from cesura import CesuraError, Document, FileError, Segment, report_progress
from cesura.music import Music

_LABEL_FILES = (".rntxt", ".txt", ".harmonies.tsv", ".dez", ".jams", ".tsv", ".csv")
# Beside a score that has a folder to itself, the labels may have one of these names.
_USUAL_NAMES = ("analysis", "labels")


class Finished(NamedTuple):
    path: Path
    music: Music
    segments: Sequence[Segment]


@dataclass(frozen=True)
class Learned:
    """How much there was to learn from, and a sentence for each file that was passed over."""

    pieces: int
    labels: int
    passed_over: Sequence[str]

    def __str__(self) -> str:
        return f"Learned from {self.labels} labels in {self.pieces} piece{'s' * (self.pieces > 1)}."


def finished_analyses(paths: Sequence[Path], passed_over: list[str]) -> Iterator[Finished]:
    """The decided labels of each project, and those in or beside each score.

    `passed_over` is given a sentence for each file that has none, or cannot be read.
    """
    from cesura.corpus import find_scores  # Slow to import, and seldom needed.

    for path in paths:
        if not path.exists():
            raise FileError(path, "there is no such file or folder")
    files = find_scores(paths)
    projects = {file.with_suffix("") for file in files if file.suffix == ".cesura"}
    for number, file in enumerate(files):
        report_progress(number, len(files))
        if file.suffix != ".cesura" and file.with_suffix("") in projects:
            continue
        try:
            yield _read(file, alone=sum(other.parent == file.parent for other in files) == 1)
        except CesuraError as error:
            passed_over.append(str(error) if isinstance(error, FileError) else f"{file}: {error}")


def _read(path: Path, alone: bool) -> Finished:
    document = cesura.open(path)
    if not document.analyses:
        _import_labels(document, path, alone)
    found = [
        Finished(path, each.music, [s for s in each.segments if s.validated or s.corrected])
        for each in document.analyses
        if each.role == "harmony"
    ]
    fullest = max(found, key=lambda each: len(each.segments), default=None)
    if fullest is None or not fullest.segments or not fullest.music.chords:
        raise FileError(path, "it has no harmony that you have validated, corrected or imported")
    return fullest


def _import_labels(document: Document, path: Path, alone: bool) -> None:
    stems = (path.stem, *_USUAL_NAMES) if alone else (path.stem,)
    beside = (path.with_name(stem + ending) for stem in stems for ending in _LABEL_FILES)
    if labels := next(filter(Path.is_file, beside), None):
        document.import_annotations(labels)
    else:
        with suppress(FileError):
            document.import_annotations()
