"""The published tables of a DCML movement, and its bars. Reading the notes of a score is slower."""

from __future__ import annotations

import csv
import re
import zipfile
import zlib
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from cesura_analyses.structure.surface import Bar, Surface

FOLDS = 3
_SIGNS = re.compile(
    rb'<Measure(?: len="([\d/]+)")?[ >]|<sigN>(\d+)</sigN>\s*<sigD>(\d+)|<(start|end)Repeat'
)


@cache
def quarters(text: str) -> float:
    return float(Fraction(text))


@dataclass(frozen=True)
class Movement:
    folder: Path

    @property
    def fold(self) -> int:
        """The movements of one work are in one fold."""
        work = re.sub(r"(-\d+|[a-z]|-[a-z].*)$", "", self.folder.name)
        return zlib.crc32(f"{self.folder.parent.name}/{work}".encode()) % FOLDS

    def has(self, name: str) -> bool:
        return (self.folder / f"{name}.tsv").exists()

    def table(self, name: str) -> list[dict[str, Any]]:
        """Empty if it was not annotated."""
        if not self.has(name):
            return []
        with (self.folder / f"{name}.tsv").open(encoding="utf-8", newline="") as file:
            rows = list(csv.DictReader(file, delimiter="\t"))
        return [{**row, "start": quarters(row["start"])} for row in rows]

    def phrase_starts(self) -> list[float]:
        return [row["start"] for row in self.table("phrases") if "{" in row["mark"]][1:]

    def surface(self) -> Surface:
        lines = (self.folder / "notes.tsv").read_text(encoding="utf-8").splitlines()[1:]
        notes = [
            (quarters(onset), quarters(duration), int(midi), _step(name))
            for onset, duration, midi, name in map(str.split, lines)
        ]
        return Surface(np.array(notes), self.bars())

    def bars(self) -> list[Bar]:
        with zipfile.ZipFile(self.folder / "score.mscz") as archive:
            text = archive.read(next(n for n in archive.namelist() if n.endswith(".mscx")))
        first = text.index(b"<Measure")
        found: list[dict[str, Any]] = []
        for sign in _SIGNS.finditer(text, first, text.index(b"</Staff>", first)):
            if sign[2]:
                found[-1]["meter"] = int(sign[2]), int(sign[3])
            elif sign[4]:
                found[-1][sign[4].decode()] = True
            else:
                found.append({"length": sign[1] and 4 * quarters(sign[1].decode())})
        bars: list[Bar] = []
        onset, meter = 0.0, (4, 4)
        for before, bar in zip([{}, *found], found, strict=False):
            meter = bar.get("meter", meter)
            full = 4 * meter[0] / meter[1]
            length = bar["length"] or full
            is_upbeat = not bars or (bars[-1].duration + length == full and not bars[-1].padding)
            padding = max(full - length, 0) * is_upbeat
            bars.append(Bar(onset, length, padding, *meter, "start" in bar or "end" in before))
            onset += length
        return bars


@cache
def _step(name: str) -> int:
    return "CDEFGAB".index(name[0]) + 7 * int(name.lstrip("ABCDEFG#b"))


def movements(corpus: Path, subset: str) -> list[Movement]:
    """Those with cadences or phrases."""
    every = (Movement(path.parent) for path in sorted((corpus / subset).rglob("labels.tsv")))
    return [each for each in every if each.has("cadences") or each.has("phrases")]
