"""The paper's lengthening of the site: whole columns of blocks added at the grid's far end."""

import math
from collections.abc import Iterable
from dataclasses import replace

import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._grid.rasterize import rasterize_like
from blockplan._model.brief import Brief
from blockplan._model.grid import Grid

_OVERLAP = 1e-4  # of a block, so that rounding leaves no slit between old land and new


def site_length(brief: Brief, grid: Grid) -> int:
    """The whole columns that the site spans."""
    return math.floor(grid.to_blocks(brief.site.boundary).bounds[2] + 1e-6)


def length_for(grid: Grid, shapes: Iterable[BaseGeometry], margin: float = 0.0) -> int:
    """The columns that hold these outlines, with a margin of so many metres beyond them."""
    right = max(grid.to_blocks(shape).bounds[2] for shape in shapes)
    return math.ceil(right + margin / grid.cell_size - 1e-3)


def lengthened(brief: Brief, grid: Grid, columns: int) -> tuple[Brief, Grid]:
    """The brief and its grid with a site of so many columns, if it has fewer."""
    site = brief.site
    _, top, right, bottom = grid.to_blocks(site.boundary).bounds
    if columns <= right + 1e-6:
        return brief, grid
    strip = grid.to_map(shapely.box(right - _OVERLAP, top, columns, bottom))
    added = grid.to_map(shapely.box(right, top, columns, bottom))
    longer = replace(brief, site=replace(site, boundary=site.boundary.union(strip), added=added))
    return longer, rasterize_like(longer, grid)
