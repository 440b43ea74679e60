"""What the annealing of an allocation works on."""

from typing import NamedTuple

import numpy as np

from blockplan._search.records import record
from blockplan._search.route import Route

# `wish` is that of most pairs, and `decay` the power of distance in Moran's weights. `smooth` is
# the share of the crowding term that is a power mean, and `fault` the cost of a broken rule.
TERMS = record(
    "moran shape adjacency crowding fixed_cost wish smooth fault pull stickiness",
    "count decay most_moves passes_spare",
)
# `value` is the objective's logarithm, and `guide` that with what only leads the search.
SUMS = record("far bands links cross cost together splits missed value guide", "moved")
PAIR = record("least greatest", "a b")


class Lists(NamedTuple):
    """A list for each entity or plot, all in a row."""

    starts: np.ndarray
    items: np.ndarray


class PlotsData(NamedTuple):
    """What all chains share. Only `terms` changes, between rounds."""

    terms: np.ndarray
    is_allowed: np.ndarray
    options: Lists  # each entity's plots, the smallest first
    choosers: np.ndarray  # the entities that have several
    homes: np.ndarray
    walks: np.ndarray
    furthest: np.ndarray  # pairs of plots, the furthest apart first
    deviation: np.ndarray  # of attraction from its mean, scaled so that its squares sum to 1
    wishing: Lists  # for each entity, those for which its wish is not the usual one
    more_wished: np.ndarray  # by how much, for each of those
    shares: np.ndarray  # of all attraction
    loads: np.ndarray
    reach: np.ndarray  # [plot]: from which probe up to which its load is felt
    log_outlines: np.ndarray
    log_squares: np.ndarray  # the outline of a square of each entity's area
    route: Route
    pairs: np.ndarray  # PAIR
    wall_gaps: np.ndarray
    groups: np.ndarray  # of each entity
    members: Lists
    neighbours: Lists


class PlotsChain(NamedTuple):
    """`plots` and `holders` are on trial, and the others as they were before that."""

    plots: np.ndarray  # of each entity
    holders: np.ndarray  # of each plot
    were: np.ndarray
    changed: np.ndarray  # how many entities the trial has touched, and then those
    on_plots: np.ndarray  # [one of the rows below, plot], on trial
    stops: np.ndarray  # `plots` as the route reads them
    load: np.ndarray
    sums: np.ndarray
    best: np.ndarray
    seen: np.ndarray  # scratch, two rows of plots
    rng: np.ndarray


TAKEN, DEVIATION, GROUP = range(3)
