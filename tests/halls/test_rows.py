"""What counts as untidy in the rows of one strip."""

import numpy as np

from blockplan._kinds.hall.search.rows import set_rows
from blockplan._kinds.hall.search.stands import (
    BOTH,
    CROSS_AISLE,
    MEASURES,
    SEGMENT,
    STALL,
    STAND,
    STRIP,
    Rows,
)
from blockplan._kinds.hall.search.tally import TALLY


def records(dtype, count=1, **values):
    found = np.zeros(count, dtype).view(np.recarray)
    for name, value in values.items():
        found[name] = value
    return found


def in_rows(sizes, depth, sides=BOTH, **choices):
    """The stalls and their awkwardness, in a strip 30 m long beside aisles of 3 m."""
    (long, short), count = np.transpose(sizes), len(sizes)
    stands = records(STAND, count, long=long, short=short, need=long * short, front=3)
    stalls, tally = records(STALL, count, **choices), records(TALLY)[0]
    strip = records(STRIP, end=30, front_end=30, far=depth, rows=sides, open_ends=BOTH)[0]
    measures = records(MEASURES, aisle=3, step=1, shallowest=short.min(), metre=1)[0]
    rows = Rows(None, None, stalls, records(SEGMENT, count))
    assert set_rows(measures, strip, stands, rows, np.arange(count), tally, 20.0)
    return stalls, tally.awkward


def test_a_stand_between_deeper_ones_is_awkward():
    stalls, hidden = in_rows([(6, 5), (6, 3), (6, 5), (18, 5)], 10, row=[0, 0, 0, 1])
    assert stalls.top[:3].tolist() == [0, 2, 0]
    assert hidden > in_rows([(6, 5), (6, 5), (6, 5), (18, 5)], 10, row=[0, 0, 0, 1])[1] == 0


def test_small_stands_that_touch_no_other_are_awkward_and_large_ones_are_not():
    def apart(size):
        return in_rows([size, size], 3, sides=1, cut=[0, CROSS_AISLE])[1]

    assert apart((4, 3)) > apart((12, 3)) == in_rows([(4, 3)] * 2, 3, sides=1)[1] == 0
