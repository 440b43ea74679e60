"""What the rows of a strip or of a hall cost, apart from the objective."""

import math

import numpy as np

from blockplan._search.compiled import Record, inlined
from blockplan._search.records import record

# `fault` is by how much zones and distances are missed, `between` those of pairs among them.
# `waste` is the floor that stands take beyond their least, and `ragged` and `spare` measure gaps
# within rows and between them. The last three count slits, stands that are on no through aisle, and
# stands that show an aisle their back, or only their short side.
TALLY = record("unplaced fault between waste ragged spare slits inner awkward")

# Weights against the logarithm of the objective, each for the mean over all stands. They were tuned
# on nine real halls, a market and a museum.
_RAGGED, _SPARE, SLITS, _AWKWARD = 3.0, 0.8, 3.0, 0.5
_INNER, _MOST_INNER = 0.8, 0.5  # two stands that are on no through aisle are two turns apart
_LARGE_HALL = 60  # stands, below which turns between them matter ever less
_OPEN_GROUND = (0.2, 0.35)  # shares of the floor built on, between which they begin to matter
_FAULT = 0.1
_PACKING_WASTE, _PACKING_SPARE, _PACKING_FAULT = 0.2, 0.05, 0.3  # against a usual stand left out
_SMALL_GAP = 0.1  # of a usual stand: the cost of a gap grows evenly up to this, and then ever less


def maze_of(count: int, fill: float) -> float:
    """How much it matters that visitors need few turns, from 0 to 1."""
    return min(1.0, count / _LARGE_HALL) ** 2 * float(np.interp(fill, _OPEN_GROUND, (0, 1)))


@inlined
def gap_cost(area: float, usual: float) -> float:
    """In usual stands. One large gap costs less than several small ones."""
    return math.sqrt(max(area, 0.0) / usual + _SMALL_GAP) - math.sqrt(_SMALL_GAP)


@inlined
def packing_cost(tally: Record, usual: float) -> float:
    looseness = _PACKING_WASTE * tally.waste / usual + _PACKING_SPARE * tally.spare
    return tally.unplaced + looseness + _PACKING_FAULT * tally.fault


@inlined
def rows_cost(tally: Record, count: int, maze: float) -> float:
    inner = max(0.0, tally.inner - _MOST_INNER * count) * maze
    untidy = _RAGGED * tally.ragged + _SPARE * tally.spare + SLITS * tally.slits
    return (untidy + _AWKWARD * tally.awkward + _INNER * inner) / count + _FAULT * tally.fault


@inlined
def clear_tally(tally: Record) -> None:
    tally.unplaced = tally.fault = tally.between = tally.waste = tally.ragged = 0.0
    tally.spare = tally.slits = tally.inner = tally.awkward = 0.0


@inlined
def add_tally(total: Record, part: Record, sign: float) -> None:
    total.unplaced += sign * part.unplaced
    total.fault += sign * part.fault
    total.waste += sign * part.waste
    total.ragged += sign * part.ragged
    total.spare += sign * part.spare
    total.slits += sign * part.slits
    total.inner += sign * part.inner
    total.awkward += sign * part.awkward
