"""From the map to blocks, by the whole-block rule."""

from __future__ import annotations

import math

import numpy as np
import shapely
from affine import Affine
from shapely.affinity import affine_transform, rotate, translate
from shapely.geometry.base import BaseGeometry

from blockplan._errors import InputError
from blockplan._grid.block_size import choose_block_size
from blockplan._model.brief import Brief
from blockplan._model.grid import Grid
from blockplan._model.rules import buildable_land

MAX_BLOCKS = 2_000_000  # in the rectangle around the site
_MARGIN = 1e-6  # of a block: an outline that runs along a block's edge does not enter it
_ROUNDING = 0.02  # metres: seven decimals of a degree, at both ends of a side
_MOST_MARGIN = 0.002
_LEAST_ANGLE = -82.5  # not -90, where the many sites that run due north would tip either way


def rasterize(brief: Brief) -> Grid:
    """The brief's grid. Its origin is a corner of the site's bounding box along the grid's axes."""
    plan, buildable = brief.plan, buildable_land(brief)
    angle = main_axis(brief.site.boundary) if plan.angle is None else plan.angle
    bounds = rotate(brief.site.boundary, -angle, origin=(0, 0)).bounds

    def grid_of(size: float) -> Grid:
        return _grid(brief, buildable, angle, bounds, size)

    if plan.cell_size is not None:
        return grid_of(plan.cell_size)
    return choose_block_size(brief, (bounds[2] - bounds[0], bounds[3] - bounds[1]), grid_of)


def main_axis(boundary: BaseGeometry) -> float:
    """Degrees anticlockwise from east of the longer side of the smallest enclosing rectangle."""
    left, bottom, _, _ = boundary.bounds  # far from the origin, GEOS loses digits of the angle
    corners = shapely.get_coordinates(translate(boundary, -left, -bottom).oriented_envelope)
    east, north = np.diff(corners[:3], axis=0).T
    lengths = np.hypot(east, north)
    # Of the axis's two directions always the same one, or rounding would move the grid's origin.
    angles = (np.degrees(np.arctan2(north, east)) - _LEAST_ANGLE) % 180 + _LEAST_ANGLE
    return float(min(angles[lengths > lengths.max() - _ROUNDING], key=abs))


def blocks_within(geometry: BaseGeometry, transform: Affine, shape: tuple[int, int]) -> np.ndarray:
    """The mask of the blocks that lie wholly on a polygon."""
    return _exact_mask(geometry, transform, shape, "within")


def blocks_entered(geometry: BaseGeometry, transform: Affine, shape: tuple[int, int]) -> np.ndarray:
    """The mask of the blocks that a polygon reaches into, however little."""
    return _exact_mask(geometry, transform, shape, "entered")


def _grid(
    brief: Brief, buildable: BaseGeometry, angle: float, bounds: tuple[float, ...], size: float
) -> Grid:
    left, bottom, right, top = bounds
    shape = _grid_shape(top - bottom, right - left, size)
    turn = Affine.rotation(angle)
    cos, sin = turn.a, turn.d
    x, y = cos * left - sin * top, sin * left + cos * top
    transform = Affine(cos * size, sin * size, x, sin * size, -cos * size, y)
    margin = _margin(brief.site.boundary, transform, size)
    fixed = shapely.union_all([entity.fixed for entity in brief.entities])
    usable = _exact_mask(buildable, transform, shape, "within", margin)
    usable &= ~_exact_mask(fixed, transform, shape, "entered", margin)
    land = _exact_mask(brief.site.land, transform, shape, "centre")
    return Grid(transform, size, angle, land, usable, brief.plan.cell_size is None)


def _margin(boundary: BaseGeometry, transform: Affine, size: float) -> float:
    """A rectangle of whole blocks that rounding has moved by millimetres is still tiled."""
    outline = affine_transform(boundary, (~transform).to_shapely())
    misfit = outline.hausdorff_distance(shapely.box(*np.round(outline.bounds)))
    return _allowance(size) if _MARGIN < misfit < _allowance(size) else _MARGIN


def _allowance(size: float) -> float:
    return min(_ROUNDING / size, _MOST_MARGIN)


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


def _exact_mask(
    geometry: BaseGeometry,
    transform: Affine,
    shape: tuple[int, int],
    test: str,
    margin: float = _MARGIN,
) -> np.ndarray:
    """GDAL settles the blocks well inside or outside; those near the outline are tested exactly."""
    from rasterio.features import rasterize as burn

    parts = [part for part in shapely.get_parts(geometry) if part.area]
    if not parts:
        return np.zeros(shape, dtype=bool)
    polygon = affine_transform(shapely.MultiPolygon(parts), (~transform).to_shapely())
    mask = burn([polygon], shape, dtype="uint8").astype(bool)
    # GDAL skips pixels that a line barely enters, so the band along the outline is widened.
    rim = np.pad(
        burn([polygon.boundary], shape, all_touched=True, dtype="uint8"), 1, constant_values=1
    )
    near = np.lib.stride_tricks.sliding_window_view(rim, shape).any(axis=(0, 1))
    y, x = np.nonzero(near)
    shapely.prepare(polygon)
    if test == "centre":
        mask[near] = shapely.contains_xy(polygon, x + 0.5, y + 0.5)
    else:
        cores = shapely.box(x + margin, y + margin, x + 1 - margin, y + 1 - margin)
        mask[near] = (shapely.covers if test == "within" else shapely.intersects)(polygon, cores)
    return np.asarray(mask)
