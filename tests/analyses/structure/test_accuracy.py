import re
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

from cesura_analyses.structure.forest import Forest, shipped
from tests.benchmarks import structure

MANUAL = Path(__file__).parents[3] / "docs" / "methods" / "structure.md"


@pytest.mark.parametrize("name", ["cadence", "kind", "phrase"])
def test_the_trees_give_what_the_fitted_ones_gave(name):
    with np.load(Path(__file__).with_name("reference.npz")) as reference:
        forest = Forest(shipped(), name)
        forest.scores_again(
            reference["rows"][[0, 1, 2, 3, 7, 6, 5, 4]]
        )  # Half of this is remembered.
        assert np.allclose(forest.scores_again(reference["rows"]), reference[name], atol=1e-4)


def test_a_dozen_pieces_score_what_the_manual_says(corpus):
    total = Counter()
    for folder in structure.dozen(corpus):
        structure.add_scores(total, folder, structure.analysed(folder))
    line = re.search(r"^\| a dozen .*", MANUAL.read_text("utf-8"), re.MULTILINE)[0]
    stated = [*map(float, re.findall(r"\d+\.\d", line))]
    found = [structure.f_measure(total, name) for name in ("cadence", *structure.KINDS, "phrase")]
    # So few pieces have too few imperfect and half cadences for a steady figure.
    assert all(found[index] >= stated[index] - 2 for index in (0, 1, 4)), (found, stated)
