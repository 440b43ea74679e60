"""What the hall's annealing works on."""

from typing import NamedTuple

import numpy as np

from blockplan._kinds.hall.search.exchange import Undo
from blockplan._kinds.hall.search.limits import Places
from blockplan._kinds.hall.search.stands import Rows
from blockplan._search.objective import Objective

CHANGED, STRIPS = 2, 4  # the rows of a chain's tallies at which those of strips begin


class HallData(NamedTuple):
    """What all chains share, and none changes."""

    stands: np.ndarray
    by_size: np.ndarray
    rules: Places
    objective: Objective
    usual: float  # the mean of the stands' floors
    maze: float  # how much turns matter


class HallChain(NamedTuple):
    measures: np.ndarray
    strips: np.ndarray
    pillars: np.ndarray  # those that stand in strips
    aisles_cost: float
    rows: Rows
    undo: Undo
    rng: np.ndarray
    tallies: np.ndarray  # of the hall now and on trial, of the move's strips, then of each strip
    places: np.ndarray
    sums: np.ndarray
    load: np.ndarray
    best: np.ndarray  # STALL
