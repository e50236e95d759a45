"""The analysed pieces of the two corpora, and which of them are held out of the fitting."""

from __future__ import annotations

import csv
import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

import cesura
from cesura.music import Score

CORPORA = {"open": "harmony", "noncommercial": "dcml"}
"""The folder that each file of weights is fitted on. Their licences cannot be mixed."""

_FOLDS = {"harmony": 3, "dcml": 11}
# Whole composers are held out too, to show how far the model carries to new ones.
UNSEEN_COMPOSERS = ("pergolesi_stabat_mater", "tchaikovsky_seasons")
# Both corpora have these songs, so neither model can be judged on them.
_IN_BOTH = re.compile("winterreise|liederkreis|op.?39|c_schumann|schumann,_clara|kindertoten", re.I)
_LARGEST_WORK = 12


def read_table(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))


@dataclass(frozen=True)
class Piece:
    """A folder with a score and `labels.tsv`. `work` is the cycle or sonata that it belongs to."""

    folder: Path
    group: str
    work: str

    @property
    def path(self) -> Path:
        return min(self.folder.glob("score.m*"))

    def score(self) -> Score:
        music = cesura.open(self.path).music
        assert isinstance(music, Score)
        return music

    def labels(self) -> list[dict[str, str]]:
        return read_table(self.folder / "labels.tsv")


def read_pieces(corpus: Path, subset: str = "fit") -> list[Piece]:
    """The pieces that `index.tsv` lists under that folder."""
    rows = read_table(corpus / "index.tsv")
    if "path" not in rows[0]:
        return _movements(corpus, [row for row in rows if row["set"] == subset])
    pieces = []
    for row in rows:
        path, source = PurePosixPath(row["path"]), PurePosixPath(row["source"])
        if path.parts[0] == subset:
            pieces.append(Piece(corpus / path, path.parts[1], "/".join(source.parts[1:3])))
    return pieces


def _movements(corpus: Path, rows: list[dict[str, str]]) -> list[Piece]:
    """A work is named by the first number in a movement's name, or by two if that is an opus."""

    def work(row: dict[str, str], numbers: int) -> str:
        return row["corpus"] + "/" + "".join(re.findall(r"\D*\d+", row["piece"])[:numbers])

    sizes = Counter(work(row, 1) for row in rows)
    return [
        Piece(
            corpus / row["set"] / row["corpus"] / row["piece"],
            row["corpus"],
            work(row, 1 if sizes[work(row, 1)] <= _LARGEST_WORK else 2),
        )
        for row in rows
    ]


def held_out(corpus: Path) -> set[Piece]:
    """One fold of the works under `fit`. Constants are chosen on these."""
    pieces, folds = read_pieces(corpus), _FOLDS[corpus.name]
    works = sorted({(piece.group, piece.work) for piece in pieces})
    chosen = [work for _, work in works if not _IN_BOTH.search(work)][::folds]
    return {piece for piece in pieces if piece.work in chosen or piece.group in UNSEEN_COMPOSERS}
