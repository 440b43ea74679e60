"""The search's stand-in for peak crowding: the same blurred load, read at a few probes.

A Gaussian blur is separable, so with prefix sums along each axis a rectangle adds its load to a
probe in four look-ups, whatever its size. A power mean of the probes replaces their maximum, which
would be blind to every crowded spot but one.
"""

import math
from typing import NamedTuple

import numpy as np

from blockplan._model.problem import Problem
from blockplan._search.board import BORDER
from blockplan._search.compiled import kernel

POWER = 16
_PROBE_SPACING = 0.6  # in standard deviations of the blur
_MANY_PROBES = 1600  # among more, one hot spot would go unseen unless the power is doubled
_FEWEST_PROBES = 80
_MOST_TABLE_ENTRIES = 20_000_000
_LANES = 32  # probes come in multiples of this, so that vector loops leave no remainder


class Probes(NamedTuple):
    columns: np.ndarray  # [x, probe]: the blur's weight summed over the columns left of x
    rows: np.ndarray  # [y, probe]: likewise, and scaled so that an even load reads 1
    fixed_load: np.ndarray
    used: int
    reach: np.ndarray  # [y]: from which probe up to which the blur reaches that row


def new_probes(problem: Problem) -> Probes:
    land = problem.land
    sigma = math.sqrt(land.sum() / len(problem.attraction))
    rows, columns = pick_probes(land, sigma)
    along_y, along_x = blurs(land, rows, columns, sigma, problem.attraction.sum())
    fixed_load = np.zeros(len(rows))
    for entity in problem.fixed:
        share = (along_y[entity.blocks[0]] * along_x[entity.blocks[1]]).mean(axis=0)
        fixed_load += problem.attraction[entity.index] * share
    padding = -len(rows) % _LANES
    columns, rows, used = _prefix_sums(along_x, padding), _prefix_sums(along_y, padding), len(rows)
    fixed_load = np.pad(fixed_load, (0, padding)).astype(np.float32)
    return Probes(columns, rows, fixed_load, used, _reach(along_y > 0))


def _reach(is_reached: np.ndarray) -> np.ndarray:
    """In whole lanes. Probes come row by row, so those near one row of blocks are neighbours."""
    first = is_reached.argmax(axis=1) // _LANES
    stop = -((is_reached[:, ::-1].argmax(axis=1) - is_reached.shape[1]) // _LANES)
    bounds = np.minimum.accumulate(first[::-1])[::-1], np.maximum.accumulate(stop)
    return np.pad(_LANES * np.column_stack(bounds), ((BORDER, 1), (0, 0)), mode="edge")


def no_probes() -> Probes:
    nothing = np.zeros((0, 0), np.float32)
    return Probes(nothing, nothing, np.zeros(0, np.float32), 0, np.zeros((0, 2), np.int64))


def pick_probes(land: np.ndarray, sigma: float) -> tuple[np.ndarray, np.ndarray]:
    """One block of land in each tile; on a shore the outermost, for that is where peaks lie."""
    from scipy.ndimage import uniform_filter

    most = _MOST_TABLE_ENTRIES / sum(land.shape)
    spacing = min(_PROBE_SPACING * sigma, math.sqrt(land.sum() / _FEWEST_PROBES))
    spacing = max(1.0, spacing, math.sqrt(land.sum() / most))
    rows, columns = np.nonzero(land)
    tile = (rows // spacing) * land.shape[1] + columns // spacing
    shelter = uniform_filter(land.astype(float), 2 * int(spacing / 2) + 1, mode="constant")
    off_centre = np.hypot(*((np.array([rows, columns]) + 0.5) % spacing - spacing / 2))
    order = np.lexsort((off_centre, shelter[rows, columns].round(3), tile))
    chosen = order[np.unique(tile[order], return_index=True)[1]]
    return rows[chosen], columns[chosen]


def blurs(
    land: np.ndarray, rows: np.ndarray, columns: np.ndarray, sigma: float, total: float = 1.0
) -> tuple[np.ndarray, np.ndarray]:
    """[y, probe] and [x, probe]. Their product is what a probe reads of a load on one block, scaled
    so that it reads 1 if the `total` load is spread evenly."""
    along_y, along_x = _blur(land.shape[0], rows, sigma), _blur(land.shape[1], columns, sigma)
    land_near = (along_y * (land.astype(np.float32) @ along_x)).sum(axis=0)
    along_y *= land.sum() / total / land_near
    return along_y, along_x


def _blur(length: int, probes: np.ndarray, sigma: float) -> np.ndarray:
    distance = (np.arange(length)[:, None] - probes) / sigma
    return (np.exp(-0.5 * distance**2) * (np.abs(distance) <= 4)).astype(np.float32)


def _prefix_sums(weights: np.ndarray, padding: int) -> np.ndarray:
    sums = np.cumsum(weights, axis=0, dtype=float)
    return np.pad(sums, ((BORDER + 1, 0), (0, padding))).astype(np.float32)


@kernel
def add_load(
    probes: Probes, load: np.ndarray, bounds: tuple[int, int, int, int], density: float
) -> None:
    near = slice(probes.reach[bounds[1], 0], probes.reach[bounds[3], 1])
    left, right = probes.columns[bounds[0]][near], probes.columns[bounds[2]][near]
    top, bottom = probes.rows[bounds[1]][near], probes.rows[bounds[3]][near]
    each, own = np.float32(density), load[near]
    for probe in range(len(own)):
        own[probe] += each * (right[probe] - left[probe]) * (bottom[probe] - top[probe])


@kernel
def copy_load(source: np.ndarray, target: np.ndarray) -> None:
    for probe in range(len(target)):
        target[probe] = source[probe]


@kernel
def log_crowding(probes: Probes, load: np.ndarray) -> float:
    total = np.float32(0)
    # The bounds keep the power from overflow, and from subnormals, where arithmetic crawls.
    if probes.used > _MANY_PROBES:
        for probe in range(len(load)):
            total += min(max(load[probe], np.float32(0.1)), np.float32(10)) ** (2 * POWER)
        return math.log(total / probes.used) / (2 * POWER)
    for probe in range(len(load)):
        total += min(max(load[probe], np.float32(0.01)), np.float32(120)) ** POWER
    return math.log(total / probes.used) / POWER
