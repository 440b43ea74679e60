"""From a brief on a grid to the arrays that the search works on."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._grid.street_field import field_of_paths
from blockplan._grid.turns import turns_of
from blockplan._model.brief import Brief
from blockplan._model.detours import Detours
from blockplan._model.grid import Grid
from blockplan._model.land import blocks_needed, buildable_land
from blockplan._model.outlines import sides_of
from blockplan._model.problem import Blocks, Fixed, Mark, Movable, Problem
from blockplan._model.tolerances import HAIR, ON_LINE
from blockplan._rules import limits_of
from blockplan._rules.group import groups_of
from blockplan._rules.order import stops_of
from blockplan._rules.rule import Limits

_ARC_SEGMENTS = 64
_MOST_MARK_POINTS = 1500
_CHORD_LOSS = 1 / math.cos(math.pi / 4 / _ARC_SEGMENTS)  # a buffer falls this short of its radius


def encode(
    brief: Brief, grid: Grid, detours: Detours | None = None, make: Callable[..., Problem] = Problem
) -> Problem:
    """A kind of job that has more to tell its search gives its own class as `make`."""
    regions = _Regions(brief, grid)
    placed = (index for index, entity in enumerate(brief.entities) if entity.fixed is None)
    limits = {index: limits_of(brief, index, grid.cell_size) for index in placed}
    movable = [_movable(brief, grid, regions, index, own) for index, own in limits.items()]
    fixed = [_fixed(grid, i, e.fixed) for i, e in enumerate(brief.entities) if e.fixed is not None]
    gaps = sorted({gap for own in limits.values() for gap in own.gaps})
    return make(
        usable=grid.usable,
        land=grid.land,
        movable=tuple(sorted(movable, key=lambda entity: -entity.need)),
        fixed=tuple(fixed),
        regions=tuple(regions.masks),
        gaps=tuple(gaps),
        detours=detours,
        on_site=grid.blocks_entered(brief.site.boundary) if brief.plan.group_column else None,
        streets=field_of_paths(brief, grid),
        **ties_of(brief, grid),
    )


def ties_of(brief: Brief, grid: Grid) -> dict[str, Any]:
    """The fields of a problem that say what draws entities to each other and to the gates."""
    return {
        "attraction": brief.attraction.round(12),  # so that its scale cannot tip a decision
        "wishes": brief.wishes,
        "gates": shapely.get_coordinates([grid.to_blocks(e.point) for e in brief.site.entrances]),
        "gate_wishes": tuple((t.entity, t.entrance, t.wish) for t in brief.gate_ties if t.wish),
        "stops": tuple(stops_of(brief)),
        "groups": tuple(tuple(members) for members in groups_of(brief).values() if members[1:]),
    }


class _Regions:
    """The masks that rules refer to, each made once."""

    def __init__(self, brief: Brief, grid: Grid) -> None:
        self.masks: list[np.ndarray] = []
        self._brief, self._grid = brief, grid
        self._known: dict[tuple[object, ...], int] = {}

    def within(self, inside: list[BaseGeometry], shunned: list[tuple[BaseGeometry, float]]) -> int:
        key = ("within", *inside, *shunned)
        if key not in self._known:
            # An entity that is not made of blocks may also reach into those at the site's edge.
            mask = self._grid.usable | (not self._brief.kind.is_on_blocks)
            for ground in inside:
                outside = buildable_land(self._brief).difference(ground.buffer(ON_LINE))
                mask &= ~self._grid.blocks_entered(outside)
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
        reach = distance + (4 * HAIR * grid.cell_size if is_inclusive else 0)
        ground = geometry.buffer(reach, quad_segs=_ARC_SEGMENTS)
        return grid.blocks_entered(ground)

    def _add(self, key: tuple[object, ...], mask: np.ndarray) -> None:
        self._known[key] = len(self.masks)
        self.masks.append(mask)


def _movable(brief: Brief, grid: Grid, regions: _Regions, index: int, limits: Limits) -> Movable:
    start = brief.start[index] if brief.start else None
    entity, is_bound = brief.entities[index], limits.inside or limits.clear_of
    is_exact = not brief.kind.is_on_blocks or entity.outline is not None
    long, short = np.divide(sides_of(entity.outline), grid.cell_size) if entity.outline else (0, 0)
    return Movable(
        index=index,
        need=(need := blocks_needed(entity, grid.cell_size)),
        form=limits.form,
        within=regions.within(limits.inside, limits.clear_of) if is_bound else None,
        touches=() if is_exact else tuple(regions.near(*each) for each in limits.near),
        start=blocks_under(grid, grid.to_blocks(start)) if start else None,
        area=entity.area / grid.cell_size**2,
        size=(round(long, 9), round(short, 9)) if entity.outline else None,
        marks=tuple(_mark(grid, *each) for each in limits.near if is_exact),
        shape_ratio=max(1, entity.outline.length / grid.cell_size / 4 / math.sqrt(need))
        if entity.outline
        else 1,
        turns=turns_of(entity, grid) if entity.outline and brief.kind.is_on_blocks else (),
    )


def _mark(grid: Grid, geometry: BaseGeometry, metres: float) -> Mark:
    """Points on its outline. None is nearer than the outline is, so the bound is safe."""
    nearby = grid.to_blocks(geometry.boundary if geometry.area else geometry)
    reach = metres / grid.cell_size
    edge = reach + 1
    nearby = shapely.clip_by_rect(nearby, -edge, -edge, grid.width + edge, grid.height + edge)
    spacing = max(0.25, nearby.length / _MOST_MARK_POINTS)
    return Mark(shapely.get_coordinates(nearby.segmentize(spacing)), reach)


def _fixed(grid: Grid, index: int, outline: BaseGeometry) -> Fixed:
    shape = grid.to_blocks(outline)
    ratio = max(1.0, shape.length / (4 * math.sqrt(shape.area)))
    return Fixed(index, shape.centroid.coords[0], ratio, blocks_under(grid, shape), shape.bounds)


def blocks_under(grid: Grid, shape: BaseGeometry) -> Blocks:
    """The blocks whose centres the shape holds or, failing any, the one nearest its centroid."""
    last = [grid.width - 1, grid.height - 1]
    (left, top), (right, bottom) = np.clip(np.reshape(shape.bounds, (2, 2)), 0, last).astype(int)
    rows, columns = np.mgrid[top : bottom + 1, left : right + 1]
    inside = shapely.contains_xy(shape, columns + 0.5, rows + 0.5)
    if inside.any():
        return rows[inside], columns[inside]
    column, row = np.clip(shape.centroid.coords[0], 0, last).astype(int)
    return np.array([row]), np.array([column])
