"""No arm or neck too thin to build in."""

import math
from collections.abc import Iterator
from itertools import count

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._model.brief import Brief, Entity
from blockplan._model.land import blocks_needed
from blockplan._model.outlines import covered_blocks, whole_blocks
from blockplan._model.wording import figure, listed
from blockplan._rules.drawing import Drawing, Outline
from blockplan._rules.rule import Cell, Column, Limits, Rule

_TIP = 1.5  # widths that a pointed corner may reach beyond the disc; that of about 30 degrees


def _read(cell: Cell) -> float | None:
    cell.require((metres := cell.metres()) > 0, "Give more than 0, or leave it empty.")
    return metres


MIN_WIDTH = Column("min_width", _read)


def narrowest_blocks(brief: Brief, entity: Entity, cell_size: float) -> int:
    """For the search: the side of a square that must slide into every part of the entity."""
    if width := MIN_WIDTH.of(entity):
        return max(1, math.ceil(min(width, math.sqrt(entity.area)) / cell_size - 1e-9))
    side = math.isqrt(blocks_needed(entity, cell_size))
    return 1 if brief.plan.method == "tabu" else max(1, side // 3)


class Width(Rule):
    name, rank, columns, settings = "min_width", 40, (MIN_WIDTH,), ("method",)
    is_about_form = True

    def wording(self, brief: Brief, index: int) -> Iterator[str]:
        if width := MIN_WIDTH.of(brief.entities[index]):
            yield f"min_width {width:g} m"

    def warnings(self, brief: Brief) -> Iterator[str]:
        if small := [e.name for e in brief.free_form if (MIN_WIDTH.of(e) or 0) > math.sqrt(e.area)]:
            yield (
                f"min_width is more than the area allows for {listed(small)}. These are only kept "
                "as wide as a square of their area."
            )

    def cost_of_blocks(self, brief: Brief, cell_size: float) -> float:
        """An entity whose blocks make no square of that width has to be enlarged."""
        return 0.05 * any(
            math.isqrt(blocks_needed(e, cell_size)) * cell_size < (MIN_WIDTH.of(e) or 0) - 1e-9
            for e in brief.free_form
        )

    def limit(self, brief: Brief, index: int, cell_size: float, limits: Limits) -> None:
        limits.form["narrowest"] = narrowest_blocks(brief, brief.entities[index], cell_size)

    def entity_faults(self, drawing: Drawing, outline: Outline) -> Iterator[str]:
        if not outline.is_free_form:
            return
        blocks, size = whole_blocks(drawing.grid, outline.shape), drawing.grid.cell_size
        width = _least_metres(drawing, outline.entity, is_of_blocks=blocks is not None)
        if blocks is None:
            is_thick = _disc_rolls(outline.shape, width - 2 * drawing.noise)
        else:
            side = next(n for n in count(1) if n * size >= width - drawing.noise)
            is_thick = _square_slides(blocks, side)
        if not is_thick:
            yield f"has an arm or a neck narrower than {figure(width)} m"


def _least_metres(drawing: Drawing, entity: Entity, is_of_blocks: bool) -> float:
    side, size = math.sqrt(entity.area), drawing.grid.cell_size
    if width := MIN_WIDTH.of(entity):
        return min(width, side)
    is_tabu = drawing.brief.plan.method == "tabu"
    third = size * max(1, 0 if is_tabu else math.sqrt(blocks_needed(entity, size)) // 3)
    # Rounding up to one block would be unfair to a shape that is not made of them.
    return third if is_of_blocks else min(third, side / 3)


def _square_slides(outline: BaseGeometry, side: int) -> bool:
    from scipy import ndimage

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
