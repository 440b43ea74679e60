"""From a brief on a grid to the arrays that the search works on."""

import math

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._grid.rasterize import blocks_entered, blocks_within
from blockplan._model.brief import Brief
from blockplan._model.detours import Detours
from blockplan._model.grid import Grid
from blockplan._model.problem import Blocks, Fixed, Gap, Movable, Problem
from blockplan._model.rules import blocks_needed, narrowest_blocks, waterfront_reach

_ARC_SEGMENTS = 64
_CHORD_LOSS = 1 / math.cos(math.pi / 4 / _ARC_SEGMENTS)  # a buffer falls this short of its radius


def encode(brief: Brief, grid: Grid, detours: Detours | None = None) -> Problem:
    regions = _Regions(brief, grid)
    movable = [
        _movable(brief, grid, regions, index)
        for index, entity in enumerate(brief.entities)
        if entity.fixed is None
    ]
    fixed = [
        _fixed(grid, index, entity.fixed)
        for index, entity in enumerate(brief.entities)
        if entity.fixed is not None
    ]
    gaps = [
        Gap(rule.a, rule.b, rule.least / grid.cell_size, rule.greatest / grid.cell_size)
        for rule in brief.distance_rules
        if brief.entities[rule.a].fixed is None and brief.entities[rule.b].fixed is None
    ]
    return Problem(
        usable=grid.usable,
        land=grid.land,
        movable=tuple(sorted(movable, key=lambda entity: -entity.need)),
        fixed=tuple(fixed),
        attraction=brief.attraction.round(12),  # so that its scale cannot tip a decision
        wishes=brief.wishes,
        regions=tuple(regions.masks),
        gaps=tuple(gaps),
        detours=detours,
    )


class _Regions:
    """The masks that rules refer to, each made once."""

    def __init__(self, brief: Brief, grid: Grid) -> None:
        self.masks: list[np.ndarray] = []
        self._brief, self._grid = brief, grid
        self._known: dict[tuple[object, ...], int] = {}

    def within(self, zone: BaseGeometry | None, shunned: list[tuple[BaseGeometry, float]]) -> int:
        key = ("within", zone, *shunned)
        if key not in self._known:
            grid, mask = self._grid, self._grid.usable.copy()
            if zone is not None:
                mask &= blocks_within(zone, grid.transform, mask.shape)
            for geometry, distance in shunned:
                mask &= ~self._around(geometry, distance * _CHORD_LOSS, is_inclusive=False)
            self._add(key, mask)
        return self._known[key]

    def near(self, geometry: BaseGeometry, distance: float) -> int:
        key = ("near", geometry, distance)
        if key not in self._known:
            self._add(key, self._around(geometry, distance, is_inclusive=True))
        return self._known[key]

    def _around(self, geometry: BaseGeometry, distance: float, is_inclusive: bool) -> np.ndarray:
        grid = self._grid
        reach = distance + (4e-6 * grid.cell_size if is_inclusive else 0)
        ground = geometry.buffer(reach, quad_segs=_ARC_SEGMENTS)
        return blocks_entered(ground, grid.transform, grid.usable.shape)

    def _add(self, key: tuple[object, ...], mask: np.ndarray) -> None:
        self._known[key] = len(self.masks)
        self.masks.append(mask)


def _movable(brief: Brief, grid: Grid, regions: _Regions, index: int) -> Movable:
    entity, shunned, touches = brief.entities[index], [], []
    if entity.waterfront:
        touches.append(regions.near(brief.site.water, waterfront_reach(brief, grid.cell_size)))
    for rule in brief.distance_rules:
        if index in (rule.a, rule.b) and (other := brief.entities[rule.a + rule.b - index].fixed):
            if rule.least:
                shunned.append((other, rule.least))
            if math.isfinite(rule.greatest):
                touches.append(regions.near(other, rule.greatest))
    start = brief.start[index] if brief.start else None
    return Movable(
        index=index,
        need=blocks_needed(entity, grid.cell_size),
        max_corners=entity.max_corners,
        exact_corners=entity.exact_corners,
        narrowest=narrowest_blocks(brief, entity, grid.cell_size),
        max_aspect=entity.max_aspect or math.inf,
        within=regions.within(entity.zone, shunned) if entity.zone is not None or shunned else None,
        touches=tuple(touches),
        start=None
        if start is None or start.is_empty
        else _blocks_under(grid, grid.to_blocks(start)),
    )


def _fixed(grid: Grid, index: int, outline: BaseGeometry) -> Fixed:
    shape = grid.to_blocks(outline)
    ratio = max(1.0, shape.length / (4 * math.sqrt(shape.area)))
    return Fixed(index, (shape.centroid.x, shape.centroid.y), ratio, _blocks_under(grid, shape))


def _blocks_under(grid: Grid, shape: BaseGeometry) -> Blocks:
    """The blocks whose centres the shape holds or, failing any, the one nearest its centroid."""
    last = [grid.width - 1, grid.height - 1]
    (left, top), (right, bottom) = np.clip(np.reshape(shape.bounds, (2, 2)), 0, last).astype(int)
    rows, columns = np.mgrid[top : bottom + 1, left : right + 1]
    inside = shapely.contains_xy(shape, columns + 0.5, rows + 0.5)
    if inside.any():
        return rows[inside], columns[inside]
    column, row = np.clip(shape.centroid.coords[0], 0, last).astype(int)
    return np.array([row]), np.array([column])
