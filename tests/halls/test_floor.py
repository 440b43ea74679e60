from itertools import combinations, product

import numpy as np
import pytest

from blockplan._kinds.hall.floor import maximal_windows


@pytest.mark.parametrize("seed", range(20))
def test_the_rectangles_that_cannot_grow_are_those_of_an_enumeration(seed):
    rng = np.random.default_rng(seed)
    mask = rng.random(rng.integers(1, 8, 2)) < rng.choice([0, 0.6, 0.85, 1])
    rows, columns = (combinations(range(count + 1), 2) for count in mask.shape)
    found = {(a, b, c, d) for (b, d), (a, c) in product(rows, columns) if mask[b:d, a:c].all()}
    larger = np.diag([-1, -1, 1, 1])
    expected = {one for one in found if found.isdisjoint(map(tuple, one + larger))}
    assert set(map(tuple, maximal_windows(mask))) == expected
