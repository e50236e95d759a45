"""The manual's figures for a dozen pieces that nothing was fitted or chosen on."""

import re
from pathlib import Path

import pytest

from .scoring import Tally

MANUAL = Path(__file__).parents[3] / "docs" / "methods" / "harmony.md"


def dozen(corpus):
    """The shortest piece of each of the twelve collections with the shortest pieces."""

    def size(folder):
        return len((folder / "labels.tsv").read_bytes().splitlines()), folder

    collections = (corpus / "dcml" / "measure-only").iterdir()
    return sorted((min(each.iterdir(), key=size) for each in collections), key=size)[:12]


@pytest.mark.parametrize(("row", "noncommercial"), [("all", True), ("open", False)])
def test_accuracy_is_within_two_points_of_the_manual(corpus, row, noncommercial):
    line = re.search(rf"^\| A dozen short movements \| {row} .*", MANUAL.read_text("utf-8"), re.M)
    stated, tally = [float(figure) for figure in re.findall(r"\d+\.\d", line[0])], Tally()
    for folder in dozen(corpus):
        tally.add(folder, edits=noncommercial, noncommercial=noncommercial)
    figures = list(tally.figures().values())
    assert figures == pytest.approx(stated[: len(figures)], abs=2)
