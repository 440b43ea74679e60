"""Whether an entity has an arm or a neck too thin to build in."""

from __future__ import annotations

import math

import numpy as np
import shapely
from scipy import ndimage
from shapely.geometry.base import BaseGeometry

from blockplan._model.brief import Brief, Entity
from blockplan._model.grid import Grid
from blockplan._model.rules import narrowest_blocks
from blockplan._score.outlines import covered_blocks, noise, whole_blocks

_TIP = 1.5  # widths that a pointed corner may reach beyond the disc; that of about 30 degrees


def missed_width(brief: Brief, grid: Grid, entity: Entity, shape: BaseGeometry) -> float | None:
    """The width in metres that some part of the shape falls short of, if any does."""
    side = narrowest_blocks(brief, entity, grid.cell_size)
    width = side * grid.cell_size
    if (outline := whole_blocks(grid, shape)) is not None:
        return None if _square_slides(outline, side) else width
    # Rounding up to whole blocks would be unfair to a shape that is not made of them.
    width = min(width, entity.min_width or math.sqrt(entity.area) / 3)
    return None if _disc_rolls(shape, width - 2 * noise(grid)) else width


def _square_slides(outline: BaseGeometry, side: int) -> bool:
    left, top, right, bottom = (round(bound) for bound in outline.bounds)
    blocks = covered_blocks(outline, np.s_[top:bottom, left:right])
    places = ndimage.minimum_filter(blocks, side, mode="constant")
    # An even square has no middle block, so the way back is off by one.
    swept = ndimage.maximum_filter(places, side, mode="constant", origin=side % 2 - 1)
    return ndimage.label(places)[1] == 1 and np.array_equal(swept, blocks)


def _disc_rolls(shape: BaseGeometry, width: float) -> bool:
    """A disc has no direction, so it suits turned and curved shapes. It cannot enter corners."""
    places = shape.buffer(-width / 2)
    if places.is_empty or shapely.get_num_geometries(places) > 1:
        return False
    return bool(places.buffer(width * (0.5 + _TIP)).covers(shape))
