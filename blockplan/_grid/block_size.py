"""Choosing the block size."""

import math
import statistics
from collections.abc import Callable

from blockplan._model.brief import Brief
from blockplan._model.grid import Grid
from blockplan._model.land import blocks_wanted, free_land
from blockplan._rules import rules_of

_ROUND = (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8)
_SIZES = tuple(round(step * 10.0**power, 3) for power in range(-2, 5) for step in _ROUND)
_FEWEST, _PLENTY, _MOST = 400, 20_000, 400_000  # blocks in the rectangle around the site
_TO_MEASURE = 25_000  # the most blocks, where they only measure
_UNTILED = 0.15  # the cost of leaving part blocks along the edge of a rectangular site
_NO_ROOM = 10  # the cost of too few blocks for the programme, which outweighs all others
_EASY_FILL = 0.7  # the share of the usable blocks that a programme may take at no cost


def choose_block_size(
    brief: Brief, spans: tuple[float, float], grid_of: Callable[[float], Grid]
) -> Grid:
    """The grid of the round size with the fewest drawbacks.

    Sizes are tried from coarse to fine, until the cost of more blocks alone outweighs the best.
    """
    free, extent = free_land(brief), spans[0] * spans[1]
    sizes = [size for size in reversed(_SIZES) if 16 <= extent / size**2 <= _MOST]
    best, least = None, math.inf
    for size in sizes or [math.sqrt(extent / _FEWEST)]:
        count = extent / size**2
        if count > _FEWEST and _size_cost(count) >= least:
            break
        cost = _size_cost(count) + _programme_cost(brief, size) + _tiling_cost(brief, spans, size)
        if cost < least:
            grid = grid_of(size)
            cost += _land_cost(brief, grid, free)
            if cost < least:
                best, least = grid, cost
    assert best is not None  # nosec B101 # only tells mypy
    return best


def finer_sizes(grid: Grid) -> list[float]:
    """The next few round sizes, as far as their blocks are not too many."""
    least = grid.cell_size * math.sqrt(grid.usable.size / _MOST)
    return [size for size in reversed(_SIZES) if least <= size < grid.cell_size][:3]


def measuring_block_size(brief: Brief, spans: tuple[float, float]) -> float:
    """Where blocks only measure crowding and zones, and no entity is made of them."""
    extent = spans[0] * spans[1]
    size = next(s for s in (0.25, 0.5, 1, 2, *_SIZES) if extent / s**2 <= _TO_MEASURE)
    if not brief.site.plots or brief.site.building:
        return size
    # Blocks that do not divide the usual booth put the peak crowding of a real fair 3% out.
    side = statistics.median_low(plot.sides[1] for plot in brief.site.plots)
    finer = round(float(side) / math.ceil(round(side / size, 2) or 1), 3)
    return finer if finer >= size / 2 else size


# The costs share one unit: 0.01 is as bad as losing 1% of the land.


def _size_cost(count: float) -> float:
    """Many blocks slow the search; very few leave it no choice."""
    too_few = 0.05 * max(0.0, math.log2(_FEWEST / count))
    return too_few + 0.06 * math.sqrt(count / 5000) + 0.1 * max(0.0, math.log2(count / _PLENTY))


def _programme_cost(brief: Brief, size: float) -> float:
    if not (placed := brief.movable):
        return 0.0
    rounding = blocks_wanted(brief, size) * size**2 / sum(entity.area for entity in placed) - 1
    smallest = min(entity.area for entity in placed) / size**2
    cost = rounding + 0.06 * max(0.0, math.log2(4 / smallest))
    return cost + sum(rule.cost_of_blocks(brief, size) for rule in rules_of(brief))


def _tiling_cost(brief: Brief, spans: tuple[float, float], size: float) -> float:
    is_rectangle = brief.site.boundary.area > 0.999 * spans[0] * spans[1]
    is_tiled = all(abs(span / size - round(span / size)) < 1e-3 for span in spans)
    return _UNTILED if is_rectangle and not is_tiled else 0.0


def _land_cost(brief: Brief, grid: Grid, free: float) -> float:
    usable, block = int(grid.usable.sum()), grid.cell_size**2
    if not free:
        return 0.0
    cost = 1 - usable * block / free
    least_fill = sum(entity.area for entity in brief.movable) / free
    if least_fill > 1:  # no size makes room
        return cost
    fill = blocks_wanted(brief, grid.cell_size) / max(usable, 1)
    return cost + (_NO_ROOM if fill > 1 else 0) + 2 * max(0.0, fill - max(least_fill, _EASY_FILL))
