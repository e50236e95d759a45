"""The analysed pieces of a corpus, and their folds."""

from __future__ import annotations

import csv
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from pathlib import Path, PurePosixPath

from cesura.formats.scores.musicxml.read import score as musicxml
from cesura.music import Score

FOLDS = 5


def read_table(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))


@dataclass(frozen=True)
class Piece:
    """A folder with `score.mxl` and `labels.tsv`. `cycle` is the work that it belongs to."""

    folder: Path
    group: str
    cycle: str
    notes: int

    @cached_property
    def score(self) -> Score:
        path = self.folder / "score.mxl"
        return musicxml.read(path.read_bytes(), str(path)).music

    @cached_property
    def labels(self) -> list[dict[str, str]]:
        return read_table(self.folder / "labels.tsv")

    @cached_property
    def spans(self) -> list[tuple[Fraction, Fraction]]:
        return [(Fraction(row["start"]), Fraction(row["end"])) for row in self.labels]


def read_pieces(corpus: Path, subset: str = "fit") -> list[Piece]:
    """The pieces that `index.tsv` lists under that folder."""
    pieces = []
    for row in read_table(corpus / "index.tsv"):
        path, source = PurePosixPath(row["path"]), PurePosixPath(row["source"])
        if path.parts[0] == subset:
            cycle = "/".join(source.parts[1:3])
            pieces.append(Piece(corpus / path, path.parts[1], cycle, int(row["notes"])))
    return pieces


def assign_folds(pieces: list[Piece]) -> dict[str, int]:
    """The fold of each cycle. Within a group, the next largest cycle joins the smallest fold."""
    folds = {}
    for group in sorted({piece.group for piece in pieces}):
        sizes: Counter[str] = Counter()
        for piece in pieces:
            sizes[piece.cycle] += piece.notes * (piece.group == group)
        totals = [0] * FOLDS
        for cycle, size in (+sizes).most_common():
            folds[cycle] = totals.index(min(totals))
            totals[folds[cycle]] += size
    return folds
