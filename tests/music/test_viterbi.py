from itertools import pairwise, product

import numpy as np
import pytest

from cesura.music import cheapest_path


@pytest.mark.parametrize("shape", [(), (3, 3), (4, 3, 3)])
@pytest.mark.parametrize("seed", range(5))
def test_no_path_is_cheaper(shape, seed):
    random = np.random.default_rng(seed)
    costs, changes = random.random((5, 3)), random.random(shape)
    tables = np.broadcast_to(changes if shape else changes * (1 - np.eye(3)), (4, 3, 3))

    def total(path):
        steps = enumerate(pairwise(path))
        return costs[range(5), path].sum() + sum(tables[i, a, b] for i, (a, b) in steps)

    assert tuple(cheapest_path(costs, changes)) == min(product(range(3), repeat=5), key=total)


def test_a_change_that_gains_nothing_is_not_made():
    assert cheapest_path([[0, 1], [5, 0]], 1) == [1, 1]
    assert cheapest_path([], 1) == []
