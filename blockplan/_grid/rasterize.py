"""From the map to blocks, by the whole-block rule."""

import math
from dataclasses import replace

import numpy as np
import shapely
from affine import Affine
from shapely.affinity import affine_transform, rotate
from shapely.geometry.base import BaseGeometry

from blockplan._errors import InputError
from blockplan._grid.block_size import choose_block_size, measuring_block_size
from blockplan._model.brief import Brief
from blockplan._model.grid import Grid
from blockplan._model.land import buildable_land, fixed_ground
from blockplan._model.masks import exact_mask
from blockplan._model.outlines import axis_of_walls, main_axis, sides_of
from blockplan._model.tolerances import HAIR, NOISE

MAX_BLOCKS = 2_000_000  # in the rectangle around the site
_CLICK = 0.06  # metres, over the length of the site
_MOST_MARGIN = 0.002  # of a block, by which it may reach over the boundary


def rasterize(brief: Brief) -> Grid:
    """The brief's grid. Its origin is a corner of the site's bounding box along the grid's axes."""
    plan, buildable = brief.plan, buildable_land(brief)
    angle = _angle(brief) if plan.angle is None else plan.angle
    bounds = np.array(rotate(brief.site.boundary, -angle, origin=(0, 0)).bounds)
    spans = bounds[2] - bounds[0], bounds[3] - bounds[1]

    def grid_of(size: float) -> Grid:
        return _grid(brief, buildable, angle, bounds, size)

    if plan.cell_size is not None:
        if not (grid := grid_of(plan.cell_size)).land.any():
            raise InputError(
                f"No block of {plan.cell_size:g} m has its centre on the site's land. Use a "
                "smaller cell_size, or leave it out to have one chosen."
            )
    elif brief.kind.is_on_blocks:
        grid = choose_block_size(brief, spans, grid_of)
    else:
        grid = grid_of(measuring_block_size(brief, spans))
    return _on_the_walls(brief, buildable, bounds, grid) if brief.kind.is_on_blocks else grid


def _on_the_walls(brief: Brief, buildable: BaseGeometry, bounds: np.ndarray, grid: Grid) -> Grid:
    """A corner that is a click too far out would cost a row of blocks along each wall. So the
    origin moves in by that much, if it wins at least half a row."""
    size, free = grid.cell_size, grid.to_blocks(buildable.difference(fixed_ground(brief)))
    for axis, inwards in enumerate([(1, 0, 0, 0), (0, 0, 0, -1)]):
        beyond = (shapely.get_coordinates(free)[:, axis] % 1 * size).round(7)
        shifts, counts = np.unique(beyond[(beyond > 0) & (beyond < _CLICK)], return_counts=True)
        usual = grid.usable.sum() + grid.usable.shape[axis] / 2
        for moved in bounds + np.outer([*shifts[np.argsort(-counts)[:1]], *shifts[-1:]], inwards):
            if (trial := _grid(brief, buildable, grid.angle, moved, size)).usable.sum() >= usual:
                bounds, grid, usual = moved, trial, trial.usable.sum()
    return grid


def _angle(brief: Brief) -> float:
    """The site's main axis or, if that is only a rough click away, the map's."""
    site, angle = brief.site, main_axis(brief.site.boundary)
    if not brief.kind.is_on_blocks:
        built = [site.boundary, site.obstacles, *(entity.fixed for entity in brief.entities)]
        angle = axis_of_walls(built, angle)
    square = 90.0 * round(angle / 90)
    stray = math.radians(abs(angle - square)) * sides_of(site.boundary)[0]
    return square if stray < _CLICK else angle


def rasterize_like(brief: Brief, grid: Grid) -> Grid:
    """A changed brief's grid, with the block size and the angle of the grid that it had."""
    same_blocks = replace(brief.plan, cell_size=grid.cell_size, angle=grid.angle)
    return replace(rasterize(replace(brief, plan=same_blocks)), is_size_chosen=grid.is_size_chosen)


def _grid(
    brief: Brief, buildable: BaseGeometry, angle: float, bounds: np.ndarray, size: float
) -> Grid:
    left, bottom, right, top = bounds.tolist()
    shape = _grid_shape(top - bottom, right - left, size)
    turn = Affine.rotation(angle)
    cos, sin = turn.a, turn.d
    x, y = cos * left - sin * top, sin * left + cos * top
    transform = Affine(cos * size, sin * size, x, sin * size, -cos * size, y)
    margin = _margin(brief.site.boundary, transform, size)
    usable = exact_mask(buildable, transform, shape, "within", margin)
    usable &= ~exact_mask(fixed_ground(brief), transform, shape, "entered", margin)
    land = exact_mask(brief.site.land, transform, shape, "centre")
    return Grid(transform, size, angle, land, usable, brief.plan.cell_size is None)


def _margin(boundary: BaseGeometry, transform: Affine, size: float) -> float:
    """A rectangle of whole blocks that rounding has moved by millimetres is still tiled."""
    outline = affine_transform(boundary, (~transform).to_shapely())
    misfit = outline.hausdorff_distance(shapely.box(*np.round(outline.bounds)))
    return _allowance(size) if HAIR < misfit < _allowance(size) else HAIR


def _allowance(size: float) -> float:
    return min(NOISE / size, _MOST_MARGIN)


def _grid_shape(height: float, width: float, size: float) -> tuple[int, int]:
    spans = [min(span / size, 1e15) for span in (height, width)]
    rows, columns = (max(1, math.ceil(span - _allowance(size))) for span in spans)
    if rows * columns > MAX_BLOCKS:
        least = math.ceil(math.sqrt(height * width / MAX_BLOCKS) * 102) / 100
        raise InputError(
            f"cell_size {size:g} divides this site of {width:,.0f} m by {height:,.0f} m into "
            f"{rows * columns:,} blocks, and the limit is {MAX_BLOCKS:,}. Use a cell_size of at "
            f"least {least:g}, or leave it out to have one chosen."
        )
    return rows, columns
